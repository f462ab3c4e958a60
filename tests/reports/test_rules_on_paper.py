"""A day under many rules, as the PDF, the workbook and the JSON give it."""

from decimal import Decimal as D

import pytest
from pypdf import PdfReader

from app.cli.delivery.plan_output import as_json, summary
from app.exchange.exporter.plan_sheets import plan_sheets
from app.records.dated.rosters import Driver
from app.records.delivery import Product
from app.reports.plan import write_plan
from tests.planning.days import depot, order, plan_of, store, van


@pytest.fixture(scope="module")
def plan():
    rules = {"break_minutes": D(30), "break_after_hours": D(2), "overtime_after_hours": D(3), "overtime_per_hour": D(6)}
    return plan_of(
        *(depot(), depot(name="Home", x_km=D(10)), Driver(name="Bo", vehicle="Van", vehicle_number=1)),
        van(count=2, weight_kg=D(100), ends_at="Home", **rules),
        *(store("Elm", 90, contact="Ann", phone="555 0101"), store("Far", 500, courier_cost=D(40))),
        *(Product(name="Sack", weight_kg=D(10)), Product(name="Crate", weight_kg=D(1))),
        order("Elm", product="Sack", quantity=D(20), number="INV-7", note="Side door", amount_due=D(250)),
        order("Elm", product="Crate", kind="return"),
        order("Far", product="Sack", number="INV-8"),
        split_orders=True,
    )


def test_the_sheets_say_what_goes_where_when_to_rest_and_what_to_collect(plan, tmp_path):
    write_plan(plan, tmp_path / "plan.pdf")
    first, *sheets = (" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "plan.pdf").pages)
    sheets = [page for page in sheets if "Driver's sheet" in page]
    assert len(sheets) == 2 and "Couriers" in first and "Overtime" in first
    for sheet in sheets:
        for words in ("Break, 10:00–10:30", "10 × Sack", "of 2 of the order", "INV-7", "Ann, 555 0101", "On to Home"):
            assert words in sheet
    for words in ("Collect: 1 × Crate", "Cash to hand in", "Driver: Bo"):
        assert sum(words in sheet for sheet in sheets) == 1


def test_the_json_and_the_summary_have_every_rule(plan):
    out = as_json(plan)
    assert (out["total_cost"], out["longest_day_minutes"], out["costs"]["overtime"]) == (384, 200, 4)
    assert [(each["store"], each["cost"]) for each in out["by_courier"]] == [("Far", 40)]
    assert [(t["ends_at"], t["breaks"][0]["starts_minute"]) for t in out["trips"]] == [("Home", 600)] * 2
    assert sorted(trip["stops"][0]["collected"]["weight_kg"] for trip in out["trips"]) == [0, 1]
    for words in ("Break, until 10:30", "take back 1 × Crate", "Ends at Home", "By courier: Far, 40"):
        assert words in summary(plan)


def test_the_workbook_has_every_rule(plan):
    sheets = {name: [dict(zip(heads, row, strict=True)) for row in rows] for name, heads, rows, *_ in plan_sheets(plan)}
    assert [(row["Break"], row["Ends at"], row["Overtime"]) for row in sheets["Trips"]] == [
        ("10:00–10:30", "Home", 2)
    ] * 2
    assert sum(row["Cash to collect"] for row in sheets["Stops"]) == 250
    assert sorted((row["Trip"], row["Quantity"]) for row in sheets["Goods"] if row["Product"] == "Sack") == [
        ("Courier", 1),
        ("Van 1", 10),
        ("Van 2", 10),
    ]
    assert [(row["Store"], row["Orders"]) for row in sheets["By courier"]] == [("Far", "INV-8")]

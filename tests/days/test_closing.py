"""``kunang close``: what is delivered, what moves on, and what a closed day keeps."""

import json
from decimal import Decimal

import pytest
from pypdf import PdfReader

from app.records.dated.orders import Order, StandingOrder
from app.records.days.upkeep import PLAN
from app.records.delivery import Product, Store, Vehicle
from app.records.papers.drops import drops_of
from app.records.results.plan import Plan
from app.storage.project import Project
from tests.days.conftest import DAY, kg_by_store, stops_of
from tests.papers.days import report

HEAD = "date,number,store,product,quantity"
TUESDAY, WEDNESDAY = "2027-01-12", "2027-01-13"


def close(shop, *flags, date=DAY, status=0):
    out = shop.run("close", shop.path, "--date", date, "--json", *flags, status=status)
    return out and json.loads(out)


def lines(shop):
    return shop.rows(Order, "date", "number", "quantity", "status")


@pytest.fixture
def planned(shop):
    shop.take(
        orders=f"{HEAD},amount_due\n{{day}},F1,001,Flour,4,100\n{{day}},F1,001,Oil,1,30\n{{day}},F2,002,Oil,2,60",
        products="code,name,stock\nP1,Flour,10",
        drivers="name,vehicle\n<b>Ana</b>,Van",
    )
    shop.plan("--save")
    return shop


def test_what_was_planned_is_delivered_paid_and_out_of_stock(planned, tmp_path):
    account = close(planned, "--pdf", tmp_path / "day.pdf")
    assert (account["delivered"], account["cash_received"], account["total_cost"]) == (2, 190, 40)
    assert [(x["driver"], x["received"]) for x in account["drivers"]] == [("<b>Ana</b>", 190)]
    assert {status for *_, status in lines(planned)} == {"delivered"}
    assert planned.rows(Product, "stock") == [("6",), (None,)]
    (page,) = PdfReader(tmp_path / "day.pdf").pages
    assert "<b>Ana</b>" in page.extract_text() and "190" in page.extract_text()


def test_the_next_days_plan_warns_of_what_failed_until_that_day_is_closed(planned):
    planned.edit(Order, 2, status="failed")
    planned.take(orders=f"{HEAD}\n{TUESDAY},F3,001,Flour,1")
    assert (
        "is not closed, so what failed or fell short has not moved on: Ivy Deli."
        in planned.plan(date=TUESDAY)["warnings"][0]
    )
    close(planned)
    assert not planned.plan(date=TUESDAY)["warnings"]


def test_closing_twice_changes_nothing(planned):
    planned.edit(Order, 2, status="failed")
    first, after = close(planned), (lines(planned), planned.rows(Product, "stock"))
    assert close(planned) == first and (lines(planned), planned.rows(Product, "stock")) == after


def test_the_rest_of_a_short_line_moves_on_with_its_share_of_load_and_the_cash_not_paid(shop):
    shop.take(orders=f"{HEAD},weight_kg,amount_due\n{{day}},F1,001,Flour,4,120,100")
    shop.plan("--save")
    shop.edit(Order, delivered_quantity=Decimal(3), amount_received=Decimal(70), reason="Torn")
    (order,) = close(shop)["orders"]
    assert (order["outcome"], order["reason"], order["moved_to"], order["owing"]) == ("short", "Torn", TUESDAY, 0)
    (stop,) = stops_of(shop.plan(date=TUESDAY))
    assert (stop["load"]["weight_kg"], stop["amount_due"], stop["goods"][0]["number"]) == (30, 30, "F1")


def test_what_was_added_to_an_order_after_the_plan_is_not_taken_for_delivered(planned):
    planned.edit(Order, quantity=Decimal(6))
    planned.take(orders=f"{HEAD}\n{{day}},F3,002,Flour,1")
    account = close(planned)
    assert [order["outcome"] for order in account["orders"] if order["number"] != "F2"] == ["short", "not_planned"]
    assert "out of date" in planned.said and planned.rows(Product, "stock")[0] == ("6",)
    assert kg_by_store(planned.plan(date=TUESDAY)) == {"Elm Grocer": 50, "Ivy Deli": 25}


def test_an_order_that_was_imported_again_is_still_the_one_on_the_plan(planned):
    planned.take(orders=f"{HEAD}\n{{day}},F1,001,Oil,1\n{{day}},F1,001,Flour,1\n{{day}},F1,001,Flour,3")
    assert close(planned)["delivered"] == 2


def test_orders_move_to_their_stores_next_open_day_or_to_the_one_named(planned):
    planned.take(hours="store,days,opens,closes\n002,Mon; Wed,08:00,17:00")
    for at in range(3):
        planned.edit(Order, at, status="failed")
    assert {x["number"]: x["moved_to"] for x in close(planned)["orders"]} == {"F1": TUESDAY, "F2": WEDNESDAY}
    close(planned, "--reopen")
    assert {x["moved_to"] for x in close(planned, "--to", TUESDAY)["orders"]} == {TUESDAY}
    assert "shut on the day that their orders move to: Ivy Deli" in planned.said


def test_reopening_puts_every_table_back(planned):
    planned.take(standing_orders="store,product,quantity\n002,Flour,2")
    planned.plan("--save")
    planned.edit(Order, delivered_quantity=Decimal(1))
    columns = [name for name in Order.__dataclass_fields__ if name != "row"]
    before = planned.rows(Order, *columns), planned.rows(Product, "stock")
    close(planned)
    assert planned.rows(Product, "stock")[0] == ("7",)
    close(planned, "--reopen")
    assert (planned.rows(Order, *columns), planned.rows(Product, "stock")) == before
    close(planned, "--reopen", status=2)


def test_a_day_is_not_reopened_once_what_it_moved_on_has_gone_out(planned):
    planned.edit(Order, 2, status="failed")
    close(planned)
    planned.plan("--save", date=TUESDAY)
    close(planned, date=TUESDAY)
    close(planned, "--reopen", status=2)
    assert "went out on Tue 12 Jan 2027. Reopen that day first." in planned.said.replace("2027-01-12", "12 Jan 2027")


def test_a_closed_day_keeps_its_names_loads_and_standing_orders(planned):
    planned.take(standing_orders="store,product,quantity\n002,Flour,2")
    planned.plan("--save")
    close(planned)
    before = planned.plan("--saved")
    planned.edit(Store, name="Elm and Sons", address="9 New St")
    planned.edit(Vehicle, name="Lorry", cost_per_km=Decimal(9))
    planned.edit(Product, weight_kg=Decimal(99))
    planned.edit(StandingOrder, product="Oil")
    planned.take(standing_orders="store,product,quantity\n001,Flour,7")
    assert planned.plan("--saved") == before and not before["changes"]
    assert planned.rows(Order, "weight_kg") == [("100",), ("10",), ("20",), ("50",)]
    planned.run("plan", planned.path, "--date", DAY, "--save", status=2)
    assert "is closed" in planned.said


@pytest.mark.parametrize("number", ["F9", ""])
def test_yesterdays_file_never_brings_a_failed_order_back(shop, number):
    shop.take(orders=f"{HEAD}\n{{day}},{number},001,Flour,4")
    shop.plan("--save")
    shop.edit(Order, status="failed")
    close(shop)
    before = lines(shop)
    shop.take(orders=f"{HEAD},status\n{{day}},{number},001,Flour,4,open")
    assert lines(shop) == before and "stay on their new day" in shop.said


def test_an_order_that_comes_after_the_closing_is_named_and_moves_on_with_the_next(planned):
    close(planned)
    planned.take(orders=f"{HEAD}\n{{day}},F3,001,Flour,1")
    assert "for a day that is closed" in planned.said and planned.plan("--saved")["changes"]
    assert [close(planned)[key] for key in ("delivered", "not_planned")] == [2, 1]
    assert kg_by_store(planned.plan(date=TUESDAY)) == {"Elm Grocer": 25}
    assert planned.rows(Product, "stock")[0] == ("6",)


def test_with_no_plan_nothing_is_guessed(shop):
    shop.take(orders=f"{HEAD},status\n{{day}},F1,001,Flour,4,open\n{{day}},F2,002,Oil,1,on_hold")
    close(shop, status=2)
    assert "no saved plan" in shop.said
    close(shop, "--to", DAY, status=2)
    assert close(shop, "--to", WEDNESDAY)["not_planned"] == 1 and "on hold stay on this day" in shop.said
    assert kg_by_store(shop.plan(date=WEDNESDAY)) == {"Elm Grocer": 100}


def test_buying_for_the_orders_warns_of_a_day_that_is_marked_but_not_closed(planned):
    planned.take(orders=f"{HEAD}\n{TUESDAY},F3,001,Flour,20", suppliers="name\nMill")
    planned.take(quotes="supplier,product,unit_price\nMill,Flour,9\nMill,Oil,9")
    planned.edit(Order, status="delivered")

    def bought():
        award = json.loads(planned.run("buy", planned.path, "--date", DAY, "--cover", TUESDAY, "--json"))
        flour = sum(each["quantity"] for each in award["awards"] if each["product"] == "Flour")
        return flour, any("not closed" in each for each in award["warnings"])

    assert bought() == (10, True)
    close(planned)
    assert bought() == (14, False)


def test_the_drivers_reports_mark_the_orders_as_the_day_is_closed(planned, tmp_path):
    with Project.open(planned.path) as project:
        plan = project.result(PLAN, DAY, Plan)
    said = ["f|Shut" if drop.number == "F1" else "d55" for drop in drops_of(plan)]
    text, file, before = report(plan, 1, *said), tmp_path / "chat.txt", lines(planned)
    for wrong, cause in ((text[:-12], "cut short"), ("", "no driver's report")):
        file.write_text(wrong)
        close(planned, "--reports", file, status=2)
        assert cause in planned.said and lines(planned) == before
    file.write_text(text, encoding="utf-16")
    account = close(planned, "--reports", file)
    assert (account["failed"], account["cash_received"], account["warnings"]) == (1, 55, [])
    assert planned.rows(Product, "stock")[0] == ("10",) and (TUESDAY, "F1", "4", "open") in lines(planned)
    close(planned, "--reports", file, status=2)
    close(planned, "--reopen")
    planned.edit(Order, 2, status="failed")
    assert "is not taken in. It is marked otherwise" in close(planned, "--reports", file)["warnings"][0]

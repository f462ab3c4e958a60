import datetime as dt
import json
from dataclasses import replace
from decimal import Decimal as D
from pathlib import Path

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from app.bundle import DATA
from app.cli.main import main
from app.planning.allocation.front import AllocateOptions, front_for
from app.planning.allocation.horizon import digest_of
from app.planning.purchasing.award import BuyOptions, award_for
from app.planning.purchasing.periods import next_period
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.faults import InputError
from app.records.purchasing import Need, Period, Quote, Supplier
from app.records.results.schedule import PRESETS, Option
from app.records.settings import Settings
from app.sources import read_source

BRIEFLY = AllocateOptions(generations=2, date=dt.date(2027, 1, 4))
SHEETS = ("Schedule", "Landed costs", "Stock", "Summary")
TABLES = {
    "suppliers": "name,score\nA,0.9\nB,0.2",
    "products": "name\nTea",
    "quotes": "supplier,product,unit_price,max_quantity,defect_rate,on_time\nA,Tea,10,80,0,0.9\nB,Tea,8,80,0.2,0.8",
    "needs": "product,period,quantity,quantity_low,quantity_high,min_on_time\nTea,W9,50,,,\nTea,W10,100,,,",
}


@pytest.fixture
def folder(tmp_path):
    def write(**changes):
        (tmp_path / "in").mkdir(exist_ok=True)
        for name, text in TABLES.items():
            (tmp_path / "in" / f"{name}.csv").write_text(text.replace(*changes.get(name, ("", ""))))
        return str(tmp_path / "in")

    return write


def shop(*rows):
    return Dataset.of(Supplier(name="A", score=D(1)), Product(name="Tea"), *rows)


def cheapest(data):
    horizon, front = front_for(data, BRIEFLY)
    return horizon.schedule(front, 0)


def test_the_json_holds_the_front_and_its_bounds(folder, capsys):
    (Path(folder()) / "settings.csv").write_text("setting,value\nmax_left_over,1000%")
    assert main(["allocate", folder(), "--generations", "2", "--json"]) == 0
    out = json.loads(capsys.readouterr().out)
    ends = {name: out["front"][place] for name, place in out["choices"].items()}
    # A good unit costs 10 from either, and 150 are needed. A can send 80 a week, and so can B.
    assert (ends["cheapest"]["cost"], ends["best-suppliers"]["value"], ends["fewest-defects"]["defects"]) == (
        1500,
        176,
        0,
    )
    assert out["bounds"] == pytest.approx({"cost": 1500, "value": 176, "defects": 0})
    last = {"supplier": "B", "product": "Tea", "offer": None, "period": "W10", "quantity": 80}
    assert ends["best-suppliers"]["orders"][-1] == last


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"needs": ("100,,,", "300,,,")}, ["needs, row 3, quantity", "Tea in period W10 is 62 short of the 300"]),
        ({"needs": ("50,,,", "50,,,0.95")}, ["row 2, min_on_time", "floor of 95%", "period W9 is 25 short", "90% on"]),
        ({"needs": ("50,,,", "50,70,60,")}, ["row 2, quantity_low", "Tea in period W9", "above quantity_high"]),
        ({"quotes": ("0.2,0.8", "0.2,1.8")}, ["quotes, row 3, on_time", "1.8"]),
        ({"quotes": (",80,", ",0,")}, ["Tea in period W9 is 50 short", "no usable quote", "maximum is 0"]),
    ],
)
def test_bad_input_is_named_with_its_shortfall(folder, capsys, changes, words):
    assert main(["allocate", folder(**changes)]) == 2
    message = capsys.readouterr().err
    assert [word for word in words if word not in message] == []


def test_the_papers_settings_reach_only_mopsoga(folder, capsys):
    assert main(["allocate", folder(), "--population", "8"]) == 2
    assert main(["allocate", folder(), "--algorithm", "mopsoga", "--population", "8", "--keep", "0.5", "--json"]) == 0
    out = json.loads(capsys.readouterr().out)
    assert (out["bounds"], out["stopped_by"]) == (None, "iterations")


def test_the_sample_prints_and_exports_a_plan_whose_parts_add_up(tmp_path, capsys):
    pdf, book = tmp_path / "plan.pdf", tmp_path / "plan.xlsx"
    sample = str(DATA / "samples" / "half-year")
    files = "--pdf", str(pdf), "--excel", str(book), "--papers", str(tmp_path / "orders")
    assert main(["allocate", sample, "--seconds", "0.3", *files]) == 0
    sheets = {name: CalamineWorkbook.from_path(book).get_sheet_by_name(name).to_python() for name in SHEETS}
    summary = dict(sheets["Summary"])
    landed = sum(row[-1] for row in sheets["Landed costs"][1:])
    assert landed + summary["Holding cost"] == pytest.approx(summary["Total cost"], abs=1e-6)
    assert sum(row[-1] for row in sheets["Schedule"][1:]) == sum(row[3] for row in sheets["Stock"][1:])
    assert sum(row[4] for row in sheets["Stock"][1:]) == pytest.approx(summary["Defective units"], abs=0.01)
    pages = [page.extract_text() for page in PdfReader(pdf).pages]
    assert f"{summary['Total cost']:,.2f}" in pages[0] and f"{summary['Total cost']:,.2f}" in capsys.readouterr().out
    papers = [PdfReader(path).pages for path in (tmp_path / "orders").iterdir()]
    assert len(papers) == len({row[0] for row in sheets["Landed costs"][1:]})
    assert sum(map(len, papers)) == len(sheets["Landed costs"]) - 1 and "Purchase order" not in "".join(pages)


def test_breaks_packs_freight_and_currencies_count_as_in_buy():
    data = read_source(DATA / "samples" / "pantry-basket")[0]
    data = replace(data, settings=replace(data.settings, allow_surplus=True))
    assert cheapest(data).total == award_for(data, BuyOptions(date=BRIEFLY.date)).total


def test_stock_is_carried_through_a_period_with_no_need_at_its_holding_cost():
    data = shop(
        Quote(supplier="A", product="Tea", period="Jan", unit_price=D(1), max_quantity=100),
        Quote(supplier="A", product="Tea", period="Feb", unit_price=D(9), max_quantity=100),
        Need(product="Tea", period="Mar", quantity=40, holding_cost=D(2), opening_stock=D(10)),
    )
    schedule = cheapest(data)
    assert (schedule.stock[0].closing, schedule.holding, schedule.total) == ((40, 40, 0), 160, 190)


@pytest.mark.parametrize(("degree", "units"), [("0", 90), ("0.35", 101), ("1", 120)])
def test_caution_raises_what_is_bought(degree, units):
    need = Need(product="Tea", quantity=100, quantity_low=D(80), quantity_high=D(140))
    quote = Quote(supplier="A", product="Tea", unit_price=D(1))
    assert cheapest(shop(need, quote, Settings(feasibility_degree=D(degree)))).units == units


@pytest.mark.parametrize(
    ("most", "share", "units"),
    [(500, None, 110), (None, None, 110), (500, D(9), 500), (500, D("0.3"), 130), (500, D(0), 101)],
)
def test_what_is_left_over_limits_the_best_suppliers(most, share, units):
    quote = Quote(supplier="A", product="Tea", unit_price=D(1), max_quantity=most)
    _, front = front_for(shop(quote, Need(product="Tea", quantity=100), Settings(max_left_over=share)), BRIEFLY)
    assert front.options[-1].quantities == (units,)


def test_stock_that_covers_every_need_wants_no_order():
    schedule = cheapest(shop(Need(product="Tea", quantity=5, opening_stock=D(8), holding_cost=D(1))))
    assert (schedule.orders, schedule.total, schedule.left_over) == ((), 3, 3)


def test_what_cannot_count_is_warned_of():
    rows = Supplier(name="A"), Supplier(name="B", award="must"), Product(name="Tea"), Need(product="Tea", quantity=1)
    _, front = front_for(
        Dataset.of(*rows, Quote(supplier="A", product="Tea", unit_price=D(1), max_quantity=5)), BRIEFLY
    )
    rules, scores = front.warnings
    assert "No supplier has a score" in scores and "required supplier is left out" in rules


def test_each_period_is_ordered_its_lead_time_before_it_starts():
    starts = {"Jan": dt.date(2027, 1, 8), "Feb": dt.date(2027, 2, 1), "Mar": dt.date(2027, 3, 1)}
    data = shop(
        Supplier(name="B"),
        Quote(supplier="A", product="Tea", unit_price=D(1), lead_days=10, valid_until=dt.date(2027, 2, 18)),
        Quote(supplier="B", product="Tea", unit_price=D(2), lead_days=4),
        *(Period(period=name, starts=day) for name, day in starts.items()),
        *(Need(product="Tea", period=name, quantity=10, holding_cost=D(5)) for name in starts),
    )
    assert [(order.supplier, str(order.date), order.due) for order in cheapest(data).orders] == [
        ("B", "2027-01-04", starts["Jan"]),
        ("A", "2027-01-22", starts["Feb"]),
        ("B", "2027-02-25", starts["Mar"]),
    ]


def test_too_many_periods_are_refused():
    with pytest.raises(InputError, match="121 periods, and the limit is 120"):
        cheapest(shop(*(Need(product="Tea", period=str(at), quantity=1) for at in range(121))))


def test_a_trade_is_told_against_the_cheapest_plan():
    _, front = front_for(shop(Need(product="Tea", quantity=0)), BRIEFLY)
    figures = [("100", "50", "10"), ("102", "50", "6.9"), ("100.01", "50.5", "12"), ("130", "80", "9")]
    front = replace(front, options=tuple(Option(*map(D, each), ()) for each in figures))
    assert front.trade(1) == "2% dearer, 31% fewer defects than the cheapest plan"
    assert front.trade(2) == "Slightly dearer, 20% more defects, 1% more supplier value than the cheapest plan"
    assert [front.preferred(preset.preference) for preset in PRESETS.values()] == [0, 3, 1, 1]


def test_the_digest_follows_figures_and_not_their_spelling():
    first, same, other = (shop(Quote(supplier="A", product="Tea", unit_price=D(p))) for p in ("1.5", "1.50", "1.6"))
    assert digest_of(first) == digest_of(same) != digest_of(other)


def test_the_next_period_is_guessed_from_the_last():
    pairs = {
        "W09": "W10",
        "3": "4",
        "2027-12": "2028-01",
        "Dec 2027": "Jan 2028",
        "March": "April",
        "Q4 2027": "Q1 2028",
    }
    assert {label: next_period(label) for label in pairs} == pairs
    assert [next_period(label) for label in ("Dec", "Spring")] == ["", ""]


@pytest.mark.parametrize(
    ("labels", "is_unclear"),
    [("Nov,Dec,Jan", True), ("W52,W1", True), ("Dec 2026,Jan 2027", False), ("Jan,Feb", False)],
)
def test_periods_that_may_run_into_another_year_are_queried(labels, is_unclear):
    _, front = front_for(shop(*(Need(product="Tea", period=each, quantity=0) for each in labels.split(","))), BRIEFLY)
    assert any("add the years" in warning for warning in front.warnings) == is_unclear

from dataclasses import replace
from decimal import Decimal

import pytest

from app.records.loads import Load
from app.records.results.plan import Costs, Point
from app.records.results.stops import Goods
from app.reports.plan import write_plan
from tests.reports.plans import goods, hold, plan, stop, trip, unplanned


def in_order(text, *words):
    places = [text.index(word) for word in words]
    return places == sorted(places)


def test_the_summary_splits_the_cost(printed):
    summary = printed(plan(trip(stop()))).pages[0]
    assert "Monday 11 January 2027" in summary
    assert in_order(summary, "Total cost Rp 366,420", "Fuel Rp 14,420 4%", "Maintenance Rp 35,000", "Crew Rp 317,000")
    assert "Other running costs" not in summary


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"baseline_cost": Decimal(400000)}, "Saves Rp 33,580 (8.4%) against always driving to the nearest store next"),
        ({"usual_cost": Decimal(423000)}, "Saves Rp 56,580 (13.4%) against what you pay today, at Rp 423,000"),
        ({"usual_cost": Decimal(0)}, "Costs Rp 366,420 more than what you pay today"),
        ({"baseline_cost": Decimal(366420)}, "Costs the same as always driving"),
        ({"usual_cost": Decimal(423000), "unplanned": (unplanned(),)}, "leaves out the goods that are not planned"),
    ],
)
def test_a_saving_says_what_it_is_against(printed, given, words):
    assert words in printed(plan(trip(stop()), **given)).pages[0]


def test_the_driver_goes_forwards_and_the_loader_backwards(printed):
    stops = stop("Alder", address="1 High Street", notes="Side door"), stop("Birch"), stop("Cedar")
    sheet, loading = printed(plan(trip(*stops))).pages[1:]
    assert in_order(
        sheet, "Received by", "Alder", "1 High Street", "Side door", "3 × Rice", "Birch", "Cedar", "Back to"
    )
    assert in_order(loading, "Loading list", "9 Rice 90 kg", "1st 3 Cedar", "2nd 2 Birch", "3rd 1 Alder")
    assert "Rp" not in sheet + loading


def test_each_trip_starts_a_numbered_page(printed):
    result = printed(plan(trip(stop("A"), label="Van 1"), trip(stop("B"), label="Van 2", returns=False)))
    assert [mark.title for mark in result.reader.outline] == ["Summary", "Van 1", "Van 2"]
    assert [f"Page {n} of 5" in page for n, page in enumerate(result.pages, 1)] == [True] * 5
    assert "Back to" not in result.pages[3]


def test_a_stop_shows_its_hours_and_its_wait(printed):
    night = stop(at=1490, starts=1500, leaves=1512, opens=1500, closes=1560)
    assert "01:00–02:00 (+1 day) 00:50 (+1 day) 10 min 01:12 (+1 day)" in printed(plan(trip(night))).pages[1]


def test_a_stop_is_marked_where_slow_traffic_would_miss_closing(printed):
    safe, tight = (stop(name, earliest=495, latest=520, closes=closes) for name, closes in (("A", 520), ("B", 519)))
    summary, sheet, _ = printed(plan(trip(safe, tight))).pages
    assert "1 stop may be reached after closing: B." in summary
    assert (sheet.count("08:15–08:40"), sheet.count("May miss closing")) == (2, 1)


def test_the_load_plan_says_whose_goods_are_in_which_cabin(printed):
    frozen = (goods("Ice cream", temperature_class="Frozen"),)
    stops = stop("A", goods=frozen, satisfaction=1.0), stop("B", goods=frozen, satisfaction=0.5)
    holds = hold("Cabin 1", "frozen", ("A", 30), ("B", 50)), hold("Cabin 2", None)
    summary, sheet, loading = printed(plan(trip(*stops, holds=holds))).pages
    assert "Satisfaction 1.5 of 2 (75%)" in summary
    assert in_order(sheet + loading, "satisfaction 100%", "satisfaction 50%", "3 × Ice cream (Frozen, Cabin 1)")
    assert "Cabin 1 frozen 50%, 80 of 160 L 50 L for B (stop 2); 30 L for A (stop 1) Cabin 2" in loading


def test_a_plain_day_shows_nothing_that_it_does_not_use(printed):
    text = printed(plan(trip(stop()))).text.lower()
    unused = ("satisf", "cabin", "load plan", "cluster", "closing", "wait", "open", "sketch", "not planned", "warning")
    assert [word for word in unused if word in text] == []


def test_what_is_left_out_or_broken_is_listed(printed):
    given = {"unplanned": (unplanned(),), "violations": ("Van is 5 kg over.",), "warnings": ("Far Shop is far.",)}
    text = printed(plan(trip(stop(part=(2, 3))), **given)).text
    assert in_order(text, "Do not drive it", "Earliest arrival 09:30", "an hour earlier", "5 kg over", "is far")
    assert "part 2 of 3" in text


def test_goods_with_no_product_show_their_load(printed):
    pallets = Goods(product=None, quantity=Decimal(1), load=Load(units=Decimal(11)))
    assert [x.count("11 units") for x in printed(plan(trip(stop(goods=(pallets,))))).pages[1:]] == [2, 2]


def test_the_map_has_a_scale_and_admits_to_being_a_sketch(printed):
    day = plan(trip(stop("A"), stop("B")))
    assert " 1 km " in printed(day).pages[0]
    assert "about 1 km Sketch" in printed(replace(day, is_sketch=True)).pages[0]


@pytest.mark.parametrize(
    "points",
    [
        (),
        (Point(name="A", x=1, y=1, cluster="1"),),
        (Point(name="Depot", x=0, y=0, is_depot=True), Point(name="A", x=0, y=0), Point(name="B", x=0, y=0)),
        (Point(name="A", x=0, y=0, cluster="1"), Point(name="B", x=0, y=40_000, cluster="1")),
        (Point(name="A", x=0, y=0), Point(name="B", x=0.00001, y=0)),
    ],
)
def test_any_spread_of_points_is_drawn(printed, points):
    summary = printed(plan(trip(stop("A"), stop("B"), costs=Costs()), points=points, date=None)).pages[0]
    assert ("A square is a depot" in summary) == bool(points)


def test_a_plan_with_no_trips_is_one_page(printed):
    assert "There is nothing to deliver" in printed(plan()).text
    (page,) = printed(plan(unplanned=(unplanned(),))).pages
    assert "Far Shop" in page


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_map_shrinks_to_keep_the_summary_on_one_page(printed, paper):
    trips = [trip(stop(f"A{n}"), stop(f"B{n}"), label=f"Van {n}") for n in range(9)]
    assert "Driver's sheet" in printed(plan(*trips, warnings=("Mind the gap.",)), paper).pages[1]


def test_a_long_order_breaks_under_repeated_headers(printed):
    lines = tuple(goods(f"Item {n:03}") for n in range(200))
    pages = printed(plan(trip(stop(goods=lines)))).pages[1:]
    assert all("Quantity Product" in x or ("Stop Store Goods" in x and "Corner Shop" in x) for x in pages)
    assert {" ".join(pages).count(line.product) for line in lines} == {3}


@pytest.mark.parametrize("text", ["W" * 2000, "word " * 399 + "last.", "x\n" * 1000])
def test_the_longest_texts_fit(printed, text):
    lines = (goods(text, temperature_class=text),) * 12
    holds = (hold("Cabin 1", text, *[(text, 1)] * 12), *(hold(f"Cabin {n}", None) for n in range(2, 900)))
    one = trip(stop(text, address=text, notes=text, goods=lines, closes=600), label=text, depot=text, holds=holds)
    left = replace(unplanned(text), message=text * 2, advice=text * 2)
    result = printed(plan(one, unplanned=(left,), currency=text), "Letter")
    assert "".join(text.split()) in "".join(result.text.split())


def test_a_thousand_stops_are_all_printed(tmp_path):
    trips = [trip(*(stop(f"S{t}-{n}") for n in range(50)), label=f"Van {t}") for t in range(20)]
    assert write_plan(plan(*trips), tmp_path / "plan.pdf") == ()
    assert (tmp_path / "plan.pdf").read_bytes().count(b"/Type /Page\n") > 60

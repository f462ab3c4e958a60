"""The rules of the road, from records to a plan, with answers worked out by hand."""

from decimal import Decimal as D

import pytest

from app.planning.delivery.options import Options
from app.planning.delivery.planner import plan_day
from app.records.dated.rosters import OpeningHours
from app.records.delivery import Product
from app.records.faults import InputError
from app.records.results.balance import price_of_balance
from tests.planning.days import ICE, at, data_of, depot, order, plan_of, store, van


def test_unloading_is_the_stores_time_or_the_settings_and_more_by_size():
    stores = [store("A", 1), store("B", 2, service_minutes=D(0)), store("C", 3, service_minutes=D(30))]
    orders = [order("A", units=D(2)), order("B", weight_kg=D(500)), order("C")]
    plan = plan_of(*stores, *orders, service_minutes=D(10), minutes_per_unit=D(5), minutes_per_tonne=D(8))
    assert {stop.store: stop.leaves - stop.starts for stop in plan.stops} == {"A": 20, "B": 4, "C": 30}


SLOW_DOORS = [
    store(name, km, closes=at("09:30"), service_minutes=D(60)) for name, km in zip("ABC", (10, 20, 30), strict=True)
]


def test_nobody_leaves_before_eight_to_save_a_van():
    plan = plan_of(*SLOW_DOORS, van(count=2, day_cost=D(100)))
    assert ([trip.departs for trip in plan.trips], plan.costs.total, plan.warnings) == ([480, 480], 280, ())


def test_an_early_store_lets_vehicles_leave_as_early_as_it_needs_and_no_earlier():
    plan = plan_of(*SLOW_DOORS, store("D", -37.3, closes=at("08:30")), van(count=3, day_cost=D(100)))
    assert sorted(trip.departs for trip in plan.trips) == pytest.approx([at("08:30") - 37.3, 480])
    assert "too late for D, so vehicles may leave from 07:53" in plan.warnings[0]


def test_a_far_depot_sends_nobody_at_night_to_a_store_that_a_near_one_reaches():
    far = [depot(), depot(name="Far", x_km=D(300)), van(), van(name="Free", depot="Far", cost_per_km=None)]
    plan = plan_of(*far, store("A", 10, closes=at("09:00")))
    assert ([(trip.vehicle, trip.departs) for trip in plan.trips], plan.warnings) == ([("Van", 480)], ())


MONDAY, TUESDAY = (0,), (1,)
SACK = Product(name="Sack", weight_kg=D(10))
LUNCH = {"break_minutes": D(30), "break_from": at("12:00"), "break_to": at("13:00")}
NIGHT = {"shift_start": at("22:00"), "shift_end": at("07:00")}


def hours(name, opens, closes, days=()):
    return OpeningHours(store=name, opens=at(opens), closes=at(closes), days=days)


def sacks(name, quantity, **fields):
    return order(name, product="Sack", quantity=D(quantity), **fields)


def test_a_lunch_on_the_road_lengthens_the_day_and_is_paid():
    driver = van(shift_start=at("08:00"), cost_per_hour=D(60), **LUNCH)
    (trip,) = plan_of(store("A", 200, closes=at("11:20")), driver).trips
    ((starts, ends),) = trip.breaks
    assert (trip.ends - trip.departs, trip.costs.total, ends - starts) == (430, 830, 30)
    assert at("12:00") <= starts <= at("13:00") and trip.breaks_before(1) == [(starts, ends)]


def test_a_night_shifts_break_is_after_midnight():
    driver = van(**NIGHT, break_minutes=D(20), break_from=at("01:00"), break_to=at("02:00"))
    (trip,) = plan_of(store("A", 200, opens=at("22:00"), closes=at("01:30")), driver).trips
    assert 1440 + at("01:00") <= trip.breaks[0].starts <= 1440 + at("02:00")


def test_a_day_too_long_for_one_break_is_explained():
    (left,) = plan_of(store("A", 200), van(break_minutes=D(30), break_after_hours=D(3))).unplanned
    assert left.reason == "window" and "without a break; its limit is 3 h" in left.message


@pytest.mark.parametrize(
    ("fields", "column"),
    [
        (LUNCH | {"break_after_hours": D(4)}, "break_after_hours"),
        (LUNCH | {"break_to": None}, "break_to"),
        (LUNCH | {"break_from": None}, "break_from"),
        (LUNCH | {"break_minutes": None}, "break_minutes"),
        ({"break_after_hours": D(4)}, "break_minutes"),
        ({"break_minutes": D(30)}, "break_after_hours"),
        ({"overtime_per_hour": D(5)}, "overtime_after_hours"),
        ({"ends_at": "Home", "returns_to_depot": False}, "ends_at"),
    ],
)
def test_a_rule_that_is_half_given_or_given_twice_is_refused(fields, column):
    assert [fault.column for fault in van(**fields).faults()] == [column]


def test_a_midday_closing_is_waited_out():
    rows = [hours("A", "06:00", "08:30"), hours("A", "14:00", "18:00")]
    (stop,) = plan_of(store("A", 60, closes=at("09:00")), *rows, van(shift_start=at("08:00"))).stops
    assert (stop.starts, stop.opens, stop.hours) == (at("14:00"), at("14:00"), ((360, 510), (840, 1080)))


@pytest.mark.parametrize(
    ("records", "when"),
    [
        ([store("A", 5), hours("A", "08:00", "17:00", TUESDAY), order("A", latest=600), order("A")], "on this day"),
        ([store("A", 5, closes=at("12:00")), order("A", earliest=at("15:00"))], "its order asks for"),
        ([store("A", 5, opens=at("12:00")), order("A", latest=at("10:00"))], "its order asks for"),
        (
            [
                store("A", 5),
                hours("A", "08:00", "12:00"),
                hours("A", "14:00", "18:00"),
                order("A", earliest=750, latest=800),
            ],
            "its order asks for",
        ),
    ],
)
def test_a_store_that_is_shut_is_left_out_and_the_rest_is_planned(records, when):
    plan = plan_of(*records, store("B", 3), order("B"))
    (left,) = plan.unplanned
    assert (left.store, left.reason, plan.costs.total) == ("A", "window", 6)
    assert "shut" in left.message and when in left.message


def test_hours_that_end_when_they_start_are_the_whole_day():
    (stop,) = plan_of(store("A", 5), hours("A", "06:00", "06:00", MONDAY)).stops
    assert (stop.starts, stop.opens, stop.closes) == (485, None, None)


@pytest.mark.parametrize(("days", "starts"), [((), [1440 + 300]), (TUESDAY, [1440 + 300]), (MONDAY, [])])
def test_after_midnight_a_night_shift_meets_the_next_weekdays_hours(days, starts):
    plan = plan_of(store("A", 5), hours("A", "05:00", "06:00", days), van(**NIGHT))
    assert [stop.starts for stop in plan.stops] == starts


def test_returns_take_room_and_time_and_come_after_room_is_made():
    lines = [sacks("Near", 8, kind="return"), sacks("Far", 8)]
    times = {"minutes_per_tonne": D(100)}
    (trip,) = plan_of(store("Near", 1), store("Far", 9), SACK, *lines, van(weight_kg=D(100)), **times).trips
    figures = [(s.store, s.load.weight_kg, s.collected.weight_kg, s.leaves - s.starts) for s in trip.stops]
    assert (figures, trip.fill) == ([("Far", 80, 0, 8), ("Near", 0, 80, 8)], 0.8)


def test_a_return_that_is_too_large_says_that_it_is_one():
    (left,) = plan_of(store("A", 1), SACK, sacks("A", 11, kind="return"), van(weight_kg=D(100))).unplanned
    assert (left.reason, left.message) == ("too_large", "110 kg to collect; the largest vehicle holds 100 kg.")


def test_a_cold_return_needs_no_cabin_and_that_is_said():
    plan = plan_of(store("A", 1), ICE, order("A", product="Ice", kind="return"))
    assert len(plan.stops) == 1 and "no cold space is kept for those of Ice" in plan.warnings[0]


def test_most_stops_count_the_whole_day():
    plan = plan_of(*(store(name, 5) for name in "ABC"), van(max_stops=2, max_trips=3))
    assert (len(plan.stops), [left.reason for left in plan.unplanned]) == (2, ["fleet_full"])


def test_overtime_is_charged_to_the_trip_that_it_falls_in():
    driver = van(weight_kg=D(10), max_trips=2, overtime_after_hours=D("1.5"), overtime_per_hour=D(60))
    plan = plan_of(store("A", 30), store("B", -30), SACK, sacks("A", 1), sacks("B", 1), driver)
    assert ([trip.costs.overtime for trip in plan.trips], plan.costs.total) == ([0, 30], 150)


def test_only_the_last_trip_ends_at_the_drivers_home():
    driver = van(weight_kg=D(10), max_trips=2, ends_at="Home")
    places = [depot(), depot(name="Home", x_km=D(50)), store("A", 40), store("B", -5)]
    plan = plan_of(*places, SACK, sacks("A", 1), sacks("B", 1), driver)
    assert ([trip.places for trip in plan.trips], plan.km) == ([("Depot", "B", "Depot"), ("Depot", "A", "Home")], 60)


def test_a_courier_takes_what_is_dearer_or_impossible_to_drive():
    stores = [
        store("Near", 5, courier_cost=D(11)),
        store("Far", 50, courier_cost=D(20)),
        store("Shut", 1, courier_cost=D(99)),
    ]
    plan = plan_of(*stores, hours("Shut", "08:00", "17:00", TUESDAY))
    assert [(each.store, each.cost) for each in plan.by_courier] == [("Far", 20), ("Shut", 99)]
    assert (plan.unplanned, plan.costs.courier, plan.costs.total) == ((), 119, 129)


THREE_LOADS = [*(store(name, 50) for name in "ABC"), SACK, *(sacks(name, 6, amount_due=D(7)) for name in "ABC")]


@pytest.mark.parametrize(
    ("settings", "cost", "calls"),
    [
        ({"split_orders": True}, 300, 3),
        ({"split_orders": "when_cheaper", "split_cost": D(99)}, 200, 4),
        ({"split_orders": "when_cheaper", "split_cost": D(101)}, 300, 3),
    ],
)
def test_an_order_is_split_when_that_saves_more_than_a_second_visit_is_worth(settings, cost, calls):
    plan = plan_of(*THREE_LOADS, van(count=3, weight_kg=D(90)), **settings)
    assert (plan.costs.total, len(plan.stops)) == (cost, calls)
    assert sum(stop.load.weight_kg for stop in plan.stops) == 180
    assert sum(trip.amount_due for trip in plan.trips) == 21


def test_the_loads_of_parts_add_up_exactly():
    plan = plan_of(
        store("A", 5), order("A", quantity=D(3), weight_kg=D(100)), van(count=3, weight_kg=D(40)), split_orders=True
    )
    assert (len(plan.stops), sum(stop.load.weight_kg for stop in plan.stops)) == (3, 100)


def test_a_published_algorithm_divides_what_is_too_large_and_refuses_the_other_rules():
    records, options = (
        [store("A", 5), SACK, sacks("A", 25), van(count=3, weight_kg=D(100))],
        Options(algorithm="greedy"),
    )
    plan = plan_day(data_of(*records, split_orders=True), None, options)
    assert sorted(stop.goods[0].quantity for stop in plan.stops) == [5, 10, 10]
    with pytest.raises(InputError, match=r"greedy cannot honour.*splitting.*Choose the algorithm firefly"):
        plan_day(data_of(*records, split_orders="when_cheaper"), None, options)


@pytest.mark.parametrize(
    ("worth", "labels", "cost"), [(None, {"Van 3"}, 12), (9, {"Van 3"}, 12), (11, {"Van 2", "Van 3"}, 22)]
)
def test_stores_keep_their_usual_vehicle_as_far_as_that_is_worth(worth, labels, cost):
    usual = {"A": (5, 2), "B": (6, 3), "C": (6, 3)}
    stores = [store(name, km, usual_vehicle="Van", usual_vehicle_number=n) for name, (km, n) in usual.items()]
    plan = plan_of(*stores, van(count=3), change_cost=worth and D(worth))
    assert ({trip.label for trip in plan.trips}, plan.costs.total) == (labels, cost)


@pytest.mark.parametrize(
    ("allowance", "words"),
    [("0.1", "Longest day 3 h to 1 h 30 min, for 4.5% more"), ("0.04", "Longest day 3 h; no shorter one was found")],
)
def test_balance_says_its_price(allowance, words):
    plan = plan_of(store("A", 45), store("B", -45), van(count=2, day_cost=D("8.5")), balance_allowance=D(allowance))
    assert words in price_of_balance(plan)


@pytest.mark.parametrize(
    ("product", "line", "limits", "warnings"),
    [
        ({}, {}, {"weight_kg": D(9)}, ["count as 0 kg: Foam"]),
        ({"weight_kg": D(0)}, {}, {"weight_kg": D(9)}, []),
        ({}, {"weight_kg": D(0)}, {"weight_kg": D(9)}, []),
        ({}, {}, {}, []),
        ({"temperature_class": "cold"}, {}, {"volume_m3": D(9), "compartments": "cold=1"}, ["class but no volume"]),
    ],
)
def test_only_a_blank_load_that_vehicles_limit_is_warned_of(product, line, limits, warnings):
    plan = plan_of(store("A", 1), Product(name="Foam", **product), order("A", product="Foam", **line), van(**limits))
    assert all(words in text for words, text in zip(warnings, plan.warnings, strict=True))

"""What a date makes of the tables, and how a saved plan stands to later changes."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal

import pytest

from app.records import weekdays
from app.records.dated.orders import Order
from app.records.days.changes import changes_to
from app.records.days.upkeep import PLAN, kept_up
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.results.plan import Plan
from app.storage.project import Project
from tests.days.conftest import DAY, kg_by_store, stops_of

HEAD = "date,number,store,product,quantity"


@pytest.fixture
def planned(shop):
    shop.take(orders=f"{HEAD}\n{{day}},F1,001,Flour,4\n{{day}},F2,002,Oil,2")
    assert shop.plan("--save")["total_cost"] == 40
    return shop


@pytest.mark.parametrize(
    ("text", "spelt"),
    [
        ("Mon-Fri", "Mon-Fri"),
        ("thursday, MON", "Mon; Thu"),
        ("Sat-Mon", "Mon; Sat; Sun"),
        ("Senin s/d Jum'at", "Mon-Fri"),
        ("de lunes a miércoles y sábados", "Mon-Wed; Sat"),
        ("Mon-Wed-Fri", "Mon; Wed; Fri"),
        ("weekdays", "Mon-Fri"),
        ("every day", ""),
    ],
)
def test_days_are_read_as_people_write_them(text, spelt):
    assert weekdays.spell(weekdays.parse(text)) == spelt and weekdays.parse(spelt) == weekdays.parse(text)


@pytest.mark.parametrize("text", ["M", "Mi", "3", "Mon-", "Moon"])
def test_a_day_that_is_not_clear_is_refused(text):
    with pytest.raises(ValueError, match="not a day of the week"):
        weekdays.parse(text)


def test_a_standing_order_holds_on_its_days_unless_the_day_has_its_own_line(shop):
    shop.take(standing_orders="store,days,product,quantity,until_date\n001,Mon; Tue,Flour,2,\n002,,Oil,1,2027-01-12")
    shop.take(orders=f"{HEAD},status\n2027-01-12,,001,Flour,6,\n2027-01-12,,002,Oil,1,cancelled")
    assert kg_by_store(shop.plan()) == {"Elm Grocer": 50, "Ivy Deli": 10}
    assert kg_by_store(shop.plan(date="2027-01-12")) == {"Elm Grocer": 150}
    assert kg_by_store(shop.plan(date="2027-01-18")) == {"Elm Grocer": 50}
    shop.edit(Store, archived=True)
    assert kg_by_store(shop.plan()) == {"Ivy Deli": 10}


def test_availability_overrides_count_and_shift_on_its_dates(shop):
    shop.take(standing_orders="store,product,quantity\n001,Flour,40\n002,Flour,40")
    shop.take(
        availability="vehicle,date,until_date,count,shift_start\nVan,{day},2027-01-13,1,\nVan,2027-01-12,,2,13:00"
    )
    plans = [shop.plan(date=f"2027-01-{day}") for day in (11, 12, 13, 14)]
    assert [[trip["departs"] for trip in plan["trips"]] for plan in plans] == [
        ["08:00"],
        ["13:00"] * 2,
        ["08:00"],
        ["08:00"] * 2,
    ]


@pytest.mark.parametrize(
    ("windows", "starts"),
    [(("10:00,12:00", "11:00,"), ["11:00"]), (("09:00,10:00", "14:00,15:00"), ["09:00", "14:00"])],
)
def test_orders_with_no_time_in_common_are_stops_of_their_own(shop, windows, starts):
    shop.take(orders=f"{HEAD},earliest,latest\n{{day}},F1,001,Flour,4,{windows[0]}\n{{day}},F2,001,Oil,2,{windows[1]}")
    found = sorted(stop["starts"] for stop in stops_of(shop.plan()))
    assert len(found) == len(starts) and all(
        a <= b <= f"{int(a[:2]) + 1}:00".zfill(5) for a, b in zip(starts, found, strict=True)
    )


def test_an_order_for_a_time_when_its_store_is_shut_is_left_out_with_that_reason(shop):
    shop.take(stores="code,opens,closes\n001,08:00,12:00", orders=f"{HEAD},earliest\n{{day}},F1,001,Flour,4,14:00")
    (left,) = shop.plan()["unplanned"]
    assert (left["reason"], left["goods"][0]["number"]) == ("window", "F1") and "shut" in left["message"]


@pytest.mark.parametrize(
    ("tables", "change"),
    [
        ({"orders": f"{HEAD}\n{{day}},F1,001,Flour,8"}, "Elm Grocer: 4 more Flour"),
        ({"orders": f"{HEAD}\n{{day}},F3,002,Oil,1"}, "Ivy Deli: new order F3"),
        ({"orders": f"{HEAD},status\n{{day}},F2,002,Oil,2,on hold"}, "Ivy Deli: order F2 is on hold"),
        ({"orders": f"{HEAD}\n2027-01-12,F2,002,Oil,2"}, "Ivy Deli: order F2 is no longer on this day"),
        ({"orders": f"{HEAD},latest\n{{day}},F2,002,Oil,2,09:00"}, "Ivy Deli: “Not after” of order F2 is now 09:00"),
        ({"products": "code,weight_kg\nP2,12"}, "Ivy Deli: Oil is now 24 kg, not 20 kg"),
        ({"stores": "code,x_km,y_km\n001,9,9"}, "Elm Grocer: its position has changed"),
        ({"stores": "code,closes\n001,12:00"}, "Elm Grocer: “Closes” is now 12:00, not blank"),
        ({"stores": "code,allowed_vehicles\n001,Van"}, "Elm Grocer: “Only these vehicles” is now Van, not blank"),
        ({"availability": "vehicle,date,count\nVan,{day},0"}, "Van is no longer available"),
        ({"vehicles": "name,weight_kg\nVan,1000"}, "Van: “Weight” is now 1,000 kg, not 1,200 kg"),
        ({"distances": "from,to,km\nDepot,001,3"}, "Typed distances have changed"),
        ({"settings": "setting,value\nspeed_kmh,30"}, "Settings: “Average speed” is now 30 km/h, not 40 km/h"),
        ({"standing_orders": "store,days,product\n002,Mon,Flour"}, "Ivy Deli: a new order"),
    ],
)
def test_a_saved_plan_says_what_has_changed_and_stays_as_it_was(planned, tables, change):
    planned.take(**tables)
    plan = planned.plan("--saved")
    assert (plan["changes"], plan["total_cost"], kg_by_store(plan)) == (
        [change],
        40,
        {"Elm Grocer": 100, "Ivy Deli": 20},
    )


def test_what_bears_on_no_route_is_no_change_and_shows_at_once(planned):
    planned.take(
        stores="name,code,notes,phone\nElm & Sons,001,Ring twice,0100\nOak Shop,003,,",
        products="name,code,weight_kg\nFine flour,P1,25.0\nSalt,P3,1",
        orders=f"{HEAD},note,amount_due\n{{day}},F1,001,P1,4,Back door,75\n2027-01-12,F9,003,P3,1,,",
        vehicles="name,count\nSpare,0",
        drivers="name,vehicle\nA,Van",
        availability="vehicle,date,count\nVan,2027-01-12,0",
        settings="setting,value\ncurrency,EUR\nmarkup,0.2",
    )
    planned.edit(Vehicle, name="Blue van")
    planned.edit(Depot, name="Yard")
    planned.edit(Order, 1, status="delivered")
    plan = planned.plan("--saved")
    (trip,), stop = plan["trips"], next(stop for stop in stops_of(plan) if stop["store"] == "Elm & Sons")
    assert (plan["changes"], plan["currency"], trip["label"], trip["depot"], trip["driver"]) == (
        [],
        "EUR",
        "Blue van",
        "Yard",
        "A",
    )
    assert (stop["notes"], stop["phone"], stop["amount_due"]) == ("Ring twice", "0100", 75)
    assert (stop["goods"][0]["product"], stop["goods"][0]["note"]) == ("Fine flour", "Back door")


def test_a_day_that_is_over_is_not_reached_by_later_changes_to_the_tables(shop):
    shop.take(orders=f"{HEAD}\n2020-03-02,F1,001,Flour,4")
    shop.plan("--save", date="2020-03-02")
    shop.edit(Product, weight_kg=Decimal(1))
    shop.edit(Store, notes="New", closes=600.0)
    with Project.open(shop.path) as project:
        data, plan = project.snapshot(days=()), project.result(PLAN, "2020-03-02", Plan)
        assert len(changes_to(plan, data)) == 2
        past = replace(plan, made_on=dt.date(2020, 3, 1))
        assert changes_to(past, data) == [] and kept_up(past, data) is past


def test_saving_again_keeps_the_locks_and_the_earlier_version(planned):
    with Project.open(planned.path) as project:
        plan = project.result(PLAN, DAY, Plan)
        project.save_result(PLAN, DAY, replace(plan, trips=(replace(plan.trips[0], locked=True),)))
    planned.edit(Vehicle, name="Blue van")
    planned.take(stores="name,x_km,y_km\nOak Shop,15,0", orders=f"{HEAD}\n{{day}},F3,Oak Shop,Oil,1")
    assert sorted(len(trip["stops"]) for trip in planned.plan("--save")["trips"]) == [1, 2]
    with Project.open(planned.path) as project:
        (version,) = project.versions(PLAN, DAY)
        assert len(project.peek(PLAN, DAY, Plan, version.number).stops) == 2


def test_saved_plans_need_a_project_and_a_plan(shop):
    shop.run("plan", shop.path, "--date", DAY, "--saved", status=2)
    assert "no saved plan for 2027-01-11" in shop.said
    shop.run("plan", shop.files(stores="name\nA"), "--save", status=2)
    assert "Only a project keeps plans" in shop.said


def test_a_usual_vehicle_that_the_fleet_lacks_is_named(planned):
    planned.take(stores="code,name,usual_vehicle\n001,Elm Grocer,Van 2", availability="vehicle,date,count\nVan,{day},1")
    assert planned.plan()["warnings"] == ["There are too few vehicles today to include the usual one of Elm Grocer."]

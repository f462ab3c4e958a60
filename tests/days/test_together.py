"""Closing, the week's plan, a day under way and files that are sent again, each tried against the others."""

import datetime as dt
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from app.records.dated.orders import Order
from app.records.days.upkeep import PLAN
from app.records.delivery import Product
from app.records.results.plan import Plan
from app.storage.project import Project
from tests.days.conftest import DAY, stops_of

HEAD = "date,number,store,product,quantity"
TUE = "2027-01-12"


def close(shop, *flags, date=DAY, status=0):
    out = shop.run("close", shop.path, "--date", date, "--json", *flags, status=status)
    return json.loads(out) if not status else None


def test_a_closed_days_outcomes_sent_again_do_not_reach_the_order_that_moved_on(shop):
    marks = "status,delivered_quantity,amount_due,amount_received,reason,last_date"
    outcomes = f"{HEAD},{marks}\n{DAY},A,001,Flour,4,failed,0,100,30,Shut,{DAY}"
    shop.take(orders=outcomes)
    close(shop)
    shop.take(orders=outcomes)
    assert shop.rows(Order, "date", *marks.split(","))[1] == (TUE, "open", None, "70", None, None, None)
    shop.plan("--save", date=TUE)
    account = close(shop, date=TUE)
    assert (account["delivered"], account["cash_received"]) == (1, 70)


def test_marks_that_miss_a_line_which_moved_on_or_come_after_the_closing_are_warned_of(shop):
    shop.take(orders=f"{HEAD},status\n{DAY},,001,Flour,4,failed")
    close(shop)
    shop.take(orders=f"{HEAD},status\n{DAY},,001,Flour,4,failed")
    assert "These marks" not in shop.said and "These are marked" not in shop.said
    shop.take(orders=f"{HEAD},status\n{TUE},,001,Flour,4,failed\n{DAY},B,002,Oil,1,delivered")
    assert "delete the new ones: Elm Grocer." in shop.said and "until it is closed again: B." in shop.said


def exported(shop, target):
    """Close a day of every outcome and one on which all went well, and give the accounts and the export."""
    lines = "A,001,Flour,4,failed,,40", ",002,Flour,3,,,", "B,002,Flour,5,delivered,2,50", "C,001,Oil,1,delivered,,"
    orders = "\n".join([f"{HEAD},status,delivered_quantity,amount_due", *(f"{DAY},{x}" for x in lines)])
    shop.take(products="name,stock\nFlour,100", orders=f"{orders}\n2027-01-08,Z,001,Flour,7,delivered,,")
    shop.take(orders=f"{HEAD},moved_from\n{TUE},,002,Flour,3,{DAY}")  # by hand, and just like the rest of a line
    accounts = [close(shop, date="2027-01-08"), close(shop, "--to", TUE)]
    shop.run("export", shop.path, shop.folder / target)
    return accounts, shop.folder / target


def state(shop):
    return shop.rows(Order, "date", "number", "quantity", "status", "reason"), shop.rows(Product, "stock")


@pytest.mark.parametrize(("target", "has_tables"), [("tables.xlsx", False), ("tables", True), (None, True)])
def test_an_export_carries_its_closed_days_whole(shop, target, has_tables):
    shutil.copy(shop.path, shop.folder / ("new.kunang" if has_tables else "unused.kunang"))
    accounts, tables = exported(shop, target or "unused")
    old, before, shop.path = shop.path, state(shop), shop.folder / "new.kunang"
    shop.run("import", tables if target else old, shop.path)
    assert ("become closed" in shop.said) == has_tables and "not used" not in shop.said
    shop.run("import", tables, shop.path)
    assert "Nothing was new" in shop.said
    assert [close(shop, date="2027-01-08"), close(shop)] == [each | {"warnings": []} for each in accounts]
    assert state(shop) == before and before[1][0] == ("91",)
    reopened = []
    for path in (shop.path, old):
        shop.path = path
        assert close(shop, "--reopen")["warnings"] == []
        reopened.append(state(shop))
    assert reopened[0] == reopened[1] and reopened[0][1][0] == ("93",)


def test_an_export_closes_no_day_whose_orders_differ_in_the_project_nor_one_that_its_rows_are_copied_to(shop):
    shutil.copy(shop.path, other := shop.folder / "other.kunang")
    tables, shop.path = exported(shop, "tables")[1], other
    shop.take(orders=f"{HEAD},status\n{DAY},C,001,Oil,9,delivered")
    shop.run("import", tables, shop.path)
    assert "so they stay open: Mon 11 Jan 2027." in shop.said
    shop.take(orders=f"{HEAD},status,moved_from,day_closed\n2027-01-13,D,001,Oil,1,open,,yes")
    assert stops_of(shop.plan(date="2027-01-13"))


@pytest.mark.parametrize("product", ["Flour", "Oil"])
def test_a_line_that_was_moved_by_hand_is_not_taken_for_a_failed_ones_copy(shop, product):
    shop.take(orders=f"{HEAD},status,moved_from\n{DAY},,001,Flour,4,failed,\n{TUE},,001,{product},4,open,{DAY}")
    assert close(shop)["warnings"] == []
    assert shop.rows(Order, "date", "product")[1:] == [(TUE, product), (TUE, "Flour")]


def test_a_day_is_not_reopened_while_what_moved_on_is_on_the_road(shop):
    shop.take(orders=f"{HEAD},status\n{DAY},A,001,Flour,4,failed")
    close(shop)
    shop.plan("--save", date=TUE)
    shop.plan("--save", "--now", "08:05", date=TUE)
    close(shop, "--reopen", status=2)
    assert "If Van has not left after all" in shop.said
    assert "no longer count as having left" in shop.plan("--save", "--now", "07:00", date=TUE)["warnings"][0]
    assert close(shop, "--reopen")["warnings"] == []


@pytest.mark.parametrize(("column", "value"), [("amount_due", "80"), ("note", "Back door"), ("latest", "10:00")])
def test_reopening_says_whatever_change_to_a_moved_order_it_takes_back(shop, column, value):
    shop.take(orders=f"{HEAD},status,amount_due\n{DAY},A,001,Flour,4,failed,100")
    close(shop)
    shop.take(orders=f"{HEAD},{column}\n{TUE},A,001,Flour,4,{value}")
    assert close(shop, "--reopen")["warnings"][0].endswith("as they were before: A.")


@pytest.mark.parametrize("courier", ["", 3])
@pytest.mark.parametrize("is_past", [False, True])
def test_a_day_whose_orders_are_all_marked_keeps_its_trips_and_their_cost(shop, courier, is_past):
    day, after = ("2020-01-06", "2020-01-07") if is_past else (DAY, TUE)
    stores = f"code,name,courier_cost\n001,Elm Grocer,{courier}"
    shop.take(stores=stores, orders=f"{HEAD}\n{day},A,001,Flour,4\n{after},B,002,Oil,1")
    shop.plan("--save", date=day)
    if is_past:  # as a night shift's plan is after midnight
        with Project.open(shop.path) as project:
            project.save_result(PLAN, day, replace(project.result(PLAN, day, Plan), made_on=dt.date(2020, 1, 6)))
    shop.take(orders=f"{HEAD},status\n{day},A,001,Flour,4,delivered")
    shop.plan("--save", "--days", 2, date=day)
    assert close(shop, date=day)["total_cost"] == (courier or 20)


def test_what_the_courier_has_delivered_stays_in_the_plan_and_its_cost(shop):
    shop.take(stores="code,name,courier_cost\n002,Ivy Deli,3", orders=f"{HEAD}\n{DAY},A,001,Oil,4\n{DAY},B,002,Oil,4")
    shop.plan("--save")
    shop.take(orders=f"{HEAD},status\n{DAY},B,002,Oil,4,delivered")
    assert [[x["number"] for x in stop["goods"]] for stop in shop.plan("--save")["by_courier"]] == [["B"]]
    shop.take(orders=f"{HEAD}\n{DAY},C,002,Oil,1")
    assert shop.plan("--save", "--now", "09:00")["total_cost"] == 26
    assert close(shop)["total_cost"] == 26


@pytest.mark.parametrize("van", ["Van 1", "Van 2"])
def test_a_split_orders_cash_is_collected_once_whichever_van_breaks_down(shop, van):
    shop.take(
        vehicles="name,count,weight_kg,max_trips,day_cost,shift_end\nVan,2,200,1,,",
        settings="setting,value\nsplit_orders,yes",
        orders=f"{HEAD},amount_due\n{DAY},A,001,Flour,16,100",
    )
    shop.plan("--save")
    shop.plan("--save", "--now", "08:05")
    shop.take(vehicles="name,max_trips\nVan,2")
    for flags in (("--save", "--now", "08:06", "--broke-down", van), ("--saved",), ("--save", "--now", "11:00")):
        plan = shop.plan(*flags)
        assert not plan["unplanned"] and sum(stop["amount_due"] for stop in stops_of(plan)) == 100


def test_after_midnight_a_night_shifts_trips_that_are_back_have_still_left(shop):
    shop.take(orders=f"{HEAD}\n{DAY},A,001,Flour,4", vehicles="name,shift_start,shift_end\nVan,22:00,06:00")
    shop.plan("--save")
    for now, has_left in (("10:00", False), ("00:30", True)):
        assert [trip["has_left"] for trip in shop.plan("--now", now)["trips"]] == [has_left]
    shop.plan("--save", "--now", "23:00")
    shop.take(orders=f"{HEAD}\n{DAY},B,002,Oil,1")
    trips = shop.plan("--save", "--now", "01:00")["trips"]
    assert sorted((trip["departs_minute"], trip["has_left"]) for trip in trips) == [(1320, True), (1500, False)]


def test_a_line_that_no_vehicle_can_take_gives_the_reason_though_another_fits(shop):
    shop.take(
        products="name,weight_kg\nSafe,5000",
        settings="setting,value\nsplit_orders,when_cheaper",
        orders=f"{HEAD}\n{DAY},A,001,Flour,4\n{DAY},A,001,Safe,1",
    )
    assert [each["reason"] for each in shop.plan()["unplanned"]] == ["too_large"]


def test_the_rest_of_a_short_order_falls_short_again_by_file(shop):
    head = f"{HEAD},status,delivered_quantity,amount_received,reason"
    shop.take(orders=f"{head}\n{DAY},A,001,Flour,10,delivered,6,,")
    close(shop)
    shop.take(orders=f"{head}\n{TUE},A,001,Flour,4,delivered,1,5,Wet")
    assert "left as they are" not in shop.said
    (order,) = close(shop, date=TUE)["orders"]
    assert (order["outcome"], order["received"], order["reason"]) == ("short", 5, "Wet")
    assert shop.rows(Order, "quantity", "status")[-1] == ("3", "open")


def test_an_order_that_waited_and_failed_is_not_ordered_anew_by_its_file_without_a_last_date(shop):
    shop.take(orders=f"{HEAD},last_date\n{DAY},,001,Oil,4,{TUE}\n{TUE},B,002,Flour,4,")
    shop.plan("--save", "--days", 2)
    shop.take(orders=f"{HEAD},status\n{DAY},,001,Oil,4,failed")
    close(shop, date=TUE)
    before = shop.rows(Order, "date", "product", "status")
    shop.take(orders=f"{HEAD},last_date\n{DAY},,001,Oil,4,")
    assert shop.rows(Order, "date", "product", "status") == before and before[0] == (TUE, "Oil", "failed")


def test_closing_names_an_order_that_was_given_a_later_day_after_it_left(shop):
    shop.take(orders=f"{HEAD}\n{DAY},A,001,Flour,4\n{DAY},B,002,Flour,4")
    shop.plan("--save")
    shop.take(orders=f"{HEAD}\n{TUE},A,001,Flour,4")
    assert close(shop)["warnings"][-1].endswith("correct the stock and orders: A.")


def test_giving_the_time_does_not_make_a_good_plan_dearer(shop):
    shutil.copy(Path(__file__).parents[1] / "storage" / "samples-0002.kunang", shop.path)
    assert shop.plan("--now", "09:00", "--seconds", 0)["total_cost"] <= shop.plan("--saved")["total_cost"]


def test_tomorrows_plan_stops_saying_that_today_is_not_closed_once_it_is(shop):
    shop.take(orders=f"{HEAD}\n{DAY},A,001,Flour,4\n{TUE},B,002,Flour,4")
    shop.plan("--save")
    shop.take(orders=f"{HEAD},status\n{DAY},A,001,Flour,4,failed")
    assert "is not closed" in shop.plan("--save", date=TUE)["warnings"][0]
    close(shop, "--to", "2027-01-13")
    assert shop.plan("--saved", date=TUE)["warnings"] == []

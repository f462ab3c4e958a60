"""A dispatcher's day by mouse and keyboard, from the first file to tomorrow's plan."""

from pypdf import PdfReader
from PySide6.QtTest import QTest

from app.records.dated.orders import Order
from tests.ui.deliveries.test_closing import choose, enter
from tests.ui.deliveries.test_workbench import Desk
from tests.ui.test_importing import bring  # noqa: F401

HEAD = "date,number,store,product,quantity,amount_due"
ORDERS = [("F1", "East", 4), ("F2", "Far east", 4), ("F3", "North", 4), ("F4", "Far north", 4)]


def numbers(desk):
    return sorted([number for stop in trip.stops for number in stop.numbers] for trip in desk.page.plan.trips)


def test_import_plan_print_late_order_breakdown_close_and_tomorrow(newcomer, bring, monkeypatch):  # noqa: F811
    user, opened = newcomer, []
    monkeypatch.setattr("PySide6.QtGui.QDesktopServices.openUrl", lambda url: not opened.append(url))
    bring(
        depots="name,x_km,y_km\nDepot,0,0",
        stores="name,x_km,y_km,service_minutes\nEast,10,0,10\nFar east,20,0,10\nNorth,0,10,10\nFar north,0,20,10",
        vehicles="name,count,weight_kg,cost_per_km,max_trips\nVan,2,100,1,2",
        products="name,weight_kg\nFlour,10",
        orders="\n".join([HEAD, *(f"2027-01-11,{n},{store},Flour,{q},{q * 10}" for n, store, q in ORDERS)]),
    ).finish()
    desk = Desk(user)
    user.click(desk.page.run_button)
    desk.settle()
    assert sorted(map(sorted, numbers(desk))) == [["F1", "F2"], ["F3", "F4"]]
    user.click(desk.page.printing.print_button)
    desk.settle()
    assert all(
        number in "".join(x.extract_text() for x in PdfReader(opened[0].toLocalFile()).pages) for number, *_ in ORDERS
    )

    bring(orders=f"{HEAD}\n2027-01-11,F5,East,Flour,1,10").finish()
    desk.settle()
    assert "East: new order F5" in desk.page.notices.outdated.message.text()
    user.click(desk.page.notices.left_button)
    QTest.keyClicks(desk.dialog.time, "8:05")
    user.click(desk.dialog.save_button)
    desk.back()
    desk.choose(desk.page.notices.update_button, "Change whatever")
    (late,) = [trip for trip in desk.page.plan.trips if any("F5" in stop.numbers for stop in trip.stops)]
    assert desk.page.plan.trips[0].has_left and not late.has_left and late.departs >= 485

    desk.pick(0)
    broken, made = desk.page.plan.trips[0].unit, desk.page.plan.trips[0].stops[0].numbers[0]
    desk.choose(desk.page.edit_bar.more_button, "has broken down")
    QTest.keyClicks(desk.dialog.time, "8:42")
    user.click(desk.dialog.save_button)
    desk.back()
    desk.choose(desk.page.improve_button, "Change whatever")
    plan = desk.page.plan
    assert sorted(number for own in numbers(desk) for number in own) == ["F1", "F2", "F3", "F4", "F5"]
    assert [stop.numbers for trip in plan.trips if trip.unit == broken for stop in trip.stops] == [(made,)]

    closing = user.go("Close the day")
    choose(user, closing, "F5")
    enter(user, closing, closing.outcomes.failed_button, reason="Shut")
    user.click(closing.close_button)
    assert sum(int(row[5]) for row in user.cells(closing.account.drivers)) == 160
    user.click(closing.next_button)
    desk.settle()
    user.click(desk.page.run_button)
    desk.settle()
    assert (str(desk.page.plan.date), numbers(desk), desk.page.plan.trips[0].amount_due) == ("2027-01-12", [["F5"]], 10)
    assert sorted(line.status for line in user.data[Order]) == ["delivered"] * 4 + ["failed", "open"]

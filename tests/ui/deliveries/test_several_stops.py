"""Moving several stops at once, swapping trips, and the cures that the Calculate page offers."""

from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.records.delivery import Depot, Vehicle
from tests.ui.deliveries.test_workbench import CROSSED, LEFT, desk, open_day  # noqa: F401
from tests.workbench.days import cross

# ruff: noqa: F811

SHIFT, CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


def lasso(desk, *corners, key=SHIFT):
    pixels = [desk.spot(*corner)[1] for corner in corners]
    QTest.mousePress(desk.view.map, LEFT, key, pixels[0])
    for pixel in pixels[1:]:
        QTest.mouseMove(desk.view.map, pixel)
    QTest.mouseRelease(desk.view.map, LEFT, key, pixels[-1])
    return [each.in_plan(desk.page.plan).store for each in desk.view.group]


def choose_in(desk, submenu, words):
    submenu.popup(desk.view.pos())
    action = next(each for each in submenu.actions() if words in each.text())
    desk.user.click(QApplication.activePopupWidget(), submenu.actionGeometry(action).center())
    desk.settle()


def test_stops_chosen_in_the_list_are_dragged_together_in_one_step(desk, user):
    desk.pick(0, 0)
    viewport, pixel = desk.row(desk.view.stops, 1)
    QTest.mouseClick(viewport, LEFT, SHIFT, pixel)
    assert desk.view.itinerary.text().startswith("2 stops, 80 kg.")
    desk.hold(desk.row(desk.view.stops, 0), desk.row(desk.view.trips, 1))
    assert desk.note.title.text() == "2 stops  →  Van 2" and "160 kg" in desk.note.broken.text()
    desk.drop()
    (stops,) = desk.trips.values()
    assert stops in (["East", "Far east", "Far north", "North"], ["North", "Far north", "Far east", "East"])
    user.control("Z")
    desk.settle()
    assert desk.trips == CROSSED


def test_a_lasso_gathers_stops_of_several_trips_for_a_vehicle_of_their_own(desk):
    assert lasso(desk, (2, 1), (7, 1), (7, -1), (2, -1)) == ["East", "Far east"]
    assert lasso(desk, (0, 4), key=CONTROL) == ["East", "North", "Far east"]
    assert lasso(desk, (0, 4), key=CONTROL) == ["East", "Far east"]
    choose_in(desk, desk.page.edit_bar.move_menu, "Truck")
    assert {name: set(stops) for name, stops in desk.trips.items()} == {
        "Van 1": {"Far north"},
        "Van 2": {"North"},
        "Truck": {"East", "Far east"},
    }
    assert len(desk.view.group) == 2


def test_two_vehicles_swap_their_trips(desk):
    desk.pick(0)
    choose_in(desk, desk.page.edit_bar.swap_menu, "Van 2")
    assert desk.trips == {"Van 1": CROSSED["Van 2"], "Van 2": CROSSED["Van 1"]}
    desk.pick(0)
    choose_in(desk, desk.page.edit_bar.swap_menu, "Truck")
    assert desk.trips == {"Truck": CROSSED["Van 2"], "Van 2": CROSSED["Van 1"]}


def test_taking_every_stop_off_empties_only_the_chosen_trip(desk):
    desk.pick(0)
    desk.choose(desk.page.edit_bar.more_button, "Take every stop off")
    assert desk.trips == {"Van 2": CROSSED["Van 2"]} and len(desk.page.plan.unplanned) == 2


def test_another_trip_is_offered_only_where_it_is_the_cure(open_day, user):
    desk = open_day(cross(van={"count": 1, "max_km": Decimal(13)}))
    user.click(desk.page.run_button)
    desk.settle()
    assert desk.page.plan.unplanned and not desk.page.notices.trip_button.isVisible()
    user.document.change("further", [user.data[Vehicle][0].changed(max_km=None)])
    user.click(desk.page.run_button)
    desk.settle()
    assert "Van may make only 1 trip, and has time for another" in desk.page.plan.unplanned[0].advice
    user.click(desk.page.notices.trip_button)
    desk.settle()
    assert len(desk.trips) == 2 and not desk.page.plan.unplanned


def test_a_far_depot_does_not_shrink_the_routes_to_a_dot(open_day, user):
    desk = open_day(cross().with_rows(Depot, [Depot(name="Port", x_km=Decimal(-200), y_km=Decimal(0))]))
    user.click(desk.page.run_button)
    desk.settle()
    chart = desk.view.map
    assert (desk.spot(0, 8)[1] - desk.spot(0, 0)[1]).manhattanLength() > chart.width() / 2
    chart.show_all()
    assert chart.rect().contains(desk.spot(-200, 0)[1])

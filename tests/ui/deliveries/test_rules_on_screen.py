"""Breaks, couriers, split orders, usual vehicles and balance at the Calculate page, on the real engine."""

from decimal import Decimal as D

import pytest
from PySide6.QtCore import Qt

from app.records.delivery import Product, Store
from app.storage.project import Project
from tests.planning.days import data_of, order, store, van
from tests.ui.deliveries.test_workbench import Desk


@pytest.fixture
def calculated(user, tmp_path):
    def start(*records, **settings):
        Project.create(tmp_path / "day.kunang", data_of(*records, **settings)).close()
        user.launch(tmp_path / "day.kunang")
        desk = Desk(user)
        user.click(desk.page.run_button)
        desk.settle()
        return desk

    return start


def test_a_stop_goes_to_the_courier_stays_there_when_locked_and_comes_back(calculated, user):
    desk = calculated(store("Near", 5, courier_cost=D(30)), store("Plain", 2), store("Far", 50, courier_cost=D(20)))
    view = desk.view
    assert user.cells(view.couriers) == [["Far", "20"]]
    desk.pick(0, desk.trips["Van"].index("Plain"))
    assert not desk.page.edit_bar.hand_over.isEnabled()
    desk.pick(0)
    desk.hold(desk.row(view.stops, desk.trips["Van"].index("Near")), desk.tab(view.couriers))
    assert desk.note.title.text() == "Near  →  Courier"
    desk.drop()
    assert (desk.trips, desk.page.plan.costs.total) == ({"Van": ["Plain"]}, 54)
    user.control("L")
    user.click(desk.page.run_button)
    desk.settle()
    assert [(each.store, each.locked) for each in desk.page.plan.by_courier] == [("Far", False), ("Near", True)]
    user.click_tab(view.overview, view.couriers)
    desk.drag(desk.row(view.couriers, 1), desk.tab(view.trips), desk.row(view.trips, 0))
    assert (sorted(desk.trips["Van"]), desk.page.plan.costs.total) == (["Near", "Plain"], 30)


def test_a_part_is_taken_off_and_fitted_in_again(calculated, user):
    sacks = [Product(name="Sack", weight_kg=D(10)), order("A", product="Sack", quantity=D(15))]
    desk = calculated(store("A", 5), *sacks, van(count=2, weight_kg=D(100)), split_orders=True)
    desk.pick(0, 0)
    assert "of 2)" in user.cells(desk.view.stops)[0][0]
    user.press(Qt.Key.Key_Delete)
    desk.settle()
    assert len(desk.trips) == 1 and "of 2)" in user.cells(desk.view.unplanned)[0][0]
    desk.choose(desk.page.improve_button, "Fit in")
    assert (desk.page.plan.unplanned, sum(stop.load.weight_kg for stop in desk.page.plan.stops)) == ((), 150)


def test_a_break_and_a_return_are_shown_with_their_trip(calculated, user):
    driver = van(break_minutes=D(30), break_after_hours=D(2))
    desk = calculated(store("A", 90), order("A", kind="return", weight_kg=D(40)), driver)
    desk.pick(0)
    assert "Break: 10:00–10:30." in desk.view.itinerary.text()
    assert user.cells(desk.view.stops)[0][user.titles(desk.view.stops).index("Collects")] == "40 kg"


def test_one_click_sets_the_usual_vehicles_and_the_plan_stays_current(calculated, user):
    desk = calculated(store("A", 5), store("B", -5), van(count=2, max_stops=1))
    planned = {stops[0]: label for label, stops in desk.trips.items()}
    desk.choose(desk.page.plans_button, "usual vehicles")
    assert {each.name: f"{each.usual_vehicle} {each.usual_vehicle_number}" for each in user.data[Store]} == planned
    assert not any(banner.isVisible() for banner in desk.page.notices.banners)
    user.control("Z")
    desk.settle()
    assert {each.usual_vehicle for each in user.data[Store]} == {None}
    assert not any(banner.isVisible() for banner in desk.page.notices.banners)


def test_the_balance_slider_shows_its_price_and_goes_back(calculated, user):
    desk = calculated(store("A", 45), store("B", -45), van(count=2, day_cost=D("8.5")))
    page = desk.view.balance

    def slide(*keys):
        before = user.data.settings
        user.click_tab(desk.view.overview, page)
        page.slider.setFocus()
        for key in keys:
            user.press(key)
        user.qtbot.waitUntil(lambda: user.document.data.settings != before)
        desk.settle()

    slide(Qt.Key.Key_PageUp, Qt.Key.Key_Right)
    assert page.price.text() == "Longest day 3 h to 1 h 30 min, for 4.5% more."
    assert (page.isVisible(), user.data.settings.balance_allowance, len(desk.trips)) == (True, D("0.05"), 2)
    slide(Qt.Key.Key_Home)
    assert (user.data.settings.balance_allowance, len(desk.trips)) == (None, 1)

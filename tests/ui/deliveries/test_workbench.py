"""Working on a plan with mouse and keyboard, on the real engine."""

from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLabel

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.upkeep import DrivenRoutes
from app.records.delivery import Depot, Store, Vehicle
from app.records.settings import Settings
from app.storage.project import Project
from app.ui.common import dialogs
from app.ui.screens.calculate.views.selection import PlanIndex, Target
from tests.roads.maps import position, village
from tests.workbench.days import DAY, cross

LEFT, CONTROL, Key = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier, Qt.Key
CROSSED = {"Van 1": ["East", "Far north"], "Van 2": ["North", "Far east"]}
ROUTES = "Van 1: East; Far north\nVan 2: North; Far east"


class Desk:
    """A dispatcher at the Calculate page."""

    def __init__(self, user):
        self.user, self.page = user, user.go("Calculate")
        self.view, self.note = self.page.view, self.page.editor.drag_drop
        self.settle()

    def settle(self):
        for _ in range(3):  # one job starts the next
            self.user.wait()

    @property
    def trips(self):
        return {trip.label: [stop.store for stop in trip.stops] for trip in self.page.plan.trips}

    @property
    def dialog(self):
        return next(each for each in self.user.window.findChildren(QDialog) if each.isVisible())

    def choose(self, opener, words):
        self.user.click(opener)
        menu = QApplication.activePopupWidget()
        action = next(each for each in menu.actions() if words in each.text())
        self.user.click(menu, menu.actionGeometry(action).center())
        self.settle()

    def back(self):
        with self.user.qtbot.waitActive(self.user.window):
            self.user.window.activateWindow()
        self.settle()

    def start_from(self, routes):
        self.user.document.save_result("driven routes", str(DAY), DrivenRoutes.of(routes, self.user.document.data))
        self.user.click(self.page.run_button)
        self.settle()
        self.choose(self.page.plans_button, "Compare or open")
        self.user.click(self.dialog.sides[0].take_button)
        self.back()

    def pick(self, trip, stop=None):
        self.user.click_tab(self.view.overview, self.view.trips)
        self.user.click_cell(self.view.trips, trip)
        if stop is not None:
            self.user.click_cell(self.view.stops, stop)

    def row(self, table, row, down=0):
        return table.viewport(), table.visualRect(table.model().index(row, 0)).center() + QPoint(0, down)

    def tab(self, page):
        bar = self.view.overview.tabBar()
        return bar, bar.tabRect(self.view.overview.indexOf(page)).center()

    def spot(self, x, y):
        return self.view.map, self.view.map.transform().map(QPointF(x, y)).toPoint()

    def block(self, lane, trip, stop):
        stop = self.page.plan.trips[trip].stops[stop]
        return self.view.timeline.viewport(), self.view.timeline.box_of(lane, stop.starts, stop.leaves).center()

    def hold(self, start, *way):
        """Events go through the window, as the desktop's do."""
        self._window = self.user.window.windowHandle()
        self._at = start[0].mapTo(self.user.window, start[1])
        QTest.mousePress(self._window, LEFT, pos=self._at)
        self.move((start[0], start[1] + QPoint(12, 0)), *way)

    def move(self, *way):
        for widget, pixel in way:
            self._at = widget.mapTo(self.user.window, pixel)
            QTest.mouseMove(self._window, self._at)

    def drop(self):
        QTest.mouseRelease(self._window, LEFT, pos=self._at)
        self.settle()

    def drag(self, start, *way):
        self.hold(start, *way)
        self.drop()


@pytest.fixture
def open_day(user, tmp_path):
    def start(data):
        Project.create(tmp_path / "day.kunang", data).close()
        user.launch(tmp_path / "day.kunang")
        return Desk(user)

    return start


@pytest.fixture
def desk(open_day):
    """With a poor plan on screen, and a truck to spare."""
    desk = open_day(cross(Vehicle(name="Truck", cost_per_km=Decimal(3))))
    desk.start_from(ROUTES)
    assert desk.trips == CROSSED
    return desk


def test_a_drag_shows_its_price_and_the_limit_and_is_undone(desk, user):
    desk.pick(0)
    desk.hold(desk.row(desk.view.stops, 0), desk.row(desk.view.trips, 1))
    assert desk.note.title.text() == "East  →  Van 2, after Far east"
    assert (desk.note.change.text(), desk.note.broken.text()) == ("3.54 less", "120 kg; Van holds 100 kg.")
    assert desk.note.note.isVisible() and desk.trips == CROSSED
    desk.drop()
    moved = {"Van 1": ["Far north"], "Van 2": ["North", "Far east", "East"]}
    assert (desk.trips, desk.view.selection, desk.view.map.chosen.name) == (moved, PlanIndex(1, 2), "East")
    assert "Van 2: 120 kg; Van holds 100 kg." in desk.page.notices.broken.message.text()
    user.control("Z")
    assert desk.trips == CROSSED and not desk.page.notices.broken.isVisible()
    user.control("Y")
    user.launch()
    assert Desk(user).trips == moved


def test_a_stop_is_dragged_within_its_trip_off_the_plan_and_back(desk, user):
    view = desk.view
    desk.pick(0)
    desk.drag(desk.row(view.stops, 0), desk.row(view.stops, 1, down=8))
    assert desk.trips["Van 1"] == ["Far north", "East"]
    desk.drag(desk.row(view.stops, 1), desk.tab(view.unplanned))
    assert [(each.store, each.reason) for each in desk.page.plan.unplanned] == [("East", "left_off")]
    user.click_tab(view.overview, view.unplanned)
    desk.drag(desk.row(view.unplanned, 0), desk.tab(view.trips), desk.row(view.trips, 2))
    assert desk.trips["Truck"] == ["East"] and not desk.page.plan.unplanned


def test_a_stop_is_dragged_on_the_map_and_escape_calls_it_off(desk, user):
    desk.hold(desk.spot(3, 0), desk.spot(3, 2))
    user.press(Key.Key_Escape)
    desk.drop()
    assert desk.trips == CROSSED and not desk.note.note.isVisible()
    desk.drag(desk.spot(3, 0), desk.spot(4.5, 1))
    assert desk.trips["Van 2"] == ["North", "East", "Far east"]


def test_the_timeline_selects_with_the_rest_and_takes_a_new_trip(open_day, user):
    data = cross(van={"max_trips": 2})
    desk = open_day(data.with_rows(Store, [replace(each, service_minutes=Decimal(10)) for each in data[Store]]))
    desk.start_from(ROUTES)
    view = desk.view
    user.click_tab(view.overview, view.timeline)
    user.click(*desk.block(1, 1, 0))
    assert (view.map.chosen.name, view.stops.selected_rows(), view.times.isVisible()) == ("North", [0], True)
    view.timeline.setFocus()
    user.press(Key.Key_Right)
    assert view.map.chosen.name == "Far east"
    desk.drag(
        desk.block(0, 0, 0), (view.timeline.viewport(), QPoint(view.timeline.width() - 20, desk.block(1, 1, 0)[1].y()))
    )
    assert desk.trips["Van 2, trip 2"] == ["East"]


def test_the_keyboard_does_the_same(desk, user):
    desk.pick(1, 0)
    user.press(Key.Key_Down, CONTROL)
    assert desk.trips["Van 2"] == ["Far east", "North"]
    user.press(Key.Key_Delete)
    assert desk.trips["Van 2"] == ["Far east"]
    user.control("B")
    desk.settle()
    assert user.cells(desk.dialog.table) == [
        ["Van 2", "first", "5.21 more", "Breaks none"],
        ["Truck", "a vehicle of its own", "24 more", "Breaks none"],
        ["Van 1", "after Far north", "The same cost", "120 kg; Van holds 100 kg."],
    ]
    QTest.keyClick(desk.dialog.table, Key.Key_Down)
    QTest.keyClick(desk.dialog.table, Key.Key_Return)
    assert desk.trips["Truck"] == ["North"]


def test_what_is_locked_stays_when_the_rest_is_calculated(desk, user):
    desk.pick(0, 1)
    user.click(desk.page.edit_bar.lock_button)
    desk.pick(1, 1)
    user.control("L")
    user.press(Key.Key_F5)
    desk.settle()
    assert {name: set(stops) for name, stops in desk.trips.items()} == {
        "Van 1": {"North", "Far north"},
        "Van 2": {"East", "Far east"},
    }
    assert {stop.store for stop in desk.page.plan.stops if stop.locked} == {"Far north", "Far east"}
    for _ in range(3):
        user.control("Z")
    assert desk.trips == CROSSED and not desk.page.plan.has_locks
    desk.pick(0)
    user.click(desk.page.edit_bar.lock_button)
    desk.choose(desk.page.improve_button, "whatever is not locked")
    assert desk.trips == CROSSED and desk.page.plan.trips[0].locked
    user.click(desk.page.edit_bar.lock_button)
    user.press(Key.Key_F6)
    desk.settle()
    assert desk.page.plan.costs.total == 28


def test_a_late_order_is_fitted_in(desk, user):
    late = Store(name="Late", x_km=Decimal(0), y_km=Decimal(2)), Order(date=DAY, store="Late", weight_kg=Decimal(5))
    user.document.change("add an order", late)
    desk.settle()
    desk.pick(0, 0)
    assert desk.page.edit_bar.best_button.isEnabled()
    assert desk.page.notices.outdated.message.text() == "This plan is out of date. Late: a new order."
    desk.choose(desk.page.notices.update_button, "move nothing else")
    assert {name: [s for s in stops if s != "Late"] for name, stops in desk.trips.items()} == CROSSED
    assert len(desk.page.plan.stops) == 5 and not desk.page.notices.outdated.isVisible()
    assert "1 stop added" in user.window.statusBar().currentMessage()


def test_a_broken_down_vehicle_is_not_used_again_that_day(desk, user):
    desk.pick(0)
    desk.choose(desk.page.edit_bar.more_button, "Van 1 has broken down")
    user.click(desk.dialog.save_button)
    desk.back()
    assert desk.page.notices.left_out.message.text() == "2 orders are not planned."
    desk.choose(desk.page.improve_button, "Keep each stop on its vehicle")
    assert {name: set(stops) for name, stops in desk.trips.items()} == {
        "Van 2": {"North", "Far east"},
        "Truck": {"East", "Far north"},
    }


def test_after_a_breakdown_the_stops_that_were_made_stay_made(desk, user):
    desk.pick(0)
    desk.choose(desk.page.edit_bar.more_button, "Van 1 has broken down")
    dialog, leaves = desk.dialog, desk.page.plan.trips[0].stops[0].leaves
    QTest.keyClicks(dialog.time, display.clock(leaves + 1))
    assert [dialog.ticks.item(at).checkState() for at in range(2)] == [Qt.CheckState.Checked, Qt.CheckState.Unchecked]
    user.click(dialog.save_button)
    desk.back()
    assert desk.page.plan.baseline_cost is None
    desk.choose(desk.page.improve_button, "Change whatever")
    assert desk.trips == {"Van 1": ["East"], "Van 2": ["North", "Far east"], "Truck": ["Far north"]}
    assert desk.page.plan.trips[2].departs == round(leaves + 1)
    user.control("Z")
    user.control("Z")
    desk.settle()
    assert desk.trips == CROSSED and not desk.page.plan.binds


def test_late_goods_do_not_board_a_trip_that_has_left_even_if_that_is_said_afterwards(desk, user):
    load = desk.page.plan.trips[0].load
    user.document.change("late", [Order(date=DAY, store="East", weight_kg=Decimal(1))])
    desk.settle()
    assert desk.page.plan.trips[0].load != load
    user.click(desk.page.notices.left_button)
    desk.dialog.ticks.item(0).setCheckState(Qt.CheckState.Checked)
    user.click(desk.dialog.save_button)
    desk.back()
    assert desk.page.plan.trips[0].load == load and [each.store for each in desk.page.plan.unplanned] == ["East"]
    desk.choose(desk.page.notices.update_button, "Fit in what is missing")
    assert desk.trips["Van 1"] == CROSSED["Van 1"] and sum("East" in own for own in desk.trips.values()) == 2


def test_a_trip_that_has_left_cannot_be_edited_until_that_is_taken_back(desk, user):
    desk.pick(0)
    user.control("G")
    desk.settle()
    desk.pick(0, 0)
    assert not desk.page.edit_bar.best_button.isEnabled()
    desk.page.editor.take_off()
    desk.page.editor._move(PlanIndex(1, 0), Target.on(desk.page.plan.trips[0]))
    assert desk.trips == CROSSED
    desk.pick(0, 0)
    user.control("G")
    desk.settle()
    user.press(Key.Key_Delete)
    assert desk.trips["Van 1"] == ["Far north"]


def test_the_routes_driven_today_are_opened_typed_and_give_the_saving(open_day, user, tmp_path, monkeypatch):
    desk = open_day(cross())
    user.click(desk.page.run_button)
    desk.settle()
    desk.choose(desk.page.plans_button, "driven today")
    dialog = desk.dialog
    (tmp_path / "ours.csv").write_text("vehicle,store\nVan 1,East\nVan 1,Far north\nVan 2,North\n")
    monkeypatch.setattr(dialogs, "file_to_open", lambda *_: tmp_path / "ours.csv")
    user.click(dialog.file_button)
    desk.settle()
    assert "1 order (Far east)" in dialog.notes.message.text()
    QTest.keyClick(dialog.text, Key.Key_End, CONTROL)
    QTest.keyClicks(dialog.text, ", far eas")
    user.qtbot.waitUntil(lambda: 'Line 2, "far eas"' in dialog.faults.message.text())
    QTest.keyClicks(dialog.text, "t")
    user.qtbot.waitUntil(lambda: dialog.verdict.text() == "The plan on screen saves 8.76.")
    user.click(dialog.save_button)
    desk.back()
    assert "24% below the routes driven today" in [each.text() for each in desk.view.figures.findChildren(QLabel)]


def test_named_plans_are_kept_compared_and_deleted(desk, user):
    desk.choose(desk.page.plans_button, "Keep a copy")
    desk.dialog.setTextValue("<b>Mine</b>")
    desk.dialog.accept()
    desk.back()
    user.click(desk.page.run_button)
    desk.settle()
    desk.choose(desk.page.plans_button, "Compare or open")
    dialog = desk.dialog
    QTest.keyClick(dialog.sides[0].choice, Key.Key_Down)
    assert dialog.sides[0].choice.currentText() == "<b>Mine</b>"
    assert user.cells(dialog.table)[0] == ["Total cost", "36.76", "28", "−8.76"]
    user.click(dialog.sides[0].delete_button)
    assert user.document.result_names("named plan") == []
    user.document.undo()
    assert user.document.result_names("named plan") == [f"{DAY} <b>Mine</b>"]


def test_algorithms_are_compared_on_the_open_day(desk, user):
    desk.choose(desk.page.plans_button, "Compare algorithms")
    dialog = desk.dialog
    dialog.seconds.setValue(0.1)
    user.click(dialog.choices["greedy"], QPoint(8, 12))
    user.click(dialog.run_button)
    desk.settle()
    ours, published = user.cells(dialog.table)
    assert (ours[1:5], published[1]) == (["3", "28", "28", "28"], "3")
    assert [series.points[-1][1] for series in dialog.chart.series] == [28, float(published[3])]
    assert desk.trips == CROSSED


def test_an_empty_plan_is_filled_by_hand(desk, user):
    desk.choose(desk.page.edit_bar.more_button, "Empty the whole day")
    assert desk.trips == {} and len(desk.page.plan.unplanned) == 4
    desk.drag(desk.spot(3, 0), desk.row(desk.view.trips, 1))
    assert desk.trips == {"Van": ["East"]}


def test_new_legs_follow_the_roads(open_day, user, tmp_path):
    def at(*spot):
        return dict(zip(("latitude", "longitude"), (Decimal(f"{x:.6f}") for x in position(spot)), strict=True))

    places = Depot(name="Depot", **at(900, -20)), Store(name="A", **at(900, 1020)), Store(name="B", **at(2000, 500))
    roads = Settings(roads=str(village().write(tmp_path / "village.osm.pbf")))
    orders = (Order(date=DAY, store=name) for name in "AB")
    desk = open_day(Dataset.of(*places, *orders, Vehicle(name="Van", cost_per_km=Decimal(1)), roads))
    user.click(desk.page.run_button)
    desk.settle()
    before = desk.page.plan.trips[0]
    desk.pick(0, 0)
    user.press(Key.Key_Down, CONTROL)
    desk.settle()
    after = desk.page.plan.trips[0]
    assert after.places == before.places[::-1]
    assert [course.line[0] for course in after.courses] == [course.line[-1] for course in before.courses[::-1]]
    user.control("Z")
    assert desk.page.plan.trips[0] == before


def test_home_shows_the_weeks_of_the_saved_plans(desk, user):
    home = user.go("Home")
    assert user.cells(home.history.table) == [["11 Jan 2027", "1", "4", "36.8", "80%", "36.76", "9.19"]]
    for _ in range(2):
        user.control("Z")
    assert not home.history.isVisible()

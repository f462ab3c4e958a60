"""A day's saved plan outlasts other windows, later plans and new names."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.records.days.upkeep import PLAN
from app.records.delivery import Product
from app.records.results.plan import Plan
from app.storage.edits import edit_of
from app.storage.errors import Disconnected
from app.storage.project import Project


def calculate_page(user):
    user.come_back()
    page = user.go("Calculate")
    settle(user)
    return page


def settle(user):
    for _ in range(3):  # one job starts the next
        user.wait()


def pick(user, page, stop):
    user.click_cell(page.view.trips, 0)
    user.click_cell(page.view.stops, stop)


def take_off(user, page, stop):
    pick(user, page, stop)
    user.press(Qt.Key.Key_Delete)
    settle(user)


def stores(plan):
    return [stop.store for stop in plan.stops]


def on_disk(user):
    with Project.open(user.document.path) as project:
        return stores(project.result(PLAN, user.today.isoformat(), Plan))


def open_other_plan(user, page, title):
    page.plans_menu.compare()
    side = QApplication.activeModalWidget().sides[0]
    assert side.choice.currentText().startswith(title)
    QTest.mouseClick(side.take_button, Qt.MouseButton.LeftButton)
    user.come_back()
    settle(user)


@pytest.fixture
def colleague(bakery):
    """At a second window on the same project."""
    other = type(bakery)(bakery.qtbot)
    other.launch(bakery.document.path)
    assert "also open in another window" in other.messages()[0]
    QApplication.activeModalWidget().accept()
    other.context.day = bakery.today
    yield other
    other.quit()


def test_a_second_window_never_overwrites_the_first_ones_plan(bakery, colleague):
    theirs, mine = calculate_page(colleague), calculate_page(bakery)
    colleague.window.watcher.stop()  # as if both came within the same moment
    first, second, third = stores(mine.plan)
    take_off(bakery, mine, 0)
    colleague.come_back()
    take_off(colleague, theirs, 2)
    assert on_disk(bakery) == stores(theirs.plan) == [second, third]
    open_other_plan(colleague, theirs, "From this window")
    assert on_disk(bakery) == [first, second]
    bakery.come_back()
    with bakery.qtbot.captureExceptions() as refusals:  # the window shows these as messages
        bakery.control("Z")
    assert "cannot be undone. Another desk" in str(refusals[0][1])
    settle(bakery)
    assert on_disk(bakery) == stores(mine.plan) == [first, second]


def test_an_earlier_version_is_opened_after_a_restart(bakery):
    page = calculate_page(bakery)
    before = stores(page.plan)
    take_off(bakery, page, 0)
    take_off(bakery, page, 0)
    assert on_disk(bakery) == before[2:]
    bakery.launch(bakery.document.path)
    bakery.context.day = bakery.today
    open_other_plan(bakery, calculate_page(bakery), "Version 1")
    assert on_disk(bakery) == before


def test_a_renamed_van_keeps_its_locked_trip(bakery):
    page = calculate_page(bakery)
    before = stores(page.plan)
    bakery.click_cell(page.view.trips, 0)
    bakery.click(page.edit_bar.lock_button)
    settle(bakery)
    bakery.fill(bakery.go("Vehicles").vehicles.editor, name="Blue van")
    assert bakery.cells(bakery.go("Orders").orders.table)[0][-1] == "Blue van"
    calculate_page(bakery)
    for _ in range(2):
        assert [(trip.vehicle, trip.locked) for trip in page.plan.trips] == [("Blue van", True)]
        assert stores(page.plan) == before and not page.notices.outdated.isVisible()
        bakery.press(Qt.Key.Key_F5)
        settle(bakery)


def test_a_plan_that_another_desk_saves_during_a_search_is_not_overwritten(bakery):
    page = calculate_page(bakery)
    page.calculate()
    with Project.open(bakery.document.path) as other:
        plan = other.result(PLAN, bakery.today.isoformat(), Plan)
        other.save_result(PLAN, bakery.today.isoformat(), replace(plan, warnings=("theirs",)), keeps=True)
        bakery.document.take_in_others()
        settle(bakery)
        assert other.result(PLAN, bakery.today.isoformat(), Plan).warnings == ("theirs",)
        other.apply(edit_of(other.snapshot(), [Product(name="Other")]))
    bakery.document.take_in_others()
    assert "Yours is under Plans" in page.refusal.message.text()


def test_a_plan_that_found_the_server_away_is_saved_when_it_is_back(bakery, monkeypatch):
    def away(*_):
        raise Disconnected("Away.")

    page = calculate_page(bakery)
    before = stores(page.plan)
    bakery.window.watcher.stop()
    with monkeypatch.context() as patch:
        patch.setattr(Project, "apply", away)
        take_off(bakery, page, 0)
    assert "not saved" in page.refusal.message.text() and on_disk(bakery) == before
    bakery.window.watcher._timer.start()
    bakery.qtbot.waitUntil(lambda: on_disk(bakery) == before[1:], timeout=20_000)
    assert not page.refusal.isVisible()

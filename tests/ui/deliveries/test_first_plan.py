"""Calculate on a computer that is still compiling the engine."""

import threading

import pytest
from PySide6.QtCore import Qt

from app.records.results.plan import FIRST_PLAN
from app.ui.common import dialogs
from app.ui.system.preloading import preload


@pytest.fixture
def compiled(shop, monkeypatch):
    """Set it to end the compiling."""
    done = threading.Event()
    monkeypatch.setattr("app.planning.warm_up.is_compiled", lambda *_: done.is_set())
    monkeypatch.setattr("app.planning.warm_up.compile_engine", lambda _: done.wait(60))
    shop.context.compile_engine()
    yield done
    done.set()


@pytest.fixture
def page(shop, compiled, qtbot):
    page = shop.go("Calculate")
    shop.click(page.run_button)
    qtbot.waitUntil(page.view.isVisible, timeout=60_000)
    return page


def finish(shop, compiled):
    compiled.set()
    shop.wait()
    shop.wait()


def test_a_plan_is_shown_at_once_and_improved_when_the_engine_is_ready(shop, page, compiled):
    assert (page.plan.search.algorithm, page.plan.violations, page.plan.unplanned) == (FIRST_PLAN, (), ())
    assert "will then find a better one" in page.first_note.message.text() and shop.window.compile_note.isVisible()
    finish(shop, compiled)
    assert page.plan.search.proven_optimal and not page.first_note.isVisible()
    shop.control("Z")
    shop.wait()
    shop.wait()
    assert page.plan.search.algorithm == FIRST_PLAN and "Click Calculate" in page.first_note.message.text()


def test_it_is_improved_on_coming_back_from_another_page(shop, page, compiled):
    shop.go("Stores")
    finish(shop, compiled)
    shop.go("Calculate")
    shop.wait()
    shop.wait()
    assert page.plan.search.proven_optimal


def test_a_printed_first_plan_stays(shop, page, compiled, monkeypatch):
    monkeypatch.setattr(dialogs, "file_to_save", lambda _parent, _title, suggestion, _kinds: suggestion)
    shop.click(page.printing.save_button)
    finish(shop, compiled)
    assert page.plan.search.algorithm == FIRST_PLAN and "stays as you printed it" in page.first_note.message.text()


def test_an_edited_first_plan_stays(shop, page, compiled, qtbot):
    qtbot.waitUntil(lambda: page.editor.is_open, timeout=60_000)
    shop.click_cell(page.view.stops, 0)
    shop.press(Qt.Key.Key_Delete)
    qtbot.waitUntil(lambda: page.plan.search.by_hand, timeout=60_000)
    finish(shop, compiled)
    assert page.plan.search.by_hand and len(page.plan.unplanned) == 1


def test_a_day_too_large_for_a_first_plan_waits_for_the_engine(shop, compiled, monkeypatch):
    monkeypatch.setattr("app.planning.delivery.first_plan._MOST_SECONDS", -1)
    page = shop.go("Calculate")
    shop.click(page.run_button)
    assert page.progress.heading.text() == "Preparing the route planner"
    finish(shop, compiled)
    assert page.plan.search.proven_optimal and not shop.window.compile_note.isVisible()


def test_the_engine_is_loaded_ahead_only_for_someone_with_no_project(newcomer, monkeypatch):
    loads = []
    monkeypatch.setattr("solvers.routing.solver.warm_up", lambda: loads.append(1))
    preload(newcomer.context)
    newcomer.wait()
    newcomer.click(newcomer.window.current_screen.sample_buttons["five-stores"])
    newcomer.wait()
    preload(newcomer.context)
    newcomer.wait()
    assert loads == [1]

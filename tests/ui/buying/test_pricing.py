import threading

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from app.exchange.samples import samples
from app.records import notation
from app.records.purchasing import Lane, Market
from app.ui.common import dialogs
from app.ui.screens.pricing import board as board_module
from app.ui.screens.pricing.tuning import TuningView
from solvers.pricing import GeneticParams
from solvers.pricing.taguchi import L9, LEVELS, Trial, analysed, response_of


def figures(user, board):
    user.wait()
    user.qtbot.waitUntil(lambda: board.is_current, timeout=120_000)
    user.wait()
    texts = [label.text() for label in board.view.figures.findChildren(QLabel) if label.isVisible()]
    return {texts[at]: tuple(texts[at + 1 : at + 3]) for at in range(0, len(texts), 3)}


def retype(user, entry, text):
    user.click(entry.input)
    entry.input.selectAll()
    user.press(Qt.Key.Key_Backspace)
    user.type(text)


@pytest.fixture
def published(newcomer):
    newcomer.context.opener.open_sample(next(each for each in samples() if each.key == "three-retailers"))
    newcomer.wait()
    board = newcomer.window.current_screen.board
    assert figures(newcomer, board)["Stores' profit"] == ("8,200", "Proven best")
    return board


def test_from_typed_demand_to_prices_and_their_pdf(shop, tmp_path, monkeypatch):
    user = shop
    user.click(user.go("Pricing").board.next_step.action)
    user.type("Alder\nBirch\n")
    screen = user.go("Pricing")
    user.click((board := screen.board).next_step.action)
    user.fill(screen.markets.editor, store="Store 10", min_price="50")
    retype(user, screen.observations.entries["first_price"], "70\t600\t80\t700\n")
    assert "Fewer units must sell" in screen.observations.note.text()
    retype(user, screen.observations.entries["second_units"], "400\n")
    assert [(m.store, m.slope, m.max_price) for m in user.data[Market]] == [("Store 10", 20, 100)]
    assert [list(values) for values in screen.observations.chart.curve.getData()] == [[50, 100], [1000, 0]]
    user.click(screen.markets.add_button)
    assert screen.observations.entries["first_price"].input.text() == ""
    user.fill(screen.markets.editor, store="Store 2", min_price="50", max_price="140", slope="10")

    user.click_tab(screen.tabs, board)
    user.click(board.next_step.action)
    user.type("500\n3\n")
    user.click_tab(screen.tabs, board)
    assert figures(user, board)["Profit"][0] == "No prices"
    assert "Give the markup" in board.view.refusal.message.text()
    assert "Store 2 has no lane" in board.view.refusal.message.text()
    user.click_tab(screen.tabs, screen.lanes)
    user.click_cell(screen.lanes.sheet.view, 2)
    user.type("2\n\n\n4\n")
    assert len(user.data[Lane]) == 3
    user.click_tab(screen.tabs, board)
    user.fill(board.terms, markup="10%")
    user.type("P")
    shown = figures(user, board)
    assert (shown["Stores' profit"], shown["Suppliers at capacity"]) == (("4,750", "Proven best"), ("1 of 2", "Alder"))
    assert user.cells(board.view.stores)[0] == ["Store 10", "75", "82.50", "500", "2,250", ""]
    assert [row[:3] for row in user.cells(board.view.flows)] == [
        ["Alder", "Store 10", "500"],
        ["Birch", "Store 2", "500"],
    ]

    retype(user, board.own.price, "80")
    assert figures(user, board)["Profit lost"] == ("50", "of 4,750 at best")
    monkeypatch.setattr(dialogs, "file_to_save", lambda _, __, suggestion, *___: tmp_path / suggestion.name)
    for button in (board.printing.save_button, board.printing.export_button):
        user.click(button)
        user.wait()
    page = PdfReader(tmp_path / "Prices.pdf").pages[0].extract_text()
    assert "4,700" in page and "Your price; best 75" in page
    assert ("Profit", 4700) in load_workbook(tmp_path / "Prices.xlsx")["Summary"].values


def test_an_own_price_out_of_reach_says_why(newcomer, published):
    newcomer.click_cell(published.view.stores, 1)
    retype(newcomer, published.own.price, "121")
    assert published.own.price.note.text() == "From 50 to 120"
    assert "Profit lost" not in figures(newcomer, published)
    retype(newcomer, published.own.price, "50")
    newcomer.click_cell(published.view.stores, 0)
    retype(newcomer, published.own.price, "50")
    figures(newcomer, published)
    assert "600 short" in published.view.refusal.message.text() and not published.printing.isEnabled()
    newcomer.click(published.own.reset_button)
    assert figures(newcomer, published)["Stores' profit"][0] == "8,200"


def heights(chart):
    return [y for each in chart.series for _, y in each.points]


def test_only_a_genetic_answer_has_a_convergence_curve(newcomer, published):
    view = published.view
    assert view.convergence is None
    newcomer.click(published.advanced_button)
    published.advanced.algorithm.setFocus()
    newcomer.type("G")
    retype(newcomer, published.advanced.entries["generations"], "700\t")
    figures(newcomer, published)
    newcomer.click_tab(view.tabs, view.convergence)
    points, profits = view.convergence.chart.series[0].points, heights(view.convergence.chart)
    assert profits == sorted(profits) and profits[0] < profits[-1]
    assert points[-1] == (700, float(view.prices.profit))
    assert f"generation {points[-2][0]} of 700" in view.convergence.note.text()
    published.advanced.algorithm.setFocus()
    newcomer.press(Qt.Key.Key_Up)
    newcomer.press(Qt.Key.Key_Tab)
    assert figures(newcomer, published)["Stores' profit"][1] == "Proven best"
    assert view.stores.isVisible() and not view.tabs.isTabVisible(view.tabs.indexOf(view.convergence))


def test_no_ratio_is_plotted_if_a_run_earned_nothing(qtbot):
    rows = ({name: levels[at] for (name, levels), at in zip(LEVELS.items(), row, strict=True)} for row in L9)
    trials = [Trial(GeneticParams(**row), response_of([at], [1])) for at, row in enumerate(rows)]
    qtbot.addWidget(view := TuningView())
    view.show()
    view.show_tuning(analysed(trials), is_final=True)
    assert heights(view.plots.means)[:3] == [1, 4, 7]
    assert view.plots.note.isVisible() and not view.plots.ratios.isVisible()


def test_tuning_shows_its_effects_and_sets_the_levels(newcomer, published):
    newcomer.click(published.advanced_button)
    newcomer.click(published.tune_button)
    assert figures(newcomer, published)["Stores' profit"][1] == "Best found, not proven"
    plots, choice = published.tuning.plots, published.tuning.choice
    assert plots.means.isVisible() and plots.ratios.isVisible() and not published.tuning.table.isVisible()
    assert [each.name for each in plots.means.series] == ["Crossover", "Mutation", "Population", "Generations"]
    drawn = heights(plots.means), heights(plots.ratios)
    choice.setFocus()
    newcomer.press(Qt.Key.Key_Down)
    drawn += heights(plots.means), heights(plots.ratios)
    newcomer.press(Qt.Key.Key_Down)
    assert not plots.isVisible()
    listed = [[float(cell.replace(",", "")) for cell in row[2:6]] for row in newcomer.cells(published.tuning.table)]
    for ys, cells, rounding in zip(drawn, zip(*listed, strict=True), (0.06, 0.0006, 0.0006, 0.06), strict=True):
        assert ys == pytest.approx(cells, abs=rounding)
    best = [row[1] for row in newcomer.cells(published.tuning.table) if row[-1] == "Best"]
    typed = [entry.input.text() for entry in published.advanced.entries.values()][2:]
    assert [level.replace(",", "") for level in best] == typed
    newcomer.type("T")
    assert len(newcomer.cells(published.tuning.table)) == 9


def test_stop_keeps_the_best_so_far(newcomer, published):
    newcomer.click(published.advanced_button)
    published.advanced.algorithm.setFocus()
    newcomer.type("G")
    retype(newcomer, published.advanced.entries["generations"], "10000000\t")
    newcomer.qtbot.waitUntil(
        lambda: published.stop_button.isVisible() and "Best so far" in published.status.text(), timeout=120_000
    )
    newcomer.click(published.stop_button)
    figures(newcomer, published)
    assert published.view.prices.stopped_by == "cancelled" and published.view.prices.profit > 7000


def test_an_old_answer_never_replaces_a_newer(newcomer, published, monkeypatch):
    real, started, may_end = board_module.prices_for, threading.Event(), threading.Event()

    def slow_for_the_first(data, options, *_):
        if not started.is_set():
            started.set()
            may_end.wait(60)
        return real(data, options)

    monkeypatch.setattr(board_module, "prices_for", slow_for_the_first)
    retype(newcomer, published.own.price, "60")
    newcomer.qtbot.waitUntil(started.is_set)
    retype(newcomer, published.own.price, "90")
    newcomer.qtbot.waitUntil(lambda: published.is_current, timeout=60_000)
    may_end.set()
    figures(newcomer, published)
    assert published.view.prices.stores[0].price == 90


def test_a_slope_worked_out_is_not_misread_where_a_point_groups_thousands(newcomer, published, monkeypatch):
    monkeypatch.setattr(notation, "_current", notation.Notation(decimal_mark=",", group_mark="."))
    screen = newcomer.window.current_screen
    newcomer.click_tab(screen.tabs, screen.markets)
    retype(newcomer, screen.observations.entries["first_price"], "60\t1125\t1060\t0\n")
    assert (float(newcomer.data[Market][0].slope), newcomer.data[Market][0].max_price) == (1.125, 1060)
    assert screen.observations.note.text() == "Nothing sells from 1.060 on."

import re
import threading

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from app.cli.purchasing.buy import _summary
from app.records.purchasing import PriceBreak, Supplier
from app.ui.common import dialogs
from app.ui.screens.buying import compare as compare_module


def settle(user, compare):
    user.qtbot.waitUntil(lambda: compare.is_current, timeout=120_000)
    user.wait()


def award(user, compare):
    settle(user, compare)
    return {row[0]: row[2] for row in user.cells(compare.view.orders)}


def words(widget):
    return [label.text() for label in widget.findChildren(QLabel) if label.isVisible()]


def retype(user, entry, text):
    user.click(entry.input)
    entry.input.selectAll()
    user.press(Qt.Key.Key_Backspace)
    user.type(text)


def choose(user, control, letter):
    control.setFocus()
    user.type(letter)


@pytest.fixture
def published(newcomer):
    newcomer.click(newcomer.window.current_screen.sample_buttons["five-quotes"])
    newcomer.wait()
    compare = newcomer.window.current_screen.compare
    settle(newcomer, compare)
    return compare


def test_from_typed_quotes_to_each_new_award_and_its_pdf(shop, tmp_path, monkeypatch):
    user = shop
    user.click(user.go("Quotes").compare.next_step.action)
    user.type("Alder\nBirch\n")
    screen = user.go("Quotes")
    user.click(screen.compare.next_step.action)
    user.fill(screen.quotes.editor, supplier="Alder", product="Rice", unit_price="20", max_quantity="150")
    choose(user, screen.quotes.editor.form.fields["discount"].input, "I")
    retype(user, screen.break_list.start, "101\t19\n")
    assert screen.break_list.spelling.text() == "131 units: 100 × 20 + 31 × 19 = 2,589"
    retype(user, screen.break_list.start, "101\t18\n")
    assert "already a break" in screen.break_list.start.note.text()
    assert len(user.data[PriceBreak]) == 1
    user.click(screen.quotes.add_button)
    user.fill(screen.quotes.editor, supplier="Birch", product="Rice", unit_price="21")
    user.click_tab(screen.tabs, screen.compare)
    user.click(screen.compare.next_step.action)
    user.fill(screen.needs.editor, product="Rice", quantity="131")
    user.click_tab(screen.tabs, compare := screen.compare)
    assert award(user, compare) == {"Alder": "131"}
    assert {"2,589", "Proven cheapest"} <= {*words(compare.view.figures)}

    retype(user, compare.what_if.need, "200")
    assert award(user, compare) == {"Alder": "150", "Birch": "50"}
    assert ["Can serve it all", "Yes, cheapest", "Offers at most\n150 of 200"] in user.cells(compare.view.bids)

    choose(user, compare.what_if.use, "E")
    assert award(user, compare) == {"Birch": "200"}
    assert {str(rule): note.text() for rule, note in compare.what_if.costs.items()}["Alder is excluded"] == "costs 200"
    assert [supplier.award for supplier in user.data[Supplier]] == ["may", "may"]

    monkeypatch.setattr(dialogs, "file_to_save", lambda *_: tmp_path / "award.pdf")
    user.click(compare.printing.save_button)
    user.wait()
    (comparison,) = (page.extract_text() for page in PdfReader(tmp_path / "award.pdf").pages)
    assert "Alder is excluded: costs 200" in comparison and "4,200" in comparison

    monkeypatch.setattr(dialogs, "file_to_save", lambda *_: tmp_path / "award.xlsx")
    user.click(compare.printing.export_button)
    user.wait()
    lines = [*load_workbook(tmp_path / "award.xlsx")["Order lines"].values]
    assert lines[1:] == [("Birch", None, "Rice", 200, "200 × 21", 4200, None)]


def test_a_need_too_large_says_why_and_prints_nothing(newcomer, published):
    retype(newcomer, published.what_if.need, "700")
    assert award(newcomer, published) == {}
    assert "they offer 620 of 700" in published.view.refusal.message.text()
    assert not published.printing.isEnabled()
    newcomer.click(published.what_if.reset_button)
    assert len(award(newcomer, published)) == 5


def test_an_old_answer_never_replaces_a_newer(newcomer, published, monkeypatch):
    real, started, may_end = compare_module.award_for, threading.Event(), threading.Event()

    def slow_for_the_first(data, options, *_):
        if not started.is_set():
            started.set()
            may_end.wait(60)
        return real(data, options)

    monkeypatch.setattr(compare_module, "award_for", slow_for_the_first)
    retype(newcomer, published.what_if.need, "300")
    newcomer.qtbot.waitUntil(started.is_set)
    retype(newcomer, published.what_if.need, "400")
    newcomer.qtbot.waitUntil(lambda: published.is_current, timeout=60_000)
    may_end.set()
    settle(newcomer, published)
    assert published.view.award.units == 400


def test_dragging_the_need_changes_the_award(newcomer, published):
    newcomer.click_tab(published.view.tabs, published.chart_page)
    settle(newcomer, published)
    chart = published.chart
    assert [series.name for series in chart.series][:3] == ["Best mix", "Best mix under your rules", "Supplier 1"]

    def spot(units):
        return chart.view.mapFromScene(chart.plot.getViewBox().mapViewToScene(QPointF(units, 30)))

    QTest.mouseMove(chart.view.viewport(), spot(500))
    QTest.mousePress(chart.view.viewport(), Qt.MouseButton.LeftButton, pos=spot(500))
    for units in (480, 400, 300):
        QTest.qWait(30)
        QTest.mouseMove(chart.view.viewport(), spot(units))
    QTest.mouseRelease(chart.view.viewport(), Qt.MouseButton.LeftButton, pos=spot(300))
    settle(newcomer, published)
    assert abs(published.view.award.units - 300) <= 3
    assert published.what_if.need.input.text() == str(published.view.award.units)


def test_scenarios_are_kept_and_set_side_by_side(newcomer, published):
    published.what_if.supplier.put("Supplier 4")
    choose(newcomer, published.what_if.use, "O")
    newcomer.click_tab(published.view.tabs, published.scenarios)
    newcomer.click(published.scenarios.name)
    newcomer.type("<i>Free\n")
    newcomer.launch(newcomer.document.path)
    compare = newcomer.go("Quotes").compare
    newcomer.click_tab(compare.view.tabs, compare.scenarios)
    settle(newcomer, compare)
    assert newcomer.titles(compare.scenarios.table) == ["", "No changes", "<i>Free"]
    assert newcomer.cells(compare.scenarios.table)[1:3] == [
        ["Total cost", "8,750", "7,730"],
        ["Difference", "", "-1,020"],
    ]
    newcomer.click(compare.scenarios.show_button)
    assert "Supplier 4" not in award(newcomer, compare)


def test_a_foreign_price_never_gets_the_projects_sign(newcomer):
    newcomer.click(newcomer.window.current_screen.sample_buttons["pantry-basket"])
    newcomer.wait()
    screen = newcomer.window.current_screen
    newcomer.click_tab(screen.tabs, screen.quotes)
    assert "€" not in str(newcomer.cells(screen.quotes.grid))
    assert screen.quotes.editor.form.fields["unit_price"].title.text() == "Unit price"


def test_the_chart_says_when_its_time_ran_out_and_stops_saying_so(newcomer, published, monkeypatch):
    with monkeypatch.context() as hurried:
        hurried.setattr("app.planning.purchasing.curves._SECONDS", 1e-9)
        newcomer.click_tab(published.view.tabs, published.chart_page)
        settle(newcomer, published)
    assert published.chart_gap.isVisible()
    assert published.chart_gap.text() == "The time ran out, so the best mix is not drawn."
    newcomer.click(published.what_if.need.input)
    published.what_if.need.input.selectAll()
    newcomer.type("1200\t")
    settle(newcomer, published)
    assert published.chart.series[0].points and not published.chart_gap.isVisible()


def test_the_command_the_window_the_pdf_and_the_workbook_agree(newcomer, tmp_path, monkeypatch):
    newcomer.click(newcomer.window.current_screen.sample_buttons["pantry-basket"])
    newcomer.wait()
    settle(newcomer, compare := newcomer.window.current_screen.compare)
    view, printing = compare.view, compare.printing
    for name, control in {"award.pdf": printing.save_button, "award.xlsx": printing.export_button}.items():
        monkeypatch.setattr(dialogs, "file_to_save", lambda *_, name=name: tmp_path / name)
        newcomer.click(control)
        newcomer.wait()
    paper = " ".join(" ".join(page.extract_text() for page in PdfReader(tmp_path / "award.pdf").pages).split())
    printed = [re.split(r" {2,}", line.strip()) for line in _summary(view.award, view.advice)]
    book = load_workbook(tmp_path / "award.xlsx")

    def figure(text):
        return pytest.approx(float(re.sub("[€,]", "", text)), abs=0.005)

    orders = [newcomer.titles(view.orders), *newcomer.cells(view.orders)]
    assert orders[0] == ["Supplier", "Product", "Quantity", "Units × price", "Landed total"] and len(orders) > 3
    for row in orders:
        assert [*filter(None, row)] in printed and " ".join(filter(None, row)) in paper
    titles, *lines = book["Order lines"].values
    assert [titles[0], *titles[2:5], book["Landed costs"]["I1"].value] == orders[0]
    assert [line[2:4] for line in lines] == [(row[1], figure(row[2])) for row in orders[1:]]
    totals = [(row[0], row[-1]) for row in book["Landed costs"].values][1:]
    assert totals == [(row[0], figure(row[-1])) for row in orders[1:] if row[0]]

    serves, *figures, _ = newcomer.cells(view.bids)
    bids = [*zip(newcomer.titles(view.bids), *figures, strict=True)]
    sheet = [*book["Comparison"].values]
    assert sheet[0] == (*bids[0], serves[0]) and sheet[1][-1] == serves[1] == "Yes, cheapest"
    for shown, saved in zip(bids, sheet, strict=True):
        assert [*filter(None, shown), saved[-1]] in printed
        assert saved is sheet[0] or saved[1:-1] == tuple(figure(cell) if cell else None for cell in shown[1:])
    assert all(" ".join(filter(None, row[:6])) in paper for row in figures)  # five suppliers to a table

from decimal import Decimal

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt

from app.records.delivery import Vehicle
from app.ui.common import dialogs


@pytest.fixture
def tab(shop):
    screen = shop.go("Vehicles")
    shop.click_cell(screen.vehicles.grid, 0)
    shop.fill(screen.vehicles.editor, count="2", owning_cost="30")
    shop.click_tab(screen.tabs, screen.fleet)
    return screen.fleet


def set_count(user, box, text):
    user.click(box)
    box.selectAll()
    user.type(f"{text}\t")


def test_an_owner_compares_stops_goes_on_and_prints(shop, tab, tmp_path, monkeypatch):
    assert tab.size_note.text() == "4 fleets to compare." and str(tab.choices.first.day) == "2027-01-11"
    set_count(shop, tab.choices.counts["Van"][1], 4)
    set_count(shop, tab.choices.counts["Van"][1], 3)
    shop.click(tab.run_button)
    assert tab.run_button.text() == "Stop" and tab.bar.isVisible()
    shop.click(tab.run_button)
    shop.wait()
    assert tab.note.message.text().startswith("Stopped") and not tab.printing.isVisible()
    shop.click(tab.run_button)
    shop.wait()
    view = tab.view
    assert view.advice.text().startswith("Give up 1 × Van. That fleet (1 × Van) serves every stop, and costs 30 less")
    rows = [row[:3] for row in shop.cells(view.table)]
    assert rows == [["1 × Van", "0", "0"], ["2 × Van (today)", "0", "0"], ["3 × Van", "0", "0"], ["no Van", "1", "2"]]
    assert view.chart.marks == {"Today": view.chart.points[1], "Best": view.chart.points[0]}
    shop.click_cell(view.table, 3)
    assert "11 Jan 2027" in view.detail.text()
    monkeypatch.setattr(dialogs, "file_to_save", lambda *_: tmp_path / "fleet.pdf")
    shop.click(tab.printing.save_button)
    shop.wait()
    assert "Today: 2 × Van" in PdfReader(tmp_path / "fleet.pdf").pages[0].extract_text()

    shop.document.change("edit", [shop.data[Vehicle][0].changed(count=1, owning_cost=Decimal(40))])
    assert "has changed since" in tab.note.message.text() and tab.choices.ranges == [("Van", 0, 3)]
    shop.press(Qt.Key.Key_F5)
    shop.wait()
    assert view.advice.text().startswith("Keep today's fleet") and tab.study.runs == 0 and not tab.note.isVisible()
    needs = shop.window.minimumSizeHint()
    assert needs.width() <= 1264 and needs.height() <= 640


def test_absurd_ranges_are_refused(shop, tab):
    set_count(shop, tab.choices.counts["Van"][1], 900)
    assert "the limit is 500" in tab.size_note.text()
    shop.click(tab.run_button)
    shop.wait()
    assert "the limit is 500" in tab.refusal.message.text() and tab.run_button.text() == "Compare"

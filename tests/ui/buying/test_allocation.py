from decimal import Decimal as D

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication
from python_calamine import CalamineWorkbook

from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.purchasing import Need, PurchaseLine, Quote, Supplier
from app.storage.project import Project
from app.ui.common import dialogs

CHEAP = "<b>Cheap</b> & Co"
NEEDS = [Need(product="Tea", period=period, quantity=100, holding_cost=D(1)) for period in ("W1", "W2")]


@pytest.fixture
def opened(user, tmp_path):
    def launch(*rows):
        quotes = (("Fine", "10", "0", "0.99"), (CHEAP, "7", "0.2", "0.8"))
        data = Dataset.of(
            *(Supplier(name="Fine", score=D(1)), Supplier(name=CHEAP, score=D("0.2")), Product(name="Tea"), *rows),
            *(
                Quote(supplier=name, product="Tea", unit_price=D(p), max_quantity=150, defect_rate=D(d), on_time=D(t))
                for name, p, d, t in quotes
            ),
        )
        Project.create(tmp_path / "buyer.kunang", data).close()
        user.launch(tmp_path / "buyer.kunang")
        return user.go("Allocation")

    return launch


def find(user, plans, seconds="0.3"):
    plans.advanced.entries["seconds"].input.put(seconds)
    user.click(plans.find_button)
    user.wait()


def test_from_typed_needs_to_a_pdf_and_a_workbook(user, opened, tmp_path, monkeypatch):
    screen = opened()
    user.click(screen.plans.next_step.action)
    assert screen.tabs.currentWidget() is screen.needs
    for column, text in ((0, "100"), (1, "80"), (2, "140"), (3, "60")):
        user.click_cell(screen.needs.sheet.view, 0, column)
        user.type(f"{text}\n")
    assert [(n.quantity, n.quantity_low, n.quantity_high) for n in user.data[Need]] == [
        (100, 80, 140),
        (60, None, None),
    ]
    screen.needs.view.put("terms")
    user.click_cell(screen.needs.sheet.view, 0, 1)
    user.type("2\n")
    assert [need.holding_cost for need in user.data[Need]] == [2, 2]

    plans = screen.plans
    user.click_tab(screen.tabs, plans)
    find(user, plans)
    user.click(plans.chooser.buttons["cheapest"])
    # 100.5 and 60 good units, of which a fifth more must be ordered: 201 at 7, and 0.3 of a unit held twice.
    assert user.cells(plans.view.grid) == [["Tea", CHEAP, "126", "75"]]
    assert plans.choice.schedule.total == D("1408.20")
    user.click(plans.chooser.buttons["fewest-defects"])
    assert user.cells(plans.view.grid) == [["Tea", "Fine", "101", "60"]]
    assert plans.view.trade.text().startswith("14% dearer, 100% fewer defects")

    monkeypatch.setattr(dialogs, "file_to_save", lambda _p, _t, suggestion, _f: tmp_path / f"out{suggestion.suffix}")
    for each in (plans.printing.save_button, plans.printing.export_button):
        user.click(each)
        user.wait()
    (schedule,) = (page.extract_text() for page in PdfReader(tmp_path / "out.pdf").pages)
    assert "Total cost\n1,612\n" in schedule
    rows = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_name("Schedule").to_python()
    assert rows[1] == ["Tea", "Fine", 101, 60, 161]

    user.answers = [0]
    user.click(plans.place_button)
    assert user.window.current_screen.on_order.isVisible()
    assert [(line.number, line.quantity) for line in user.data[PurchaseLine]] == [("PO-0001", 101), ("PO-0002", 60)]


def test_a_clicked_point_is_kept_and_marked_when_the_tables_change(user, opened):
    plans = opened(*NEEDS).plans
    find(user, plans)
    chart = plans.view.charts[0]
    spot = chart.view.mapFromScene(chart.plot.getViewBox().mapViewToScene(QPointF(*chart.points[-1])))
    user.click(chart.view.viewport(), spot)
    clicked = plans.choice.place
    assert chart.points[clicked] == pytest.approx(chart.points[-1], rel=0.01)
    user.press(Qt.Key.Key_Left)
    chosen, front = plans.choice, plans.front
    assert chosen.place == clicked - 1

    user.launch(user.document.path)
    plans = user.go("Allocation").plans
    assert (plans.choice, plans.front, plans.stale.isVisible()) == (chosen, front, False)
    plans.caution.slider.setFocus()
    user.press(Qt.Key.Key_End)
    assert user.data.settings.feasibility_degree == 1 and plans.stale.isVisible()
    assert user.window.minimumSizeHint().height() <= 640

    user.launch(user.document.path)
    plans = user.go("Allocation").plans
    assert (plans.view.schedule, plans.front, plans.stale.isVisible()) == (chosen.schedule, None, True)
    assert plans.printing.isEnabled()


def test_sliders_choose_and_left_over_is_a_setting(user, opened):
    plans = opened(*NEEDS).plans
    user.click(plans.left_over.input)
    user.type("10%\t")
    find(user, plans)
    assert user.data.settings.max_left_over == D("0.1")
    for slider in plans.chooser.sliders[::2]:
        slider.setFocus()
        user.press(Qt.Key.Key_Home)
    assert (plans.choice.schedule.value, plans.choice.schedule.left_over) == (220, 20)


def test_the_front_is_drawn_as_it_grows_and_stop_keeps_it(user, opened, qtbot):
    plans = opened(*NEEDS).plans
    plans.advanced.entries["seconds"].input.put("600")
    user.click(plans.find_button)
    qtbot.waitUntil(lambda: bool(plans.view.charts) and len(plans.view.charts[0].points) > 1, timeout=120_000)
    assert not plans.printing.isEnabled()
    user.click(plans.stop_button)
    user.wait()
    assert plans.front.stopped_by == "cancelled" and plans.printing.isEnabled()


def test_the_published_algorithm_runs_from_advanced(user, opened):
    plans = opened(*NEEDS).plans
    user.click(plans.advanced_button)
    plans.advanced.algorithm.put("mopsoga")
    assert plans.advanced.entries["population"].input.placeholderText() == "50"
    plans.advanced.entries["generations"].input.put("5")
    find(user, plans, "")
    assert (plans.front.algorithm, plans.front.stopped_by, plans.front.bounds) == ("mopsoga", "iterations", None)


def test_diversity_needs_two_different_searches_of_the_same_tables(user, opened):
    plans = opened(*NEEDS).plans
    user.click(plans.advanced_button)
    plans.advanced.algorithm.put("mopsoga")
    plans.advanced.entries["generations"].input.put("2")
    words = plans.advanced.quality.text
    for _ in range(2):
        find(user, plans, "")
        assert "Spacing 0." in words() and "find plans again" in words()
    plans.advanced.entries["seed"].input.put("2")
    find(user, plans, "")
    assert "Diversity 0." in words() and "of 2 searches" in words()
    plans.caution.slider.setFocus()
    user.press(Qt.Key.Key_End)
    find(user, plans, "")
    assert "Diversity 0." not in words()


def test_a_need_that_cannot_be_met_is_named(user, opened):
    plans = opened(Need(product="Tea", period="W1", quantity=300)).plans
    find(user, plans)
    assert "Tea in period W1 is 30 short" in plans.refusal.message.text()
    assert plans.find_button.isVisible() and not plans.printing.isEnabled()


def test_the_grid_refuses_low_above_likely_takes_a_paste_and_keeps_the_opening_stock(user, opened):
    screen = opened(Need(product="Tea", period="W1", quantity=9, opening_stock=D(4), min_on_time=D("0.8")))
    user.click_tab(screen.tabs, screen.needs)
    view = screen.needs.sheet.view
    user.click_cell(view, 0, 1)
    user.type("12\n")
    assert "above the likely figure, which is 9" in screen.needs.unsaved()[0]
    user.press(Qt.Key.Key_Delete)
    user.click(screen.needs.add_button)
    QGuiApplication.clipboard().setText("20\t15\t30")
    user.control("V")
    user.click_cell(view, 0, 0)
    user.press(Qt.Key.Key_Delete)
    figures = {"quantity_low": D(15), "quantity_high": D(30), "opening_stock": D(4), "min_on_time": D("0.8")}
    assert user.data[Need] == (Need(product="Tea", period="W2", quantity=20, **figures),)

import datetime as dt
import os
from decimal import Decimal

import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from PySide6.QtCore import QEvent, QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from app.records import notation
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.day import order_dates
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.loads import Capacity, Load
from app.records.results.plan import Costs, Plan, Point, Search, Trip
from app.records.results.stops import Goods, Stop
from app.storage.project import Project
from app.ui.common import dialogs
from app.ui.window import MainWindow

DAY = dt.date(2027, 1, 11)
KEYS = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}


class User:
    """Works the window with keyboard and mouse."""

    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.answers = []  # to the coming questions; with none left, Cancel
        self.asked = []
        self.window = None

    def launch(self, project=None):
        self.quit()
        self.window = MainWindow()
        self.window.resize(1280, 720)
        with self.qtbot.waitActive(self.window):
            self.window.show()
        self.context, self.document = self.window.context, self.window.context.document
        self.window.start(project)
        self.wait()

    def quit(self):
        if self.window:
            self.answers = [0]
            self.window.close()
            self.answers = []
            self.window.deleteLater()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            self.window = None

    @property
    def data(self):
        """The project as it is on disk, which must also be what the window holds."""
        with Project.open(self.document.path) as project:
            saved = project.snapshot()
        held = self.document.data.with_orders(order_dates(self.document.data))
        assert all(saved[kind] == held[kind] for kind in saved.tables)
        return saved

    def wait(self):
        self.qtbot.waitUntil(lambda: self.context.jobs.is_idle, timeout=300_000)
        QApplication.processEvents()

    def go(self, page):
        self.click(self.window.sidebar.buttons[page])
        return self.window.current_screen

    def come_back(self):
        """To the window, after a dialog."""
        with self.qtbot.waitActive(self.window):
            self.window.activateWindow()

    def click(self, widget, position=None):
        assert widget.isVisible() and widget.isEnabled()
        if widget.focusPolicy() & Qt.FocusPolicy.ClickFocus:
            widget.setFocus()
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=position or widget.rect().center())
        QApplication.processEvents()

    def click_cell(self, view, row, column=0):
        view.setFocus()
        self.click(view.viewport(), view.visualRect(view.model().index(row, column)).center())

    def click_tab(self, tabs, page):
        self.click(tabs.tabBar(), tabs.tabBar().tabRect(tabs.indexOf(page)).center())

    def type(self, text):
        for character in text:
            self.press(KEYS.get(character, character))

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.keyClick(QApplication.activePopupWidget() or self.window.focusWidget(), key, modifier)
        QApplication.processEvents()

    def control(self, letter):
        self.press(getattr(Qt.Key, f"Key_{letter}"), Qt.KeyboardModifier.ControlModifier)

    def fill(self, record_form, **texts):
        """Click each field, after unfolding its section, type over it, and tab away."""
        for attribute, text in texts.items():
            fold = record_form.form.folds.get(record_form.form.fields[attribute].declared.group)
            if fold and not fold.isChecked():
                self.click(fold)
            field = record_form.form.fields[attribute].input
            self.click(field)
            field.selectAll()
            self.press(Qt.Key.Key_Backspace)
            self.type(f"{text}\t")

    def messages(self):
        return [
            f"{box.text()}\n\n{box.informativeText()}"
            for box in self.window.findChildren(QMessageBox)
            if box.isVisible()
        ]

    @staticmethod
    def cells(view):
        model = view.model()
        return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]

    @staticmethod
    def titles(view):
        model = view.model()
        return [model.headerData(c, Qt.Orientation.Horizontal) for c in range(model.columnCount())]

    def _answer(self, _parent, heading, text, _answers):
        self.asked.append(f"{heading}\n{text}")
        return self.answers.pop(0) if self.answers else None


@pytest.fixture
def user(qtbot, tmp_path, monkeypatch):
    """Someone with a home folder of their own, on a computer whose engine needs no compiling."""
    monkeypatch.setenv("KUNANG_HOME", str(tmp_path / "home"))
    monkeypatch.setattr("app.planning.warm_up.is_compiled", lambda *_: True)
    QLocale.setDefault(QLocale.c())
    user = User(qtbot)
    monkeypatch.setattr(dialogs, "choose", user._answer)
    yield user
    user.quit()
    notation.use(notation.PLAIN)


@pytest.fixture
def newcomer(user):
    user.launch()
    return user


@pytest.fixture
def shop(user, tmp_path):
    """A user with a small project open."""
    tables = Dataset.of(
        Depot(name="Depot", x_km=Decimal(0), y_km=Decimal(0)),
        Vehicle(name="Van", weight_kg=Decimal(100), cost_per_km=Decimal(1)),
        Store(name="Store 10", x_km=Decimal(3), y_km=Decimal(4), address="Élm Street"),
        Store(name="Store 2", x_km=Decimal(6), y_km=Decimal(0), code="S2"),
        Store(name="<b>Corner</b>", x_km=Decimal(-2), y_km=Decimal(-3)),
        Product(name="Rice", weight_kg=Decimal(10)),
        Product(name="Tea", weight_kg=Decimal(1)),
        Order(date=DAY, store="Store 10", product="Rice", quantity=Decimal(3)),
        Order(date=DAY, store="Store 2", product="Tea", quantity=Decimal(5)),
    )
    Project.create(tmp_path / "shop.kunang", tables).close()
    user.launch(tmp_path / "shop.kunang")
    return user


@pytest.fixture
def make_plan():
    """A plan through stores at these spots, with a list of spots for each trip."""

    def make(*routes, stop_changes=None, trip_changes=None, **changes):
        trips, points = [], [Point(name="Depot", x=0, y=0, is_depot=True)]
        for number, route in enumerate(routes, 1):
            stops = []
            for place, (x, y) in enumerate(route, 1):
                points.append(Point(name=f"Shop {number}.{place}", x=x, y=y))
                at = 480 + 20 * place
                times = {"arrives": at, "starts": at + 5, "leaves": at + 12, "earliest": at, "latest": at}
                goods = (Goods(product="Rice", quantity=Decimal(1), load=Load(weight_kg=Decimal(10))),)
                stops.append(Stop(store=points[-1].name, goods=goods, km=2, **times | (stop_changes or {})))
            trip = {"vehicle": "Van", "vehicle_number": number, "number": 1, "label": f"Van {number}", "depot": "Depot"}
            trip |= {"km": 12.5, "departs": 480, "ends": 570, "returns": True, "capacity": Capacity(), "fill": 0.5}
            costs = Costs(fuel=Decimal(30), crew=Decimal(10))
            trips.append(Trip(stops=tuple(stops), costs=costs, **trip | (trip_changes or {})))
        plan = {"date": DAY, "currency": "EUR", "objective": "cost", "unplanned": (), "is_sketch": False}
        search = Search(algorithm="firefly", seed=1, seconds=1, stopped_by="time")
        return Plan(trips=tuple(trips), search=search, **plan | {"points": tuple(points)} | changes)

    return make

"""What a fleet study is asked: the period, the counts to try of each vehicle, and where it runs."""

import datetime as dt

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSpinBox, QWidget

from app.planning.delivery.day import days_to_plan
from app.planning.fleet.executors import has_dask
from app.planning.fleet.fleets import MOST_OF_A_KIND, Range, owned
from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Vehicle
from app.ui.screens.shared.day_input import DayInput
from app.ui.widgets.basics import STRETCH, clear, column, framed, label, scrolled, set_tip

_USUAL_PERIOD = dt.timedelta(27)  # from the first day to the last
_MOST_VARIED = 3  # at first: each triples the fleets
_NAME_WIDTH = 110


class Choices(QWidget):
    """It suggests the last four weeks of orders, and counts close to today's, until the user chooses."""

    changed = Signal()

    def __init__(self, locale_name: str, parent: QWidget) -> None:
        """``locale_name`` is for the calendars."""
        super().__init__(parent)
        self.first, self.last = DayInput("First day", locale_name, self), DayInput("Last day", locale_name, self)
        self.counts: dict[str, tuple[QSpinBox, QSpinBox]] = {}
        self.scheduler = QLineEdit(self, placeholderText="This computer")
        self.scheduler.setAccessibleName("Dask scheduler")
        set_tip(self.scheduler, "Or the address of a Dask scheduler, such as tcp://office:8786")
        self._suggested: tuple[dt.date, dt.date] | None = None
        self._chosen: dict[int | None, tuple[int, int]] = {}  # by the vehicle's id
        self._vehicles: list[tuple[int | None, str, int]] = []
        period, self._grid = QGridLayout(), QGridLayout()
        rows = [("From", self.first), ("To", self.last), *[("Run on", self.scheduler)] * has_dask()]
        for at, (title, field) in enumerate(rows):
            period.addWidget(label(title, "muted"), at, 0)
            period.addWidget(field, at, 1)
        self.scheduler.setVisible(has_dask())
        for grid, stretching in ((period, 1), (self._grid, 0)):
            grid.setColumnStretch(stretching, 1)
            grid.setVerticalSpacing(6)
            grid.setHorizontalSpacing(12)
        self.setLayout(column(period, scrolled(framed(column(self._grid, STRETCH))), spacing=12))

    @property
    def ranges(self) -> list[Range]:
        """One for each vehicle."""
        return [Range(name, least.value(), most.value()) for name, (least, most) in self.counts.items()]

    def follow(self, data: Dataset) -> None:
        """Take in the project's vehicles and days. What the user has chosen stays."""
        days = days_to_plan(data, dt.date.today()) or [dt.date.today()]
        if self._suggested in (None, (self.first.day, self.last.day)):
            self._suggested = next(day for day in days if days[-1] - day <= _USUAL_PERIOD), days[-1]
            for field, day in zip((self.first, self.last), self._suggested, strict=True):
                field.show_day(day, set(days))
        vehicles = [(each.id, each.name, owned(each)) for each in data[Vehicle] if not each.archived]
        if vehicles != self._vehicles:
            self._vehicles = vehicles
            self._list_vehicles()

    def _list_vehicles(self) -> None:
        clear(self._grid)
        self.counts = {}
        for at, title in enumerate(("Vehicle", "Today", "Try from", "to")):
            self._grid.addWidget(label(title, "muted"), 0, at)
        before: QWidget = self.scheduler
        # Among several kinds, one of the commonest stays: a fleet of nothing would only flatten the chart.
        in_use = [(today, name) for _, name, today in self._vehicles if today]
        kept = max(in_use)[1] if len(in_use) > 1 else None
        for at, (id, name, today) in enumerate(self._vehicles, 1):
            spread = int(at <= _MOST_VARIED)
            least, most = self.counts[name] = QSpinBox(), QSpinBox()
            named = label(self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH))
            set_tip(named, name)
            for place, part in enumerate((named, label(display.exact(today)), least, most)):
                self._grid.addWidget(part, at, place)
            fewest = today - spread * (2 if len(self._vehicles) < _MOST_VARIED else 1)
            counts = self._chosen.get(id, (max(fewest, int(name == kept)), today + spread))
            for box, count, end in zip((least, most), counts, ("Fewest", "Most"), strict=True):
                box.setRange(0, MOST_OF_A_KIND)
                box.setValue(count)
                box.setFixedWidth(64)
                box.setAccessibleName(f"{end} of {name}")
                box.valueChanged.connect(lambda _, id=id, name=name: self._choose(id, name))
                QWidget.setTabOrder(before, before := box)

    def _choose(self, id: int | None, name: str) -> None:
        least, most = self.counts[name]
        self._chosen[id] = least.value(), most.value()
        self.changed.emit()

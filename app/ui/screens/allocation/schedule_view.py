"""A front on show, with one of its plans: figures, trade, orders and stock."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from app.records import display
from app.records.quantities import Quantity, figure, in_units
from app.records.results.schedule import PRESETS, Front, Schedule, StockLine, period_name
from app.ui.screens.buying.tables import show_orders
from app.ui.widgets.basics import column, framed, label, row
from app.ui.widgets.figures import Figure, FigureStrip
from app.ui.widgets.tables import Heading, Table, WrappedTable

if TYPE_CHECKING:
    from app.ui.widgets.front_chart import FrontChart
    from app.ui.widgets.series_chart import SeriesChart

_Row = tuple[str, str, Sequence[Quantity]]


class ScheduleView(QWidget):
    """The front, and the chosen plan in full."""

    picked = Signal(int)  # a place on the front

    def __init__(self) -> None:
        super().__init__()
        self.schedule: Schedule | None = None
        self.figures, self.trade = FigureStrip(), label(role="strong", wrap=True)
        self.grid, self.orders, self.stock = Table("Schedule"), Table("Orders"), Table("Stock at each period's end")
        self.notes = WrappedTable("Notes")
        self.notes.horizontalHeader().hide()
        self.charts: list[FrontChart] = []
        self.stock_chart: SeriesChart | None = None
        self._chart_row, self._stock_box = row(margin=4), column()
        self._chart_card, self._stock_page = framed(self._chart_row, "card"), framed(self._stock_box)
        self._chart_card.setMinimumHeight(150)
        self.tabs = QTabWidget(self)
        pages = {"Schedule": self.grid, "Orders": self.orders, "Stock": self.stock, "Stock chart": self._stock_page}
        for title, page in (pages | {"Notes": self.notes}).items():
            self.tabs.addTab(page, title)
        layout = column(self.figures, self.trade, self._chart_card, self.tabs, spacing=6)
        layout.setStretchFactor(self._chart_card, 4)
        layout.setStretchFactor(self.tabs, 5)
        self.setLayout(layout)
        self.tabs.currentChanged.connect(self._draw_stock)

    def show_points(self, points: Sequence[tuple[float, float, float]]) -> None:
        """Each has a cost, a value and defects."""
        if points and not self.charts:
            from app.ui.widgets.front_chart import FrontChart

            self.charts = [FrontChart("Supplier value"), FrontChart("Defective units")]
            for chart in self.charts:
                self._chart_row.addWidget(chart, 1)
                chart.picked.connect(self.picked)
        self._chart_card.setVisible(bool(points))
        for aim, chart in enumerate(self.charts, 1):
            chart.show_points([(point[0], point[aim]) for point in points])

    def show_progress(self, points: Sequence[tuple[float, float, float]], currency: str | None) -> None:
        self.show_points(points)
        costs, values, defects = zip(*points, strict=True)
        self.figures.show_figures(
            [
                Figure("Lowest cost", display.money(min(costs), currency), "so far"),
                Figure("Most supplier value", display.number(max(values), 1), "so far"),
                Figure("Fewest defective units", display.number(min(defects), 1), "so far"),
            ]
        )
        self.trade.setText(f"Searching: {display.count(len(points), 'plan')} so far")
        self.tabs.hide()

    def show_front(self, front: Front | None) -> None:
        options = front.options if front else ()
        self.show_points([(float(each.cost), float(each.value), float(each.defects)) for each in options])
        notes = []
        if front:
            ends = zip(PRESETS.values(), front.verdicts(), strict=False)
            notes = [*front.warnings, *(f"Passed over: {note}" for note in front.passed_over)]
            notes += [f"{preset.label}: {verdict.lower()}." for preset, verdict in ends]
        self.notes.fill([Heading("Notes", str)], notes)
        remarks = len(front.warnings) + len(front.passed_over) if front else 0
        self.tabs.setTabText(self.tabs.indexOf(self.notes), f"Notes ({remarks})" if remarks else "Notes")

    def show_schedule(self, schedule: Schedule, front: Front | None, place: int) -> None:
        self.schedule = schedule
        self.tabs.show()
        for chart in self.charts if front else ():
            chart.mark(place)
        self.figures.show_figures(_figures(schedule, front, place))
        self.trade.setText(f"{schedule.trade}.")
        periods = list(enumerate(map(period_name, schedule.periods)))
        rows = schedule.grid()
        firsts = {product: supplier for product, supplier, _ in reversed(rows)}
        ordering: list[Heading[_Row]] = [
            Heading("Product", lambda row: row[0] if firsts[row[0]] == row[1] else ""),
            Heading("Order from", lambda row: row[1]),
            *(Heading(name, partial(_ordered, at), numeric=True) for at, name in periods),
        ]
        holding: list[Heading[StockLine]] = [
            Heading("In stock at the end", lambda line: line.product),
            Heading("Before", lambda line: display.number(line.opening, 0), numeric=True),
            *(Heading(name, partial(_closing, at), numeric=True) for at, name in periods),
        ]
        self.grid.fill(ordering, rows)
        self.stock.fill(holding, schedule.stock)
        show_orders(self.orders, schedule.orders, schedule.currency)
        self._draw_stock()

    def _draw_stock(self) -> None:
        if self.schedule is None or self.tabs.currentWidget() is not self._stock_page:
            return
        from app.ui.widgets.series_chart import Series, SeriesChart

        if self.stock_chart is None:
            self.stock_chart = SeriesChart("Stock over time", ("", display.number), ("Units", display.number))
            self.stock_chart.plot.showLabel("bottom", False)
            self.stock_chart.plot.getAxis("left").enableAutoSIPrefix(False)
            self._stock_box.addWidget(self.stock_chart)
        names = list(enumerate(["Before", *map(period_name, self.schedule.periods)]))
        self.stock_chart.plot.getAxis("bottom").setTicks([names[:: -(-len(names) // 9)]])
        self.stock_chart.plot.setXRange(-0.3, len(names) - 0.7, padding=0)
        self.stock_chart.show_series(
            [
                Series(line.product, list(enumerate(map(float, (line.opening, *line.closing)))))
                for line in self.schedule.stock
            ]
        )


def _ordered(period: int, row: _Row) -> str:
    return figure(row[2][period]) if row[2][period] else ""


def _closing(period: int, line: StockLine) -> str:
    return display.number(line.closing[period], 0)


def _figures(schedule: Schedule, front: Front | None, place: int) -> list[Figure]:
    units = schedule.units or 1
    notes = [
        f"{display.count(len(schedule.orders), 'order')}, and holding",
        f"Average score {display.number(schedule.value / units)}",
        f"{display.number(schedule.defects / units * 100)}% of those ordered",
    ]
    if front:
        for aim, (preset, verdict) in enumerate(zip(PRESETS.values(), front.verdicts(), strict=False)):
            notes[aim] = verdict if front.preferred(preset.preference) == place else notes[aim]
    return [
        Figure("Total cost", display.money(schedule.total, schedule.currency), notes[0]),
        Figure("Supplier value", display.number(schedule.value, 1), notes[1]),
        Figure("Defective units", display.number(schedule.defects, 1), notes[2]),
        Figure("Left over", display.number(schedule.left_over, 0), f"of {in_units(schedule.units)}"),
    ]

"""Lanes and capacities, typed as one grid: stores down, suppliers across."""

from PySide6.QtWidgets import QStackedWidget

from app.records.purchasing import Lane, Market, Supplier
from app.records.record import column_of
from app.ui.common import value_text
from app.ui.core.context import AppContext
from app.ui.core.document import Document
from app.ui.widgets.basics import EmptyState, column, label
from app.ui.widgets.sheet import Cell, Sheet, SheetPanel

_COST = column_of(Lane, "unit_cost")
_OWN_ROWS = {"capacity": "Capacity, units", "goods_cost": "Cost of the goods"}


class _Cells:
    """The first row is the suppliers' capacities. For a wholesaler's profit, the second is what their goods cost."""

    def __init__(self, document: Document) -> None:
        self._document, data = document, document.data
        self._suppliers = data[Supplier]
        self._lanes = {(lane.store, lane.supplier): lane for lane in data[Lane]}
        rows: tuple[Market | Lane, ...] = (*data[Market], *data[Lane])
        self.own = [column_of(Supplier, name) for name in _OWN_ROWS][: 1 + (data.settings.profit_of == "wholesaler")]
        self.row_titles = [*(_OWN_ROWS[each.attribute] for each in self.own), *dict.fromkeys(row.store for row in rows)]
        self.column_titles = [supplier.name for supplier in self._suppliers]

    def cell(self, row: int, column: int) -> Cell:
        if row < len(self.own):
            return Cell(value_text.typed(self.own[row], getattr(self._suppliers[column], self.own[row].attribute)))
        lane = self._lanes.get((self.row_titles[row], self.column_titles[column]))
        return Cell(value_text.typed(_COST, lane.unit_cost) if lane else "")

    def place(self, row: int, column: int) -> tuple[str, ...]:
        supplier = self.column_titles[column]
        return (
            (f"{supplier} to {self.row_titles[row]}",)
            if row >= len(self.own)
            else (supplier, self.own[row].label.lower())
        )

    def put(self, row: int, column: int, text: str) -> None:
        supplier, store = self._suppliers[column], self.row_titles[row]
        lane, what = self._lanes.get((store, supplier.name)), f"the lane from {supplier.name} to {store}"
        if row < len(self.own):
            changed = supplier.changed(**{self.own[row].attribute: value_text.read(self.own[row], text)})
            self._document.change(f"change the {self.own[row].label.lower()} of {supplier.name}", [changed])
        elif text:
            cost = value_text.read(_COST, text)
            changed_lane = Lane(id=lane.id if lane else None, supplier=supplier.name, store=store, unit_cost=cost)
            self._document.change(f"change {what}", [changed_lane])
        elif lane:
            self._document.change(f"delete {what}", delete=[lane])


class LaneTable(SheetPanel):
    """The Lanes and capacity tab."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, Sheet("Lanes and capacity"))
        self.setObjectName(Lane.table)
        self._advice = label(role="muted", wrap=True)
        self._empty = EmptyState("mdi6.transit-connection-variant")
        self._empty.say("No lanes yet", "Enter your suppliers, and a market for each store. Then type the costs here.")
        self._pages = QStackedWidget(self)
        self._pages.addWidget(self.sheet)
        self._pages.addWidget(self._empty)
        self.setLayout(column(self._advice, self._pages))
        self.sheet.view.entered_row.connect(self._entered)

    def refresh(self) -> None:
        cells, currency = _Cells(self.document), self.data.settings.currency
        self.sheet.show_cells(cells)
        has_lanes = cells.column_titles and len(cells.row_titles) > len(cells.own)
        self._pages.setCurrentWidget(self.sheet if has_lanes else self._empty)
        self._advice.setText(
            "Under each supplier, type how many units it has; a blank is no limit. Below that, type what it costs "
            f"{f'in {currency} ' if currency else ''}to carry and hold one unit for each store; a blank is no lane."
            + " The cost of the goods is for one unit, in the supplier's currency."
            * (len(cells.own) > 1)
        )

    def _entered(self, row: int) -> None:
        """From the foot of a column, go on at the top of the next."""
        model, column = self.sheet.view.model(), self.sheet.view.currentIndex().column() + 1
        if row + 1 == model.rowCount() and column < model.columnCount():
            self.sheet.go_to(0, column)

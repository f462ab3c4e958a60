"""The distance table, typed as a grid."""

from dataclasses import replace

from PySide6.QtWidgets import QStackedWidget

from app.records.delivery import Depot, Distance, Store
from app.records.record import column_of
from app.ui import dialogs, wording
from app.ui.document import Document
from app.ui.widgets.basics import EmptyState, button, column, label, row
from app.ui.widgets.inputs import ChoiceInput
from app.ui.widgets.sheet import Cell, Sheet, SheetPanel
from app.ui.workspace import Workspace


class _Legs:
    """From each row's place to each column's. A leg with no row of its own shows the way back."""

    def __init__(self, document: Document, attribute: str) -> None:
        self._document = document
        self._column = column_of(Distance, attribute)
        data = document.data
        self.row_titles = self.column_titles = [place.name for place in (*data[Depot], *data[Store])]
        self._legs = {(leg.origin, leg.destination): leg for leg in data[Distance]}

    def cell(self, row: int, column: int) -> Cell:
        if row == column:
            return Cell(locked=True)
        own, back = self._both_ways(row, column)
        return Cell(self._column.spell(getattr(own or back, self._column.attribute, None)), implied=own is None)

    def place(self, row: int, column: int) -> tuple[str, ...]:
        return f"{self.row_titles[row]} to {self.column_titles[column]}", self._column.unit

    def put(self, row: int, column: int, text: str) -> None:
        own, back = self._both_ways(row, column)
        is_km = self._column.attribute == "km"
        what = f"the distance from {self.place(row, column)[0]}"
        if not text and is_km:
            self._document.change(f"delete {what}", delete=filter(None, [own or back]))
            return
        value = wording.read(self._column, text)
        ends = {"origin": self.row_titles[row], "destination": self.column_titles[column]}
        if known := own or back:
            leg = replace(known, id=own.id if own else None, **{**ends, self._column.attribute: value})
        elif is_km:
            leg = Distance(origin=ends["origin"], destination=ends["destination"], km=value)
        else:
            raise ValueError("Type this leg's km first.")
        self._document.change(f"change {what}", [leg])

    def _both_ways(self, row: int, column: int) -> tuple[Distance | None, Distance | None]:
        origin, destination = self.row_titles[row], self.column_titles[column]
        return self._legs.get((origin, destination)), self._legs.get((destination, origin))


class DistanceTable(SheetPanel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, Sheet("Distances"))
        self.setObjectName(Distance.table)
        self.measure = ChoiceInput({"km": "Distance, km", "minutes": "Driving time, minutes"})
        self.measure.setAccessibleName("What the table shows")
        self.measure.finished.connect(self.refresh)
        self.delete_all_button = button("Delete all", self._delete_all)
        advice = label(
            "From the place at the left to the one at the top. One way fills the other in grey: type over that if the "
            "way back differs. A blank is worked out from the positions.",
            "muted",
            wrap=True,
        )
        tools = row(self.measure, advice, self.delete_all_button, spacing=14)
        tools.setStretchFactor(advice, 1)
        self._empty = EmptyState("mdi6.map-marker-distance")
        self._empty.say("No places yet", "Enter your depot and stores first. Then type the km between them here.")
        self._pages = QStackedWidget(self)
        self._pages.addWidget(self.sheet)
        self._pages.addWidget(self._empty)
        self.setLayout(column(tools, self._pages))
        self.sheet.view.entered_row.connect(self._entered)

    def refresh(self) -> None:
        legs = _Legs(self.document, self.measure.typed())
        self.sheet.show_cells(legs)
        self._pages.setCurrentWidget(self.sheet if len(legs.row_titles) > 1 else self._empty)
        self.delete_all_button.setEnabled(bool(self.data[Distance]))
        if self.sheet.view.currentIndex().row() == self.sheet.view.currentIndex().column() == 0:
            self.sheet.go_to(1, 0)

    def _entered(self, row: int) -> None:
        """From the foot of a column, go on below the diagonal, where each pair comes once."""
        column = self.sheet.view.currentIndex().column() + 1
        if column < row and row + 1 == self.sheet.view.model().rowCount():
            self.sheet.go_to(column + 1, column)

    def _delete_all(self) -> None:
        if dialogs.confirm(self, "Delete all distances?", "You can undo this.", "Delete"):
            self.document.change("delete all distances", delete=self.data[Distance])

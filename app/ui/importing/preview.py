"""The column mapping: a sheet's first rows, under combo boxes for each column's field and unit.

Widths are in pixels.
"""

from functools import partial
from itertools import islice

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem

from app.exchange.cells.grid import cell_at, filled, label_of, letters, text_of
from app.exchange.cells.table import Corrections
from app.exchange.detection.file_columns import ORDER_COLUMNS, columns_for, offered_columns
from app.exchange.detection.heading_lists import Meaning
from app.exchange.detection.layout import Layout
from app.exchange.detection.table_detection import Sheet
from app.exchange.importer.repairs import Spot
from app.exchange.parsing import units
from app.records import display
from app.records.columns import Column, Kind
from app.records.dated.orders import Order, StandingOrder
from app.records.delivery import Store
from app.records.purchasing import Quote
from app.records.record import Record
from app.records.settings import Settings
from app.ui.common import theme
from app.ui.importing.choices import Choice
from app.ui.widgets.basics import plain_tip
from app.ui.widgets.tables import dress

_ROWS_SHOWN = 40
_MOST_COLUMNS = 400
_WIDTHS = (136, 250)  # of a column: the least and the most
_AROUND_A_CHOICE = 52  # its frame and arrow
_LISTS = ("Read as", "Unit")  # the rows above the sheet's own
_ACROSS: dict[type[Record], dict[str, str]] = {
    Order: {"date": "This day's order", "product": "This product's order"},
    StandingOrder: {"days": "This weekday's order"},
    Quote: {
        "supplier": "This supplier's price",
        "product": "This product's price",
        "from_quantity": "Price from this quantity",
    },
}


def own_unit(column: Column) -> str:
    """The unit in which a column is stored, in words."""
    return column.unit or {Kind.CLOCK: "time of day", Kind.SHARE: "0.05 is 5%"}.get(column.kind, "")


class Preview(QTableWidget):
    """A read-only grid in which the columns that are not imported are faint."""

    corrected = Signal(int, object)  # a column's position, and its new Meaning or None

    def __init__(self) -> None:
        super().__init__()
        dress(self, "Preview")
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.meanings: list[Choice[Meaning | None]] = []
        self.units: list[Choice[str]] = []
        self.corrections = Corrections()  # of the sheet that is shown next
        self._shown: tuple[Sheet, Layout, bool] | None = None
        self._spot: Spot | None = None
        self._frame: object = None  # what the lists were built for

    def show_sheet(self, sheet: Sheet, layout: Layout, *, is_used: bool) -> None:
        """``is_used`` is False for a sheet that is not imported, which gets no combo boxes."""
        has_lists = is_used and not layout.is_square and layout.kind is not Settings
        if (frame := (sheet, layout.header, has_lists)) != self._frame:
            self._frame = frame
            self._build(sheet, layout, has_lists)
        self._shown, self._spot = (sheet, layout, has_lists), None
        self._fill(sheet, layout, has_lists)
        options = _options(layout) if has_lists else []
        for position, (choice, unit) in enumerate(zip(self.meanings, self.units, strict=True)):
            meaning = layout.meanings.get(position)
            choice.offer(options, meaning and Meaning(meaning.column, is_across=meaning.is_across))
            unit.setEnabled(bool(meaning and units.others(meaning.column)))
            if meaning and meaning.other_unit:
                unit.offer([(f"{meaning.other_unit}?", "?"), *_units_of(meaning.column)], "?")
                unit.setEnabled(True)
            else:
                unit.offer(_units_of(meaning.column) if meaning else [("", "")], meaning.unit if meaning else "")
            chosen = max(self.fontMetrics().horizontalAdvance(each.currentText()) for each in (choice, unit))
            self.setColumnWidth(position, max(self.columnWidth(position), chosen + _AROUND_A_CHOICE))
        self.setRowHidden(0, not has_lists)
        self.setRowHidden(1, not any(unit.isEnabled() for unit in self.units))

    def point_at(self, spot: Spot | None) -> None:
        """Show the rows from a faulty one on, with its cell marked."""
        if self._shown and spot != self._spot:
            self._spot = spot
            self._fill(*self._shown)
            self.scrollToTop()
            if spot and (cell := self.item(len(_LISTS), spot.position or 0)):
                self.scrollToItem(cell)

    def _build(self, sheet: Sheet, layout: Layout, has_lists: bool) -> None:
        self.setRowCount(0)  # which deletes the lists
        self.setRowCount(len(_LISTS))
        self.setColumnCount(min(len(layout.headings), _MOST_COLUMNS))
        self.meanings, self.units = [], []
        rows = sheet.grid.rows[layout.body : layout.body + _ROWS_SHOWN]
        for position, heading in enumerate(layout.headings[:_MOST_COLUMNS]):
            title = QTableWidgetItem(" ".join(heading.split()) or f"Column {letters(position)}")
            title.setToolTip(plain_tip(heading))
            self.setHorizontalHeaderItem(position, title)
            texts = (title.text(), *(text_of(cell_at(row, position))[:60] for row in rows))
            width = max(map(self.fontMetrics().horizontalAdvance, texts)) + 22
            self.setColumnWidth(position, min(max(width, _WIDTHS[0]), _WIDTHS[1]))
            if has_lists:
                self.meanings.append(Choice(f"Read {title.text()} as", 4))
                self.units.append(Choice(f"Unit of {title.text()}", 4))
                lists: list[QComboBox] = [self.meanings[-1], self.units[-1]]
                for row, choice in enumerate(lists):
                    choice.activated.connect(partial(self._picked, position, row))
                    self.setCellWidget(row, position, choice)
                    self.setRowHeight(row, choice.sizeHint().height() + 2)
        self.horizontalScrollBar().setValue(0)

    def _fill(self, sheet: Sheet, layout: Layout, has_lists: bool) -> None:
        first = self._spot.row - 1 if self._spot else layout.body
        lines = (line for line in enumerate(sheet.grid.rows[first:], first + 1) if filled(line[1]))
        if keep := layout.keep:
            lines = (line for line in lines if label_of(cell_at(line[1], keep.position)) == label_of(keep.text))
        shown = list(islice(lines, _ROWS_SHOWN))
        self.setRowCount(len(_LISTS) + len(shown))
        self.setVerticalHeaderLabels([*_LISTS, *(display.exact(number) for number, _ in shown)])
        struck = QFont(self.font())
        struck.setStrikeOut(True)
        for place, (number, row) in enumerate(shown, len(_LISTS)):
            for position in range(self.columnCount()):
                own = self.corrections.cells.get((number, position))
                item = QTableWidgetItem(text_of(cell_at(row, position) if own is None else own)[:200])
                if number in self.corrections.left_out:
                    item.setFont(struck)
                if self._spot and self._spot[1:3] == (number, position):
                    item.setIcon(theme.icon("mdi6.alert-circle", "danger"))
                elif own is not None:
                    item.setIcon(theme.icon("mdi6.pencil-outline", "link"))
                elif has_lists and position not in layout.meanings:
                    item.setForeground(theme.colour("faint"))
                self.setItem(place, position, item)

    def _picked(self, position: int, row: int, _index: int) -> None:
        meaning, unit = self.meanings[position].value, self.units[position].value
        if row == 0 or unit != "?":
            self.corrected.emit(position, meaning and meaning._replace(unit=unit if row else ""))


def _units_of(column: Column) -> list[tuple[str, str]]:
    return [(own_unit(column), ""), *((unit, unit) for unit in units.others(column))]


def _options(layout: Layout) -> list[tuple[str, Meaning | None]]:
    options: list[tuple[str, Meaning | None]] = [("Not used", None)]
    for column in offered_columns(layout.kind):
        is_of_order = layout.kind is Store and column in ORDER_COLUMNS
        options.append((f"Order: {column.label.lower()}" if is_of_order else column.label, Meaning(column)))
    kind = Order if layout.kind is Store else layout.kind
    options += [
        (text, Meaning(columns_for(kind)[name], is_across=True)) for name, text in _ACROSS.get(kind, {}).items()
    ]
    return options

"""The editor of one sheet's ``Layout``: its table, header row, column mapping, constant values and row filter."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QBoxLayout, QLineEdit, QWidget

from app.exchange.cells.grid import TOP_ROWS, cell_at, filled, letters
from app.exchange.detection.context import Context
from app.exchange.detection.file_columns import JOINED, ORDER_COLUMNS
from app.exchange.detection.heading_lists import Meaning
from app.exchange.detection.headings import meaning_of
from app.exchange.detection.layout import Layout, layout_at
from app.exchange.detection.layout_detection import usual_figure
from app.exchange.detection.table_detection import Sheet
from app.exchange.importer.suggestions import layout_as
from app.exchange.parsing import units
from app.exchange.shaping.reshape import missing_columns
from app.records import catalog, display
from app.records.columns import UNSEEN, Column
from app.records.dated.orders import Order, StandingOrder
from app.records.delivery import Distance, Store
from app.records.loads import DIMENSIONS
from app.records.purchasing import Quote
from app.records.record import Record, column_of, columns_of
from app.records.settings import Settings
from app.ui.importing.choices import Choice, RulePicker
from app.ui.importing.preview import Preview, own_unit
from app.ui.widgets.basics import STRETCH, clear, column, framed, label, row, set_tip

Holding = tuple[type[Record], bool]  # a table, and whether it is laid out as a square

_SEVERAL = JOINED - {"status", "payment_status"}  # the user's column of statuses is the one that counts
_MOST_UNUSED_NAMED = 12
_ROWS_LOOKED_AT = 2000
_MOST_GIVEN = 4  # as many as fit in a line
_MOST_IN_LINE = 2  # of those and the controls of the sheet's shape, if they share one


def holding_of(layout: Layout) -> str:
    """What a sheet is read as, in a few words."""
    if layout.is_square and layout.figure:
        return _figure_title(layout.figure)
    return "Stores and orders" if layout.kind is Store and layout.has_orders else _title(layout.kind, is_square=False)


def with_day(layout: Layout, day: str) -> Layout:
    """The layout, with this ISO date for its orders if it has none for them."""
    date = column_of(Order, "date")
    return replace(layout, given={date: day} | layout.given) if date in missing_columns(layout) else layout


class SheetEditor(QWidget):
    """Emits each corrected layout, and shows it once that comes back through ``show_sheet``."""

    changed = Signal(object)  # the new Layout, or None if the sheet is not used

    def __init__(self, context: Callable[[], Context], day: str) -> None:
        """``context`` gives what the project and the other sheets tell of this one.

        ``day`` is the ISO date for orders that have none.
        """
        super().__init__()
        self._surroundings, self._day = context, day
        self._sheet: Sheet | None = None
        self._layout: Layout | None = None
        self.holds: Choice[Holding | None] = Choice("What the sheet holds", 17)
        self.header: Choice[int] = Choice("Row of the headings", 5)
        self.keep = RulePicker("Rows", "All")
        self.preview = Preview()
        self.figure: Choice[Meaning | None] = Choice("What the cells hold", 18)
        self.depots = RulePicker("Depots among them", "None")
        self.more: Choice[Column | None] = Choice("Give one value for every row", 20)
        self.given: dict[Column, QLineEdit] = {}
        self.unused = label(role="muted", wrap=True)
        self._givens = row()
        self._figure_part = framed(row(label("The cells hold", "muted"), self.figure))
        self._given_part = framed(row(self._givens, self.more, STRETCH))
        top = row(label("Holds", "muted"), self.holds, label("Headings", "muted"), self.header, self.keep, STRETCH)
        self._below = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._below.addLayout(row(self._figure_part, self.depots, STRETCH, spacing=16))
        self._below.addWidget(self._given_part, 1)
        layout = column(top, self.preview, self._below, self.unused, spacing=6)
        layout.setStretchFactor(self.preview, 1)
        self.setLayout(layout)

        self.holds.activated.connect(lambda: self._guess(None))
        self.header.activated.connect(lambda: self._guess(self.header.value))
        self.keep.picked.connect(lambda: self._change(keep=self.keep.rule))
        self.depots.picked.connect(lambda: self._change(depots=self.depots.rule))
        self.figure.activated.connect(lambda: self._change(figure=self.figure.value))
        self.more.activated.connect(self._give_more)
        self.preview.corrected.connect(self._correct)

    def show_sheet(self, sheet: Sheet, layout: Layout | None) -> None:
        is_other, self._sheet, self._layout = sheet is not self._sheet, sheet, layout
        tops = [at for at, cells in enumerate(sheet.grid.rows[:TOP_ROWS]) if filled(cells)]
        shown = layout or layout_at(sheet.grid, Store, tops[0] if tops else -1)
        is_list = layout is not None and not layout.is_square and layout.kind is not Settings
        holdings: list[Holding] = [(kind, False) for kind in (*catalog.TABLES, Settings)]
        holdings.insert(holdings.index((Distance, False)), (Distance, True))
        titles = [(_title(kind, is_square=square), (kind, square)) for kind, square in holdings]
        self.holds.offer([("Nothing to import", None), *titles], (layout.kind, layout.is_square) if layout else None)
        self.header.offer([("None", -1), *((f"Row {at + 1}", at) for at in tops)], shown.header)
        self.header.setEnabled(layout is not None and layout.kind is not Settings)
        self.preview.show_sheet(sheet, shown, is_used=layout is not None)
        self.keep.show_rule(sheet, shown, shown.keep)
        self.depots.show_rule(sheet, shown, shown.depots)
        self.figure.offer(_figures(shown), shown.figure and shown.figure._replace(rank=0))
        self._show_given(shown if is_list else None, rebuild=is_other)
        unused = _unused(sheet, shown) if is_list else []
        self.unused.setText(f"Not used: {display.some_of([name[:40] for name in unused], _MOST_UNUSED_NAMED)}")
        set_tip(self.unused, ", ".join(unused))
        self.unused.setVisible(bool(unused))
        self.keep.setVisible(is_list)
        self.depots.setVisible(is_list and shown.kind is Store)
        self._figure_part.setVisible(shown.figure is not None)
        self._given_part.setVisible(is_list)
        # One line leaves the preview more rows, but holds only so many controls.
        controls = len(self.given) + (shown.figure is not None) + (shown.kind is Store) + bool(shown.depots)
        is_long = controls > _MOST_IN_LINE
        self._below.setDirection(QBoxLayout.Direction.TopToBottom if is_long else QBoxLayout.Direction.LeftToRight)

    def _show_given(self, layout: Layout | None, *, rebuild: bool) -> None:
        wanted = list(dict.fromkeys([*missing_columns(layout), *layout.given]))[:_MOST_GIVEN] if layout else []
        if rebuild or wanted != list(self.given):
            clear(self._givens)
            self.given = {each: QLineEdit() for each in wanted}
            for each, field in self.given.items():
                field.setAccessibleName(f"{each.title} of every row")
                field.setFixedWidth(110)
                field.textEdited.connect(partial(self._give, each))
                self._givens.addWidget(label(f"{each.title} of every row", "muted"))
                self._givens.addWidget(field)
        if layout:
            for each, field in self.given.items():
                if field.text().strip() != (text := layout.given.get(each, "")):
                    field.setText(text)
            offered = [(each.title, each) for each in _givable(layout) if each not in wanted]
            self.more.offer([("Give one value for every row…", None), *offered], None)
            self.more.setVisible(len(wanted) < _MOST_GIVEN)

    def _guess(self, header: int | None) -> None:
        assert self._sheet is not None
        if self.holds.value is None:
            self.changed.emit(None)
            return
        kind, is_square = self.holds.value
        context = self._surroundings()
        if kind is Order:  # the user has said that these are orders, and not stores with theirs
            context.tables.add(Store)
        layout = layout_as(self._sheet, kind, context, header)
        if is_square != layout.is_square:
            layout = layout_at(self._sheet.grid, kind, layout.header if is_square else max(layout.header, 0))
            if is_square:
                figure = Meaning(column_of(Distance, "km"))
                layout = replace(layout, meanings={}, is_square=True, figure=figure, body=layout.header + 1)
        self._layout = layout
        self._change()

    def _correct(self, position: int, meaning: Meaning | None) -> None:
        """A field is filled by one column, so the column that had it gives it up."""
        assert self._layout is not None
        old = self._layout.meanings
        meanings = {at: each for at, each in old.items() if at != position}
        if meaning:
            is_new = position not in old or old[position].column != meaning.column
            said = meaning_of(self._layout.headings[position], self._layout.kind)
            if is_new and said and said.column == meaning.column:  # the heading may name its unit
                meaning = said
            spread = meaning.is_across
            rivals = [at for at, m in meanings.items() if m.column == meaning.column and not (m.is_across and spread)]
            for at in rivals if meaning.column.attribute not in _SEVERAL else ():
                del meanings[at]
            meanings[position] = meaning
        notes = {at: note for at, note in self._layout.notes.items() if at != position}
        self._change(meanings=dict(sorted(meanings.items())), notes=notes)

    def _give(self, which: Column, text: str) -> None:
        assert self._layout is not None
        self._change(given=self._layout.given | {which: text.strip()})

    def _give_more(self) -> None:
        if which := self.more.value:
            self._give(which, "")
            self.given[which].setFocus()

    def _change(self, **changes: Any) -> None:
        """Pass on a correction, with what follows from it."""
        assert self._layout is not None
        layout = replace(self._layout, **changes)
        given = {each: text for each, text in layout.given.items() if each in _givable(layout)}
        figure = layout.figure if layout.is_square else None
        if layout.is_wide:
            is_same = self._layout.is_wide and usual_figure(self._layout) == usual_figure(layout)
            figure = layout.figure if is_same else usual_figure(layout)
        self.changed.emit(with_day(replace(layout, given=given, figure=figure), self._day))


def _unused(sheet: Sheet, layout: Layout) -> list[str]:
    """The columns that hold something, and are not read."""
    return [
        layout.headings[at] or f"column {letters(at)}"
        for at in layout.unused
        if layout.headings[at] or any(cell_at(cells, at) != "" for cells in sheet.grid.rows[:_ROWS_LOOKED_AT])
    ]


def _givable(layout: Layout) -> list[Column]:
    """The columns that the sheet lacks."""
    orders = ORDER_COLUMNS if layout.kind is Store and layout.has_orders else ()
    taken = layout.columns | ({layout.figure.column} if layout.figure else set())
    own = (*columns_of(layout.kind), *(each for each in orders if each in columns_of(Order)))
    return [each for each in own if each not in taken and each.group != UNSEEN]


def _figures(layout: Layout) -> list[tuple[str, Meaning | None]]:
    kind = layout.kind if layout.kind in (Distance, StandingOrder, Quote) else Order
    names = {Distance: ("km", "minutes"), Quote: ("unit_price",)}.get(kind, ("quantity", *DIMENSIONS))
    columns = (column_of(kind, name) for name in names)
    figures = (Meaning(each, unit=unit) for each in columns for unit in ("", *units.others(each)))
    return [(_figure_title(figure), figure) for figure in figures]


def _figure_title(figure: Meaning) -> str:
    return ", ".join(filter(None, (figure.column.label, figure.unit or own_unit(figure.column))))


def _title(kind: type[Record], *, is_square: bool) -> str:
    if kind is Distance:
        return "Distances or times, " + ("square" if is_square else "in pairs")
    return kind.table.replace("_", " ").capitalize()

"""What the user puts right in the import dialog, while the files stay as they are: cells, rows and unknown values.

Rows count from 1, as in messages, and columns from 0.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from app.exchange.cells.grid import cell_at, label_of, text_of
from app.exchange.cells.table import Corrections, Findings
from app.exchange.detection.file_columns import filled_by
from app.exchange.detection.hints import Hint, hints_for
from app.exchange.detection.layout import Layout
from app.exchange.detection.table_detection import Sheet
from app.exchange.exporter.writer import Value, Worksheet
from app.exchange.importer.suggestions import Layouts
from app.exchange.shaping.reshape import corrected
from app.exchange.shaping.rows import lines_of
from app.records.columns import Column
from app.records.faults import Fault

_LONGEST_TITLE = 28  # a sheet's name has at most 31 characters, and a namesake gets a number
_WHY = "Why it was left out"
_COMPANION = "It was imported. It is here because an order is imported whole."


class Spot(NamedTuple):
    """The ``row`` that a fault is about, and if it is about one cell that cell's ``position``, text and column."""

    sheet: Sheet
    row: int
    position: int | None = None
    text: str = ""
    column: Column | None = None


@dataclass(slots=True)
class Repairs:
    """The corrections so far, by the sheet's name. Each is replaced and never changed, as a thread may be reading."""

    by_sheet: dict[str, Corrections] = field(default_factory=dict)

    @property
    def left_out(self) -> list[Fault]:
        """A fault for each row that is left out."""
        rows = ((name, *each) for name, own in self.by_sheet.items() for each in sorted(own.left_out.items()))
        return [Fault(why, name, row) for name, row, why in rows]

    @property
    def cells(self) -> int:
        """How many cells are corrected."""
        return sum(len(own.cells) for own in self.by_sheet.values())

    def of(self, sheet: Sheet) -> Corrections:
        """Those of one sheet."""
        return self.by_sheet.get(sheet.name, Corrections())

    def spot(self, fault: Fault, layouts: Layouts) -> Spot | None:
        """Where a fault is, or None if it is in no row of data."""
        sheet, layout = _sheet_called(fault.table, layouts)
        if not (sheet and layout and fault.row and layout.body < fault.row <= len(sheet.grid.rows)):
            return None
        row, mine = sheet.grid.rows[fault.row - 1], self.of(sheet).cells
        width = max(len(row), len(layout.headings))
        texts = [mine.get((fault.row, at), text_of(cell_at(row, at))) for at in range(width)]
        headed = [at for at, heading in enumerate(layout.headings) if heading == fault.column]
        own = [at for at, m in layout.meanings.items() if fault.column in (m.column.header, *filled_by(m.column))]
        others = range(width if fault.value else 0)
        alike = [at for at in (*own, *headed, *others) if texts[at] == (fault.value or "")]
        if (position := next(iter(alike or own), None)) is None:
            return Spot(sheet, fault.row)
        meaning = layout.meanings.get(position)
        column = meaning.column if meaning and not meaning.is_across else None
        return Spot(sheet, fault.row, position, texts[position], column)

    def alike(self, spot: Spot, layout: Layout) -> list[int]:
        """The rows that have the same text in this spot's column, and are still read. A blank is like no other."""
        own, label = self.of(spot.sheet), label_of(spot.text)
        if spot.position is None or not label:
            return [spot.row]
        rows = enumerate(spot.sheet.grid.rows[layout.body :], layout.body + 1)
        cells = {n: own.cells.get((n, spot.position), cell_at(row, spot.position)) for n, row in rows}
        same = {cell for cell in set(cells.values()) if label_of(cell) == label}
        return [number for number, cell in cells.items() if cell in same and number not in own.left_out]

    def correct(self, spot: Spot, rows: Iterable[int], text: str) -> None:
        """Put a text in the spot's column of these rows."""
        assert spot.position is not None
        own = self.of(spot.sheet)
        cells = {**own.cells, **{(row, spot.position): text.strip() for row in rows}}
        self.by_sheet = self.by_sheet | {spot.sheet.name: replace(own, cells=cells)}

    def leave_out(self, faults: Iterable[Fault]) -> None:
        """Leave out the rows of these faults, each of which must have a ``spot``."""
        reasons: dict[str, dict[int, str]] = {}
        for fault in faults:
            why = str(replace(fault, table=None, row=None))
            reasons.setdefault(fault.table or "", {}).setdefault(fault.row or 0, why)
        for name, rows in reasons.items():
            own = self.by_sheet.get(name, Corrections())
            self.by_sheet = self.by_sheet | {name: replace(own, left_out={**own.left_out, **rows})}

    def forget(self, names: Iterable[str]) -> None:
        """Take back all that was done to the sheets with these names."""
        gone = set(names)
        self.by_sheet = {name: own for name, own in self.by_sheet.items() if name not in gone}

    def left_out_sheets(self, layouts: Layouts) -> Iterator[Worksheet]:
        """The rows that are left out, under their headings, so that they can be put right and imported.

        A number replaces its whole order, so the other lines of such an order come too.
        """
        for sheet, layout in layouts.items():
            if layout and (own := self.of(sheet)).left_out:
                grid, width = corrected(sheet.grid, own), len(layout.headings)
                lines = dict(lines_of(grid, replace(layout, keep=None), sheet.name, Findings()))
                lines |= {number: grid.rows[number - 1] for number in own.left_out.keys() - lines.keys()}
                numbers = layout.positions("number")[:1]
                broken = {cell_at(lines[row], at) for row in own.left_out for at in numbers} - {""}
                rows: list[list[Value]] = [
                    [*(cell_at(row, at) for at in range(width)), own.left_out.get(number, _COMPANION), *row[width:]]
                    for number, row in sorted(lines.items())
                    if number in own.left_out or any(row[at] in broken for at in numbers)
                ]
                most = max(map(len, rows))
                headings = [*layout.headings, _WHY, *[""] * (most - width - 1)]
                title = " ".join(re.findall(r"\w+", sheet.title))[:_LONGEST_TITLE] or layout.kind.table
                yield Worksheet(title, headings, [x + [""] * (most - len(x)) for x in rows])


def translated_in(sheet: Sheet, layout: Layout) -> Iterator[tuple[str, str]]:
    """Each value of a sheet that the user has explained, now or before, with their word for it."""
    for attribute in dict.fromkeys(attribute for attribute, _ in layout.translations):
        rows = sheet.grid.rows[layout.body :]
        cells = dict.fromkeys(cell_at(row, at) for at in layout.positions(attribute) for row in rows)
        for label, cell in {label_of(cell): cell for cell in cells}.items():
            if (attribute, label) in layout.translations:
                yield text_of(cell), layout.translations[attribute, label]


def hint_behind(said: Fault | str, layouts: Layouts) -> tuple[Sheet, Hint] | None:
    """The question that a warning asks, or that would answer a fault of a missing column."""
    for sheet, layout in layouts.items():
        for hint in hints_for(sheet.grid, layout) if layout and str(said).startswith(sheet.name) else ():
            assert layout is not None
            is_lacking = isinstance(said, Fault) and said.row == layout.header + 1
            if said == str(Fault(hint.message, sheet.name)) or (
                is_lacking and getattr(said, "column", "") == hint.meaning.column.header
            ):
                return sheet, hint
    return None


def _sheet_called(name: str | None, layouts: Layouts) -> tuple[Sheet | None, Layout | None]:
    return next(((sheet, layout) for sheet, layout in layouts.items() if sheet.name == name), (None, None))

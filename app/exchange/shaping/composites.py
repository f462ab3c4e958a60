"""Joins the cells that make one field, and splits those that hold several: names, addresses, positions and hours.

Each step takes a table, and gives one in which the columns of ``file_columns`` that it knows have become the record's.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from app.exchange.cells.grid import Cell, text_of
from app.exchange.cells.table import Field, Findings, Table
from app.exchange.detection.file_columns import ADDRESS_PARTS, DATED, DAYS_HOURS, HOURS, POSITION, RANGES
from app.exchange.detection.headings import is_billing, is_of_delivery
from app.exchange.detection.profiling import position_in
from app.exchange.parsing import datetimes, time_ranges
from app.exchange.parsing.time_ranges import Stretch
from app.exchange.parsing.words import listed, tokens
from app.records import weekdays
from app.records.dated.orders import Order
from app.records.dated.rosters import OpeningHours
from app.records.delivery import Store
from app.records.positions import is_link
from app.records.record import column_of, fold

T = TypeVar("T")

NOTHING = ("", "-", "–", "—")

_NEGATIVE = {"latitude": ("S", "s, south, sur, ls, selatan"), "longitude": ("W", "w, o, west, oeste, bb, barat")}
_PARTS = ("address", *(part.attribute for part in ADDRESS_PARTS))


def fields_of(table: Table, *attributes: str) -> list[Field]:
    """The fields with these attributes: the spare ones last, and last of all those of the billing address."""
    found = (each for each in table.fields if each.column.attribute in attributes)
    return sorted(found, key=lambda each: (each.is_spare, each.is_spare and is_billing(each.heading)))


def swapped(table: Table, old: Sequence[Field], *new: Field) -> Table:
    """A table with the ``new`` fields in place of the ``old``. One that it has already gives way where it is blank."""
    fields = [each for each in table.fields if not any(each is gone for gone in old)]
    for each in new:
        own = next((other for other in fields if other.column is each.column), None)
        if own:
            each = own._replace(cells=first_of([own.cells, each.cells]))
        fields = [*(other for other in fields if other is not own), each]
    return replace(table, fields=fields)


def first_of(columns: Sequence[list[Cell]]) -> list[Cell]:
    """In each row, the first cell that is not blank."""
    return [next((cell for cell in cells if cell != ""), "") for cells in zip(*columns, strict=True)]


def each_read(table: Table, field: Field, read: Callable[[Cell], T], blank: T, findings: Findings) -> list[T]:
    """What ``read`` makes of each cell. For one that it refuses with ValueError, that is reported, and ``blank``."""
    values: dict[Cell, T] = {}
    causes: dict[Cell, str] = {}
    for cell in dict.fromkeys(field.cells):
        try:
            values[cell] = blank if cell in NOTHING else read(cell)
        except ValueError as error:
            causes[cell] = str(error)
    findings.unreadable(table, field, causes)
    return [values.get(cell, blank) for cell in field.cells]


def with_places(table: Table, findings: Findings) -> Table:
    """Make the address, the position and the name. A stop with no name is called by its address or position."""
    table = _with_hemispheres(_with_address(table))
    for field in fields_of(table, POSITION.attribute):
        nowhere: tuple[Cell, Cell] = ("", "")
        angles = each_read(table, field, _position, nowhere, findings)
        pair = (column_of(table.kind, attribute) for attribute in ("latitude", "longitude"))
        table = swapped(table, [field], *(Field(c, [each[at] for each in angles]) for at, c in enumerate(pair)))
    table = _with_name(table)
    if table.kind is Store and not table.names:
        where = [each.cells for each in fields_of(table, "address")]
        if angles_given := fields_of(table, "latitude", "longitude", "x_km", "y_km"):
            where.append(_joined([each.cells for each in angles_given], ", "))
        findings.warn("No column names the stores, so each is called by its address or position.", table.name)
        table = swapped(table, [], Field(column_of(Store, "name"), first_of(where)))
    if len(phones := fields_of(table, "phone")) > 1:
        table = swapped(table, phones, phones[0]._replace(cells=first_of([each.cells for each in phones])))
    return table


def with_times(table: Table, findings: Findings) -> tuple[Table, Table | None]:
    """Split each range of times. Stores' hours that differ by weekday, or have a break, make a table of their own."""
    weekly, table = None, _with_week(table)
    if table.kind is Order:
        _warn_of_times(table, findings)
    for field in fields_of(table, *(column.attribute for column in DATED)):
        date, start = (field._replace(column=column_of(Order, name)) for name in ("date", DATED[field.column]))
        start = start._replace(cells=list(map(datetimes.time_in, field.cells)), is_lenient=True)
        table = swapped(table, [field], start)
        table = replace(table, fields=[date._replace(is_lenient=False), *table.fields])
    for whole, ends in RANGES.items():
        for field in fields_of(table, whole.attribute):
            read = time_ranges.stretches_of if table.kind in (Store, OpeningHours) else _one_stretch
            found = each_read(table, field, read, [Stretch("", "")], findings)
            if table.kind is OpeningHours:
                table = _by_stretch(table, field, found, range(len(found)))
                continue
            is_plain = [len(own) == 1 and not own[0].days for own in found]
            if not all(is_plain) and table.names:
                stores = table.names._replace(column=column_of(OpeningHours, "store"))
                keys = zip(*(each.cells for each in fields_of(table, "name", "code", "address")), strict=True)
                firsts = {key: at for at, key in enumerate(keys) if not is_plain[at]}
                weekly = Table(OpeningHours, table.name, table.rows, [stores, field])
                weekly = _by_stretch(weekly, field, found, sorted(firsts.values()))
            plain = [own[0] if is_one else Stretch("", "") for own, is_one in zip(found, is_plain, strict=True)]
            halves = (Field(column_of(table.kind, end), [each[at] for each in plain]) for at, end in enumerate(ends))
            table = swapped(table, [field], *halves)
    return (_with_date(table, findings) if table.kind is Order else table), weekly


def _warn_of_times(table: Table, findings: Findings) -> None:
    """The time after a day of delivery may be an appointment, or only when the row was made, in any time zone."""
    for date in (each for each in fields_of(table, "date")[:1] if is_of_delivery(each.heading)):
        timed = (x for x in dict.fromkeys(date.cells) if datetimes.time_in(x).strip("0:.") not in ("", "12:00 AM"))
        if cell := next((x for x in timed if not time_ranges.after_date(x)), None):
            message = f'Only the day is read from "{text_of(cell)}" and its like. For a time, add a column "Not after".'
            findings.warn(message, table.name, table.rows[date.cells.index(cell)])


def _with_hemispheres(table: Table) -> Table:
    """Under "Latitude (S)" or "Bujur Barat", a figure with no sign is negative."""
    for attribute, (side, words) in _NEGATIVE.items():
        for field in fields_of(table, attribute):
            said = set(tokens(field.heading))
            if not said.isdisjoint(listed(words)) and said.isdisjoint(("n", "e", "north", "east", "lu", "bt")):
                cells = [f"{text_of(x)} {side}" if text_of(x)[-1:].isdigit() else x for x in field.cells]
                table = swapped(table, [field], field._replace(cells=cells))
    return table


def _with_week(table: Table) -> Table:
    """Join a column for each weekday into one of hours. Where other days have hours, a blank day is shut."""
    if not (days := [each for each in table.fields if each.column in DAYS_HOURS]):
        return table
    names = [weekdays.SHORT_NAMES[DAYS_HOURS.index(each.column)] for each in days]

    def joined(cells: Sequence[Cell]) -> Cell:
        given = [(day, x) for day, x in zip(names, cells, strict=True) if not (x in NOTHING or time_ranges.is_shut(x))]
        return "; ".join(f"{day} {time_ranges.whole_day_as_range(cell)}" for day, cell in given)

    cells = [joined(row) for row in zip(*(each.cells for each in days), strict=True)]
    return swapped(table, days, Field(HOURS, cells, heading=days[0].heading))


def _position(cell: Cell) -> tuple[Cell, Cell]:
    text = text_of(cell)
    if position := position_in(cell):
        return round(position[0], 7), round(position[1], 7)
    if text.replace(" ", "") == "0,0":
        return 0.0, 0.0
    if is_link(text):
        raise ValueError("This link holds no position. Open it, and copy the long address from the browser.")
    raise ValueError("This is not a position. Write it as -6.2088, 106.8456.")


def _one_stretch(cell: Cell) -> list[Stretch]:
    if len(found := time_ranges.stretches_of(cell)) > 1 or found[0].days:
        raise ValueError("Only one range of times can stand here, as 08:00-12:00.")
    return found


def _by_stretch(table: Table, hours: Field, found: list[list[Stretch]], indices: Sequence[int]) -> Table:
    """Rows of opening hours: one for each stretch of the rows at ``indices``."""
    pairs = [(at, stretch) for at in indices for stretch in found[at]]
    fields = [each._replace(cells=[each.cells[at] for at, _ in pairs]) for each in table.fields if each is not hours]
    ends = {"opens": [x.start or "00:00" for _, x in pairs], "closes": [x.end or "24:00" for _, x in pairs]}
    made = (
        Field(column_of(OpeningHours, a), [*cells])
        for a, cells in (ends | {"days": [x.days for _, x in pairs]}).items()
    )
    return swapped(replace(table, rows=[table.rows[at] for at, _ in pairs], fields=fields), [], *made)


def _with_date(table: Table, findings: Findings) -> Table:
    """Fall back on the spare date, and take a range of times that follows the date for the order's window."""
    if not (dates := fields_of(table, "date")):
        return table
    date = dates[0]
    if len(dates) > 1:
        if lacking := [at for at, cell in enumerate(date.cells) if cell == "" and dates[1].cells[at] != ""]:
            message = f'Where "{date.heading}" is blank, as here, "{dates[1].heading}" is taken for the delivery day.'
            findings.warn(message, table.name, table.rows[lacking[0]])
        date = date._replace(cells=first_of([date.cells, dates[1].cells]), clues=tuple(set(dates[1].cells)))
        table = swapped(table, dates, date)
    cut = {cell: parts for cell in set(date.cells) if (parts := time_ranges.after_date(cell))}
    if not cut:
        return table
    columns = (date, *(Field(column_of(Order, end), []) for end in ("earliest", "latest")))
    split = [cut.get(cell, (cell, "", "")) for cell in date.cells]
    return swapped(table, [date], *(each._replace(cells=[x[at] for x in split]) for at, each in enumerate(columns)))


def _joined(columns: Sequence[list[Cell]], between: str) -> list[Cell]:
    return [between.join(filter(None, map(text_of, cells))) for cells in zip(*columns, strict=True)]


def _with_name(table: Table) -> Table:
    attribute = "store" if table.kind is Order else "name"
    names, people = fields_of(table, attribute), fields_of(table, "first_name", "last_name")
    if not people and len(names) < 2:
        return table
    persons = (_joined([x.cells for x in sorted(own, key=lambda x: x.column.attribute)], " ") for own in _sides(people))
    cells = first_of([*(each.cells for each in names), *persons])
    return swapped(table, [*names, *people], Field(column_of(table.kind, attribute), cells))


def _sides(fields: Sequence[Field]) -> list[list[Field]]:
    """Those that count first, and the spare ones, where there are any."""
    return [own for is_spare in (False, True) if (own := [each for each in fields if each.is_spare == is_spare])]


def _with_address(table: Table) -> Table:
    parts = [each for each in table.fields if each.column.attribute in _PARTS]
    if all(each.column.attribute == "address" and not each.is_spare for each in parts):
        return table
    sides = []
    for own in _sides(parts):
        # The street and its number stay in the file's order.
        own.sort(key=lambda each: max(_PARTS.index(each.column.attribute), 1))
        kinds, rows = [each.column.attribute for each in own], list(zip(*(x.cells for x in own), strict=True))
        texts = {cells: _address(kinds, cells) for cells in set(rows)}
        sides.append([texts[cells] for cells in rows])
    return swapped(table, parts, Field(column_of(table.kind, "address"), first_of(sides)))


def _address(attributes: Sequence[str], cells: Sequence[Cell]) -> Cell:
    """ "Mill Lane 4, Leeds LS1 4AP". A part that the street's own cell ends with, or lists, is not said again."""
    text, before = "", ""
    for attribute, cell in zip(attributes, cells, strict=True):
        part = text_of(cell).lstrip("'")  # Shopify keeps a postcode's zeros so
        is_said = f" {fold(part)} " in f" {fold(text.partition(',')[2]).replace(',', ' ')} "
        is_said = is_said or (attribute != "house_number" and fold(text).endswith(f" {fold(part)}"))
        if part not in NOTHING and not is_said:
            is_close = {before, attribute} in ({"address", "house_number"}, {"town", "postcode"})
            text, before = text + (" " if is_close else ", ") * bool(text) + part, attribute
    return text

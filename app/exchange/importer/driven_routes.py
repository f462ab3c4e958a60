"""Parses the routes that are driven today: a table with a row for each stop, or text with a line for each trip.

In a table, a blank vehicle, trip or date is forward filled. Names and codes are resolved against the project.
"""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from app.exchange.cells.grid import TOP_ROWS, Cell, Row, cell_at, filled, text_of
from app.exchange.cells.table import Findings
from app.exchange.detection.table_detection import Sheet, every_sheet, pasted_sheet
from app.exchange.importer.references import Directory
from app.exchange.parsing.datetimes import date_readings
from app.exchange.parsing.words import gist, listed
from app.records.dataset import Dataset
from app.records.delivery import Depot, Store, Vehicle
from app.records.faults import Fault, InputError
from app.records.record import fold
from app.records.relations.references import numbered
from app.records.results.plan import DrivenTrip

MOST_ROWS = 200_000

_HEADINGS = {
    "vehicle": "vehicle,vehicle name,vehicles,truck,van,lorry,kendaraan",
    "trip": "trip,trip number,trip no,route,run,round,rit",
    "store": "store,store name,stores,customer,customer name,shop,outlet,store code,customer code,code,toko",
    "stop": "stop,stop number,stop no,sequence,seq,position,order,urutan",
    "date": "date,day,delivery date,tanggal",
}
_TRIP = re.compile(r",\s*trip\s*(\d+)$", re.IGNORECASE)
_MOST_FAULTS = 50
_LONGEST_NAME = 2000


def read_routes(path: Path, data: Dataset, date: dt.date) -> tuple[list[DrivenTrip], list[str]]:
    """The trips in a CSV file or a workbook, and any warnings. Raises InputError.

    ``data`` has the vehicles, stores and depots that may be named. Rows dated other than ``date`` are passed over.
    """
    if not path.is_file():
        raise InputError(Fault("There is no such file.", str(path)))
    findings = Findings()
    sheets = every_sheet([path], findings)
    if findings.faults:
        raise InputError(findings.faults)
    tables = [(sheet, found) for sheet in sheets if (found := _header(sheet))]
    if not tables:
        raise InputError(Fault("No routes were found. They need the columns vehicle and store.", path.name))
    sheet, header = min(tables, key=lambda pair: gist(pair[0].title) not in ("routes", "stops"))
    return _from_table(sheet, *header, _Reader(data), date), findings.warnings


def typed_routes(text: str, data: Dataset, date: dt.date) -> list[DrivenTrip]:
    """The trips in lines such as "Van 2: Elm Grocer; Ivy Grocer", or in cells pasted with their headings.

    ``data`` and ``date`` are as for ``read_routes``. Raises InputError.
    """
    reader = _Reader(data)
    if "\t" in text and (header := _header(sheet := pasted_sheet(text))):
        return _from_table(sheet, *header, reader, date)
    for number, line in enumerate(text.splitlines(), 1):
        place = Fault("", f"Line {number}")
        if line.strip():
            marks = [found.start() for found in re.finditer(r"[:\t]", line[:_LONGEST_NAME])]
            cut = next((at for at in marks if reader.vehicle(line[:at].strip())), marks[0] if marks else None)
            if cut is None:
                reader.faults.append(replace(place, message="Write the vehicle, a colon, and then its stores."))
            else:
                stores = [(name, replace(place, value=name)) for name in reader.names_in(line[cut + 1 :])]
                reader.add(line[:cut].strip(), replace(place, value=line[:cut].strip()), stores)
    return reader.result()


def as_text(trips: Sequence[DrivenTrip]) -> str:
    """The trips with a line for each, in the form that ``typed_routes`` reads."""
    several = {trip.vehicle for trip in trips if trip.number > 1}
    return "\n".join(
        f"{trip.vehicle}{f' (no. {trip.number})' if trip.vehicle in several else ''}: {'; '.join(trip.stores)}"
        for trip in trips
    )


def _header(sheet: Sheet) -> tuple[int, dict[str, int]] | None:
    """The row of the headings, and the position of each."""
    for at, row in enumerate(sheet.grid.rows[:TOP_ROWS]):
        gists = [gist(text_of(cell)[:100]) for cell in row]
        found = {
            name: gists.index(word)
            for name, words in _HEADINGS.items()
            if (word := next((word for word in listed(words) if word in gists), None))
        }
        if "vehicle" not in found and "trip" in found:  # as in an exported plan, whose trips are named by vehicle
            found["vehicle"] = found.pop("trip")
        if {"vehicle", "store"} <= found.keys():
            return at, found
    return None


@dataclass
class _Rows:
    """The rows of one trip: where its vehicle is first written, and each call's number, store and cell."""

    first: Fault
    calls: list[tuple[float, str, Fault]] = field(default_factory=list)


def _from_table(
    sheet: Sheet, header: int, columns: dict[str, int], reader: "_Reader", date: dt.date
) -> list[DrivenTrip]:
    """A blank vehicle, trip or date is the one above."""
    rows = sheet.grid.rows
    if len(rows) > MOST_ROWS:
        raise InputError(Fault(f"Routes may have {MOST_ROWS:,} rows; here are {len(rows):,}.", sheet.name))

    def cell(row: Row, name: str) -> Cell:
        return cell_at(row, columns[name]) if name in columns else ""

    trips: dict[tuple[object, float | str], _Rows] = {}
    trip_is_named: dict[object, bool] = {}
    vehicle = trip = ""
    is_today = True
    for number, row in enumerate(rows[header + 1 :], header + 2):
        place = {name: Fault("", sheet.name, number, name, text_of(cell(row, name))) for name in _HEADINGS}
        if row == rows[header] or not any(each.value for each in place.values()):
            continue
        if sheet.grid.separator and filled(row)[-1] >= len(rows[header]):
            message = "This row has more cells than the header. Put a name with the separator in quotation marks."
            reader.faults.append(Fault(message, sheet.name, number))
        if place["vehicle"].value and place["vehicle"].value != vehicle:
            vehicle, trip = place["vehicle"].value, ""
        trip = place["trip"].value or trip
        try:
            is_today = _is_on(cell(row, "date"), date) if place["date"].value else is_today
        except ValueError as error:
            if place["store"].value:  # else it is a total, or a remark
                reader.faults.append(replace(place["date"], message=str(error)))
        if not is_today or not place["store"].value:
            continue
        order = _number(place["stop"].value or "")
        if "stop" in columns and order is None:
            reader.faults.append(replace(place["stop"], message="This must be the stop's number in its trip."))
        label = _TRIP.search(vehicle)
        driver: object = reader.vehicle(vehicle) or vehicle
        key = driver, _trip_name(trip or (label[1] if label else "1"))
        if isinstance(key[1], str) != trip_is_named.setdefault(key[0], isinstance(key[1], str)):
            reader.faults.append(replace(place["trip"], message="Give each of a vehicle's trips a number, or none."))
        own = trips.setdefault(key, _Rows(replace(place["vehicle"], value=vehicle)))
        if order is not None and any(order == other for other, _, _ in own.calls[-200:]):
            message = "This vehicle has that stop number already. Tell its trips apart in a column named trip."
            reader.faults.append(replace(place["stop"], message=message))
        own.calls.append((order or 0, place["store"].value, place["store"]))
    turn = {each: at for at, each in enumerate(trip_is_named)}
    for key in sorted(trips, key=lambda key: (turn[key[0]], 0 if isinstance(key[1], str) else key[1])):
        own = trips[key]
        reader.add(own.first.value or "", own.first, [call[1:] for call in sorted(own.calls, key=lambda call: call[0])])
    if not trips and not reader.faults:
        raise InputError(Fault(f"There are no stops here{f' for {date}' if 'date' in columns else ''}.", sheet.name))
    return reader.result()


def _is_on(cell: Cell, date: dt.date) -> bool:
    readings = set(date_readings(cell).values())
    if date in readings and len(readings) > 1:
        raise ValueError(f"This could be read in two ways. Write the dates as {date}.")
    return date in readings


def _trip_name(text: str) -> float | str:
    number = _number(text)
    return fold(text) if number is None else number


def _number(text: str) -> float | None:
    return float(text.replace(",", ".")) if re.fullmatch(r"\d{1,9}(?:[.,]\d{0,9})?", text) else None


class _Reader:
    """Turns names into trips, and gathers what is wrong with them."""

    def __init__(self, data: Dataset) -> None:
        self._vehicles, self._stores, self._depots = (Directory(data[kind]) for kind in (Vehicle, Store, Depot))
        self._fleet = ", ".join(vehicle.name for vehicle in data[Vehicle][:10])
        self._trips: list[DrivenTrip] = []
        self.faults: list[Fault] = []

    def vehicle(self, text: str) -> tuple[str, int] | None:
        """ "Van 2" is the second of the vehicles called Van, unless one is called just that."""
        for label in (text, _TRIP.sub("", text)) if len(text) < _LONGEST_NAME else ():
            if found := numbered(label, self._vehicles.find):
                return found[0], found[1] or 1
        return None

    def names_in(self, text: str) -> Iterator[str]:
        """Names are parted by semicolons, tabs or commas, unless the mark belongs to a name."""
        parts = re.split(r"([;,\t])", text)
        at = 0
        while at < len(parts):
            joined = ((end, "".join(parts[at:end]).strip()) for end in range(min(at + 9, len(parts)), at, -2))
            end, name = next((pair for pair in joined if self._is_place(pair[1])), (at + 1, parts[at].strip()))
            at = end + 1
            if name:
                yield name

    def add(self, label: str, place: Fault, calls: Sequence[tuple[str, Fault]]) -> None:
        """A depot among the stores ends one trip and starts the next."""
        if not (vehicle := self.vehicle(label)):
            cause = "There is no such vehicle." if label else "The vehicle is missing."
            self.faults.append(replace(place, message=f"{cause} There are: {self._fleet}."))
        trips: list[list[tuple[str, Fault]]] = [[]]
        for text, where in calls:
            if store := self._stores.find(text):
                trips[-1].append((store, where))
            elif self._depots.find(text):
                trips.append([])
            else:
                self.faults.append(replace(where, message="There is no store with this name or code."))
        if vehicle:
            self._trips += [DrivenTrip(*vehicle, *zip(*trip, strict=True)) for trip in trips if trip]

    def result(self) -> list[DrivenTrip]:
        if self.faults:
            raise InputError(self.faults[:_MOST_FAULTS])
        return self._trips

    def _is_place(self, text: str) -> bool:
        return bool(self._stores.find(text) or self._depots.find(text))

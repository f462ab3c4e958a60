"""A streaming pre-scan of a sheet's XML, for its extent, error cells and hidden rows, before python-calamine reads it.

That library allocates the whole rectangle between the farthest cells, and reads an error or a formula that was never
calculated as a blank. The formats are SpreadsheetML (ECMA-376) for xlsx, and OpenDocument for ods.
"""

import re
import zipfile
from collections.abc import Iterator, Sequence
from html import unescape
from typing import NamedTuple
from xml.etree import ElementTree
from xml.parsers import expat

from app.exchange.cells import limits

_CHUNK = 4_000_000
_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
# Without a cell past column Z or row 699,999, a sheet is within the limits, and need not be measured.
_FAR = re.compile(rb'r="[A-Z](?:[A-Z]|[7-9]\d{5}|\d{7})')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d{1,9})"')
_ERROR = re.compile(rb"<(?:\w+:)?v>(#[^<]{1,20})<")
_UNCALCULATED = re.compile(rb"<(?:\w+:)?f\b[^>]*>([^<]*)</(?:\w+:)?f>(?:<(?:\w+:)?v ?/>|<v></v>)?</")


class SheetScan(NamedTuple):
    """The ``rows`` and ``columns`` up to a sheet's farthest filled cells, and the cells that the library would lose."""

    rows: int  # 0 if the sheet is too small to matter
    columns: int
    hidden: dict[tuple[int, int], str]  # what a cell holds that would be read as blank, by row and column from 0
    hidden_rows: Sequence[int] = ()  # those that a spreadsheet does not show, from 0


def scan_ods(archive: zipfile.ZipFile) -> dict[str, SheetScan]:
    """Scan every sheet, by name, as the library reads them all at once. An archive of another format has none."""
    scans: dict[str, SheetScan] = {}
    unseen: dict[str, list[int]] = {}
    sheet, row, height, column = "", 0, 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, row, height, column
        if tag == "table:table":
            sheet, row, height = attributes.get("table:name", ""), 0, 0
            scans[sheet] = SheetScan(0, 0, {})
        elif tag == "table:table-row":
            row, height, column = row + height, int(attributes.get("table:number-rows-repeated", 1)), 0
            if attributes.get("table:visibility", "visible") != "visible":
                unseen.setdefault(sheet, []).extend(range(row, row + min(height, limits.COLUMNS)))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if attributes.get("calcext:value-type") == "error":
                scans[sheet].hidden[row, column] = "#ERROR!"
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                scans[sheet] = SheetScan(row + height, max(column, scans[sheet].columns), scans[sheet].hidden)

    if "content.xml" in archive.namelist():
        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        with archive.open("content.xml") as file:
            parser.ParseFile(file)
    return {name: scan._replace(hidden_rows=unseen.get(name, ())) for name, scan in scans.items()}


def scan_xlsx(archive: zipfile.ZipFile, sheet: str) -> SheetScan:
    """Scan the sheet of this name. An archive of another format gives an empty scan."""
    rows, columns, hidden, reaches_far = 0, 0, {}, False
    hidden_rows: list[int] = []
    for chunk in _chunks(archive, sheet):
        if b'hidden="1"' in chunk or b'hidden="true"' in chunk:
            hidden_rows += [int(number) - 1 for number in _HIDDEN_ROW.findall(chunk)]
        reaches_far = reaches_far or bool(_FAR.search(chunk))
        for cell in _FILLED.finditer(chunk) if b't="e"' in chunk or b"f>" in chunk else ():
            place = int(cell[2]) - 1, _column_number(cell[1]) - 1
            if b't="e"' in cell[0]:
                error = _ERROR.search(chunk, cell.end(), cell.end() + 10_000)
                hidden[place] = error[1].decode(errors="replace") if error else "#N/A"
            elif b't="str"' not in cell[0] and (formula := _UNCALCULATED.match(chunk, cell.end())):
                hidden[place] = "=" + unescape(formula[1].decode(errors="replace"))
    for chunk in _chunks(archive, sheet) if reaches_far else ():
        if cells := _FILLED.findall(chunk):
            names, numbers = map(set, zip(*cells, strict=True))
            rows, columns = max(rows, *map(int, numbers)), max(columns, *map(_column_number, names))
            if rows * columns > limits.CELLS:
                break
    return SheetScan(rows, columns, hidden, hidden_rows)


def _column_number(name: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(name)))


def _chunks(archive: zipfile.ZipFile, sheet: str) -> Iterator[bytes]:
    """A sheet's XML in pieces that end between rows."""
    if not (part := _part_of(archive, sheet)):
        return
    with archive.open(part) as file:
        rest = b""
        while more := file.read(_CHUNK):
            whole, mark, rest = (rest + more).rpartition(b"row>")
            yield whole + mark
        yield rest


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str | None:
    if "xl/workbook.xml" not in archive.namelist():
        return None
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for entry in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if entry.get("name") == sheet:
            target = next((targets[link] for key, link in entry.items() if key.endswith("}id")), "")
            return target[1:] if target.startswith("/") else f"xl/{target}"
    return None

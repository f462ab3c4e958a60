"""Record linkage for the tables with a key: which of the project's rows a row of a file is.

A store or a product is known by its code if it has one, and else by its name. Stores of one name that differ in code or
address are different stores. Any other row is known by its key.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any

from app.exchange.cells.table import Findings, Table
from app.exchange.importer.references import Directory
from app.records.columns import Kind
from app.records.delivery import Product, Store
from app.records.faults import Fault
from app.records.namesakes import may_be_one, plain_name, same_address
from app.records.record import Record, fold
from app.records.relations.integrity import key_of

Fields = dict[str, Any]

CODED = (Store, Product)

_FIRST_COUNTS = ("contact", "phone", "email")  # each order of a store may give its own


class Matcher:
    """Finds each of the project's ``rows`` at most once, so that a row which a file repeats is refused as a repeat."""

    def __init__(self, table: Table, rows: Sequence[Record], findings: Findings) -> None:
        self._table, self._findings = table, findings
        self._by_key = {key_of(row): row for row in rows}
        self._taken: set[int | None] = set()
        coded = rows if table.kind in CODED else ()
        self._directory = Directory(coded)
        self._namesakes: dict[str, list[Record]] = defaultdict(list)
        for row in coded:
            for name in {fold(plain_name(row)), fold(getattr(row, "name", ""))}:
                self._namesakes[name].append(row)

    def take(self, fields: Fields) -> Record | None:
        """The row that these fields are about, or None for a new one."""
        kind = self._table.kind
        if kind in CODED:
            old = self._coded(fields)
        else:
            old = self._by_key.get(tuple(fold(v) if isinstance(v, str) else v for v in map(fields.get, kind.key)))
        if old is None or old.id in self._taken:
            return None
        self._taken.add(old.id)
        return old

    def _coded(self, fields: Fields) -> Record | None:
        if name := self._directory.by_code(fields.get("code") or ""):
            return self._by_key[(fold(name),)]
        folded, given = fold(fields["name"] or ""), SimpleNamespace(**fields)
        alike = [row for row in self._namesakes.get(folded, ()) if may_be_one(row, given)]
        if not alike and not fields.get("code"):  # the same street, now with its town
            whole, namesakes = fold(fields.get("address") or ""), self._namesakes.get(folded, ())
            alike = [row for row in namesakes if whole.startswith(fold(f"{getattr(row, 'address', '')},"))]
        if len(alike) > 1:
            address = fields.get("address")
            closer = [x for x in alike if address and same_address(getattr(x, "address", None) or "", address)]
            alike = closer or [row for row in alike if key_of(row) == (folded,)] or alike
        if len(alike) > 1:
            cause = f"{len(alike)} {self._table.kind.noun}s have this name. Give its code or address too."
            self._findings.faults.append(Fault(cause, self._table.name, fields["row"], "name", fields["name"]))
        return alike[0] if alike else None


def once_each(table: Table, rows: Iterator[Fields], findings: Findings) -> Iterator[tuple[Fields, list[int]]]:
    """Make one of the rows about one record, with their numbers. They may leave out what another gives, but no more."""
    assert table.names is not None
    namesakes: dict[Hashable, list[tuple[Fields, list[int]]]] = defaultdict(list)
    found: list[tuple[Fields, list[int]]] = []
    told: set[Hashable] = set()
    for index, fields in enumerate(rows):
        own = namesakes[fold(fields[table.names.column.attribute] or "") or fields["row"]]
        at = next((at for at in reversed(range(len(own))) if _is_same(table, own[at][0], fields)), None)
        if at is None:
            found.append((fields, []))
        own.append(found[-1] if at is None else own.pop(at))  # a row that says less is about the one before it
        first, numbers = own[-1]
        numbers.append(fields["row"])
        for field in table.fields if first is not fields else ():
            attribute = field.column.attribute
            old, new = first[attribute], fields[attribute]
            if field.column.kind is Kind.NAMES:
                first[attribute] = tuple(dict.fromkeys(old + new))
            elif old is None:
                first[attribute] = new
            elif new in (None, old) or field is table.names or (attribute == "address" and same_address(old, new)):
                continue
            elif (first["row"], attribute) not in told and attribute not in _FIRST_COUNTS:
                told.add((first["row"], attribute))
                cause = f'Row {first["row"]} has "{field.column.spell(old)}" for the same {table.kind.noun}.'
                findings.faults.append(table.fault(index, field, cause))
    yield from found


def _is_same(table: Table, one: Fields, other: Fields) -> bool:
    is_alike = one.get("code") == other.get("code") and one.get("address") == other.get("address")
    return is_alike or table.kind not in CODED or may_be_one(SimpleNamespace(**one), SimpleNamespace(**other))

"""What has changed since a plan was made, in words: the difference between its basis and the day's."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from app.records import display
from app.records.columns import NUMERIC, Column, Kind
from app.records.dataset import Dataset
from app.records.dated.orders import DONE, Order, number_key
from app.records.days.basis import NAMED, basis_of, by_name, distances_between, names_of
from app.records.days.day import closed_days, lines_on
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.loads import Load
from app.records.record import Record, column_of, columns_of
from app.records.results.basis import TERMS, Basis, Facts, Line, Names
from app.records.results.plan import Plan
from app.records.settings import Settings

_POSITION = ("latitude", "longitude", "x_km", "y_km")
_FATES = {"on_hold": "is on hold", "cancelled": "is cancelled"}
_MOST_SAID_OF_A_PRODUCT = 2


def changes_to(plan: Plan, data: Dataset) -> list[str]:
    """A sentence for each change that bears on the plan, such as "Elm Grocer: 4 more Flour"; orders come first.

    A line that was delivered or has failed is no change. To a plan that is past, only its orders can be.
    """
    before, date, of_orders_only = plan.basis, plan.date, plan.is_past
    if not (before and date):
        return []
    lines = lines_on(data, date)
    if date in closed_days(data):
        stores = sorted({line.store for line in lines if line.status == "open" and line.is_for_something})
        return [f"{store}: an order has come since the day was closed" for store in stores]
    planned = {(line.store, line.number, line.product) for line in before.lines}
    names = {table: before.names.get(table, {}) | own for table, own in names_of(data).items()}
    keys = by_name(names_of(data))
    reopened = [
        line.changed(status="open")
        if line.status in DONE
        and (keys[Store.table][line.store], line.number or "", keys[Product.table].get(line.product or "", ""))
        in planned
        else line
        for line in lines
    ]
    now = basis_of(data.with_orders(days=[date]).with_rows(Order, reopened), date)
    fates = {(line.store, number_key(line.number or "")): line.status for line in lines if line.status in _FATES}
    found = list(_of_orders(before.lines, now.lines, names, fates, of_orders_only))
    if not of_orders_only:
        found += _of_rows(before, now, names)
        is_gone = any(before.rows[kind.table].keys() - keys[kind.table].values() for kind in (Depot, Store))
        if not is_gone and distances_between(data, before.rows) != before.distances:
            found.append("Typed distances have changed")
        if not before.is_whole and not found:
            found.append("Something had changed before the project was brought to this version of Kunang")
    return found


def _of_orders(
    before: Sequence[Line], now: Sequence[Line], names: Names, fates: dict[tuple[str, str], str], keeps_loads: bool
) -> Iterator[str]:
    orders: dict[tuple[str, str], tuple[list[Line], list[Line]]] = defaultdict(lambda: ([], []))
    for side, lines in enumerate((before, now)):
        for line in lines:
            orders[names[Store.table][line.store], number_key(line.number)][side].append(line)
    reloaded: dict[str, list[str]] = defaultdict(list)  # by product, the sentences on a new load for the same quantity
    for (store, key), (old, new) in sorted(orders.items()):
        if old == new:
            continue
        number = (old or new)[0].number
        order = f"order {number}" if number else "its order"
        if not old:
            yield f"{store}: {f'new order {number}' if number else 'a new order'}"
        elif not new:
            yield f"{store}: {order} {_FATES.get(fates.get((store, key), ''), 'is no longer on this day')}"
        else:
            said = list(_of_terms(old, new, order))
            for product, kind in sorted({(line.product, line.kind) for line in (*old, *new)}):
                own = [[line for line in side if (line.product, line.kind) == (product, kind)] for side in (old, new)]
                name = names[Product.table].get(product, "of its goods") + " to collect" * (kind == "return")
                if more := _quantity(own[1]) - _quantity(own[0]):
                    said.append(f"{display.number(abs(more), 6)} {'more' if more > 0 else 'less'} {name}")
                elif (text := _of_load(own[0], own[1])) and not (keeps_loads and product):
                    reloaded[name if product else store].append(f"{store}: {name if product else 'the load'} {text}")
                elif not text and not said and len(own[0]) != len(own[1]):
                    said.append(f"{name} is on other lines")
            yield from (f"{store}: {text}" for text in said)
    for name, sentences in reloaded.items():
        is_many = len(sentences) > _MOST_SAID_OF_A_PRODUCT
        yield from (
            [f"{name}: its load has changed in {display.count(len(sentences), 'order')}"] if is_many else sentences
        )


def _quantity(lines: Sequence[Line]) -> Decimal:
    return sum((Decimal(line.quantity) for line in lines), Decimal(0))


def _of_load(old: Sequence[Line], new: Sequence[Line]) -> str:
    loads = [sum((Load(*map(Decimal, line.load)) for line in side), Load()) for side in (old, new)]
    if loads[0] != loads[1]:
        was, now = (display.describe_load(load) or "nothing" for load in loads)
        return f"is now {now}, not {was}" if was != now else "has changed a little"
    if old and new and old[0].temperature_class != new[0].temperature_class:
        return f"is now {new[0].temperature_class or 'ordinary'} goods"
    return ""


def _of_terms(old: Sequence[Line], new: Sequence[Line], order: str) -> Iterator[str]:
    for at, column in enumerate(column_of(Order, name) for name in TERMS):
        blank = column.spell(column.default)
        was, now = (sorted({line.terms[at] if line.terms else blank for line in side}) for side in (old, new))
        if was != now:
            yield f"“{column.label}” of {order} is now {' and '.join(each or 'blank' for each in now)}"


def _of_rows(before: Basis, now: Basis, names: Names) -> Iterator[str]:
    for kind in (kind for kind in NAMED if kind is not Product):
        old, new = before.rows[kind.table], now.rows[kind.table]
        for key in sorted(old.keys() | new.keys(), key=names[kind.table].__getitem__):
            name = names[kind.table][key]
            if key in old and key in new:
                yield from (f"{name}: {text}" for text in _of_facts(kind, old[key], new[key], names))
            elif kind is Vehicle:
                yield f"{name} is {'available now' if key in new else 'no longer available'}"
    settings = before.rows[Settings.table][""], now.rows[Settings.table][""]
    yield from (f"Settings: {text}" for text in _of_facts(Settings, *settings, names))


def _of_facts(kind: type[Record], old: Facts, new: Facts, names: Names) -> Iterator[str]:
    if any(old.get(name) != new.get(name) for name in _POSITION):
        yield "its position has changed"
    if old.get("hours") != new.get("hours"):
        hours = new.get("hours", "its usual ones")
        yield "it is now shut on this day" if hours == "shut" else f"its hours on this day are now {hours}"
    if "next_hours" in old and "next_hours" in new and old["next_hours"] != new["next_hours"]:
        yield f"its hours on the next day, which a night shift meets, are now {new['next_hours']}"
    for column in columns_of(kind):
        if column.attribute not in _POSITION and old.get(column.attribute) != new.get(column.attribute):
            was, now = (_shown(column, facts.get(column.attribute), names) for facts in (old, new))
            yield f"“{column.label}” is now {now}, not {was}"


def _shown(column: Column, text: str | None, names: Names) -> str:
    if not (text := column.spell(column.default) if text is None else text):
        return "blank"
    if column.kind in (Kind.NAME, Kind.NAMES):
        return ", ".join(names[column.refers_to[0]].get(key, key) for key in text.split(";"))
    if column.kind is Kind.SHARE:
        return f"{display.exact((100 * Decimal(text)).normalize() + 0)}%"
    if column.kind in NUMERIC:
        return f"{display.exact(Decimal(text))} {column.unit}".strip()
    return text.replace("_", " ") if text in column.choices else text

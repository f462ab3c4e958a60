"""The parts of split orders: which quantities each has, which of how many it is, and its goods."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from app.planning.delivery.consignments import Consignment
from app.records.loads import DIMENSIONS, ZERO, Load
from app.records.results.stops import Goods, goods_key
from solvers.routing.checker import Report, holds
from solvers.routing.parts import part_of
from solvers.routing.problem import Problem, Quantities, Visit

_DECIMALS_OF_A_SHARE = 9


class Portion(NamedTuple):
    """Some ``quantities`` of the lines of a ``visit``, out of the ``whole``. ``serial`` orders it among the others."""

    visit: int
    quantities: Quantities
    whole: Quantities
    serial: int


Item = int | Portion  # what one call carries: a whole visit, by its index, or a part of one


class Division(NamedTuple):
    """The parts that a plan's trips have ``carried``, in the order of its calls, and all that is ``left`` unplanned."""

    carried: Sequence[Portion]
    left: Sequence[Item]


def visit_in(item: Item) -> int:
    """The index of its visit."""
    return item.visit if isinstance(item, Portion) else item


def call_of(item: Item) -> tuple[int, Quantities | None]:
    """As a solver's route has it."""
    return (item.visit, item.quantities) if isinstance(item, Portion) else (item, None)


def as_visit(problem: Problem, item: Item) -> Visit:
    """A visit of just these goods."""
    return part_of(problem.visits[visit_in(item)], call_of(item)[1])


def whole_of(visit: Visit) -> Quantities:
    """The quantities of all its lines."""
    return tuple(line.quantity for line in visit.lines)


def together(portions: Sequence[Portion]) -> Item:
    """Parts of one visit as one part, or as the visit if they are all of it."""
    first = min(portions, key=lambda each: each.serial)
    quantities = tuple(map(sum, zip(*(each.quantities for each in portions), strict=True)))
    return first.visit if quantities == first.whole else first._replace(quantities=quantities)


def pieces(problem: Problem, item: Item) -> Iterator[tuple[int, Quantities]]:
    """For each line that the item has some of: its index, and the quantities of a part that is one piece of it."""
    visit, quantities = call_of(item)
    quantities = quantities or whole_of(problem.visits[visit])
    for at, quantity in enumerate(quantities):
        if quantity:
            yield at, tuple(min(quantity, 1) if each == at else 0 for each in range(len(quantities)))


def division_of(problem: Problem, report: Report) -> Division:
    """That of a solver's plan. Parts are numbered by time, and lines that fit no vehicle are a part of their own."""
    calls = [call for route in report.routes for trip in route.trips for call in trip.calls if call.quantities]
    serials, counted = {}, Counter[int]()
    for at in sorted(range(len(calls)), key=lambda at: calls[at].starts):
        counted[calls[at].visit] += 1
        serials[at] = counted[calls[at].visit]
    carried = [
        Portion(call.visit, call.quantities or (), whole_of(problem.visits[call.visit]), serials[at])
        for at, call in enumerate(calls)
    ]
    rests, left = dict(report.left), list[Item]()
    for visit in report.unplanned:
        if visit not in rests:
            left.append(visit)
            continue
        rest = Portion(visit, rests[visit], whole_of(problem.visits[visit]), 0)
        too_large = {at for at, piece in pieces(problem, rest) if not _fits_somewhere(problem, visit, piece)}
        for wanted in (False, True):
            own = tuple(each if (at in too_large) == wanted else 0 for at, each in enumerate(rest.quantities))
            left += [rest._replace(quantities=own, serial=counted[visit] + 1 + wanted)] * any(own)
    return Division(carried, left)


def _fits_somewhere(problem: Problem, visit: int, quantities: Quantities) -> bool:
    part = part_of(problem.visits[visit], quantities)
    kinds = (kind for at, kind in enumerate(problem.vehicles) if kind.count and at in (part.allowed or [at]))
    return any(holds(problem, kind, part.load, part.cold, part.collect) for kind in kinds)


def consigned(consignments: Sequence[Consignment], division: Division) -> dict[Portion, Consignment]:
    """Each part with its own goods and number. A line's cash goes with the first part of it that is on a trip."""
    by_visit: dict[int, list[Portion]] = defaultdict(list)
    for portion in (*sorted(division.carried), *(each for each in division.left if isinstance(each, Portion))):
        by_visit[portion.visit].append(portion)
    found, carried = {}, set(division.carried)
    for visit, portions in by_visit.items():
        whole, serials = consignments[visit], sorted(each.serial for each in portions)
        numbers = {serial: number for number, serial in enumerate(serials, 1)}
        given = [ZERO] * len(whole.lines)
        for portion in sorted(portions, key=lambda each: (each not in carried, each.serial)):
            lines = []
            for at, (line, quantity) in enumerate(zip(whole.lines, portion.quantities, strict=True)):
                if quantity:
                    lines.append(line._replace(goods=_share(line.goods, given[at], Decimal(quantity))))
                    given[at] += quantity
            part = (numbers[portion.serial], len(portions)) if len(portions) > 1 else None
            found[portion] = replace(whole, lines=tuple(lines), part=part)
    return found


def _share(goods: Goods, before: Decimal, quantity: Decimal) -> Goods:
    """Loads are differences of running totals, so that the parts add up to the whole exactly."""
    if not goods.quantity or quantity == goods.quantity:
        return goods

    def up_to(amount: Decimal, reached: Decimal) -> Decimal:
        share = amount * reached / goods.quantity
        is_short = reached == goods.quantity or int(share.as_tuple().exponent) >= -_DECIMALS_OF_A_SHARE
        return share if is_short else Decimal(f"{share:.{_DECIMALS_OF_A_SHARE}f}")

    amounts = (getattr(goods.load, name) for name in DIMENSIONS)
    load = Load(*(up_to(amount, before + quantity) - up_to(amount, before) for amount in amounts))
    cash = None if before else goods.amount_due
    return replace(goods, quantity=quantity, load=load, amount_due=cash, is_continued=bool(before))


def quantities_of(whole: Consignment, goods: Iterable[Goods], free: Quantities) -> Quantities:
    """How much of each line of ``whole`` some ``goods`` of a saved plan are, and at most what is still ``free``.

    Each is matched with its own line, or else with those of its order and product.
    """
    taken, store = [ZERO] * len(free), whole.store.name
    for each in goods:
        wanted = each.quantity or Decimal(1)
        alike = [at for at, own in enumerate(whole.goods) if goods_key(store, own) == goods_key(store, each)]
        for at in sorted(alike, key=lambda at: _unlikeness(whole.goods[at], each)):
            amount = min(wanted, free[at] - taken[at])
            taken[at], wanted = taken[at] + amount, wanted - amount
    return tuple(taken)


def _unlikeness(line: Goods, part: Goods) -> tuple[bool, Decimal]:
    """Lines with no id, as a folder's are, are told apart by the load of one piece."""
    gaps = (
        abs(getattr(line.load, name) / (line.quantity or 1) - getattr(part.load, name) / (part.quantity or 1))
        for name in DIMENSIONS
    )
    return line.line != part.line, sum(gaps, ZERO)

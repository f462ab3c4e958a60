"""The parts of split visits, and a split plan as a plain one with a visit for each part."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_DOWN, Context, Decimal
from typing import NamedTuple

from solvers.routing.problem import Amount, Line, Problem, Quantities, Route, Visit

_SHARES = Context(prec=20, rounding=ROUND_DOWN)  # so that thirds of a load never add up to more than it


class Part(NamedTuple):
    """Some ``quantities`` of a ``visit``, or None for all of it."""

    visit: int
    quantities: Quantities | None


@dataclass(frozen=True)
class Divided:
    """A plan with each part as a visit of its own, to be checked, edited by hand and solved like any other.

    ``problem``: its visits keep their order, with the parts of one side by side. Nothing in it is split further.
    ``routes``: the same plan in that problem.
    ``parts``: what each of its visits is in the first problem. What a visit does not get is its last part.
    """

    problem: Problem
    routes: tuple[Route, ...]
    parts: tuple[Part, ...]

    def joined(self, routes: Iterable[Route]) -> tuple[Route, ...]:
        """Routes of the divided problem as routes of the first, as for ``start``."""
        return tuple(
            Route.of(route.vehicle, [[self.parts[at] for at in trip] for trip in route.trips], route.number)
            for route in routes
        )


def divided(problem: Problem, routes: Sequence[Route]) -> Divided:
    """Make a visit of each part that ``routes`` carry. They must carry nothing twice."""
    carried: dict[int, list[Quantities]] = defaultdict(list)
    for visit, quantities in (call for route in routes for trip in route.calls for call in trip):
        if quantities is not None:
            carried[visit].append(quantities)
    parts: list[Part] = []
    following = []  # for each visit, the index of its next part
    for index, each in enumerate(problem.visits):
        following.append(len(parts))
        given = carried.get(index, [])
        if given and any(rest := left_of(each, given)):
            given = [*given, rest]
        parts += [Part(index, quantities) for quantities in given] if len(given) > 1 else [Part(index, None)]

    def take(visit: int) -> tuple[int, None]:
        following[visit] += visit in carried
        return following[visit] - (visit in carried), None

    plain = tuple(Route.of(each.vehicle, [map(take, trip) for trip in each.trips], each.number) for each in routes)
    visits = tuple(part_of(problem.visits[visit], quantities) for visit, quantities in parts)
    return Divided(replace(problem, visits=visits, split="never"), plain, tuple(parts))


def part_of(visit: Visit, quantities: Quantities | None) -> Visit:
    """The visit with only these quantities of its lines. No courier takes a part."""
    if quantities is None:
        return visit
    lines = tuple(_portion(line, quantity) for line, quantity in zip(visit.lines, quantities, strict=True))

    def total(name: str) -> tuple[Amount, ...]:
        given = [amounts for line in lines if (amounts := getattr(line, name))]
        return tuple(sum(amounts[at] for amounts in given) for at in range(len(getattr(visit, name))))

    service = visit.service - sum(line.service for line in visit.lines) + sum(line.service for line in lines)
    load, cold, collect = map(total, ("load", "cold", "collect"))
    return replace(visit, load=load, cold=cold, collect=collect, service=service, lines=lines, courier=None)


def left_of(visit: Visit, parts: Sequence[Quantities]) -> Quantities:
    """The quantities of a visit that are in none of these parts."""
    return tuple(line.quantity - sum(part[at] for part in parts) for at, line in enumerate(visit.lines))


def pieces_of(line: Line) -> int:
    """Into how many pieces a line can be divided."""
    return math.ceil(line.quantity)


def is_in_pieces(lines: Sequence[Line], parts: Sequence[Quantities]) -> bool:
    """Whether parts that add up to these lines each hold something, and all in whole pieces."""
    broken = (sum(part[at] % 1 != 0 for part in parts) > (line.quantity % 1 != 0) for at, line in enumerate(lines))
    return all(any(part) and min(part) >= 0 for part in parts) and not any(broken)


def _portion(line: Line, quantity: Amount) -> Line:
    if quantity == line.quantity:
        return line

    def share(amounts: tuple[Amount, ...]) -> tuple[Amount, ...]:
        return tuple(_SHARES.divide(Decimal(amount * quantity), Decimal(line.quantity)) for amount in amounts)

    service = line.service * float(quantity) / float(line.quantity)
    return Line(
        quantity=quantity, load=share(line.load), cold=share(line.cold), collect=share(line.collect), service=service
    )

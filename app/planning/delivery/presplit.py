"""Split deliveries for algorithms that cannot choose the parts: a greedy division before the search.

Urgent stops get the roomiest vehicles, and the quantity of a line that fits is found by bisection.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from app.planning.delivery.consignments import refuse_too_many
from app.planning.delivery.portions import whole_of
from solvers.routing import Problem, Result, Route, check, solve
from solvers.routing.algorithms import ALGORITHMS
from solvers.routing.checker import Report, check_route, holds, may_split
from solvers.routing.parts import Divided, Part, part_of
from solvers.routing.problem import Amount, Quantities


def chooses_parts(algorithm: str) -> bool:
    """Whether the algorithm splits orders in its own search."""
    return "splitting" in ALGORITHMS[algorithm].supports


def solve_in_parts(
    problem: Problem, algorithm: str, *more: Any, start: Sequence[Route] | None = None, **named: Any
) -> Result:
    """``solve``, with its arguments. Stops that no vehicle holds are divided first, if the algorithm needs that."""
    if problem.split != "if_too_large" or chooses_parts(algorithm) or not any(each.lines for each in problem.visits):
        return solve(problem, algorithm, *more, start=start, **named)
    parts = [Part(visit, each) for visit, own in enumerate(greedy_parts(problem)) for each in own or (None,)]
    visits = tuple(replace(part_of(problem.visits[visit], quantities), lines=()) for visit, quantities in parts)
    plain = Divided(replace(problem, visits=visits, split="never"), (), tuple(parts))
    spare: dict[tuple[int, Quantities | None], list[int]] = defaultdict(list)
    for at, part in enumerate(parts):
        spare[part].append(at)
    start = start and [
        Route.of(r.vehicle, [[(spare[c].pop(), None) for c in trip if spare[c]] for trip in r.calls], r.number)
        for r in start
    ]
    result = solve(plain.problem, algorithm, *more, start=start, **named)

    def joined(report: Report) -> Report:
        trips = [[[(call.visit, None) for call in trip.calls] for trip in route.trips] for route in report.routes]
        routes = (Route.of(route.vehicle, own, route.number) for route, own in zip(report.routes, trips, strict=True))
        return check(problem, plain.joined(routes))

    return replace(
        result,
        routes=plain.joined(result.routes),
        report=joined(result.report),
        baseline=joined(result.baseline),
        cheapest=result.cheapest and joined(result.cheapest),
        stopped_by="converged" if result.proven_optimal else result.stopped_by,  # other divisions were not tried
    )


def greedy_parts(problem: Problem) -> list[list[Quantities]]:
    """For each visit its parts, or none if it stays whole. What the fleet has no trip left for is in no part."""
    trips_left, made = [kind.count * kind.max_trips for kind in problem.vehicles], 0
    parts: list[list[Quantities]] = [[] for _ in problem.visits]
    too_large = replace(problem, split="if_too_large")
    for visit in sorted(range(len(problem.visits)), key=lambda at: -problem.visits[at].priority):
        parts[visit] += _divided(problem, visit, trips_left) if may_split(too_large, visit) else ()
        refuse_too_many(made := made + max(len(parts[visit]), 1))
    return parts


def _divided(problem: Problem, visit: int, trips_left: list[int]) -> Iterator[Quantities]:
    """Fill the roomiest vehicles until one holds the rest. ``trips_left`` is by type, and is counted down."""
    alone = [check_route(problem, Route(at, (visit,))) for at, kind in enumerate(problem.vehicles) if kind.count]
    able = [call for call in alone if all(each.rule in ("load", "cabins") for each in call.violations)]
    types = [call.vehicle for call in sorted(able, key=lambda call: call.cost)]
    rest = whole = whole_of(problem.visits[visit])

    def filling(vehicle: int) -> Quantities:
        def has_room(quantities: Quantities) -> bool:
            part = part_of(problem.visits[visit], quantities)
            return holds(problem, problem.vehicles[vehicle], part.load, part.cold, part.collect)

        return _fill(rest, has_room)

    made = 0
    while any(rest) and (fillings := {each: filling(each) for each in types if trips_left[each]}):
        roomiest = max(
            fillings, key=lambda at: sum(float(a) / float(b) for a, b in zip(fillings[at], whole, strict=True))
        )
        if not any(taken := fillings[roomiest]):
            return
        rest = tuple(had - gone for had, gone in zip(rest, taken, strict=True))
        trips_left[roomiest] -= any(rest)  # the last part may share its trip
        refuse_too_many(made := made + 1)
        yield taken


def _fill(rest: Quantities, has_room: Callable[[Quantities], bool]) -> Quantities:
    """As much of each line in turn as fits."""
    taken: list[Amount] = [0] * len(rest)
    for at, quantity in enumerate(rest):
        taken[at] = quantity
        if quantity and not has_room(tuple(taken)):
            fits, too_many = 0, math.ceil(quantity)
            while too_many - fits > 1:
                taken[at] = middle = (fits + too_many) // 2
                fits, too_many = (middle, too_many) if has_room(tuple(taken)) else (fits, middle)
            taken[at] = fits
    return tuple(taken)

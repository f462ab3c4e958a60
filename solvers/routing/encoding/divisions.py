"""The stops of visits that may be split, and their lines in pieces. A fraction of a unit is a line of one piece."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from solvers.arrays import Array, Floats, Ints
from solvers.routing.checker import may_split
from solvers.routing.encoding.loads import Loads
from solvers.routing.encoding.matrices import ticks_up
from solvers.routing.kernels.layout import LINE, PART, ProblemData
from solvers.routing.parts import pieces_of
from solvers.routing.problem import Amount, Problem, Quantities, Visit

_SPARE_PARTS = 2  # beyond the loads of the smallest vehicle that a visit fills
_MOST_PARTS = 200  # of one visit
_MOST_STOPS = 5000  # with more, only the largest visits get spare parts, as the tables grow with the square


def most_parts(problem: Problem) -> Ints:
    """For each visit, into how many parts the search may divide it."""
    counts, fills = np.ones(len(problem.visits), np.int64), np.zeros((2, len(problem.visits)))
    trips = sum(each.count * min(each.max_trips, _MOST_PARTS) for each in problem.vehicles)
    for index, visit in enumerate(problem.visits if problem.split != "never" else ()):
        if may_split(problem, index):
            counts[index] = min(sum(map(pieces_of, visit.lines)), trips + 1, _MOST_PARTS)
            loads = list(_loads_filled(problem, visit)) or [0.0]
            fills[:, index] = min(loads), max(loads)
    least = np.minimum(counts, np.where(fills[0] > 1, np.ceil(fills[0]) + _SPARE_PARTS, 1)).astype(np.int64)
    spare = np.minimum(counts, np.maximum(np.ceil(fills[1]), 1) + _SPARE_PARTS).astype(np.int64) - least
    order = np.argsort(-fills[0], kind="stable")
    spare[order[least.sum() + np.cumsum(spare[order]) > _MOST_STOPS]] = 0
    return np.asarray(least + spare)


def _loads_filled(problem: Problem, visit: Visit) -> Iterator[float]:
    """How many times the goods fill each type of vehicle that may call and can take any of them."""
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.count and (visit.allowed is None or index in visit.allowed):
            cabins = vehicle.cabins * vehicle.cabin_volume
            pairs = [
                pair
                for each in (visit.load, visit.collect)
                if each
                for pair in zip(each, vehicle.capacity, strict=True)
            ]
            fills = [float(amount) / float(room) for amount, room in pairs if room]
            cold = zip(visit.cold, vehicle.compartments, strict=True)
            if cold_fills := [
                float(amount) / float(room + cabins) for amount, room in cold if amount and room + cabins
            ]:
                fills.append(sum(cold_fills))
            yield max(fills, default=0.0)


def _pieces(visit: Visit) -> list[tuple[int, int, Amount]]:
    """For each line as the kernels have it: the index of the visit's line, its pieces, and the quantity in one."""
    found: list[tuple[int, int, Amount]] = []
    for index, line in enumerate(visit.lines):
        found += [(index, math.floor(line.quantity), 1), (index, int(line.quantity % 1 > 0), line.quantity % 1)]
    return [each for each in found if each[1]]


def divisions_of(
    visits: Sequence[Visit], counts: Ints, nodes: int, loads: Loads, per_minute: float
) -> tuple[Array, Array, Floats]:
    """``parts``, ``lines`` and ``line_load`` of ProblemData, for visits that have so many stops each."""
    parts, firsts = np.zeros(nodes, PART), np.cumsum(counts) - counts
    parts["first"], parts["count"] = np.arange(nodes), 1
    lines, line_load, shares = list[tuple[int, float]](), [loads.of((), 0)], 0
    for index in np.flatnonzero(counts > 1).tolist():
        visit, count = visits[index], counts[index]
        own, pieces = parts[firsts[index] :][:count], _pieces(visit)
        own["first"], own["count"], own["line"], own["lines"] = firsts[index], count, len(lines), len(pieces)
        own["share"] = shares + len(pieces) * np.arange(count)
        own["service"] = ticks_up(np.array(visit.service - sum(line.service for line in visit.lines)), per_minute)
        given = [visit.lines[at] for at, _, _ in pieces]
        portions = [float(Decimal(many * size) / visit.lines[at].quantity) for at, many, size in pieces]
        line_load.append(loads.of(given, len(given)) * np.array(portions)[:, None])
        lines += [(pieces[at][1], line.service * portions[at] * per_minute) for at, line in enumerate(given)]
        shares += len(pieces) * count
    return parts, np.array(lines, LINE), np.concatenate(line_load)


def shares_of(day: ProblemData, stop: int) -> slice:
    """Where a stop's own are, among the shares."""
    part = day.parts[stop]
    return slice(part["share"], part["share"] + part["lines"])


def make_whole(day: ProblemData, shares: Ints, stops: Array) -> None:
    """Let each of these stops, which stand for their visits, carry all the goods."""
    for part in day.parts[stops][day.parts["count"][stops] > 1]:
        shares[part["share"] :][: part["count"] * part["lines"]] = 0
        shares[part["share"] :][: part["lines"]] = day.lines["pieces"][part["line"] :][: part["lines"]]


def whole_shares(day: ProblemData) -> Ints:
    """Those of a plan in which nothing is divided."""
    shares = np.zeros(day.parts["lines"].sum(), np.int64)
    make_whole(day, shares, np.unique(day.parts["first"]))
    return shares


def quantities_of(visit: Visit, shares: Ints) -> Quantities | None:
    """What a stop with these shares of the visit carries, or None if that is everything."""
    quantities: list[Amount] = [0] * len(visit.lines)
    for (index, _, size), many in zip(_pieces(visit), shares.tolist(), strict=True):
        quantities[index] += many * size if many else 0
    return None if quantities == [line.quantity for line in visit.lines] else tuple(quantities)


def pieces_in(visit: Visit, quantities: Quantities) -> list[int]:
    """The reverse of ``quantities_of``."""
    return [math.floor(quantities[at]) if size == 1 else int(quantities[at] % 1 > 0) for at, _, size in _pieces(visit)]

"""Loads and capacities in whole ticks, without the dimensions in which no vehicle can be full.

Goods that are collected have dimensions of their own. Where they share a trip with deliveries in any order, a third
dimension holds the most that is aboard at once, which only a route has.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from solvers.arrays import Floats
from solvers.routing.kernels.layout import NO_LIMIT
from solvers.routing.problem import Amount, Line, Problem, VehicleType, Visit


class _Column(NamedTuple):
    field: str  # of a visit or a line; "" for a peak
    dimension: int
    scale: Decimal  # ticks to a unit
    capacity: list[float]  # of each kind


class Loads:
    """The columns of ``ProblemData.demand`` for these kinds of vehicle."""

    def __init__(self, problem: Problem, vehicles: Sequence[VehicleType]) -> None:
        visits, mixed, apart = problem.visits, list[list[_Column]](), list[_Column]()
        for at in range(len(visits[0].load)):
            totals = {"load": sum(each.load[at] for each in visits)}
            totals["collect"] = sum(each.collect[at] for each in visits if each.collect)
            limits, total = [vehicle.capacity[at] for vehicle in vehicles], sum(totals.values())
            if any(limit is not None and limit < total for limit in limits):
                scale = _exact_scale(total)
                room = [NO_LIMIT if limit is None else math.floor(min(limit, total) * scale) for limit in limits]
                if all(totals.values()) and not problem.deliveries_first:
                    mixed.append([_Column(name, at, scale, room) for name in ("load", "collect", "")])
                else:
                    apart += [_Column(name, at, scale, room) for name, amount in totals.items() if amount]
        self._columns = [*(column for group in zip(*mixed, strict=True) for column in group), *apart]
        self.peaks, self.dimensions = len(mixed), len(self._columns)
        self.cold_scale = scale = _exact_scale(sum(volume for visit in visits for volume in visit.cold))
        for at in range(len(visits[0].cold)):
            room = [math.floor(vehicle.compartments[at] * scale) for vehicle in vehicles]
            self._columns.append(_Column("cold", at, scale, room))
        self.capacity = np.zeros((len(vehicles), len(self._columns)))
        for at, column in enumerate(self._columns):
            self.capacity[:, at] = column.capacity

    def of(self, goods: Sequence[Visit | Line], rows: int) -> Floats:
        """A row for each visit or line, and then empty ones."""
        demand = np.zeros((rows, len(self._columns)))
        for at, (field, dimension, scale, _) in enumerate(self._columns):
            amounts = (getattr(each, field, ()) for each in goods)
            demand[: len(goods), at] = [math.ceil(each[dimension] * scale) if each else 0 for each in amounts]
        return demand

    def scale(self, demand: Floats) -> Floats:
        """For each column, what makes the load of a typical one of these stops 1."""
        typical, peaks = demand.mean(axis=0), self.peaks
        typical[: 3 * peaks] = np.tile(typical[:peaks] + typical[peaks : 2 * peaks], 3)
        typical[self.dimensions :] = typical[self.dimensions :].sum()
        return np.asarray(1 / np.maximum(typical, 1.0))


def _exact_scale(total: Amount) -> Decimal:
    """The finest power of ten at which any sum of these loads is still exact in a float."""
    return Decimal(10) ** (13 - Decimal(total).adjusted())

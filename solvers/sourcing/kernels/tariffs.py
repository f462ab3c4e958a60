"""Cost evaluation for the kernels: piecewise prices, volume discounts, order costs and freight, in floats."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats, Ints
from solvers.bundle import Bundle
from solvers.compiling import inline

HUGE_COST = 1e300  # stands for infinity, but stays finite in sums and in products with 0


@dataclass(frozen=True, eq=False)
class Tariffs(Bundle):
    """The pieces of line i are those from ``pieces[i]`` up to ``pieces[i + 1]``, and likewise a supplier's tiers."""

    supplier: Ints
    pack: Ints
    low: Ints
    high: Ints
    pieces: Ints
    piece_low: Ints
    piece_terms: Floats  # base, price, bend
    tiers: Ints
    tier_terms: Floats  # from this value, this share is paid
    order_terms: Floats  # rate, order cost, truck cost, free freight from, minimum order value
    bulk: Ints  # by line: one of its parts, in thousandths of a unit. An order's units are counted so
    weight: Floats  # by line: of one part, in kg
    truck_capacity: Ints  # in thousandths of a unit
    truck_weight: Floats


def ints(values: Sequence[int]) -> Ints:
    return np.array(values, np.int64)


@inline
def goods_value(tariffs: Tariffs, line: int, quantity: int) -> float:
    """In the supplier's currency."""
    first, piece = tariffs.pieces[line], tariffs.pieces[line + 1] - 1
    if quantity <= 0 or piece < first:
        return 0.0
    while piece > first and tariffs.piece_low[piece] > quantity:
        piece -= 1
    terms = tariffs.piece_terms
    return float(terms[piece, 0] + (terms[piece, 1] - terms[piece, 2] * quantity) * quantity)


@inline
def under_minimum(tariffs: Tariffs, supplier: int, units: int, goods: float) -> float:
    """The value of goods that an order lacks, in the supplier's currency. No order lacks none."""
    return max(float(tariffs.order_terms[supplier, 4]) - goods * (1 + 1e-13) - 1e-9, 0.0) if units > 0 else 0.0


@inline
def landed_cost(tariffs: Tariffs, supplier: int, units: int, goods: float, weight: float) -> float:
    """Of a whole order, in the buyer's currency."""
    if units <= 0:
        return 0.0
    reached = goods * (1 + 1e-13) + 1e-9  # in floats, a value can fall just short of a threshold that it meets
    tier = tariffs.tiers[supplier + 1] - 1
    while tier > tariffs.tiers[supplier] and tariffs.tier_terms[tier, 0] > reached:
        tier -= 1
    terms = tariffs.order_terms
    cost = goods * tariffs.tier_terms[tier, 1] + terms[supplier, 1]
    if reached < terms[supplier, 3]:
        loads = max(units / tariffs.truck_capacity[supplier], weight / tariffs.truck_weight[supplier] - 1e-10)
        cost += terms[supplier, 2] * np.ceil(loads)
    return float(cost * terms[supplier, 0])

"""Piecewise prices and order terms as the flat arrays that the kernels read. Money is in the supplier's currency."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from solvers.sourcing.kernels.tariffs import HUGE_COST, Tariffs, ints
from solvers.sourcing.pieces import Line, tiers_of
from solvers.sourcing.problem import THOUSANDTHS, Terms


def tariffs_of(suppliers: Sequence[Terms], lines: Sequence[Line]) -> Tariffs:
    pieces = [piece for line in lines for piece in line.pieces]
    tiers = [tiers_of(terms) for terms in suppliers]
    orders = [(t.rate, t.order_cost, t.truck_cost, _free_from(t), t.min_order_value) for t in suppliers]
    return Tariffs(
        supplier=ints([line.supplier for line in lines]),
        pack=ints([line.pack for line in lines]),
        low=ints([line.low for line in lines]),
        high=ints([line.high for line in lines]),
        pieces=ints([0, *accumulate(len(line.pieces) for line in lines)]),
        piece_low=ints([piece.low for piece in pieces]),
        piece_terms=np.array([piece[2:] for piece in pieces], np.float64).reshape(-1, 3),
        tiers=ints([0, *accumulate(map(len, tiers))]),
        tier_terms=np.array([tier for each in tiers for tier in each], np.float64).reshape(-1, 2),
        order_terms=np.array(orders, np.float64).reshape(-1, 5),
        bulk=ints([THOUSANDTHS // line.parts for line in lines]),
        weight=np.array([line.weight for line in lines], np.float64),
        truck_capacity=ints([THOUSANDTHS * (terms.truck_capacity or 0) or 2**60 for terms in suppliers]),
        truck_weight=np.array([terms.truck_capacity_kg or HUGE_COST for terms in suppliers], np.float64),
    )


def _free_from(terms: Terms) -> float:
    if not terms.truck_cost:
        return 0.0
    return HUGE_COST if terms.free_freight_from is None else float(terms.free_freight_from)

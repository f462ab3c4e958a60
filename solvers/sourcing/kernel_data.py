"""Piecewise prices and order terms as the flat arrays that the kernels read. Money is in the supplier's currency."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from solvers.sourcing.kernels.tariffs import HUGE_COST, Tariffs, ints
from solvers.sourcing.pieces import Line, tiers_of
from solvers.sourcing.problem import Terms


def tariffs_of(suppliers: Sequence[Terms], lines: Sequence[Line]) -> Tariffs:
    pieces = [piece for line in lines for piece in line.pieces]
    tiers = [tiers_of(terms) for terms in suppliers]
    orders = [(terms.rate, terms.order_cost, terms.truck_cost, _free_from(terms)) for terms in suppliers]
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
        order_terms=np.array(orders, np.float64).reshape(-1, 4),
        truck_capacity=ints([terms.truck_capacity or 2**60 for terms in suppliers]),
    )


def _free_from(terms: Terms) -> float:
    if not terms.truck_cost:
        return 0.0
    return HUGE_COST if terms.free_freight_from is None else float(terms.free_freight_from)

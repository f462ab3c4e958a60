"""The restricted master problem of column generation: a convex mix of whole awards of each product.

It is a far tighter relaxation than the programme in ``orders``. Costs are in the buyer's currency.

An order is placed in one of its supplier's modes. There is one for each threshold of value that changes the discount or
the freight, and the first starts at the minimum order.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solvers.arrays import Floats
from solvers.linear.programme import Programme
from solvers.sourcing.kernels.tariffs import HUGE_COST
from solvers.sourcing.orders import truck_shares
from solvers.sourcing.pieces import Line, tiers_of
from solvers.sourcing.problem import Problem, Terms

Ranges = Mapping[int, tuple[float, float]]  # by column

_TRUCK = 1000.0  # what a full one counts in the rows of its loads


class Mode(NamedTuple):
    """A supplier's terms from one threshold on. ``start`` is in its currency, and the costs are in the buyer's."""

    supplier: int
    start: float  # the value of goods from which it holds
    price: float  # what the buyer pays for a unit of that value
    order_cost: float
    truck_cost: float


class Part(NamedTuple):
    """One line of a column: the units ordered in a mode, and their value in the supplier's currency."""

    line: int
    mode: int
    units: int
    goods: float


class MasterProblem(Programme):
    """Column m is mode m's switch, and row p is product p's. ``awards`` are the columns that have been added."""

    def __init__(self, problem: Problem, lines: Sequence[Line]) -> None:
        super().__init__()
        most: dict[int, float] = defaultdict(float)
        for line in lines:
            most[line.supplier] += line.most_goods
        self.modes = [mode for supplier in sorted(most) for mode in _modes_of(problem, supplier, most[supplier])]
        self.modes_of: dict[int, list[int]] = defaultdict(list)
        for mode in self.modes:
            self.modes_of[mode.supplier].append(self.switch(mode.order_cost))
        pairs = [(index, mode) for index, line in enumerate(lines) for mode in self.modes_of[line.supplier]]
        self.pairs = {pair: at for at, pair in enumerate(pairs)}  # the order of the prices
        self.awards: dict[tuple[Part, ...], int] = {}
        self.stakes: dict[int, float] = {}  # by the column of a switch or of trucks: roughly what money hangs on it
        self._pair_modes = np.array([mode for _, mode in pairs])
        self._spends: dict[int, int] = {}  # rows, by mode
        self._loads: tuple[dict[int, int], ...] = ({}, {})  # by count and by weight
        shares = [truck_shares(problem.suppliers[line.supplier], line) for line in lines]
        self._shares = [(_TRUCK * units, _TRUCK * weight) for units, weight in shares]
        self._pair_shares = np.array([self._shares[line] for line, _ in pairs])
        self._required: dict[int, int] = {}
        self._uses: dict[int, int] = {}  # rows, by pair

        # So that there is always a relaxation, a rule may be broken at a price that is worse than any way to keep it.
        dearest = max(line.most_goods * float(problem.suppliers[line.supplier].rate) for line in lines)
        big_m = 10 * (dearest + max(mode.order_cost + 10 * mode.truck_cost for mode in self.modes) + 1)
        needed = {line.product for line in lines if line.is_forced}
        for product, need in enumerate(problem.needs):
            self.row([(self.column(cost=big_m if need or product in needed else 0.0), 1)], 1, 1)
        for supplier, modes in self.modes_of.items():
            self.row(((mode, 1) for mode in modes), supplier in problem.required, 1)
            if supplier in problem.required:
                self._required |= dict.fromkeys(modes, self.row([(self.column(cost=big_m), 1)], low=1))
            for at in modes:
                self._add_mode(at, problem.suppliers[supplier])
        if problem.max_suppliers is not None:
            self.row(((mode, 1) for mode in range(len(self.modes))), high=problem.max_suppliers)

    def add(self, product: int, parts: tuple[Part, ...]) -> None:
        """Add a column: one whole award of a product, unless it is there already."""
        if parts in self.awards or not parts:
            return
        cost = sum(part.goods * self.modes[part.mode].price for part in parts)
        column = self.awards[parts] = self.column(cost=cost, whole=True)
        self.enter(product, column, 1)
        entries: dict[int, float] = defaultdict(float)  # two offers of one supplier share its rows
        for line, mode, units, goods in parts:
            pair = self.pairs[line, mode]
            if pair not in self._uses:
                self._uses[pair] = self.row([(mode, -1)], high=0)
            self.enter(self._uses[pair], column, 1)
            loads = ((rows, units * share) for rows, share in zip(self._loads, self._shares[line], strict=True))
            for rows, value in ((self._spends, goods), *loads, (self._required, 1)):
                if mode in rows:
                    entries[rows[mode]] += value
        for row, value in entries.items():
            self.enter(row, column, value)

    def hold(self, ranges: Ranges) -> None:
        """Keep these switches and truck counts within their ranges, and free the others."""
        taken = {mode.supplier for at, mode in enumerate(self.modes) if ranges.get(at, (0, 1))[0]}
        for at in self.stakes:
            usual = (0, self.modes[at].supplier not in taken) if at < len(self.modes) else (0, math.inf)
            self.lows[at], self.highs[at] = ranges.get(at, usual)

    def prices(self, duals: Floats) -> Floats:
        """For each pair of a line and a mode: the price on the value of its goods, on each unit, and once."""
        by_mode = np.array(
            [(mode.price, 0, 0 if self.highs[at] else HUGE_COST, 0) for at, mode in enumerate(self.modes)]
        )
        for place, rows in enumerate((self._spends, self._loads[0], self._required, self._loads[1])):
            by_mode[list(rows), place] -= duals[list(rows.values())]
        prices: Floats = by_mode[self._pair_modes, :3]
        prices[:, 1] = (by_mode[self._pair_modes, 1::2] * self._pair_shares).sum(axis=1)
        prices[list(self._uses), 2] -= duals[list(self._uses.values())]
        return prices

    def plain_duals(self) -> Floats:
        """Duals to start from: a load pays its share of a full truck, and nothing else is charged."""
        duals = np.zeros(self.rows)
        for rows in self._loads:
            for at, row in rows.items():
                duals[row] = -self.modes[at].truck_cost / _TRUCK / sum(at in each for each in self._loads)
        return duals

    def _add_mode(self, at: int, terms: Terms) -> None:
        mode, usual = self.modes[at], self.modes[self.modes_of[self.modes[at].supplier][0]]
        self.stakes[at] = 1e-6 + mode.order_cost + usual.truck_cost + mode.start * (usual.price - mode.price)
        if mode.start:
            self._spends[at] = self.row([(self.column(cost=2 * float(terms.rate)), 1), (at, -mode.start)], low=0)
        if mode.truck_cost:
            trucks = self.column(cost=mode.truck_cost, whole=True)
            self.stakes[trucks] = mode.truck_cost
            self.row([(trucks, 1), (at, -1)], low=0)
            for rows, capacity in zip(self._loads, (terms.truck_capacity, terms.truck_capacity_kg), strict=True):
                if capacity:
                    rows[at] = self.row([(trucks, -_TRUCK)], high=0)


def _modes_of(problem: Problem, supplier: int, most: float) -> list[Mode]:
    terms = problem.suppliers[supplier]
    rate, tiers, least = float(terms.rate), tiers_of(terms), float(terms.min_order_value)
    free_from = float(terms.free_freight_from) if terms.truck_cost and terms.free_freight_from is not None else math.inf
    return [
        Mode(
            supplier,
            start,
            rate * min(paid for reached, paid in tiers if reached <= start),
            rate * float(terms.order_cost),
            rate * float(terms.truck_cost) * (start < free_from),
        )
        for start in sorted({max(each, least) for each in (free_from, *dict(tiers))})
        if start <= max(most * (1 + 1e-12), least)
    ]

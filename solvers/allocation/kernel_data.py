"""An allocation problem as the piecewise lines and flat arrays that the kernels and the integer models read."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from solvers.allocation.feasibility import cells_of
from solvers.allocation.kernels.repair import repair_all
from solvers.allocation.kernels.state import PlanState, ProblemData
from solvers.allocation.problem import Problem
from solvers.arrays import Floats, Ints
from solvers.rng import new_rng
from solvers.sourcing.kernel_data import tariffs_of
from solvers.sourcing.kernels.tariffs import ints
from solvers.sourcing.pieces import Line, line_of

NO_LIMIT = 1e30

_CHANGES_A_LINE = 10  # more than one line's shift can make


class Packed:
    """``lines`` are the offers that can be ordered, by product and period; ``order`` has their places in the problem.

    ``fallback`` is a plan, as a quantity for each of the problem's offers. It must be valid before a search begins.
    """

    def __init__(self, problem: Problem, fallback: Sequence[int], seed: int) -> None:
        self.problem, self.terms = problem, [each.terms for each in problem.accounts]
        ceilings = problem.ceilings()
        self.order: list[int] = []
        self.lines: list[Line] = []
        starts = [0]
        for product, cells in enumerate(cells_of(problem)):
            for period, cell in enumerate(cells):
                for index in sorted(cell, key=lambda index: problem.supplies[index].offer.supplier):
                    line = line_of(problem.supplies[index].offer, 0, self._high(index, period, ceilings[product]))
                    if line.pieces:
                        self.order.append(index)
                        self.lines.append(line)
                starts.append(len(self.lines))
        self.market = self._market(starts, ceilings, fallback)
        orders, changes = len(problem.accounts), _CHANGES_A_LINE * (len(self.lines) + 2)
        self.state = PlanState(
            market=self.market,
            plan=self.market.fallback.copy(),
            wanted=self.market.fallback.copy(),
            aims=np.zeros(3),
            stock=self.market.bare_stock.copy(),
            room=self.market.most_late.copy(),
            units=np.zeros(orders, np.int64),
            goods=np.zeros(orders),
            weight=np.zeros(orders),
            used=np.zeros(problem.periods, np.int64),
            bills=np.zeros(orders),
            changes=ints([0]),
            changed=np.zeros((changes, 2), np.int64),
            former=np.zeros((changes, 5)),
            rng=new_rng(seed),
        )

    def repaired(self, positions: ArrayLike) -> tuple[Ints, Floats]:
        """For each row a valid plan near it, and its aims."""
        rows = np.array(positions, np.float64, order="C", ndmin=2)
        plans, aims = np.zeros(rows.shape, np.int64), np.zeros((len(rows), 3))
        repair_all(self.state, rows, plans, aims)
        return plans, aims

    def quantities(self, plan: Ints) -> tuple[int, ...]:
        """Units by line, as units for each of the problem's offers."""
        spread = np.zeros(len(self.problem.supplies), np.int64)
        spread[self.order] = plan
        return tuple(spread.tolist())

    @property
    def is_linked(self) -> bool:
        """Whether some rule holds for whole orders, so that products cannot be planned one at a time."""
        return bool(len(self.market.ruled) or len(self.market.twins)) or self.problem.max_suppliers is not None

    def _twins(self) -> list[tuple[int, int, int]]:
        """Where one supplier has several lines of a need with a largest share: the first, the end, and that share."""
        found, start = [], 0
        for (supplier, product), own in groupby(self.lines, lambda line: (line.supplier, line.product)):
            end, need = start + len([*own]), self.problem.needs[product][self.problem.accounts[supplier].period]
            if end > start + 1 and need.most_from_one is not None:
                found.append((start, end, int(need.most_from_one * self.lines[start].parts)))
            start = end
        return found

    def _high(self, index: int, period: int, ceiling: Decimal | None) -> int:
        quote = self.problem.supplies[index]
        needs = self.problem.needs[quote.offer.product][period:]
        limits = [] if quote.offer.most is None else [quote.offer.most]
        if ceiling is not None:
            limits.append(int((ceiling + sum(need.quantity for need in needs)) / quote.good))
        if quote.late_rate and needs[0].most_late is not None:
            limits.append(int(needs[0].most_late / quote.late))
        if needs[0].most_from_one is not None:
            limits.append(int(needs[0].most_from_one * quote.offer.parts))
        return min(limits)

    def _market(self, starts: list[int], ceilings: list[Decimal | None], fallback: Sequence[int]) -> ProblemData:
        problem, lines = self.problem, self.lines
        quotes = [problem.supplies[index] for index in self.order]
        product, order = ints([line.product for line in lines]), ints([line.supplier for line in lines])
        period = ints([each.period for each in problem.accounts])[order]
        demand, holding, most_late = (
            np.array([[_limit(getattr(need, name)) for need in needs] for needs in problem.needs])
            for name in ("quantity", "holding_cost", "most_late")
        )
        bare_stock = _floats(problem.opening_stock)[:, None] - demand.cumsum(axis=1)
        sizes, good = 1 / ints([line.parts for line in lines]), _floats([quote.good for quote in quotes])
        defects = _floats([quote.defect_rate for quote in quotes]) * sizes
        held = holding[:, ::-1].cumsum(axis=1)[:, ::-1][product, period] * good
        scores = _floats([each.score for each in problem.accounts])[order] * sizes
        shares = [
            terms.rate
            * (1 + terms.duty)
            * (1 - max((share for _, share in terms.volume_discounts), default=Decimal(0)) * 2 / 3)
            for terms in self.terms
        ]
        prices = np.array([line.pieces[-1].goods(line.high) / line.high for line in lines]) * _floats(shares)[order]
        members = order.argsort(kind="stable")
        twins = self._twins()
        is_ruled = [each.is_required or each.terms.min_order_value > 0 for each in problem.accounts]
        return ProblemData(
            tariffs=tariffs_of(self.terms, lines),
            product=product,
            period=period,
            cells=ints(starts),
            members=members,
            orders=order[members].searchsorted(np.arange(len(problem.accounts) + 1)),
            good=good,
            late=_floats([quote.late for quote in quotes]),
            rates=np.column_stack([held, -scores, defects]),
            price=prices + held,
            bare_stock=bare_stock,
            bare_holding=np.array([(bare_stock * holding).sum()]),
            most_late=most_late,
            most_left=np.array(list(map(_limit, ceilings))),
            required=ints([each.is_required for each in problem.accounts]),
            ruled=np.flatnonzero(is_ruled).astype(np.int64),
            order_period=ints([each.period for each in problem.accounts]),
            max_suppliers=ints([len(problem.accounts) if problem.max_suppliers is None else problem.max_suppliers]),
            twins=np.array(twins, np.int64).reshape(-1, 3),
            fallback=ints([fallback[index] for index in self.order]),
        )


def _limit(value: Decimal | None) -> float:
    return NO_LIMIT if value is None else float(value)


def _floats(values: Sequence[Decimal]) -> Floats:
    return np.array(values, np.float64)

"""Branch and price for a large basket, on a Dantzig-Wolfe decomposition by product.

HiGHS solves the master problem, and the dynamic programme is the pricing problem. Duals are smoothed (Wentges 1997).
Diving, the restricted integer master and a descent by product give awards. Costs are in the buyer's currency.
"""

import heapq
import math
from collections.abc import Mapping, Sequence
from itertools import count

import numpy as np

from solvers.arrays import Floats
from solvers.linear.programme import Outcome
from solvers.sourcing.best import Best
from solvers.sourcing.dynamic_programme import DynamicProgramme
from solvers.sourcing.master_problem import MasterProblem, Part
from solvers.sourcing.pieces import Line
from solvers.sourcing.problem import Problem

_CLOSE = 5e-5  # a relaxation this near its bound is not worth more columns
_ROUGHLY = 1e-3  # the same, while diving
_LIKELY = 0.35  # a threshold that the relaxation reaches this often is taken
_SPARE_COLUMNS = 3  # for each product, beside those of the relaxation, when whole awards are chosen
_CHOOSING = 0.12  # the share of the time for one such choice
_MOST_SEEDS = 4
_SMOOTHING = 0.6
_UNUSED = 1e-6
_PENALTIES = (0.03, 0.3, 3.0, 30.0, 300.0)  # on an order under its minimum, in each pass of the descent


class BranchAndPrice:
    """One search, which offers its awards to ``best`` until its clock shows ``seconds``."""

    def __init__(self, problem: Problem, lines: Sequence[Line], best: Best, seconds: float) -> None:
        self.problem, self.lines, self.best, self.clock = problem, lines, best, best.clock
        self.master = MasterProblem(problem, lines)
        self.priced = DynamicProgramme(problem, lines, [len(self.master.modes_of[line.supplier]) for line in lines])
        self.plain = DynamicProgramme(problem, lines)
        self.seconds, self.close = seconds, _CLOSE
        self._has_rounded = False

    def search(self) -> float:
        """Branch on modes and trucks, least bound first. Gives a bound on every award."""
        self._polish({})
        self._seed()
        first_bound = self._dive()
        settled, turns, next_choice = math.inf, count(1), 0.0
        nodes: list[tuple[float, int, dict[int, tuple[float, float]]]] = [(first_bound, 0, {})]
        while nodes and nodes[0][0] < self.best.cost() and not self._is_late():
            bound, _, ranges = heapq.heappop(nodes)
            self.master.hold(ranges)
            bound, outcome = self._relax(bound, self.close)
            self.clock.iterations += 1
            if outcome.values is None or bound >= self.best.cost():
                settled = min(settled, bound)
                continue
            column = self._branching_column(outcome.values)
            if column is None and self.close and bound < outcome.cost:
                self.close = 0.0  # a mix of whole orders may give a proof, and is worth every column
                heapq.heappush(nodes, (bound, 0, ranges))
            elif column is None:
                settled = min(settled, bound)
            else:
                below = math.floor(outcome.values[column])
                for side in ((self.master.lows[column], below), (below + 1, self.master.highs[column])):
                    heapq.heappush(nodes, (bound, next(turns), ranges | {column: side}))
            if column is None or self.clock.seconds >= next_choice:
                began = self.clock.seconds
                self._choose(outcome)
                next_choice = self.clock.seconds + 2 * (self.clock.seconds - began)
        return min([settled, *(bound for bound, _, _ in nodes)])

    def _seed(self) -> None:
        """Add each product's best award with every supplier at its first threshold, then at its second, and so on.

        Left alone, the first columns all claim the deepest discounts, and it takes many rounds to give those up.
        """
        by_supplier = self.master.modes_of.values()
        for level in range(min(max(map(len, by_supplier)), _MOST_SEEDS)):
            self.master.hold({at: (0, 0) for own in by_supplier for at in own if at != own[min(level, len(own) - 1)]})
            self._propose(self.master.prices(self.master.plain_duals()))
        self.master.hold({})

    def _branching_column(self, values: Floats) -> int | None:
        """The column to branch on: the fraction on which most money hangs. None if there is no fraction."""
        columns, stakes = list(self.master.stakes), np.array(list(self.master.stakes.values()))
        doubts = np.abs(values[columns] - values[columns].round())
        return columns[int(np.argmax(doubts * stakes * (doubts > 1e-6)))] if doubts.max() > 1e-6 else None

    def _dive(self) -> float:
        """Settle which thresholds are reached, the likeliest first, and choose from the awards that then come up.

        The relaxation half reaches many thresholds, and few of its awards fit together. Gives the first bound.
        """
        ranges: dict[int, tuple[float, float]] = {}
        thresholds = [at for at, mode in enumerate(self.master.modes) if mode.start]
        first_bound, outcome = self._relax(0.0, _ROUGHLY)
        while (values := outcome.values) is not None and not self._is_late(1 - 2 * _CHOOSING):
            doubtful = [at for at in thresholds if _UNUSED < values[at] < 1 - _UNUSED]
            if not doubtful:
                break
            likeliest = max(doubtful, key=lambda at: values[at])
            ranges |= {likeliest: (1, 1)} if values[likeliest] > _LIKELY else dict.fromkeys(doubtful, (0, 0))
            self.master.hold(ranges)
            outcome = self._relax(first_bound, _ROUGHLY)[1]
        if ranges and outcome.values is not None and not self._is_late(1 - 2 * _CHOOSING):
            outcome = self._relax(first_bound, 2 * _CLOSE)[1]
        if outcome.values is not None and (ranges or self._is_late(1 - 2 * _CHOOSING)):
            self._choose(outcome)
        return first_bound

    def _is_late(self, share: float = 1.0) -> bool:
        return self.clock.seconds > share * self.seconds or self.clock.reason() is not None

    def _relax(self, bound: float, close: float) -> tuple[float, Outcome]:
        """Add awards until the relaxation is near its bound.

        Duals swing widely from one solve to the next, so they are blended with those of the best bound (Wentges).
        """
        centre: tuple[float, float, Floats] | None = None  # a bound, its part that is no product's, and the prices
        while True:
            # New ranges suit the dual simplex, and new columns the primal.
            outcome = self.master.solve(self.clock, relaxed=True, presolve="off", simplex_strategy=4 if centre else 1)
            if outcome.values is None:
                return max(bound, outcome.bound), outcome
            before, own = len(self.master.awards), self.master.prices(outcome.duals)
            for weight in (_SMOOTHING, 0.0) if centre else (0.0,):
                base, prices = outcome.cost - float(outcome.duals[: len(self.problem.needs)].sum()), own
                if centre:
                    base, prices = base + weight * (centre[1] - base), own + weight * (centre[2] - own)
                found = base + self._propose(prices)
                centre = (found, base, prices) if centre is None or found > centre[0] else centre
                bound = max(bound, found)
                if len(self.master.awards) > before:
                    break
            is_done = len(self.master.awards) == before or bound >= min(self.best.cost(), outcome.cost * (1 - close))
            # The first relaxation leaves time to choose from it.
            if is_done or self._is_late(1.0 if self.clock.iterations else 1 - 2 * _CHOOSING):
                return bound, outcome

    def _propose(self, prices: Floats) -> float:
        """Add each product's best award at these prices, and give what they cost together."""
        self.priced.charges.mode_prices[:] = prices
        total = 0.0
        for product in range(len(self.problem.needs)):
            if (found := self.priced.cheapest(product)) is None:
                return math.inf
            total += found[0]
            self.master.add(product, tuple(self._part(*each) for each in found[1].items()))
        return total

    def _goods(self, line: int, units: int) -> float:
        return next(piece.goods(units) for piece in self.lines[line].pieces if units <= piece.high)

    def _part(self, line: int, units: int) -> Part:
        goods, prices = self._goods(line, units), self.priced.charges.mode_prices
        modes = self.master.modes_of[self.lines[line].supplier]
        if len(modes) == 1:
            return Part(line, modes[0], units, goods)
        first = self.master.pairs[line, modes[0]]
        costs = [
            value * goods + each * units + once for value, each, once in prices[first : first + len(modes)].tolist()
        ]
        return Part(line, modes[costs.index(min(costs))], units, goods)

    def _choose(self, outcome: Outcome) -> None:
        """Take one whole award of each product, from those that are in the relaxation or nearly."""
        assert outcome.values is not None
        awards = {at: parts for parts, at in self.master.awards.items() if at < len(outcome.values)}
        if not self._has_rounded:
            self._round(awards, outcome.values)
        ranked = sorted(awards, key=lambda at: outcome.reduced_costs[at] - outcome.values[at])  # type: ignore[index]
        kept = int((outcome.values[ranked] > 1e-9).sum()) + _SPARE_COLUMNS * len(self.problem.needs)
        shut = {*self.master.awards.values()} - {*ranked[:kept]}
        switches = enumerate(outcome.values[: len(self.master.modes)].tolist())
        self.master.hold({at: (round(on), round(on)) for at, on in switches if not _UNUSED < on < 1 - _UNUSED})
        for at in shut:
            self.master.highs[at] = 0
        seconds = min(_CHOOSING * self.seconds, self.seconds - self.clock.seconds)
        values = self.master.solve(self.clock, seconds, mip_rel_gap=1e-4).values
        for at in shut:
            self.master.highs[at] = math.inf
        if values is not None:
            self._polish({part.line: part.units for at, parts in awards.items() if values[at] > 0.5 for part in parts})

    def _round(self, awards: Mapping[int, tuple[Part, ...]], values: Floats) -> None:
        """Take each product's heaviest award. Few are mixed, and the descent mends the thresholds that this misses."""
        self._has_rounded = True
        heaviest = {self.lines[awards[at][0].line].product: awards[at] for at in sorted(awards, key=values.item)}
        self._polish({part.line: part.units for parts in heaviest.values() for part in parts})

    def _polish(self, award: dict[int, int]) -> None:
        """Give each product in turn its best award beside the others', until none changes."""
        charges = self.plain.charges
        charges.other_units[:], charges.other_goods[:], charges.other_weight[:] = 0, 0, 0
        self._load(award, 1)
        if award:
            self.best.offer([award.get(line, 0) for line in range(len(self.lines))])
        # A light penalty would let an award that keeps the minimum orders slip under them, and lose more to return.
        for penalty in _PENALTIES if not award or self._is_short() else _PENALTIES[-1:] * len(_PENALTIES):
            charges.penalty[0] = penalty
            before = dict(award)
            for product, group in enumerate(self.plain.groups):
                own = {line: award.pop(line) for line in group.tolist() if line in award}
                self._load(own, -1)
                if (found := self.plain.cheapest(product)) and (not own or self._keeps_rules(found[1])):
                    own = found[1]
                self._load(own, 1)
                award |= own
            self.best.offer([award.get(line, 0) for line in range(len(self.lines))])
            if (award == before and not self._is_short()) or self._is_late():
                return

    def _is_short(self) -> bool:
        """Whether some order of the descent's award is under its minimum."""
        charges = self.plain.charges
        return bool(
            ((charges.other_units > 0) & (charges.other_goods + 1e-6 < charges.tariffs.order_terms[:, 4])).any()
        )

    def _load(self, award: Mapping[int, int], sign: int) -> None:
        charges = self.plain.charges
        for line, units in award.items():
            supplier = self.lines[line].supplier
            charges.other_units[supplier] += sign * units * charges.tariffs.bulk[line]
            charges.other_goods[supplier] += sign * self._goods(line, units)
            charges.other_weight[supplier] += sign * units * self.lines[line].weight

    def _keeps_rules(self, award: Mapping[int, int]) -> bool:
        used = {*self.plain.charges.other_units.nonzero()[0].tolist(), *(self.lines[line].supplier for line in award)}
        return self.problem.required <= used and len(used) <= (self.problem.max_suppliers or len(used))

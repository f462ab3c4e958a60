"""The Pareto front's extreme points: an integer programme for each objective alone, by HiGHS, with its bound.

Aim 0 is cost in the buyer's currency, 1 is minus supplier value, and 2 is defective units.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from solvers.allocation.archive import Archive
from solvers.allocation.checker import check
from solvers.allocation.models import product_model, whole_model
from solvers.arrays import Floats
from solvers.linear.programme import Outcome, Programme
from solvers.sourcing.orders import Orders, refined, tolerance_for
from solvers.sourcing.pieces import Line

_NODES = 200  # with no time limit, so that a run can be repeated
_ROUNDS = 12  # of refining chords, likewise
_MANY_PACKS = 30  # from which a fraction of a pack makes little difference to the bound
_CLOSE, _ROUGHLY = 1e-4, 5e-3
_NO_HEURISTICS = {  # annealing finds plans faster, so the time is better spent on the bound
    "mip_heuristic_effort": 0.0,
    "mip_allow_restart": False,
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "feasibility_jump", "root_reduced_cost")},
}


class ExtremePoints:
    """Whatever is found goes to the archive. ``bounds`` are for the three aims as they are minimised."""

    def __init__(self, archive: Archive, settle: Callable[[Floats, int], None]) -> None:
        """``settle`` makes a plan of fractional quantities that are good for an aim."""
        self.archive, self.packed, self.clock, self.settle = archive, archive.packed, archive.clock, settle
        self.market = self.packed.market
        self.bounds = [0.0, float(np.minimum(self.market.rates[:, 1], 0) @ self.market.tariffs.high), 0.0]
        self._tolerance = tolerance_for(self.packed.lines)

    def is_proven(self, aim: int) -> bool:
        """Whether the archive's best plan in that objective meets its bound."""
        level = self.archive.end(aim)[1]
        return level - self.bounds[aim] <= 1e-9 * abs(level) + 1e-6

    def solve_linear(self, aim: int, seconds: float) -> None:
        """Value or defects, which no two products share: first in fractions, and then in whole packs."""
        market, deadline = self.market, self.clock.seconds + seconds
        starts, rates = market.cells[:: self.packed.problem.periods].tolist(), market.rates[:, aim]
        parts = {at: slice(*ends) for at, ends in enumerate(pairwise(starts)) if rates[slice(*ends)].any()}
        bounds = {at: float(np.minimum(rates[own], 0) @ market.tariffs.high[own]) for at, own in parts.items()}
        for is_relaxed in (True, False):
            plan = self.archive.end(aim)[0].astype(float)
            for turn, (product, own) in enumerate(parts.items()):
                left = deadline - self.clock.seconds
                if self.clock.reason() or (left <= 0 and not is_relaxed):
                    break
                model, packs = product_model(self.packed, product, own, rates)
                if is_relaxed:
                    outcome = model.solve(self.clock, self.clock.seconds_left, relaxed=True)
                else:
                    outcome = self._solve(model, min(2 * left / (len(parts) - turn), left), mip_rel_gap=_CLOSE / 2)
                bounds[product] = max(bounds[product], outcome.bound)
                if outcome.values is not None and outcome.cost < rates[own] @ plan[own]:
                    plan[own] = outcome.values[packs] * market.tariffs.pack[own]
            self.settle(plan, aim)
        self._prove(aim, sum(bounds.values()))

    def solve_weighted(self, weights: Sequence[float], seconds: float) -> float:
        """A weighted sum of the aims, under every rule. Gives its bound, less the holding of the bare stock.

        Rules for whole orders part the valid plans into islands, and annealing seldom crosses from one to another.
        """
        lines, bound, deadline = self.packed.lines, -math.inf, self.clock.seconds + seconds
        for _ in range(_ROUNDS):
            if self.clock.reason() or self.clock.seconds >= deadline:
                break
            model = whole_model(self.packed, lines, weights)
            gap = _CLOSE / 2 if max(weights) == sum(weights) else _ROUGHLY
            outcome = self._solve(model, deadline - self.clock.seconds, mip_rel_gap=gap)
            bound = max(bound, outcome.bound)
            if outcome.values is None:
                break
            self.settle(self._units(model, outcome.values), int(np.argmax(weights)))
            plan = model.quantities(outcome.values)
            if not check(self.packed.problem, self.packed.quantities(np.array(plan))).violations:
                break
            lines = refined(lines, plan)
        return bound

    def solve_linked(self, aim: int, seconds: float) -> None:
        """Value or defects, where rules for whole orders link the products."""
        if self.market.rates[:, aim].any():
            self._prove(aim, self.solve_weighted(np.eye(3)[aim].tolist(), seconds))

    def solve_cost(self, seconds: float) -> None:
        """Chords lie below a falling price, and are cut where each answer lands."""
        lines, deadline, is_loose = self.packed.lines, self.clock.seconds + seconds, True
        for turn in range(_ROUNDS):
            if self.clock.reason() or self.is_proven(0) or (turn and self.clock.seconds >= deadline):
                return
            best = self.archive.end(0)[0].tolist()
            model = whole_model(self.packed, lines := refined(lines, best))
            if turn == 0:
                self._prove(0, self._constant + model.solve(self.clock, self.clock.seconds_left, relaxed=True).bound)
            many = (units for line, units in zip(lines, model.units, strict=True) if _has_many_packs(line))
            loose = [column for units in many for column, _ in units] if is_loose else []
            model.loosen(loose)
            left = deadline - self.clock.seconds
            if left <= 0:
                return
            # A cut-off prunes as a start would, and needs no completing.
            cut_off = self.archive.end(0)[1] * (1 + 1e-8) + 1e-5 - self._constant
            gap = _CLOSE if loose else 0.0
            outcome = self._solve(model, left, mip_rel_gap=gap, objective_bound=cut_off, **_NO_HEURISTICS)
            self._prove(0, self._constant + min(outcome.bound, cut_off))
            if outcome.values is None:
                return
            self.settle(self._units(model, outcome.values), 0)
            finer = refined(lines, model.quantities(outcome.values))
            is_close = self.bounds[0] >= self.archive.end(0)[1] * (1 - 2 * _CLOSE)
            if not outcome.is_finished or (finer == lines and not loose):
                return
            lines, is_loose = finer, is_loose and finer != lines and not is_close

    def polish(self, seconds: float) -> None:
        """Keep the cheapest plan's suppliers and tiers, and find the best quantities at its marginal prices."""
        best = self.archive.end(0)[0].tolist()
        model = whole_model(self.packed, [_straightened(*pair) for pair in zip(self.packed.lines, best, strict=True)])
        model.loosen(column for units in model.units for column, _ in units)
        if (values := self._solve(model, seconds, mip_rel_gap=_CLOSE).values) is not None:
            self.settle(self._units(model, values), 0)

    @property
    def _constant(self) -> float:
        return float(self.market.bare_holding[0])

    def _prove(self, aim: int, bound: float) -> None:
        """A bound beyond a known plan can only come from rounding in HiGHS, and proves nothing."""
        level = self.archive.end(aim)[1]
        if bound <= level + 1e-7 * abs(level) + 1e-5:
            self.bounds[aim] = max(self.bounds[aim], bound)

    def _solve(self, model: Programme, seconds: float, **options: Any) -> Outcome:
        options |= {"mip_max_nodes": _NODES} if math.isinf(seconds) else {}
        seconds = min(seconds, self.clock.seconds_left)
        model.on_tick = (lambda: self.archive.report(self.archive.aims)) if self.archive.on_progress else None
        return model.solve(self.clock, seconds, mip_feasibility_tolerance=self._tolerance, **options)

    @staticmethod
    def _units(model: Orders, values: Floats) -> Floats:
        return np.array([sum(values[column] * pack for column, pack in units) for units in model.units], np.float64)


def _has_many_packs(line: Line) -> bool:
    return line.high >= _MANY_PACKS * line.pack


def _straightened(line: Line, quantity: int) -> Line:
    """Only the piece in use, with a falling price replaced by its tangent, which lies above it."""
    pieces = (
        piece._replace(
            base=piece.base + piece.bend * quantity**2, price=piece.price - 2 * piece.bend * quantity, bend=0.0
        )
        for piece in line.pieces
        if piece.low <= quantity <= piece.high
    )
    return line._replace(pieces=tuple(pieces))

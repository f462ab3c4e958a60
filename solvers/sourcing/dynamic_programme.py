"""Dynamic programming for the cheapest award of one product, over suppliers and the units still to buy.

A coarse pass backwards, on blocks of quantities, bounds what the rest can cost from any state. An exact pass forwards
then follows only the states that might stay within a limit. The limit starts just above the bound and grows until an
award is found, which is then the cheapest; most quantities are never tried.
"""

import math
from collections.abc import Sequence

import numpy as np

from solvers.arrays import Ints
from solvers.sourcing.kernel_data import tariffs_of
from solvers.sourcing.kernels.stages import TOO_LARGE, Charges, Table, backward_pass, forward_pass, largest_costs
from solvers.sourcing.kernels.tariffs import HUGE_COST, ints
from solvers.sourcing.pieces import Line
from solvers.sourcing.problem import Problem

_MOST_STATES = 30_000_000  # address space: only the pages of the states that are reached take memory
_MOST_QUANTITIES = 100_000_000
_MOST_BOUNDS = 5_000_000
_FINE_BLOCKS = 200  # up to which a product's blocks multiply, while its exact pass costs more than the coarse one
_TRAIL = 4_000_000
_STEPS = 150_000_000  # about a second; beyond that, the integer programme is the better hope
_FIRST_SLACK, _SLACK_FACTOR = 1e-5, 2  # the first is a share of the cost


class TooLarge(Exception):
    """The problem is too large for this method."""


class DynamicProgramme:
    """Solves a problem's products one at a time. ``modes`` is the number that each line has: see Charges."""

    def __init__(self, problem: Problem, lines: Sequence[Line], modes: Sequence[int] = ()) -> None:
        self.problem = problem
        is_single = len(problem.needs) == 1
        groups: list[list[int]] = [[] for _ in problem.needs]
        for index, line in enumerate(lines):
            groups[line.product] += [index] if line.pieces else []
        self.groups = [ints(group) for group in groups]
        packs = [[lines[index].pack for index in group] for group in groups]
        self._lots = [1 if problem.may_exceed(at) else _lot(packs[at], need) for at, need in enumerate(problem.needs)]
        stages, need = max(map(len, groups)), max(problem.needs)
        self.cap = (problem.max_suppliers or 0) if is_single and (problem.max_suppliers or 0) < stages else 0
        self._blocks = list(map(_blocks, problem.needs))
        states, blocks = (need + 1) * (self.cap + 1), 2 * max(*self._blocks, _FINE_BLOCKS) + 1
        quantities = sum((line.high - line.low) // line.pack for line in lines)
        if states > _MOST_STATES or quantities > _MOST_QUANTITIES or stages * (self.cap + 1) * blocks > _MOST_BOUNDS:
            raise TooLarge
        self.charges = Charges(
            tariffs=tariffs_of(problem.suppliers, lines),
            forced=ints([line.is_forced or (is_single and line.supplier in problem.required) for line in lines]),
            other_units=np.zeros(len(problem.suppliers), np.int64),
            other_goods=np.zeros(len(problem.suppliers)),
            other_weight=np.zeros(len(problem.suppliers)),
            penalty=np.array([HUGE_COST if is_single else 0.0]),
            modes=np.cumsum([0, *(modes or [0] * len(lines))], dtype=np.int64),
            mode_prices=np.zeros((sum(modes), 3)),
        )
        room = min(states * (stages + 1), _TRAIL) + need + 2
        self._table = Table(
            charges=self.charges,
            shape=np.zeros(6, np.int64),
            least=np.empty((stages, blocks)),
            taking=np.empty((stages, 2 * self.cap + 2, blocks)),
            rest=np.empty((stages + 1, 2 * self.cap + 2, blocks)),
            slots=np.zeros(states, np.int64),
            trail=np.empty((room, 3), np.int64),
            costs=np.empty(room),
        )

    def cheapest(self, product: int) -> tuple[float, dict[int, int]] | None:
        """The least cost and its quantities by line, or None if the need cannot be met."""
        table, lines, need = self._table, self.groups[product], self.problem.needs[product]
        if not len(lines):
            return None if need else (0.0, {})
        rate, dearest = self._going_rate(lines, need)
        table.shape[:] = (
            need,
            max(need // self._blocks[product], 1),
            self.cap,
            self.problem.may_exceed(product),
            _STEPS,
            self._lots[product],
        )
        bound = backward_pass(table, lines, rate)
        slack = _FIRST_SLACK * max(abs(bound + rate * need), 1e-3)
        while bound < HUGE_COST / 2:
            slot = forward_pass(table, lines, rate, bound + slack)
            if slot == TOO_LARGE:
                raise TooLarge
            if slot >= 0:
                self._balance_passes(product)
                return float(table.costs[slot]) + rate * need, self._traced(lines, slot)
            if slack >= HUGE_COST / 10:
                break
            slack = slack * _SLACK_FACTOR if slack < dearest else HUGE_COST / 10
        return None

    def _traced(self, lines: Ints, slot: int) -> dict[int, int]:
        """The quantities on the way to a final state."""
        quantities, step = {}, self._table.trail.item
        for line in reversed(lines.tolist()):
            if units := step(slot, 1):
                quantities[line] = units
            slot = step(slot, 2)
        return quantities

    def _balance_passes(self, product: int) -> None:
        """If the exact pass cost more than the coarse one, give the product finer blocks for its next turn."""
        blocks, steps_taken = self._blocks[product], _STEPS - self._table.shape[4]
        if blocks < _FINE_BLOCKS and steps_taken > len(self.groups[product]) * blocks**2 / 4:
            self._blocks[product] = min(blocks * 3 // 2 + 1, _FINE_BLOCKS)

    def _going_rate(self, lines: Ints, need: int) -> tuple[float, float]:
        """The unit cost of the last line needed if each sold all that it can, and the cost of them all."""
        costs = np.empty(len(lines))
        largest_costs(self.charges, lines, costs)
        largest = zip(costs.tolist(), self.charges.tariffs.high[lines].tolist(), strict=True)
        going, total = 0.0, 0.0
        # For a dozen lines, plain lists are several times as quick as arrays.
        for rate, units in sorted([(cost / units, units) for cost, units in largest if cost < HUGE_COST / 2]):
            going = rate if need > 0 or not total else going
            need, total = need - units, total + abs(rate * units)
        return max(going, 0.0), total


def _lot(packs: Sequence[int], need: int) -> int:
    """Of the sizes that do not divide the need, the one that divides the most packs."""
    sizes = {math.gcd(one, other) for one in set(packs) for other in set(packs)}
    return max(
        (size for size in sizes if need % size), key=lambda size: sum(pack % size == 0 for pack in packs), default=1
    )


def _blocks(need: int) -> int:
    """At least this many, and fewer than twice: the coarse pass takes their square, as the scan takes the need."""
    return min(2 * math.isqrt(need) + 1, 1500)

"""A bounded Pareto archive, thinned by hypervolume contribution, and the checked front that it ends with.

The aims are the three objectives, all minimised: cost, minus supplier value, and defective units.
"""

import numpy as np

from solvers.allocation.checker import check
from solvers.allocation.front import MOST_PLANS, FrontProgress, OnFrontProgress, Plan
from solvers.allocation.kernel_data import Packed
from solvers.allocation.kernels.hypervolume import mark_undominated, thin
from solvers.arrays import Floats, Ints
from solvers.stopping import Clock

_MARGIN = 1.1  # volume is measured to a corner this far out, in extents of the front
_REPORT_SECONDS = 0.1
_DIGITS = 1e11  # aims that agree this far are equal, but for rounding


def best_rows(aims: Floats, size: int) -> Ints:
    """Undominated rows, cheapest first: the best in each aim, and those that add most hypervolume."""
    grain = np.maximum(np.abs(aims).max(axis=0), 1e-100) / _DIGITS
    points = (aims / grain).round()
    rows, kept = np.lexsort(points.T[::-1]), np.zeros(len(aims), np.int64)
    mark_undominated(points[rows], kept)
    rows = rows[kept > 0]
    if len(rows) <= size:
        return rows
    points, kept = points[rows] - points[rows].min(axis=0), np.ones(len(rows), np.int64)
    kept[points.argmin(axis=0)] = 2
    thin(points / np.maximum(_MARGIN * points.max(axis=0), 1), kept, kept.copy(), np.zeros(len(rows)), size)
    return rows[kept > 0]


class Archive:
    """Row by row, ``plans`` holds units by line and ``aims`` their objectives. It starts with the greedy plan."""

    def __init__(self, packed: Packed, clock: Clock, on_progress: OnFrontProgress | None) -> None:
        self.packed, self.clock, self.on_progress = packed, clock, on_progress
        self.plans, self.aims = packed.repaired(packed.market.fallback)
        self._reported = -_REPORT_SECONDS

    def add(self, plans: Ints, aims: Floats) -> None:
        """Merge in plans with their objectives, row by row, and drop those that are dominated or add least."""
        plans, aims = np.concatenate([self.plans, plans]), np.concatenate([self.aims, aims])
        rows = best_rows(aims, MOST_PLANS)
        self.plans, self.aims = plans[rows], aims[rows]
        self.report(self.aims)

    def end(self, aim: int) -> tuple[Ints, float]:
        """The best plan in one aim, and its level."""
        row = self.aims[:, aim].argmin()
        return self.plans[row], float(self.aims[row, aim])

    def report(self, aims: Floats) -> None:
        """Tell the listener of a front with these objectives, at most ten times a second."""
        if self.on_progress and self.clock.seconds >= self._reported + _REPORT_SECONDS:
            self._reported = self.clock.seconds
            points = tuple((cost, -value, defects) for cost, value, defects in aims.tolist())
            self.on_progress(FrontProgress(self.clock.seconds, self.clock.fraction, points))

    def checked(self) -> tuple[Plan, ...]:
        """The plans that the checker finds valid, and undominated by its own figures."""
        plans = [plan for plan in map(self._checked, self.plans) if not plan.report.violations]
        front: list[Plan] = []
        for plan in sorted(plans, key=lambda plan: (plan.report.cost, -plan.report.value, plan.report.defects)):
            own = plan.report
            if not any(each.report.value >= own.value and each.report.defects <= own.defects for each in front):
                front.append(plan)
        return tuple(front) or (self._checked(self.packed.market.fallback),)

    def _checked(self, plan: Ints) -> Plan:
        quantities = self.packed.quantities(plan)
        return Plan(quantities, check(self.packed.problem, quantities))

"""Builds a mixed-integer linear programme a column and a row at a time, and minimises it by HiGHS on one thread."""

import math
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import Any

import highspy
import numpy as np

from solvers.arrays import Floats
from solvers.stopping import Clock

Sum = list[tuple[int, float]]  # columns with their coefficients; no column twice


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a run of HiGHS gave: values by column, their objective, and whether it ended at an optimum or a proof."""

    values: Floats | None  # None if nothing feasible was found
    cost: float
    bound: float  # no solution costs less; infinite if there is none
    is_finished: bool
    duals: Floats = field(default_factory=lambda: np.empty(0))  # by row, if no column is whole
    reduced_costs: Floats = field(default_factory=lambda: np.empty(0))  # likewise, by column


def scaled(terms: Iterable[tuple[int, float]], factor: float) -> Sum:
    return [(column, value * factor) for column, value in terms]


class Programme:
    """Columns and rows are numbered as they are added. ``costs``, ``lows`` and ``highs`` may change between runs."""

    def __init__(self) -> None:
        self.costs: list[float] = []
        self.lows: list[float] = []
        self.highs: list[float] = []
        self._whole: list[bool] = []
        self._rows: list[tuple[float, float]] = []
        self._entries: tuple[list[int], list[int], list[float]] = [], [], []  # rows, columns, coefficients
        self._basis: Any = None
        self.on_tick: Callable[[], None] | None = None  # called often during a search for whole values

    @property
    def rows(self) -> int:
        """How many there are."""
        return len(self._rows)

    def column(self, high: float = math.inf, cost: float = 0.0, *, low: float = 0.0, whole: bool = False) -> int:
        """Add a variable from ``low`` to ``high``, an integer if ``whole``, and return its number."""
        self.costs.append(cost)
        self.lows.append(low)
        self.highs.append(high)
        self._whole.append(whole)
        return len(self.costs) - 1

    def switch(self, cost: float = 0.0) -> int:
        """A column that is 0 or 1."""
        return self.column(1, cost, whole=True)

    def gapped(self, low: int, high: int) -> int:
        """A semi-integer column: 0, or a whole number from ``low`` to ``high``."""
        column = self.column(high if high >= low else 0, whole=True)
        if 1 < low <= high:
            switch = self.switch()
            self.row([(column, 1), (switch, -low)], low=0)
            self.row([(column, 1), (switch, -high)], high=0)
        return column

    def loosen(self, columns: Iterable[int]) -> None:
        """Let these whole columns be fractions."""
        for column in columns:
            self._whole[column] = False

    def row(self, terms: Iterable[tuple[int, float]], low: float = -math.inf, high: float = math.inf) -> int:
        """Add the constraint low ≤ Σ coefficient × column ≤ high, and return its number."""
        for column, value in terms:
            self.enter(len(self._rows), column, value)
        self._rows.append((low, high))
        return len(self._rows) - 1

    def enter(self, row: int, column: int, value: float) -> None:
        """Put a column into a row that does not have it yet."""
        if value:
            self._entries[0].append(row)
            self._entries[1].append(column)
            self._entries[2].append(value)

    def charge(self, terms: Iterable[tuple[int, float]], factor: float = 1.0) -> None:
        """Add these columns' coefficients, times ``factor``, to the objective."""
        for column, value in terms:
            self.costs[column] += value * factor

    def solve(
        self,
        clock: Clock,
        seconds: float = math.inf,
        start: Mapping[int, float] | None = None,
        on_solution: Callable[[Floats], None] | None = None,
        relaxed: bool = False,
        **options: Any,
    ) -> Outcome:
        """Run until cancelled or for ``seconds``. ``start`` may give only some columns. The options are HiGHS's.

        ``relaxed`` lets whole columns be fractions, and goes on from where the last such run ended. A model
        that HiGHS refuses, as for a coefficient of 1e15, gives no values and no bound.
        """
        is_whole, began = any(self._whole) and not relaxed, clock.seconds
        whole_start = self._completed(start, clock, seconds, options) if start else None
        seconds = max(float(seconds) - (clock.seconds - began if start else 0), 1e-3)
        highs = highspy.Highs()
        usual = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": seconds}
        for name, value in (usual | options).items():
            highs.setOptionValue(name, value)
        if highs.passModel(self._model(is_whole)) == highspy.HighsStatus.kError:
            return Outcome(None, math.inf, -math.inf, False)  # HiGHS would go on to solve an empty model
        if relaxed and self._basis is not None and self._basis.valid:
            highs.setBasis(self._extended_basis())
        if whole_start is not None:
            highs.setSolution(len(whole_start), np.arange(len(whole_start), dtype=np.int32), whole_start)
        if clock.stop.cancel is not None:
            for poll in (highs.cbMipInterrupt,) if is_whole else (highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
                poll.subscribe(lambda event: event.interrupt(clock.cancelled))
        if on_tick := self.on_tick:
            highs.cbMipInterrupt.subscribe(lambda _: on_tick())
        if on_solution:
            highs.cbMipImprovingSolution.subscribe(lambda event: on_solution(np.array(event.data_out.mip_solution)))
        highs.run()
        highs.clearCallbacks()
        self._basis = highs.getBasis() if relaxed else self._basis
        return _outcome_of(highs, is_whole)

    def _completed(
        self, start: Mapping[int, float], clock: Clock, seconds: float, options: Mapping[str, Any]
    ) -> Floats | None:
        """A value for every column. HiGHS would find them itself, but under a time limit of their own."""
        if len(start) == len(self.costs):
            return np.array([start[column] for column in range(len(start))], np.float64)
        pinned = copy(self)
        pinned.lows = [start.get(column, low) for column, low in enumerate(self.lows)]
        pinned.highs = [start.get(column, high) for column, high in enumerate(self.highs)]
        return pinned.solve(clock, seconds, **options).values

    def _extended_basis(self) -> Any:
        """The last basis, with the columns and rows that have been added since."""
        columns, rows, basis = self._basis.col_status, self._basis.row_status, highspy.HighsBasis()
        basis.col_status = columns + [highspy.HighsBasisStatus.kLower] * (len(self.costs) - len(columns))
        basis.row_status = rows + [highspy.HighsBasisStatus.kBasic] * (len(self._rows) - len(rows))
        return basis

    def _model(self, is_whole: bool) -> Any:
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self.costs), len(self._rows)
        model.col_cost_, model.col_lower_, model.col_upper_ = self.costs, self.lows, self.highs
        model.row_lower_, model.row_upper_ = [low for low, _ in self._rows], [high for _, high in self._rows]
        matrix = model.a_matrix_
        rows, columns, values = map(np.array, self._entries)
        order = columns.argsort(kind="stable")
        matrix.start_ = columns[order].searchsorted(np.arange(len(self.costs) + 1)).tolist()
        matrix.index_, matrix.value_ = rows[order].tolist(), values[order].tolist()
        if is_whole:
            kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
            model.integrality_ = [kinds[whole] for whole in self._whole]
        return model


def _outcome_of(highs: Any, is_whole: bool) -> Outcome:
    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Outcome(None, math.inf, math.inf, True)
    is_finished = status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kModelEmpty)
    # The duals of a linear programme that is cut short bound nothing, so none of it is given.
    if not is_finished and not (is_whole and info.primal_solution_status == highspy.kSolutionStatusFeasible):
        is_stopped = status in (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt)
        return Outcome(None, math.inf, info.mip_dual_bound if is_stopped and is_whole else -math.inf, False)
    cost = info.objective_function_value
    bound = info.mip_dual_bound if is_whole else cost
    values, duals, reduced_costs = map(np.array, (solution.col_value, solution.row_dual, solution.col_dual))
    return Outcome(values, cost, bound, is_finished, duals, reduced_costs)

"""An allocation's integer programmes, for HiGHS: one product alone, all orders together, and a first valid plan."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from solvers.allocation.checker import check
from solvers.allocation.kernel_data import NO_LIMIT, Packed
from solvers.arrays import Floats
from solvers.linear.programme import Programme, Sum, scaled
from solvers.sourcing.kernels.tariffs import ints
from solvers.sourcing.orders import Orders, refined, tolerance_for
from solvers.sourcing.pieces import Line
from solvers.stopping import Clock


def product_model(packed: Packed, product: int, own: slice, rates: Floats) -> tuple[Programme, list[int]]:
    """One product's lines, ``own``, at these rates by line, with the column of each one's packs."""
    model, units = Programme(), {}
    for at, line in enumerate(packed.lines[own], own.start):
        units[at] = [(model.gapped(line.low // line.pack, line.high // line.pack), float(line.pack))]
        model.charge(units[at], rates[at])
    _add_stock(packed, model, product, units)
    return model, [each[0][0] for each in units.values()]


def whole_model(packed: Packed, lines: Sequence[Line], weights: Sequence[float] = (1, 0, 0)) -> Orders:
    """Every rule, minimising a weighted sum of the three aims. The cost of holding the bare stock is left out."""
    model, market = Orders(packed.terms, lines), packed.market
    model.costs = [cost * weights[0] for cost in model.costs]
    for units, rate in zip(model.units, (market.rates @ np.array(weights)).tolist(), strict=True):
        model.charge(units, rate)
    by_line = dict(enumerate(model.units))
    for product in range(len(market.bare_stock)):
        _add_stock(packed, model, product, by_line)
    for order in np.flatnonzero(market.required).tolist():
        own = market.members[market.orders[order] : market.orders[order + 1]].tolist()
        model.row((term for line in own for term in model.switches[line]), low=1)
    for first, end, most in market.twins.tolist():
        model.row((term for units in model.units[first:end] for term in units), high=most)
    if packed.problem.max_suppliers is not None:
        by_period: dict[int, Sum] = defaultdict(list)
        for order, used in model.used.items():
            by_period[packed.problem.accounts[order].period].append((used, 1))
        for switches in by_period.values():
            model.row(switches, high=packed.problem.max_suppliers)
    return model


def find_fallback(packed: Packed, clock: Clock) -> str | None:
    """Make the fallback a plan that keeps every rule. Failing that, say why: "infeasible", or the clock's reason."""
    lines, tolerance = packed.lines, min(tolerance_for(packed.lines), 1e-8)
    while True:
        model = whole_model(packed, lines)
        outcome = model.solve(clock, clock.seconds_left, mip_max_improving_sols=1, mip_feasibility_tolerance=tolerance)
        if outcome.values is None:
            return "infeasible" if outcome.is_finished else clock.reason() or "time"
        plan = model.quantities(outcome.values)
        if not check(packed.problem, packed.quantities(ints(plan))).violations:
            packed.market.fallback[:] = plan
            return None
        if (finer := refined(lines, plan)) == lines:
            return "time"
        lines = finer


def _add_stock(packed: Packed, model: Programme, product: int, units: Mapping[int, Sum]) -> None:
    market, periods, before = packed.market, packed.problem.periods, 0.0
    carried: Sum = []
    for period, bare in enumerate(market.bare_stock[product].tolist()):
        cell = range(*market.cells[product * periods + period :][:2])
        most = market.most_left[product] if period == periods - 1 else NO_LIMIT
        stock = model.column(most if most < NO_LIMIT else math.inf)
        good = [term for line in cell for term in scaled(units[line], market.good[line])]
        model.row([*carried, *good, (stock, -1)], before - bare, before - bare)
        if (most_late := market.most_late[product, period]) < NO_LIMIT:
            model.row((term for line in cell for term in scaled(units[line], market.late[line])), high=most_late)
        carried, before = [(stock, 1)], bare

"""Incremental evaluation of one plan, with an undo log. Quantities are units; costs are in the buyer's currency.

All three aims are minimised: cost, minus value, defects. An order is all that one supplier gets in one period.
"""

import math
from dataclasses import dataclass

from solvers.arrays import Floats, Ints
from solvers.bundle import Bundle
from solvers.compiling import inline, routine
from solvers.rng import RngState
from solvers.sourcing.kernels.tariffs import Tariffs, goods_value, landed_cost, under_minimum

DUST = 1e-8  # of a unit


@dataclass(frozen=True, eq=False)
class ProblemData(Bundle):
    """The problem as kernels read it. Lines are sorted by product and period. The tariffs' suppliers are the orders."""

    tariffs: Tariffs
    product: Ints
    period: Ints
    cells: Ints  # where the lines of each product and period begin, and then the number of lines
    members: Ints  # the lines, sorted by order
    orders: Ints  # where each order's members begin, and then the number of lines
    good: Floats  # by line: the good units in one of its parts
    late: Floats
    rates: Floats  # by line and aim, for a unit: holding it to the end, minus its score, its defects
    price: Floats  # by line: a typical cost of a unit, held to the end
    bare_stock: Floats  # by product and period, if nothing is bought
    bare_holding: Floats  # the cost of holding that, which is mostly negative
    most_late: Floats
    most_left: Floats
    required: Ints  # by order
    ruled: Ints  # the orders that are required, or have a minimum value
    order_period: Ints
    max_suppliers: Ints  # in a period
    twins: Ints  # lines of one supplier and need: the first, the end, and the most to order of them together
    fallback: Ints  # a valid plan


@dataclass(frozen=True, eq=False)
class PlanState(Bundle):
    """A plan with its running totals, and the changes that can be undone."""

    market: ProblemData
    plan: Ints
    wanted: Ints  # room to work, by line
    aims: Floats
    stock: Floats
    room: Floats  # for more late units
    units: Ints  # by order
    goods: Floats
    weight: Floats
    used: Ints  # by period: the orders that are placed
    bills: Floats
    changes: Ints  # their number
    changed: Ints  # for each: the line and its former quantity
    former: Floats  # for each: the order's goods and bill, and the three aims
    rng: RngState


@inline
def first_line(market: ProblemData, product: int, period: int) -> int:
    """With the period after the last, it is the next product's first."""
    return int(market.cells[product * market.bare_stock.shape[1] + period])


@inline
def at_most(market: ProblemData, line: int, units: float) -> int:
    """The largest allowed quantity up to this."""
    tariffs = market.tariffs
    if units + DUST < tariffs.low[line]:
        return 0
    return int(min(units + DUST, tariffs.high[line]) / tariffs.pack[line]) * int(tariffs.pack[line])


@inline
def at_least(market: ProblemData, line: int, units: float) -> int:
    """The smallest allowed quantity from this on, or else the largest."""
    tariffs = market.tariffs
    if units <= DUST:
        return 0
    packs = math.ceil(min(max(units - DUST, tariffs.low[line]), tariffs.high[line]) / tariffs.pack[line])
    return int(packs * tariffs.pack[line])


@inline
def punctual_most(state: PlanState, line: int) -> int:
    """The most that the limit on late units allows, with the other lines as they are."""
    market = state.market
    if market.late[line] == 0:
        return int(market.tariffs.high[line])
    room = state.room[market.product[line], market.period[line]]
    return at_most(market, line, state.plan[line] + room / market.late[line])


@inline
def spare(state: PlanState, product: int, start: int) -> float:
    """The lowest stock from a period on."""
    lowest = state.stock[product, start]
    for period in range(start + 1, state.stock.shape[1]):
        lowest = min(lowest, state.stock[product, period])
    return float(lowest)


@inline
def _move_units(state: PlanState, line: int, quantity: int) -> None:
    market, more = state.market, quantity - state.plan[line]
    product, good = market.product[line], more * market.good[line]
    state.plan[line] = quantity
    order = market.tariffs.supplier[line]
    was_used = state.units[order] > 0
    state.units[order] += more * market.tariffs.bulk[line]
    state.weight[order] += more * market.tariffs.weight[line]
    state.used[market.period[line]] += int(state.units[order] > 0) - int(was_used)
    state.room[product, market.period[line]] -= more * market.late[line]
    for period in range(market.period[line], state.stock.shape[1]):
        state.stock[product, period] += good


@routine
def put(state: PlanState, line: int, quantity: int) -> None:
    """Set a line's units and update the totals. Changes beyond the log's room cannot be undone."""
    market, before, at = state.market, state.plan[line], state.changes[0]
    if quantity == before:
        return
    tariffs, order = market.tariffs, market.tariffs.supplier[line]
    state.changed[at, 0], state.changed[at, 1] = line, before
    state.former[at, 0], state.former[at, 1] = state.goods[order], state.bills[order]
    state.changes[0] = min(at + 1, len(state.changed) - 1)
    for aim in range(3):
        state.former[at, 2 + aim] = state.aims[aim]
        state.aims[aim] += (quantity - before) * market.rates[line, aim]
    _move_units(state, line, quantity)
    state.goods[order] += goods_value(tariffs, line, quantity) - goods_value(tariffs, line, before)
    state.bills[order] = landed_cost(tariffs, order, state.units[order], state.goods[order], state.weight[order])
    state.aims[0] += state.bills[order] - state.former[at, 1]


@routine
def undo(state: PlanState) -> None:
    """Take back every change in the log."""
    for at in range(state.changes[0] - 1, -1, -1):
        line = state.changed[at, 0]
        order = state.market.tariffs.supplier[line]
        _move_units(state, line, state.changed[at, 1])
        state.goods[order], state.bills[order] = state.former[at, 0], state.former[at, 1]
        for aim in range(3):
            state.aims[aim] = state.former[at, 2 + aim]
    state.changes[0] = 0


@routine
def recount(state: PlanState) -> None:
    """Work out every total afresh from the plan."""
    market, tariffs = state.market, state.market.tariffs
    state.aims[0], state.aims[1], state.aims[2], state.changes[0] = market.bare_holding[0], 0.0, 0.0, 0
    for order in range(len(state.units)):
        state.units[order], state.goods[order], state.weight[order] = 0, 0.0, 0.0
    for period in range(len(state.used)):
        state.used[period] = 0
    for product in range(len(state.stock)):
        bought = 0.0
        for period in range(state.stock.shape[1]):
            room = market.most_late[product, period]
            for line in range(first_line(market, product, period), first_line(market, product, period + 1)):
                quantity = state.plan[line]
                bought, room = bought + quantity * market.good[line], room - quantity * market.late[line]
                state.units[tariffs.supplier[line]] += quantity * tariffs.bulk[line]
                state.weight[tariffs.supplier[line]] += quantity * tariffs.weight[line]
                state.goods[tariffs.supplier[line]] += goods_value(tariffs, line, quantity)
                for aim in range(3):
                    state.aims[aim] += quantity * market.rates[line, aim]
            state.stock[product, period] = market.bare_stock[product, period] + bought
            state.room[product, period] = room
    for order in range(len(state.units)):
        state.bills[order] = landed_cost(tariffs, order, state.units[order], state.goods[order], state.weight[order])
        state.aims[0] += state.bills[order]
        state.used[market.order_period[order]] += state.units[order] > 0


@routine
def keeps_order_rules(state: PlanState) -> bool:
    """Whether the rules for whole orders hold: required suppliers, minimum values, most suppliers and joint shares."""
    market = state.market
    for period in range(len(state.used)):
        if state.used[period] > market.max_suppliers[0]:
            return False
    for at in range(len(market.ruled)):
        order = market.ruled[at]
        if state.units[order] == 0 and market.required[order]:
            return False
        if under_minimum(market.tariffs, order, state.units[order], state.goods[order]) > 0:
            return False
    for at in range(len(market.twins)):
        quantity = 0
        for line in range(market.twins[at, 0], market.twins[at, 1]):
            quantity += state.plan[line]
        if quantity > market.twins[at, 2]:
            return False
    return True


@routine
def store(state: PlanState, plans: Ints, aims: Floats, row: int) -> None:
    """Copy the plan and its objectives into that row of ``plans`` and ``aims``."""
    for line in range(len(state.plan)):
        plans[row, line] = state.plan[line]
    for aim in range(3):
        aims[row, aim] = state.aims[aim]

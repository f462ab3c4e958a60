"""The repair operator: rounds real quantities to whole packs, then restores lateness, demand and closing stock."""

from solvers.allocation.kernels.state import (
    DUST,
    PlanState,
    at_least,
    at_most,
    first_line,
    keeps_order_rules,
    punctual_most,
    put,
    recount,
    spare,
    store,
    undo,
)
from solvers.arrays import Floats, Ints
from solvers.compiling import kernel, routine
from solvers.rng import below
from solvers.sourcing.kernels.tariffs import goods_value, under_minimum


@routine
def _cut_late(state: PlanState, product: int, period: int) -> None:
    """Cut the least punctual orders until few enough units are late."""
    market = state.market
    while state.room[product, period] < -DUST:
        worst = -1
        for line in range(first_line(market, product, period), first_line(market, product, period + 1)):
            if state.plan[line] and market.late[line] and (worst < 0 or market.late[line] > market.late[worst]):
                worst = line
        if worst < 0:
            return
        put(state, worst, at_most(market, worst, min(punctual_most(state, worst), state.plan[worst] - 1)))


@routine
def _cover(state: PlanState, product: int, period: int, source: int) -> None:
    """Order for ``period`` in ``source``: more on the lines in use, then on others, then in place of later ones."""
    market = state.market
    first, count = first_line(market, product, source), first_line(market, product, source + 1)
    count -= first
    start = below(state.rng, count)
    for turn in range(3 * count):
        line, short = first + (start + turn) % count, -state.stock[product, period]
        if short <= DUST:
            return
        wanted = at_least(market, line, state.plan[line] + short / market.good[line])
        if turn >= 2 * count:
            put(state, line, int(market.tariffs.high[line]))
            _cut_late(state, product, source)
        elif turn >= count or state.plan[line]:
            put(state, line, min(wanted, punctual_most(state, line)))


@routine
def _repair_product(state: PlanState, product: int) -> bool:
    market, last = state.market, state.stock.shape[1] - 1
    for period in range(last + 1):
        _cut_late(state, product, period)
        for source in range(period, -1, -1):
            if state.stock[product, period] < -DUST:
                _cover(state, product, period, source)
    for line in range(first_line(market, product, last + 1) - 1, first_line(market, product, 0) - 1, -1):
        excess = state.stock[product, last] - market.most_left[product]
        if excess > DUST and state.plan[line]:
            wanted = at_most(market, line, state.plan[line] - excess / market.good[line])
            needed = state.plan[line] - spare(state, product, market.period[line]) / market.good[line]
            put(state, line, min(max(wanted, at_least(market, line, needed)), state.plan[line]))
    return bool(spare(state, product, 0) >= -DUST and state.stock[product, last] <= market.most_left[product] + DUST)


@routine
def _top_up(state: PlanState, order: int) -> None:
    """Add to an order that is under its minimum value, as far as the closing stock and lateness allow."""
    market, tariffs, last = state.market, state.market.tariffs, state.stock.shape[1] - 1
    for at in range(market.orders[order], market.orders[order + 1]):
        line = market.members[at]
        lack, quantity = under_minimum(tariffs, order, state.units[order], state.goods[order]), state.plan[line]
        if lack > 0 and goods_value(tariffs, line, quantity) > 0:
            wanted = at_least(market, line, quantity * (1 + lack / goods_value(tariffs, line, quantity)))
            room = (market.most_left[market.product[line]] - state.stock[market.product[line], last]) / market.good[
                line
            ]
            most = min(at_most(market, line, quantity + room), punctual_most(state, line))
            put(state, line, max(min(wanted, most), quantity))


@routine
def _blend(state: PlanState) -> None:
    """Go back to the fallback, and keep each product's own orders wherever the rules for whole orders then hold."""
    market = state.market
    for line in range(len(state.plan)):
        state.wanted[line], state.plan[line] = state.plan[line], market.fallback[line]
    recount(state)
    for product in range(len(state.stock)):
        for line in range(first_line(market, product, 0), first_line(market, product + 1, 0)):
            put(state, line, state.wanted[line])
        if not keeps_order_rules(state):
            undo(state)
        state.changes[0] = 0


@routine
def repair(state: PlanState, positions: Floats, row: int) -> None:
    """Load a valid plan near that row of ``positions``. A product beyond repair gets the fallback's orders."""
    market, tariffs = state.market, state.market.tariffs
    for line in range(len(state.plan)):
        units = positions[row, line]
        nearest = at_most(market, line, max(units + tariffs.pack[line] / 2, tariffs.low[line]))
        state.plan[line] = nearest if 2 * units > tariffs.low[line] else 0
    recount(state)
    for product in range(len(state.stock)):
        if not _repair_product(state, product):
            for line in range(first_line(market, product, 0), first_line(market, product + 1, 0)):
                put(state, line, market.fallback[line])
    for at in range(len(market.ruled)):
        _top_up(state, market.ruled[at])
    if not keeps_order_rules(state):
        _blend(state)


@kernel
def repair_all(state: PlanState, positions: Floats, plans: Ints, aims: Floats) -> None:
    """Repair each row of ``positions`` into the same row of ``plans``, with its objectives in ``aims``."""
    for row in range(len(positions)):
        repair(state, positions, row)
        store(state, plans, aims, row)

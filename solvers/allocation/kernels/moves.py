"""Neighbourhood moves for annealing: one line takes a new quantity, and others of its product make up for it."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.allocation.kernels.state import DUST, PlanState, at_least, at_most, first_line, punctual_most, put, spare
from solvers.arrays import Floats
from solvers.bundle import Bundle
from solvers.compiling import inline, routine
from solvers.rng import below, uniform
from solvers.sourcing.kernels.tariffs import goods_value

_MOST_REPAIRS = 6
_DRAWS = 8


@dataclass(frozen=True, eq=False)
class Particle(Bundle):
    """A plan under annealing, and the scalarisation of the three objectives that it minimises."""

    state: PlanState
    scale: Floats  # by aim: one over the front's extent
    weights: Floats  # by aim, once scaled
    target: Floats  # by aim, once scaled: being above it is penalised
    burden: Floats  # by line: roughly what a unit adds to the energy


@routine
def _partner(particle: Particle, product: int, period: int, sign: int, fixed: int) -> int:
    """A line that can rise (``sign`` 1) or fall (-1), or -1. Those between their limits and the apt are favoured."""
    state, market = particle.state, particle.state.market
    first = first_line(market, product, period)
    count, best, rivals = first_line(market, product, period + 1) - first, -1, 1 + below(state.rng, 4)
    for _ in range(_DRAWS if count else 0):
        line = first + below(state.rng, count)
        quantity, high = state.plan[line], market.tariffs.high[line]
        if line == fixed or quantity == (high if sign > 0 else 0):
            continue
        if state.used[period] >= market.max_suppliers[0] and state.units[market.tariffs.supplier[line]] == 0:
            continue
        if 0 < quantity < high and uniform(state.rng) < 0.6:
            return line
        if best < 0 or sign * particle.burden[line] < sign * particle.burden[best]:
            best = line
        rivals -= 1
        if rivals == 0:
            break
    return best


@inline
def _near(state: PlanState, period: int, step: int) -> int:
    """Mostly this period, or else one some steps away."""
    while 0 <= period + step < state.stock.shape[1] and uniform(state.rng) < 0.25:
        period += step
    return period


@routine
def _offset(particle: Particle, line: int, more: int) -> None:
    """Take from another line what this one gained, or give it what was lost; or use up all the slack instead."""
    state, market = particle.state, particle.state.market
    product, is_even = market.product[line], uniform(state.rng) < 0.4
    period = _near(state, market.period[line], 1 if uniform(state.rng) < 0.7 else -1)
    other = _partner(particle, product, period, -1 if more > 0 else 1, line)
    if other < 0:
        return
    quantity, good = state.plan[other], market.good[other]
    if more > 0:
        units = spare(state, product, period) / good
        put(state, other, at_least(market, other, quantity - (min(units, more) if is_even else units)))
    else:
        units = (market.most_left[product] - state.stock[product, state.stock.shape[1] - 1]) / good
        wanted = at_most(market, other, quantity + (min(units, -more) if is_even else units))
        put(state, other, max(min(wanted, punctual_most(state, other)), quantity))


@routine
def shift(particle: Particle, line: int, quantity: int) -> bool:
    """Set a line, and say whether its product could be brought back within the rules."""
    state, market = particle.state, particle.state.market
    product, period, last = market.product[line], market.period[line], state.stock.shape[1] - 1
    more, repairs = quantity - state.plan[line], 0
    put(state, line, quantity)
    while True:
        short = 0
        while short <= last and state.stock[product, short] >= -DUST:
            short += 1
        excess = state.stock[product, last] - market.most_left[product]
        is_late = state.room[product, period] < -DUST
        if not is_late and short > last and excess <= DUST:
            break
        repairs += 1
        if repairs > _MOST_REPAIRS:
            return False
        if not is_late:
            period = _near(state, short, -1) if short <= last else _near(state, market.period[line], 1)
        other = _partner(particle, product, period, 1 if short <= last and not is_late else -1, line)
        if other < 0:
            continue
        if is_late:
            put(state, other, punctual_most(state, other))
        elif short <= last:
            lack = state.stock[product, short] if uniform(state.rng) < 0.4 else spare(state, product, short)
            wanted = at_least(market, other, state.plan[other] - lack / market.good[other])
            put(state, other, wanted if uniform(state.rng) < 0.2 else min(wanted, punctual_most(state, other)))
        else:
            put(state, other, at_most(market, other, state.plan[other] - excess / market.good[other]))
    if uniform(state.rng) < (0.2 if repairs else 0.8):
        _offset(particle, line, -more if repairs else more)
        if more > 0 and not repairs and uniform(state.rng) < 0.5:
            _offset(particle, line, more)
    return True


@routine
def _at_threshold(state: PlanState, line: int) -> int:
    """The quantity with which its order just reaches a minimum, a discount or free freight, or fills its trucks."""
    tariffs, quantity, order = state.market.tariffs, state.plan[line], state.market.tariffs.supplier[line]
    goods, capacity, target = state.goods[order], tariffs.truck_capacity[order], 0.0
    if tariffs.order_terms[order, 4] > 0 and (goods < tariffs.order_terms[order, 4] or uniform(state.rng) < 0.3):
        target = tariffs.order_terms[order, 4]
    elif tariffs.order_terms[order, 2] > 0 and uniform(state.rng) < 0.5:
        if uniform(state.rng) < 0.5:
            loads = max(state.units[order] / capacity, state.weight[order] / tariffs.truck_weight[order])
            trucks = np.floor(loads) + below(state.rng, 2)
            room = (trucks * capacity - state.units[order]) / tariffs.bulk[line]
            if tariffs.weight[line] > 0:
                room = min(room, (trucks * tariffs.truck_weight[order] - state.weight[order]) / tariffs.weight[line])
            return at_most(state.market, line, quantity + room)
        target = tariffs.order_terms[order, 3]
    else:
        for tier in range(tariffs.tiers[order] + 1, tariffs.tiers[order + 1]):
            if target == 0 or abs(tariffs.tier_terms[tier, 0] - goods) < abs(target - goods):
                target = tariffs.tier_terms[tier, 0]
    known = max(quantity, tariffs.low[line])
    price = goods_value(tariffs, line, known) / known
    if target == 0 or price <= 0:
        return int(quantity)
    return at_least(state.market, line, quantity + (target - goods) / price)


@inline
def _new_quantity(state: PlanState, line: int) -> int:
    market, tariffs, quantity, draw = state.market, state.market.tariffs, state.plan[line], uniform(state.rng)
    low, high = tariffs.low[line], tariffs.high[line]
    if draw < 0.45:
        return int(high if quantity == 0 or (draw < 0.2 and quantity < high) else 0)
    if draw < 0.52:
        pieces = tariffs.pieces[line + 1] - tariffs.pieces[line]
        return int(tariffs.piece_low[tariffs.pieces[line] + below(state.rng, pieces)])
    if draw < 0.6:
        return _at_threshold(state, line)
    if draw < 0.66:
        needed = quantity - spare(state, market.product[line], market.period[line]) / market.good[line]
        return at_least(market, line, needed) if draw < 0.63 else punctual_most(state, line)
    step = tariffs.pack[line] * math.exp(uniform(state.rng) * math.log(high / tariffs.pack[line]))
    if quantity == 0 or (draw < 0.83 and quantity < high):
        return at_most(market, line, max(quantity + step, low))
    return at_least(market, line, quantity - step)


@routine
def change(particle: Particle) -> bool:
    """Make one random move, and say whether each product keeps its own rules after it."""
    state, market, tariffs = particle.state, particle.state.market, particle.state.market.tariffs
    line, draw = below(state.rng, len(state.plan)), uniform(state.rng)
    order = tariffs.supplier[line]
    first, count = market.orders[order], market.orders[order + 1] - market.orders[order]
    if draw < 0.1 / count:  # an order's fixed costs and discounts hang on all its lines at once
        is_closing, share = state.units[order] > 0 and uniform(state.rng) < 0.6, uniform(state.rng)
        for line in market.members[first : first + count]:
            wanted = 0 if is_closing else tariffs.high[line] if uniform(state.rng) < share else state.plan[line]
            if wanted != state.plan[line] and not shift(particle, line, wanted):
                return False
        return True
    quantity = _new_quantity(state, line)
    if quantity == state.plan[line] or not shift(particle, line, quantity):
        return False
    if draw > 0.75 and state.changes[0]:  # bring an order that was touched back to its threshold, on another line
        order = tariffs.supplier[state.changed[below(state.rng, state.changes[0]), 0]]
        first = market.orders[order]
        line = market.members[first + below(state.rng, market.orders[order + 1] - first)]
        quantity = _at_threshold(state, line)
        return quantity == state.plan[line] or shift(particle, line, quantity)
    return True

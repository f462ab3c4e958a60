"""Small changes to a plan. One line takes a new quantity, and others of its product make up for it."""

import math
from dataclasses import dataclass

from solvers.allocation.kernels.market import DUST, Ledger, at_least, at_most, first_line, punctual_most, put, spare
from solvers.bundle import Bundle
from solvers.compiling import inline, routine
from solvers.rng import below, uniform
from solvers.sourcing.kernels.tariffs import Floats, goods_value

_MENDS = 6
_DRAWS = 8


@dataclass(frozen=True, eq=False)
class Particle(Bundle):
    ledger: Ledger
    scale: Floats  # by aim: one over the front's extent
    weights: Floats  # by aim, once scaled
    target: Floats  # by aim, once scaled: being above it is penalised
    burden: Floats  # by line: roughly what a unit adds to the energy


@routine
def _partner(particle: Particle, product: int, period: int, sign: int, fixed: int) -> int:
    """A line that can rise (``sign`` 1) or fall (-1), or -1. Those between their limits and the apt are favoured."""
    ledger, market = particle.ledger, particle.ledger.market
    first = first_line(market, product, period)
    count, best, rivals = first_line(market, product, period + 1) - first, -1, 1 + below(ledger.chance, 4)
    for _ in range(_DRAWS if count else 0):
        line = first + below(ledger.chance, count)
        quantity, high = ledger.plan[line], market.tariffs.high[line]
        if line == fixed or quantity == (high if sign > 0 else 0):
            continue
        if 0 < quantity < high and uniform(ledger.chance) < 0.6:
            return line
        if best < 0 or sign * particle.burden[line] < sign * particle.burden[best]:
            best = line
        rivals -= 1
        if rivals == 0:
            break
    return best


@inline
def _near(ledger: Ledger, period: int, step: int) -> int:
    """Mostly this period, or else one some steps away."""
    while 0 <= period + step < ledger.stock.shape[1] and uniform(ledger.chance) < 0.25:
        period += step
    return period


@routine
def _offset(particle: Particle, line: int, more: int) -> None:
    """Take from another line what this one gained, or give it what was lost; or use up all the slack instead."""
    ledger, market = particle.ledger, particle.ledger.market
    product, is_even = market.product[line], uniform(ledger.chance) < 0.4
    period = _near(ledger, market.period[line], 1 if uniform(ledger.chance) < 0.7 else -1)
    other = _partner(particle, product, period, -1 if more > 0 else 1, line)
    if other < 0:
        return
    quantity, good = ledger.plan[other], market.good[other]
    if more > 0:
        units = spare(ledger, product, period) / good
        put(ledger, other, at_least(market, other, quantity - (min(units, more) if is_even else units)))
    else:
        units = (market.most_left[product] - ledger.stock[product, ledger.stock.shape[1] - 1]) / good
        wanted = at_most(market, other, quantity + (min(units, -more) if is_even else units))
        put(ledger, other, max(min(wanted, punctual_most(ledger, other)), quantity))


@routine
def shift(particle: Particle, line: int, quantity: int) -> bool:
    """Set a line, and say whether its product could be brought back within the rules."""
    ledger, market = particle.ledger, particle.ledger.market
    product, period, last = market.product[line], market.period[line], ledger.stock.shape[1] - 1
    more, mends = quantity - ledger.plan[line], 0
    put(ledger, line, quantity)
    while True:
        short = 0
        while short <= last and ledger.stock[product, short] >= -DUST:
            short += 1
        excess = ledger.stock[product, last] - market.most_left[product]
        is_late = ledger.room[product, period] < -DUST
        if not is_late and short > last and excess <= DUST:
            break
        mends += 1
        if mends > _MENDS:
            return False
        if not is_late:
            period = _near(ledger, short, -1) if short <= last else _near(ledger, market.period[line], 1)
        other = _partner(particle, product, period, 1 if short <= last and not is_late else -1, line)
        if other < 0:
            continue
        if is_late:
            put(ledger, other, punctual_most(ledger, other))
        elif short <= last:
            lack = ledger.stock[product, short] if uniform(ledger.chance) < 0.4 else spare(ledger, product, short)
            wanted = at_least(market, other, ledger.plan[other] - lack / market.good[other])
            put(ledger, other, wanted if uniform(ledger.chance) < 0.2 else min(wanted, punctual_most(ledger, other)))
        else:
            put(ledger, other, at_most(market, other, ledger.plan[other] - excess / market.good[other]))
    if uniform(ledger.chance) < (0.2 if mends else 0.8):
        _offset(particle, line, -more if mends else more)
        if more > 0 and not mends and uniform(ledger.chance) < 0.5:
            _offset(particle, line, more)
    return True


@routine
def _at_threshold(ledger: Ledger, line: int) -> int:
    """The quantity with which the line's order just earns a discount or free freight, or fills its trucks."""
    tariffs, quantity, account = ledger.market.tariffs, ledger.plan[line], ledger.market.tariffs.supplier[line]
    goods, capacity, target = ledger.goods[account], tariffs.truck_capacity[account], 0.0
    if tariffs.order_terms[account, 2] > 0 and uniform(ledger.chance) < 0.5:
        if uniform(ledger.chance) < 0.5:
            trucks = ledger.units[account] // capacity + below(ledger.chance, 2)
            return at_most(ledger.market, line, float(quantity + trucks * capacity - ledger.units[account]))
        target = tariffs.order_terms[account, 3]
    else:
        for tier in range(tariffs.tiers[account] + 1, tariffs.tiers[account + 1]):
            if target == 0 or abs(tariffs.tier_terms[tier, 0] - goods) < abs(target - goods):
                target = tariffs.tier_terms[tier, 0]
    known = max(quantity, tariffs.low[line])
    price = goods_value(tariffs, line, known) / known
    if target == 0 or price <= 0:
        return int(quantity)
    return at_least(ledger.market, line, quantity + (target - goods) / price)


@inline
def _new_quantity(ledger: Ledger, line: int) -> int:
    market, tariffs, quantity, draw = ledger.market, ledger.market.tariffs, ledger.plan[line], uniform(ledger.chance)
    low, high = tariffs.low[line], tariffs.high[line]
    if draw < 0.45:
        return int(high if quantity == 0 or (draw < 0.2 and quantity < high) else 0)
    if draw < 0.52:
        pieces = tariffs.pieces[line + 1] - tariffs.pieces[line]
        return int(tariffs.piece_low[tariffs.pieces[line] + below(ledger.chance, pieces)])
    if draw < 0.6:
        return _at_threshold(ledger, line)
    if draw < 0.66:
        needed = quantity - spare(ledger, market.product[line], market.period[line]) / market.good[line]
        return at_least(market, line, needed) if draw < 0.63 else punctual_most(ledger, line)
    step = tariffs.pack[line] * math.exp(uniform(ledger.chance) * math.log(high / tariffs.pack[line]))
    if quantity == 0 or (draw < 0.83 and quantity < high):
        return at_most(market, line, max(quantity + step, low))
    return at_least(market, line, quantity - step)


@routine
def change(particle: Particle) -> bool:
    """Make one random move, and say whether the plan is valid after it."""
    ledger, market, tariffs = particle.ledger, particle.ledger.market, particle.ledger.market.tariffs
    line, draw = below(ledger.chance, len(ledger.plan)), uniform(ledger.chance)
    account = tariffs.supplier[line]
    first, count = market.accounts[account], market.accounts[account + 1] - market.accounts[account]
    if draw < 0.1 / count:  # an order's fixed costs and discounts hang on all its lines at once
        is_closing, share = ledger.units[account] > 0 and uniform(ledger.chance) < 0.6, uniform(ledger.chance)
        for line in market.members[first : first + count]:
            wanted = 0 if is_closing else tariffs.high[line] if uniform(ledger.chance) < share else ledger.plan[line]
            if wanted != ledger.plan[line] and not shift(particle, line, wanted):
                return False
        return True
    quantity = _new_quantity(ledger, line)
    if quantity == ledger.plan[line] or not shift(particle, line, quantity):
        return False
    if draw > 0.75 and ledger.changes[0]:  # bring an order that was touched back to its threshold, on another line
        account = tariffs.supplier[ledger.changed[below(ledger.chance, ledger.changes[0]), 0]]
        first = market.accounts[account]
        line = market.members[first + below(ledger.chance, market.accounts[account + 1] - first)]
        quantity = _at_threshold(ledger, line)
        return quantity == ledger.plan[line] or shift(particle, line, quantity)
    return True

"""The problem and one plan as compiled code sees them. All three aims are minimised: cost, minus value, defects."""

import math
from dataclasses import dataclass

from solvers.bundle import Bundle
from solvers.compiling import inline, routine
from solvers.rng import RngState
from solvers.sourcing.kernels.tariffs import Floats, Ints, Tariffs, goods_value, landed_cost

DUST = 1e-8  # of a unit


@dataclass(frozen=True, eq=False)
class Market(Bundle):
    """Lines are sorted by product and period. The tariffs' suppliers are the accounts."""

    tariffs: Tariffs
    product: Ints
    period: Ints
    cells: Ints  # where the lines of each product and period begin, and then the number of lines
    members: Ints  # the lines, sorted by account
    accounts: Ints  # where each account's members begin, and then the number of lines
    good: Floats  # by line: the share of its units
    late: Floats
    rates: Floats  # by line and aim, for a unit: holding it to the end, minus its score, its defects
    price: Floats  # by line: a typical cost of a unit, held to the end
    bare_stock: Floats  # by product and period, if nothing is bought
    bare_holding: Floats  # the cost of holding that, which is mostly negative
    most_late: Floats
    most_left: Floats
    fallback: Ints  # a valid plan


@dataclass(frozen=True, eq=False)
class Ledger(Bundle):
    """A plan with its running totals, and the changes that can be undone."""

    market: Market
    plan: Ints
    aims: Floats
    stock: Floats
    room: Floats  # for more late units
    units: Ints  # by account
    goods: Floats
    bills: Floats
    changes: Ints  # their number
    changed: Ints  # for each: the line and its former quantity
    former: Floats  # for each: the account's goods and bill, and the three aims
    chance: RngState


@inline
def first_line(market: Market, product: int, period: int) -> int:
    """With the period after the last, it is the next product's first."""
    return int(market.cells[product * market.bare_stock.shape[1] + period])


@inline
def at_most(market: Market, line: int, units: float) -> int:
    """The largest allowed quantity up to this."""
    tariffs = market.tariffs
    if units + DUST < tariffs.low[line]:
        return 0
    return int(min(units + DUST, tariffs.high[line]) / tariffs.pack[line]) * int(tariffs.pack[line])


@inline
def at_least(market: Market, line: int, units: float) -> int:
    """The smallest allowed quantity from this on, or else the largest."""
    tariffs = market.tariffs
    if units <= DUST:
        return 0
    packs = math.ceil(min(max(units - DUST, tariffs.low[line]), tariffs.high[line]) / tariffs.pack[line])
    return int(packs * tariffs.pack[line])


@inline
def punctual_most(ledger: Ledger, line: int) -> int:
    """The most that the limit on late units allows, with the other lines as they are."""
    market = ledger.market
    if market.late[line] == 0:
        return int(market.tariffs.high[line])
    room = ledger.room[market.product[line], market.period[line]]
    return at_most(market, line, ledger.plan[line] + room / market.late[line])


@inline
def spare(ledger: Ledger, product: int, start: int) -> float:
    """The lowest stock from a period on."""
    lowest = ledger.stock[product, start]
    for period in range(start + 1, ledger.stock.shape[1]):
        lowest = min(lowest, ledger.stock[product, period])
    return float(lowest)


@inline
def _move_units(ledger: Ledger, line: int, quantity: int) -> None:
    market, more = ledger.market, quantity - ledger.plan[line]
    product, good = market.product[line], more * market.good[line]
    ledger.plan[line] = quantity
    ledger.units[market.tariffs.supplier[line]] += more
    ledger.room[product, market.period[line]] -= more * market.late[line]
    for period in range(market.period[line], ledger.stock.shape[1]):
        ledger.stock[product, period] += good


@routine
def put(ledger: Ledger, line: int, quantity: int) -> None:
    """Changes beyond the room for them cannot be undone."""
    market, before, at = ledger.market, ledger.plan[line], ledger.changes[0]
    if quantity == before:
        return
    tariffs, account = market.tariffs, market.tariffs.supplier[line]
    ledger.changed[at, 0], ledger.changed[at, 1] = line, before
    ledger.former[at, 0], ledger.former[at, 1] = ledger.goods[account], ledger.bills[account]
    ledger.changes[0] = min(at + 1, len(ledger.changed) - 1)
    for aim in range(3):
        ledger.former[at, 2 + aim] = ledger.aims[aim]
        ledger.aims[aim] += (quantity - before) * market.rates[line, aim]
    _move_units(ledger, line, quantity)
    ledger.goods[account] += goods_value(tariffs, line, quantity) - goods_value(tariffs, line, before)
    ledger.bills[account] = landed_cost(tariffs, account, ledger.units[account], ledger.goods[account])
    ledger.aims[0] += ledger.bills[account] - ledger.former[at, 1]


@routine
def undo(ledger: Ledger) -> None:
    for at in range(ledger.changes[0] - 1, -1, -1):
        line = ledger.changed[at, 0]
        account = ledger.market.tariffs.supplier[line]
        _move_units(ledger, line, ledger.changed[at, 1])
        ledger.goods[account], ledger.bills[account] = ledger.former[at, 0], ledger.former[at, 1]
        for aim in range(3):
            ledger.aims[aim] = ledger.former[at, 2 + aim]
    ledger.changes[0] = 0


@routine
def recount(ledger: Ledger) -> None:
    """Work out every total afresh from the plan."""
    market, tariffs = ledger.market, ledger.market.tariffs
    ledger.aims[0], ledger.aims[1], ledger.aims[2], ledger.changes[0] = market.bare_holding[0], 0.0, 0.0, 0
    for account in range(len(ledger.units)):
        ledger.units[account], ledger.goods[account] = 0, 0.0
    for product in range(len(ledger.stock)):
        bought = 0.0
        for period in range(ledger.stock.shape[1]):
            room = market.most_late[product, period]
            for line in range(first_line(market, product, period), first_line(market, product, period + 1)):
                quantity = ledger.plan[line]
                bought, room = bought + quantity * market.good[line], room - quantity * market.late[line]
                ledger.units[tariffs.supplier[line]] += quantity
                ledger.goods[tariffs.supplier[line]] += goods_value(tariffs, line, quantity)
                for aim in range(3):
                    ledger.aims[aim] += quantity * market.rates[line, aim]
            ledger.stock[product, period] = market.bare_stock[product, period] + bought
            ledger.room[product, period] = room
    for account in range(len(ledger.units)):
        ledger.bills[account] = landed_cost(tariffs, account, ledger.units[account], ledger.goods[account])
        ledger.aims[0] += ledger.bills[account]


@routine
def store(ledger: Ledger, plans: Ints, aims: Floats, row: int) -> None:
    for line in range(len(ledger.plan)):
        plans[row, line] = ledger.plan[line]
    for aim in range(3):
        aims[row, aim] = ledger.aims[aim]

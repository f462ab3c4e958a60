"""Turns any numbers into a valid plan that lies near them."""

from solvers.allocation.kernels.market import (
    DUST,
    Ledger,
    at_least,
    at_most,
    first_line,
    punctual_most,
    put,
    recount,
    spare,
    store,
)
from solvers.compiling import kernel, routine
from solvers.rng import below
from solvers.sourcing.kernels.tariffs import Floats, Ints


@routine
def _cut_late(ledger: Ledger, product: int, period: int) -> None:
    """Cut the least punctual orders until few enough units are late."""
    market = ledger.market
    while ledger.room[product, period] < -DUST:
        worst = -1
        for line in range(first_line(market, product, period), first_line(market, product, period + 1)):
            if ledger.plan[line] and market.late[line] and (worst < 0 or market.late[line] > market.late[worst]):
                worst = line
        if worst < 0:
            return
        put(ledger, worst, at_most(market, worst, min(punctual_most(ledger, worst), ledger.plan[worst] - 1)))


@routine
def _cover(ledger: Ledger, product: int, period: int, source: int) -> None:
    """Order for ``period`` in ``source``: more on the lines in use, then on others, then in place of later ones."""
    market = ledger.market
    first, count = first_line(market, product, source), first_line(market, product, source + 1)
    count -= first
    start = below(ledger.chance, count)
    for turn in range(3 * count):
        line, short = first + (start + turn) % count, -ledger.stock[product, period]
        if short <= DUST:
            return
        wanted = at_least(market, line, ledger.plan[line] + short / market.good[line])
        if turn >= 2 * count:
            put(ledger, line, int(market.tariffs.high[line]))
            _cut_late(ledger, product, source)
        elif turn >= count or ledger.plan[line]:
            put(ledger, line, min(wanted, punctual_most(ledger, line)))


@routine
def _mend(ledger: Ledger, product: int) -> bool:
    market, last = ledger.market, ledger.stock.shape[1] - 1
    for period in range(last + 1):
        _cut_late(ledger, product, period)
        for source in range(period, -1, -1):
            if ledger.stock[product, period] < -DUST:
                _cover(ledger, product, period, source)
    for line in range(first_line(market, product, last + 1) - 1, first_line(market, product, 0) - 1, -1):
        excess = ledger.stock[product, last] - market.most_left[product]
        if excess > DUST and ledger.plan[line]:
            wanted = at_most(market, line, ledger.plan[line] - excess / market.good[line])
            needed = ledger.plan[line] - spare(ledger, product, market.period[line]) / market.good[line]
            put(ledger, line, min(max(wanted, at_least(market, line, needed)), ledger.plan[line]))
    return bool(spare(ledger, product, 0) >= -DUST and ledger.stock[product, last] <= market.most_left[product] + DUST)


@routine
def repair(ledger: Ledger, positions: Floats, row: int) -> None:
    """A product that cannot be mended gets the orders of the fallback."""
    market, tariffs = ledger.market, ledger.market.tariffs
    for line in range(len(ledger.plan)):
        units = positions[row, line]
        nearest = at_most(market, line, max(units + tariffs.pack[line] / 2, tariffs.low[line]))
        ledger.plan[line] = nearest if 2 * units > tariffs.low[line] else 0
    recount(ledger)
    for product in range(len(ledger.stock)):
        if not _mend(ledger, product):
            for line in range(first_line(market, product, 0), first_line(market, product + 1, 0)):
                put(ledger, line, market.fallback[line])


@kernel
def repair_all(ledger: Ledger, positions: Floats, plans: Ints, aims: Floats) -> None:
    for row in range(len(positions)):
        repair(ledger, positions, row)
        store(ledger, plans, aims, row)

"""The discrete firefly algorithm of Kota (2012), with quadratic penalties. Costs are in the buyer's currency.

A firefly is a quantity in units for each line, and the lines of a product stand together.
"""

from dataclasses import dataclass

from solvers.arrays import Floats, Ints
from solvers.bundle import Bundle
from solvers.compiling import inline, kernel, routine
from solvers.rng import RngState, below
from solvers.sourcing.kernels.tariffs import Tariffs, goods_value, landed_cost, under_minimum


@dataclass(frozen=True, eq=False)
class Swarm(Bundle):
    """The population, the problem that it searches, and the best award so far."""

    tariffs: Tariffs
    starts: Ints  # each product's first line, and then the number of lines
    needs: Ints
    forced: Ints  # by line
    required: Ints  # by supplier
    rules: Floats  # the weight of a squared penalty, and the most suppliers
    flies: Ints
    fitness: Floats  # cost and penalties: less is brighter
    best: Ints  # the cheapest valid award seen
    best_cost: Floats
    units: Ints  # room to work, by supplier
    goods: Floats
    weight: Floats
    rng: RngState


@routine
def _evaluate(swarm: Swarm, fly: int) -> None:
    """Equations 9 to 11. A supplier that may be left out is penalised by the way to 0 or its minimum, if shorter."""
    tariffs, penalty, cost, used = swarm.tariffs, 0.0, 0.0, 0
    for supplier in range(len(swarm.units)):
        swarm.units[supplier], swarm.goods[supplier], swarm.weight[supplier] = 0, 0.0, 0.0
    for line in range(len(swarm.best)):
        quantity, short = swarm.flies[fly, line], tariffs.low[line] - swarm.flies[fly, line]
        miss = max(quantity - tariffs.high[line], short if swarm.forced[line] else min(short, quantity), 0)
        penalty += float(miss) ** 2
        swarm.units[tariffs.supplier[line]] += quantity * tariffs.bulk[line]
        swarm.weight[tariffs.supplier[line]] += quantity * tariffs.weight[line]
        swarm.goods[tariffs.supplier[line]] += goods_value(tariffs, line, quantity)
    for supplier in range(len(swarm.units)):
        cost += landed_cost(tariffs, supplier, swarm.units[supplier], swarm.goods[supplier], swarm.weight[supplier])
        penalty += under_minimum(tariffs, supplier, swarm.units[supplier], swarm.goods[supplier])
        used += swarm.units[supplier] > 0
        penalty += swarm.required[supplier] and swarm.units[supplier] == 0
    penalty += max(used - swarm.rules[1], 0.0) ** 2
    swarm.fitness[fly] = cost + swarm.rules[0] * penalty
    if penalty == 0 and cost < swarm.best_cost[0]:
        swarm.best_cost[0] = cost
        for line in range(len(swarm.best)):
            swarm.best[line] = swarm.flies[fly, line]


@inline
def _shift(swarm: Swarm, fly: int, giver: int, taker: int, step: int) -> None:
    """Equations 16 and 17, with the step rounded up to whole packs of both lines."""
    divisor, rest = swarm.tariffs.pack[giver], swarm.tariffs.pack[taker]
    while rest:
        divisor, rest = rest, divisor % rest
    lot = swarm.tariffs.pack[giver] // divisor * swarm.tariffs.pack[taker]
    step = -(-step // lot) * lot
    if step <= swarm.flies[fly, giver]:
        swarm.flies[fly, giver] -= step
        swarm.flies[fly, taker] += step
        _evaluate(swarm, fly)


@inline
def _approach(swarm: Swarm, fly: int, brighter: int, product: int) -> None:
    """Equations 12 to 15: move units from a line that has more than the brighter one's to a line that has less."""
    distance, more, less, giver, taker = 0, 0, 0, 0, 0
    for line in range(swarm.starts[product], swarm.starts[product + 1]):
        difference = swarm.flies[fly, line] - swarm.flies[brighter, line]
        distance += abs(difference)
        more, less = more + (difference > 0), less + (difference < 0)
        if difference > 0 and below(swarm.rng, more) == 0:
            giver = line
        elif difference < 0 and below(swarm.rng, less) == 0:
            taker = line
    if more and less:
        _shift(swarm, fly, giver, taker, int((distance / max(swarm.needs[product], 1)) ** 2 - 1e-12) + 1)


@kernel
def run_generations(swarm: Swarm, generations: int) -> None:
    """In a generation each firefly moves toward every brighter one, and the brightest moves at random."""
    for fly in range(len(swarm.fitness)):
        _evaluate(swarm, fly)
    for _ in range(generations):
        for fly in range(len(swarm.fitness)):
            product, is_brightest = below(swarm.rng, len(swarm.needs)), True
            for other in range(len(swarm.fitness)):
                if swarm.fitness[other] < swarm.fitness[fly]:
                    is_brightest = False
                    _approach(swarm, fly, other, product)
            first, count = swarm.starts[product], swarm.starts[product + 1] - swarm.starts[product]
            if is_brightest and count > 1:
                giver = below(swarm.rng, count)
                _shift(swarm, fly, first + giver, first + (giver + 1 + below(swarm.rng, count - 1)) % count, 1)

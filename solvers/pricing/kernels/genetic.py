"""The genetic algorithm of Hassanvand, Farahmand Harami and Sohrabi (2015).

An individual has two chromosomes: a price for each store, and a flow for each lane. A store's lanes stand together.
"""

from dataclasses import dataclass

from solvers.arrays import Floats, Ints
from solvers.bundle import Bundle
from solvers.compiling import inline, kernel, routine
from solvers.rng import RngState, below, uniform

NO_PROFIT = -1e300  # until some individual is valid


@dataclass(frozen=True, eq=False)
class ProblemData(Bundle):
    """The problem as arrays. Prices and costs are money a unit; demands and capacities are units."""

    lowest: Ints  # by store
    highest: Ints
    top: Floats  # the demand at a price of 0, a hair over, so that floats lose no unit in rounding down
    fall: Floats  # the units lost as the price rises by 1
    starts: Ints  # each store's first lane, and then the number of lanes
    supplier: Ints  # by lane
    unit_cost: Floats
    capacity: Ints  # by supplier
    terms: Floats  # the markup, and the penalty for each unit over a capacity


@dataclass(frozen=True, eq=False)
class Population(Bundle):
    """Two generations lie one after the other, and take turns to be the parents."""

    data: ProblemData
    prices: Ints
    flows: Ints
    fitness: Floats
    best_prices: Ints  # of the best valid individual seen
    best_flows: Ints
    best_profit: Floats
    history: Floats  # the best profit after each generation of the latest batch
    wheel: Floats  # room to work: the parents' compensated fitness, summed up
    ranks: Ints  # the elite, best first
    sent: Ints  # by supplier
    rng: RngState


@inline
def _demand(data: ProblemData, store: int, price: int) -> int:
    return max(int(data.top[store] - data.fall[store] * price), 0)


@inline
def _repair(pop: Population, one: int, store: int, demand: int) -> None:
    """Scale a store's flows to its demand. Rounding the running sum keeps them whole and their total exact."""
    first, end, total = pop.data.starts[store], pop.data.starts[store + 1], 0
    for lane in range(first, end):
        total += pop.flows[one, lane]
    if total == demand:
        return
    if total == 0:
        pop.flows[one, first + below(pop.rng, end - first)] = demand
        return
    scale, summed, given = demand / total, 0, 0
    for lane in range(first, end):
        summed += pop.flows[one, lane]
        pop.flows[one, lane] = int(summed * scale + 0.5) - given
        given += pop.flows[one, lane]


@routine
def _evaluate(pop: Population, one: int) -> None:
    """Repair it to meet the demands, and penalise it for what passes the capacities."""
    data, profit, excess = pop.data, 0.0, 0
    for supplier in range(len(pop.sent)):
        pop.sent[supplier] = 0
    for store in range(len(data.lowest)):
        demand = _demand(data, store, pop.prices[one, store])
        _repair(pop, one, store, demand)
        profit += data.terms[0] * pop.prices[one, store] * demand
    for lane in range(len(data.supplier)):
        pop.sent[data.supplier[lane]] += pop.flows[one, lane]
        profit -= data.unit_cost[lane] * pop.flows[one, lane]
    for supplier in range(len(pop.sent)):
        excess += max(pop.sent[supplier] - data.capacity[supplier], 0)
    pop.fitness[one] = profit - data.terms[1] * excess
    if excess == 0 and profit > pop.best_profit[0]:
        pop.best_profit[0] = profit
        for store in range(len(data.lowest)):
            pop.best_prices[store] = pop.prices[one, store]
        for lane in range(len(data.supplier)):
            pop.best_flows[lane] = pop.flows[one, lane]


@inline
def _compensated(fitness: float) -> float:
    """A share of the roulette wheel, which a loss too must have."""
    return fitness if fitness > 0 else -0.1 * fitness if fitness > -1 else -1 / fitness


@routine
def _roulette(pop: Population) -> int:
    low, high = 0, len(pop.wheel) - 1
    if pop.wheel[high] == 0:
        return below(pop.rng, high + 1)
    mark = uniform(pop.rng) * pop.wheel[high]
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if pop.wheel[middle] > mark else (middle + 1, high)
    return low


@routine
def _copy(pop: Population, parent: int, child: int) -> None:
    for store in range(pop.prices.shape[1]):
        pop.prices[child, store] = pop.prices[parent, store]
    for lane in range(pop.flows.shape[1]):
        pop.flows[child, lane] = pop.flows[parent, lane]
    pop.fitness[child] = pop.fitness[parent]


@inline
def _cross(pop: Population, mother: int, father: int, child: int) -> None:
    """Two children: prices by a linear combination, and flows by a uniform mask."""
    weight, mask = uniform(pop.rng), 0
    for store in range(pop.prices.shape[1]):
        hers, his = pop.prices[mother, store], pop.prices[father, store]
        pop.prices[child, store] = int(weight * hers + (1 - weight) * his + 0.5)
        pop.prices[child + 1, store] = hers + his - pop.prices[child, store]
    for lane in range(pop.flows.shape[1]):
        mask = below(pop.rng, 2**32) if lane % 32 == 0 else mask >> 1
        swap = (pop.flows[father, lane] - pop.flows[mother, lane]) * (mask & 1)
        pop.flows[child, lane] = pop.flows[mother, lane] + swap
        pop.flows[child + 1, lane] = pop.flows[father, lane] - swap


@inline
def _random_price(pop: Population, store: int) -> int:
    lowest: int = pop.data.lowest[store]
    return lowest + below(pop.rng, pop.data.highest[store] - lowest + 1)


@inline
def _mutate(pop: Population, child: int) -> None:
    """One point of each chromosome is drawn afresh."""
    data, store = pop.data, below(pop.rng, pop.prices.shape[1])
    pop.prices[child, store] = _random_price(pop, store)
    store = below(pop.rng, pop.prices.shape[1])
    lane = data.starts[store] + below(pop.rng, data.starts[store + 1] - data.starts[store])
    pop.flows[child, lane] = below(pop.rng, _demand(data, store, pop.prices[child, store]) + 1)


@inline
def _rank(pop: Population, parents: int) -> None:
    """Sort the fittest into the few places of the elite."""
    for one in range(len(pop.wheel)):
        place = min(one, len(pop.ranks))
        while place > 0 and pop.fitness[pop.ranks[place - 1]] < pop.fitness[parents + one]:
            if place < len(pop.ranks):
                pop.ranks[place] = pop.ranks[place - 1]
            place -= 1
        if place < len(pop.ranks):
            pop.ranks[place] = parents + one


@kernel
def evolve(pop: Population, first: int, end: int, pairs: int) -> None:
    """Generations ``first`` up to ``end``, the very first from random parents. The elite stay, ``pairs`` are
    crossed, and mutants fill the rest."""
    size, elite = len(pop.wheel), len(pop.ranks)
    for one in range(size if first == 0 else 0):
        for store in range(pop.prices.shape[1]):
            pop.prices[one, store] = _random_price(pop, store)
        for lane in range(pop.flows.shape[1]):
            pop.flows[one, lane] = below(pop.rng, 2**20)
        _evaluate(pop, one)
    for generation in range(first, end):
        parents, children, total = generation % 2 * size, (generation + 1) % 2 * size, 0.0
        for one in range(size):
            total += _compensated(pop.fitness[parents + one])
            pop.wheel[one] = total
        _rank(pop, parents)
        for place in range(elite):
            _copy(pop, pop.ranks[place], children + place)
        for pair in range(pairs):
            _cross(pop, parents + _roulette(pop), parents + _roulette(pop), children + elite + 2 * pair)
        for child in range(children + elite + 2 * pairs, children + size):
            _copy(pop, parents + _roulette(pop), child)
            _mutate(pop, child)
        for child in range(children + elite, children + size):
            _evaluate(pop, child)
        pop.history[generation - first] = pop.best_profit[0]

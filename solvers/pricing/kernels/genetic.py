"""The genetic algorithm of Hassanvand, Farahmand Harami and Sohrabi (2015).

An individual has two chromosomes: a price for each store, and a flow for each lane. A store's lanes stand together.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvers.bundle import Bundle
from solvers.compiling import inline, kernel, routine
from solvers.rng import RngState, below, uniform

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

NEVER = -1e300


@dataclass(frozen=True, eq=False)
class ProblemData(Bundle):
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

    chain: ProblemData
    prices: Ints
    flows: Ints
    fitness: Floats
    best_prices: Ints  # of the best valid individual seen
    best_flows: Ints
    best_profit: Floats
    wheel: Floats  # room to work: the parents' compensated fitness, summed up
    ranks: Ints  # the elite, best first
    sent: Ints  # by supplier
    chance: RngState


@inline
def _demand(chain: ProblemData, store: int, price: int) -> int:
    return max(int(chain.top[store] - chain.fall[store] * price), 0)


@inline
def _repair(herd: Population, one: int, store: int, demand: int) -> None:
    """Scale a store's flows to its demand. Rounding the running sum keeps them whole and their total exact."""
    first, end, total = herd.chain.starts[store], herd.chain.starts[store + 1], 0
    for lane in range(first, end):
        total += herd.flows[one, lane]
    if total == demand:
        return
    if total == 0:
        herd.flows[one, first + below(herd.chance, end - first)] = demand
        return
    scale, summed, given = demand / total, 0, 0
    for lane in range(first, end):
        summed += herd.flows[one, lane]
        herd.flows[one, lane] = int(summed * scale + 0.5) - given
        given += herd.flows[one, lane]


@routine
def _judge(herd: Population, one: int) -> None:
    """Repair it to meet the demands, and penalise it for what passes the capacities."""
    chain, profit, excess = herd.chain, 0.0, 0
    for supplier in range(len(herd.sent)):
        herd.sent[supplier] = 0
    for store in range(len(chain.lowest)):
        demand = _demand(chain, store, herd.prices[one, store])
        _repair(herd, one, store, demand)
        profit += chain.terms[0] * herd.prices[one, store] * demand
    for lane in range(len(chain.supplier)):
        herd.sent[chain.supplier[lane]] += herd.flows[one, lane]
        profit -= chain.unit_cost[lane] * herd.flows[one, lane]
    for supplier in range(len(herd.sent)):
        excess += max(herd.sent[supplier] - chain.capacity[supplier], 0)
    herd.fitness[one] = profit - chain.terms[1] * excess
    if excess == 0 and profit > herd.best_profit[0]:
        herd.best_profit[0] = profit
        for store in range(len(chain.lowest)):
            herd.best_prices[store] = herd.prices[one, store]
        for lane in range(len(chain.supplier)):
            herd.best_flows[lane] = herd.flows[one, lane]


@inline
def _compensated(fitness: float) -> float:
    """A share of the roulette wheel, which a loss too must have."""
    return fitness if fitness > 0 else -0.1 * fitness if fitness > -1 else -1 / fitness


@routine
def _spin(herd: Population) -> int:
    low, high = 0, len(herd.wheel) - 1
    if herd.wheel[high] == 0:
        return below(herd.chance, high + 1)
    mark = uniform(herd.chance) * herd.wheel[high]
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if herd.wheel[middle] > mark else (middle + 1, high)
    return low


@routine
def _copy(herd: Population, parent: int, child: int) -> None:
    for store in range(herd.prices.shape[1]):
        herd.prices[child, store] = herd.prices[parent, store]
    for lane in range(herd.flows.shape[1]):
        herd.flows[child, lane] = herd.flows[parent, lane]
    herd.fitness[child] = herd.fitness[parent]


@inline
def _cross(herd: Population, mother: int, father: int, child: int) -> None:
    """Two children: prices by a linear combination, and flows by a uniform mask."""
    weight, mask = uniform(herd.chance), 0
    for store in range(herd.prices.shape[1]):
        hers, his = herd.prices[mother, store], herd.prices[father, store]
        herd.prices[child, store] = int(weight * hers + (1 - weight) * his + 0.5)
        herd.prices[child + 1, store] = hers + his - herd.prices[child, store]
    for lane in range(herd.flows.shape[1]):
        mask = below(herd.chance, 2**32) if lane % 32 == 0 else mask >> 1
        swap = (herd.flows[father, lane] - herd.flows[mother, lane]) * (mask & 1)
        herd.flows[child, lane] = herd.flows[mother, lane] + swap
        herd.flows[child + 1, lane] = herd.flows[father, lane] - swap


@inline
def _random_price(herd: Population, store: int) -> int:
    lowest: int = herd.chain.lowest[store]
    return lowest + below(herd.chance, herd.chain.highest[store] - lowest + 1)


@inline
def _mutate(herd: Population, child: int) -> None:
    """One point of each chromosome is drawn afresh."""
    chain, store = herd.chain, below(herd.chance, herd.prices.shape[1])
    herd.prices[child, store] = _random_price(herd, store)
    store = below(herd.chance, herd.prices.shape[1])
    lane = chain.starts[store] + below(herd.chance, chain.starts[store + 1] - chain.starts[store])
    herd.flows[child, lane] = below(herd.chance, _demand(chain, store, herd.prices[child, store]) + 1)


@inline
def _rank(herd: Population, parents: int) -> None:
    """Sort the fittest into the few places of the elite."""
    for one in range(len(herd.wheel)):
        place = min(one, len(herd.ranks))
        while place > 0 and herd.fitness[herd.ranks[place - 1]] < herd.fitness[parents + one]:
            if place < len(herd.ranks):
                herd.ranks[place] = herd.ranks[place - 1]
            place -= 1
        if place < len(herd.ranks):
            herd.ranks[place] = parents + one


@kernel
def breed(herd: Population, first: int, end: int, pairs: int) -> None:
    """Generations ``first`` up to ``end``, the very first from random parents. The elite stay, ``pairs`` are
    crossed, and mutants fill the rest."""
    size, elite = len(herd.wheel), len(herd.ranks)
    for one in range(size if first == 0 else 0):
        for store in range(herd.prices.shape[1]):
            herd.prices[one, store] = _random_price(herd, store)
        for lane in range(herd.flows.shape[1]):
            herd.flows[one, lane] = below(herd.chance, 2**20)
        _judge(herd, one)
    for generation in range(first, end):
        parents, children, total = generation % 2 * size, (generation + 1) % 2 * size, 0.0
        for one in range(size):
            total += _compensated(herd.fitness[parents + one])
            herd.wheel[one] = total
        _rank(herd, parents)
        for place in range(elite):
            _copy(herd, herd.ranks[place], children + place)
        for pair in range(pairs):
            _cross(herd, parents + _spin(herd), parents + _spin(herd), children + elite + 2 * pair)
        for child in range(children + elite + 2 * pairs, children + size):
            _copy(herd, parents + _spin(herd), child)
            _mutate(herd, child)
        for child in range(children + elite, children + size):
            _judge(herd, child)

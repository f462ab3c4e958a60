"""Runs the published genetic algorithm in short batches."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.pricing.best import Best, Result
from solvers.pricing.kernels.genetic import NEVER, Population, ProblemData, breed
from solvers.pricing.problem import GeneticParams, Lane, Problem
from solvers.rng import new_rng
from solvers.stopping import Clock, OnProgress, StoppingCriteria

_PENALTY = 100.0  # the paper's, for each unit over a capacity
_GENES_A_BATCH = 3_000_000
_GENES_OVERHEAD = 30  # what an individual costs whatever its size
_UNLIMITED = 2**62


def search(
    problem: Problem, breeding: GeneticParams, stop: StoppingCriteria, seed: int, on_progress: OnProgress | None
) -> Result:
    order = sorted(range(len(problem.lanes)), key=lambda lane: problem.lanes[lane].store)
    size, stores = breeding.population, len(problem.markets)
    elite = max(round(size * (1 - breeding.crossover - breeding.mutation)), 0)
    pairs = min(round(size * breeding.crossover), size - elite) // 2
    herd = Population(
        chain=_chain(problem, [problem.lanes[lane] for lane in order]),
        prices=np.zeros((2 * size, stores), np.int64),
        flows=np.zeros((2 * size, len(order)), np.int64),
        fitness=np.zeros(2 * size),
        best_prices=np.zeros(stores, np.int64),
        best_flows=np.zeros(len(order), np.int64),
        best_profit=np.array([NEVER]),
        wheel=np.zeros(size),
        ranks=np.zeros(elite, np.int64),
        sent=np.zeros(len(problem.capacities), np.int64),
        chance=new_rng(seed),
    )
    breed(herd, 1, 1, pairs)  # compiles or loads the loop before the clock starts
    generations = breeding.generations if stop.iterations is None else stop.iterations
    clock = Clock(replace(stop, iterations=generations))
    best, seen = Best(problem, clock, on_progress), NEVER
    batch = max(_GENES_A_BATCH // (size * (len(order) + stores + _GENES_OVERHEAD)), 1)
    while True:
        end = min(clock.iterations + batch, generations)
        breed(herd, clock.iterations, end, pairs)
        clock.iterations = end
        if herd.best_profit[0] > seen:
            seen = herd.best_profit[0]
            best.offer(herd.best_prices.tolist(), herd.best_flows[np.argsort(order)].tolist())
        else:
            best.announce()
        if clock.reason():
            return best.result(None)


def _chain(problem: Problem, lanes: Sequence[Lane]) -> ProblemData:
    markets, markup, stores = problem.markets, problem.markup, [lane.store for lane in lanes]
    # The paper's penalty suits prices near 100. It must outweigh what a unit can earn, in any currency.
    penalty = max(_PENALTY, 2 * float(markup) * max(market.max_price for market in markets))
    return ProblemData(
        lowest=np.array([market.lowest for market in markets], np.int64),
        highest=np.array([market.highest for market in markets], np.int64),
        top=np.array([float(market.slope * market.max_price) * (1 + 1e-15) for market in markets]),
        fall=np.array([float(market.slope * (1 + markup * problem.follows_retail)) for market in markets]),
        starts=np.array([bisect_left(stores, store) for store in range(len(markets) + 1)], np.int64),
        supplier=np.array([lane.supplier for lane in lanes], np.int64),
        unit_cost=np.array([float(lane.unit_cost) for lane in lanes]),
        capacity=np.array([_UNLIMITED if most is None else most for most in problem.capacities], np.int64),
        terms=np.array([float(markup), max(penalty, 2 * float(max(lane.unit_cost for lane in lanes)))]),
    )

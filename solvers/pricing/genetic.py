"""Runs the genetic algorithm of Hassanvand et al. (2015) in short batches, between which it looks at the clock."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.pricing.best import Best, Result
from solvers.pricing.kernels.genetic import NO_PROFIT, Population, ProblemData, evolve
from solvers.pricing.problem import GeneticParams, Lane, Problem
from solvers.rng import new_rng
from solvers.stopping import Clock, OnProgress, StoppingCriteria

_PENALTY = 100.0  # the paper's, for each unit over a capacity
_GENES_A_BATCH = 3_000_000
_GENES_OVERHEAD = 30  # what an individual costs whatever its size
_UNLIMITED = 2**62


def search(
    problem: Problem, params: GeneticParams, stop: StoppingCriteria, seed: int, on_progress: OnProgress | None
) -> Result:
    """Evolve for ``params.generations``, or ``stop.iterations`` if given. The arguments are those of ``solve``."""
    order = sorted(range(len(problem.lanes)), key=lambda lane: problem.lanes[lane].store)
    size, stores = params.population, len(problem.markets)
    elite = max(round(size * (1 - params.crossover - params.mutation)), 0)
    pairs = min(round(size * params.crossover), size - elite) // 2
    batch = max(_GENES_A_BATCH // (size * (len(order) + stores + _GENES_OVERHEAD)), 1)
    pop = Population(
        data=_kernel_data(problem, [problem.lanes[lane] for lane in order]),
        prices=np.zeros((2 * size, stores), np.int64),
        flows=np.zeros((2 * size, len(order)), np.int64),
        fitness=np.zeros(2 * size),
        best_prices=np.zeros(stores, np.int64),
        best_flows=np.zeros(len(order), np.int64),
        best_profit=np.array([NO_PROFIT]),
        history=np.zeros(batch),
        wheel=np.zeros(size),
        ranks=np.zeros(elite, np.int64),
        sent=np.zeros(len(problem.capacities), np.int64),
        rng=new_rng(seed),
    )
    evolve(pop, 1, 1, pairs)  # compiles or loads the loop before the clock starts
    generations = params.generations if stop.iterations is None else stop.iterations
    clock = Clock(replace(stop, iterations=generations))
    best, seen = Best(problem, clock, on_progress), NO_PROFIT
    convergence: dict[float, int] = {}  # each best profit, and the generation that first had it
    while True:
        end = min(clock.iterations + batch, generations)
        evolve(pop, clock.iterations, end, pairs)
        for profit, at in zip(*np.unique(pop.history[: end - clock.iterations], return_index=True), strict=True):
            convergence.setdefault(round(float(profit), 6), clock.iterations + int(at) + 1)
        clock.iterations = end
        if pop.best_profit[0] > seen:
            seen = pop.best_profit[0]
            best.offer(pop.best_prices.tolist(), pop.best_flows[np.argsort(order)].tolist())
        else:
            best.announce()
        if clock.reason():
            steps = tuple((generation, profit) for profit, generation in convergence.items() if profit > NO_PROFIT)
            return replace(best.result(None), convergence=steps, generations=end)


def _kernel_data(problem: Problem, lanes: Sequence[Lane]) -> ProblemData:
    markets, markup, stores = problem.markets, problem.markup, [lane.store for lane in lanes]
    rise = problem.price_step * (1 + markup * problem.follows_retail)
    # The paper's penalty suits prices near 100. It must outweigh what a unit can earn, in any currency.
    penalty = max(_PENALTY, 2 * float(problem.earned * max(market.max_price for market in markets)))
    return ProblemData(
        lowest=np.array([problem.steps(market)[0] for market in markets], np.int64),
        highest=np.array([problem.steps(market)[-1] for market in markets], np.int64),
        top=np.array([float(market.slope * market.max_price) * (1 + 1e-15) for market in markets]),
        fall=np.array([float(market.slope * rise) for market in markets]),
        starts=np.array([bisect_left(stores, store) for store in range(len(markets) + 1)], np.int64),
        supplier=np.array([lane.supplier for lane in lanes], np.int64),
        unit_cost=np.array([float(lane.unit_cost) for lane in lanes]),
        capacity=np.array([_UNLIMITED if most is None else most for most in problem.capacities], np.int64),
        terms=np.array(
            [float(problem.earned * problem.price_step), max(penalty, 2 * float(max(lane.unit_cost for lane in lanes)))]
        ),
    )

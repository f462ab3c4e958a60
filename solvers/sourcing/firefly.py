"""The discrete firefly algorithm of Kota (2012): its settings, its random first population and its outer loop."""

import random
from collections.abc import Callable, Sequence
from itertools import accumulate

import numpy as np

from solvers.rng import new_rng
from solvers.sourcing.kernel_data import tariffs_of
from solvers.sourcing.kernels.fireflies import Swarm, run_generations
from solvers.sourcing.kernels.tariffs import HUGE_COST, ints
from solvers.sourcing.pieces import Line
from solvers.sourcing.problem import Problem
from solvers.stopping import Clock

GENERATIONS = 10_000

_FIREFLIES = 20
_PENALTY = 5  # times a unit's price. The paper's weight of 1 is too weak to hold its own case within bounds
_DRAWS = 30


def search(
    problem: Problem, lines: Sequence[Line], clock: Clock, seed: int, offer: Callable[[Sequence[int]], object]
) -> None:
    """Pass the best valid award, as units by line, to ``offer`` after each batch. An iteration is a generation."""
    order = sorted((index for index, line in enumerate(lines) if line.pieces), key=lambda index: lines[index].product)
    own, rng = [lines[index] for index in order], random.Random(seed)
    groups = [[line for line in own if line.product == product] for product in range(len(problem.needs))]
    is_single = len(groups) == 1
    price = np.mean([line.most_goods / line.high * float(problem.suppliers[line.supplier].rate) for line in own])
    suppliers = range(len(problem.suppliers))
    swarm = Swarm(
        tariffs=tariffs_of(problem.suppliers, own),
        starts=ints([0, *accumulate(map(len, groups))]),
        needs=ints(problem.needs),
        forced=ints([line.is_forced or (is_single and line.supplier in problem.required) for line in own]),
        required=ints([supplier in problem.required for supplier in suppliers]),
        rules=np.array([_PENALTY * (price or 1.0), problem.max_suppliers or len(suppliers)], np.float64),
        flies=np.array([_random_award(problem, groups, rng) for _ in range(_FIREFLIES)], np.int64),
        fitness=np.zeros(_FIREFLIES),
        best=np.zeros(len(own), np.int64),
        best_cost=np.array([HUGE_COST]),
        units=np.zeros(len(suppliers), np.int64),
        goods=np.zeros(len(suppliers)),
        weight=np.zeros(len(suppliers)),
        rng=new_rng(seed),
    )
    while True:
        left = GENERATIONS if clock.stop.iterations is None else clock.stop.iterations - clock.iterations
        batch = min(max(10_000 // (len(own) + len(suppliers)), 1), left)
        run_generations(swarm, batch)
        clock.iterations += batch
        found = dict(zip(order, swarm.best.tolist(), strict=True))
        offer([found.get(index, 0) for index in range(len(lines))])
        if clock.reason():
            return


def _random_award(problem: Problem, groups: Sequence[Sequence[Line]], rng: random.Random) -> list[int]:
    """Of a few draws for each product, the first that meets the need within the bounds, or else the last."""
    others = sorted({line.supplier for group in groups for line in group} - problem.required)
    room = len(others) if problem.max_suppliers is None else problem.max_suppliers - len(problem.required)
    chosen = problem.required | set(rng.sample(others, min(room, len(others))))
    award, unserved = [], set(problem.required)
    for need, group in zip(problem.needs, groups, strict=True):
        for _ in range(_DRAWS):
            units = [line.low if line.is_forced or line.supplier in unserved else 0 for line in group]
            turns = sorted(range(len(group)), key=lambda at: (group[at].supplier not in chosen, rng.random()))
            favoured = [at for at in turns if group[at].supplier in chosen]
            for turn, at in enumerate([*favoured, *turns]):
                line, left = group[at], need - sum(units)
                wanted = units[at] + (rng.randint(0, max(min(left, line.high), 0)) if turn < len(favoured) else left)
                wanted = min(wanted // line.pack * line.pack, line.high)
                units[at] = wanted if left > 0 and wanted >= line.low else units[at]
            if sum(units) == need:
                break
        if (left := need - sum(units)) > 0:
            at = max(turns, key=lambda at: (group[at].high - units[at] >= left, units[at] > 0))
            units[at] = max(units[at] - (-left // group[at].pack) * group[at].pack, group[at].low)
        unserved -= {line.supplier for line, quantity in zip(group, units, strict=True) if quantity}
        award += units
    return award

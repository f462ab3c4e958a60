"""Times `exact` on drawn markets beside a plain HiGHS model, and `genetic` on the published case.

python tests/benchmarks/pricing.py [--draws N] [--sizes usual rupiah large] [--seeds N] [--no-peer]
"""

import argparse
import random
import statistics
import time
from decimal import Decimal

from solvers.pricing import Lane, Market, Problem, StoppingCriteria, solve
from solvers.pricing.checker import demand_at
from solvers.pricing.transport import network
from solvers.stopping import Clock

SIZES = {"usual": (40, 8, 1), "rupiah": (40, 8, 500), "large": (500, 20, 1)}  # stores, suppliers, scale of prices
SECONDS = 10

PUBLISHED = Problem(
    markets=tuple(
        Market(slope=Decimal(slope), min_price=50, max_price=top) for slope, top in ((20, 100), (30, 120), (10, 140))
    ),
    capacities=(1000, 1500),
    lanes=tuple(
        Lane(supplier=at // 3, store=at % 3, unit_cost=Decimal(cost)) for at, cost in enumerate((5, 7, 4, 3, 6, 2))
    ),
    markup=Decimal("0.1"),
    follows_retail=False,
)


def drawn(stores, suppliers, scale, seed):
    """Supply runs from a third of what the stores would best sell to nearly all of it."""
    rng = random.Random(seed)
    markets = tuple(
        Market(
            slope=Decimal(rng.randint(5, 40)) / scale,
            min_price=50 * scale,
            max_price=rng.randint(100 * scale, 160 * scale),
        )
        for _ in range(stores)
    )
    supply = rng.uniform(0.33, 0.95) * sum(float(m.slope) * (m.max_price - 33 * scale) / 2 for m in markets)
    return Problem(
        markets=markets,
        capacities=tuple(round(supply / suppliers * rng.uniform(0.6, 1.4)) for _ in range(suppliers)),
        lanes=tuple(
            Lane(supplier=supplier, store=store, unit_cost=Decimal(rng.randint(20 * scale, 80 * scale)) / 10)
            for supplier in range(suppliers)
            for store in range(stores)
        ),
        markup=Decimal("0.1"),
        follows_retail=seed % 4 > 0,
    )


def plain(problem):
    """The peer: a switch for every price, and continuous flows. Gives the profit, the time and whether it is proven."""
    started = time.perf_counter()
    programme = network(problem, [0] * len(problem.markets), [float(lane.unit_cost) for lane in problem.lanes])
    for store, market in enumerate(problem.markets):
        one = programme.row((), 1, 1)
        for price in range(market.min_price, market.max_price + 1):
            demand = demand_at(market, price, problem.markup, problem.follows_retail)
            column = programme.switch(-float(problem.markup) * price * demand)
            programme.enter(one, column, 1)
            programme.enter(store, column, -demand)
    outcome = programme.solve(Clock(StoppingCriteria()), SECONDS, mip_abs_gap=0.09)
    return -outcome.cost, time.perf_counter() - started, outcome.is_finished


def spread(times):
    return f"median {statistics.median(times):.2f} s, slowest {max(times):.2f} s"


def measure(name, draws, has_peer):
    problems = [drawn(*SIZES[name], seed) for seed in range(1, draws + 1)]
    results = [solve(problem, stop=StoppingCriteria(seconds=SECONDS)) for problem in problems]
    gap = max(result.bound / float(result.report.profit) - 1 for result in results)
    proven = sum(result.stopped_by == "proven" for result in results)
    print(f"{name:7} exact: proven {proven} of {draws}; {spread([r.seconds for r in results])}; largest gap {gap:.5%}")
    if has_peer and name == "usual":
        profits, times, ends = zip(*map(plain, problems), strict=True)
        same = sum(abs(float(r.report.profit) - profit) < 0.05 for r, profit in zip(results, profits, strict=True))
        print(f"{name:7} plain: proven {sum(ends)} of {draws}; {spread(times)}; the same profit for {same}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=10)
    parser.add_argument("--sizes", nargs="*", choices=SIZES, default=list(SIZES))
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--no-peer", action="store_true")
    arguments = parser.parse_args()
    for name in arguments.sizes:
        measure(name, arguments.draws, not arguments.no_peer)
    if results := [solve(PUBLISHED, "genetic", seed=seed) for seed in range(1, arguments.seeds + 1)]:
        profits = [result.report.profit for result in results]
        print(
            f"genetic: within 1% of 8,200 for {sum(profit >= 8118 for profit in profits)} seeds of {len(results)}, "
            f"8,200 for {profits.count(8200)}, worst {min(profits):,.0f}; {spread([r.seconds for r in results])}"
        )


if __name__ == "__main__":
    main()

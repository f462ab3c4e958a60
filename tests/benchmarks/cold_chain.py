"""Repeats Table 1 of Lu and Wang (2018) on days drawn by their recipe, with the default algorithm beside theirs.

python tests/benchmarks/cold_chain.py [--sizes N...] [--runs R] [--seconds S]

Their days were not published, so only the gain over `greedy` can be set beside their figures.
"""

import argparse
import statistics

import numpy as np

from solvers.routing import Hours, Network, Problem, StoppingCriteria, VehicleType, Visit, solve
from solvers.routing.solver import warm_up

FLEETS = {
    60: [(15,), (8, 7), (5, 5, 6)],
    90: [(11, 10), (7, 7, 8), (6, 6, 6, 6)],
    120: [(8, 8, 9), (7, 7, 7, 7), (5, 6, 6, 6, 6)],
}
SIZES = [(30, 4, (6,)), (30, 4, (5, 5)), (30, 6, (8,)), (30, 6, (5, 5))]  # stores, clusters, each vehicle's cabins
SIZES += [(stores, clusters, fleet) for stores, fleets in FLEETS.items() for clusters in (4, 6) for fleet in fleets]
MOST_LITRES, CABIN_LITRES = np.array([5, 8, 10, 15, 10]), 160


def drawn(size):
    """The paper does not say how stores gather; here they lie about 3 km from a cluster's centre."""
    stores, clusters, fleet = SIZES[size - 1]
    random = np.random.default_rng(size)
    cluster = np.arange(stores) % clusters
    grid = np.clip(random.uniform(-22, 22, (clusters, 2))[cluster] + random.normal(0, 3, (stores, 2)), -25, 25)
    network = Network(size=stores + 1, grid=np.vstack([[0, 0], grid]), speed_kmh=30)
    vehicles = tuple(
        VehicleType(compartments=(0,) * 5, cabins=cabins, cabin_volume=CABIN_LITRES, per_km=1) for cabins in fleet
    )
    while True:  # the recipe can draw more than the fleet holds
        visits = tuple(
            Visit(
                place=at + 1,
                cold=tuple(random.integers(MOST_LITRES + 1).tolist()),
                service=random.normal(5, 1),
                hours=(Hours(satisfied_until=random.normal(150, 30), dissatisfied_from=random.normal(360, 30)),),
                cluster=int(cluster[at]),
            )
            for at in range(stores)
        )
        problem = Problem(
            networks=(network,), vehicles=vehicles, visits=visits, objective="satisfaction", cabin_of_each_class=True
        )
        if not solve(problem, "greedy").report.unplanned:
            return problem


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sizes", type=int, nargs="+", default=range(1, len(SIZES) + 1))
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=5, help="for the default algorithm, on one thread")
    arguments = parser.parse_args()
    warm_up()
    print("size algorithm          best   median    worst  deviation  gain of median  median seconds")
    for size in arguments.sizes:
        problem = drawn(size)
        greedy = solve(problem, "greedy").report.satisfaction
        print(f"{size:4} {'greedy':14} {greedy:8.3f}")
        for name in ("firefly-cold-1", "firefly-cold-2", "firefly"):
            stop = StoppingCriteria(seconds=arguments.seconds if name == "firefly" else None)
            results = [solve(problem, name, stop, seed, threads=1) for seed in range(1, arguments.runs + 1)]
            totals = [result.report.satisfaction for result in results]
            median, seconds = statistics.median(totals), statistics.median(result.seconds for result in results)
            print(
                f"{size:4} {name:14} {max(totals):8.3f} {median:8.3f} {min(totals):8.3f}",
                f"{statistics.pstdev(totals):10.3f} {median / greedy - 1:15.1%} {seconds:15.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()

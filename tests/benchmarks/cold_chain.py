"""Repeats tables 1 and 2 of Lu and Wang (2018) on days drawn by their recipe, with the default algorithm beside theirs.

python tests/benchmarks/cold_chain.py [--sizes N...] [--runs R] [--seconds S] [--populations P...] [--generations G]

Table 2 is --sizes 6 16 --populations 10 20 30 40 --runs 10. Seconds are processor time.
Their days were not published, so only the gain over `greedy` can be set beside their figures.
"""

import argparse
import statistics
import time

import numpy as np

from solvers.routing import FireflyParams, Hours, Network, Problem, StoppingCriteria, VehicleType, Visit, solve
from solvers.routing.solver import warm_up

FLEETS = {
    60: [(15,), (8, 7), (5, 5, 6)],
    90: [(11, 10), (7, 7, 8), (6, 6, 6, 6)],
    120: [(8, 8, 9), (7, 7, 7, 7), (5, 6, 6, 6, 6)],
}
SIZES = [(30, 4, (6,)), (30, 4, (5, 5)), (30, 6, (8,)), (30, 6, (5, 5))]  # stores, clusters, each vehicle's cabins
SIZES += [(stores, clusters, fleet) for stores, fleets in FLEETS.items() for clusters in (4, 6) for fleet in fleets]
PUBLISHED = ("firefly-cold-1", "firefly-cold-2")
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


def run(problem, name, stop, seed, swarm):
    began = time.process_time()
    return solve(problem, name, stop, seed, threads=1, swarm=swarm).report.satisfaction, time.process_time() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sizes", type=int, nargs="+", default=range(1, len(SIZES) + 1))
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=5, help="for the default algorithm, on one thread")
    parser.add_argument("--populations", type=int, nargs="+", help="run only the paper's two algorithms, with each")
    parser.add_argument("--generations", type=int, help="without a gain, after which those two end (default: 2,000)")
    arguments = parser.parse_args()
    methods = [(name, population) for name in PUBLISHED for population in arguments.populations or [20]]
    methods += [] if arguments.populations else [("firefly", None)]
    for name in PUBLISHED:  # compiles
        solve(drawn(1), name, StoppingCriteria(iterations=1))
    if not arguments.populations:
        warm_up()
    print("size algorithm      population     best   median    worst  deviation  gain of median  median seconds")
    for size in arguments.sizes:
        problem = drawn(size)
        greedy = solve(problem, "greedy").report.satisfaction
        print(f"{size:4} {'greedy':25} {greedy:8.3f}")
        for name, population in methods:
            stop = StoppingCriteria(seconds=arguments.seconds if name == "firefly" else None)
            swarm = FireflyParams(population=population, generations=population and arguments.generations)
            totals, times = zip(
                *(run(problem, name, stop, seed, swarm) for seed in range(1, arguments.runs + 1)), strict=True
            )
            median, seconds = statistics.median(totals), statistics.median(times)
            print(
                f"{size:4} {name:14} {population or '':10} {max(totals):8.3f} {median:8.3f} {min(totals):8.3f}",
                f"{statistics.pstdev(totals):10.3f} {median / greedy - 1:15.1%} {seconds:15.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()

"""How soon a large made-up day has a valid plan, how soon Stop answers, and how much memory it takes.

python tests/benchmarks/large_days.py [--stops N...] [--windows] [--no-peer]

The peer is PyVRP, up to its first valid plan. Each run has a process of its own.
"""

import argparse
import multiprocessing
import resource
import threading
import time

import numpy as np

CAPACITY, SIDE_KM, SERVICE, DAY = 100, 100, 5, 720


def drawn(stops):
    """Positions with the depot first, loads, and the opening times of two-hour windows."""
    random = np.random.default_rng(stops)
    grid = np.vstack([[SIDE_KM / 2] * 2, SIDE_KM * random.random((stops, 2))])
    return grid, random.integers(1, 10, stops).tolist(), random.integers(60, DAY - 240, stops).tolist()


def megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def ours(stops, windows):
    from solvers.routing import Hours, Network, Problem, StoppingCriteria, VehicleType, Visit, solve
    from solvers.routing.solver import warm_up

    warm_up()
    grid, loads, opens = drawn(stops)
    hours = [Hours(opens=start, closes=start + 120) if windows else Hours() for start in opens]
    problem = Problem(
        networks=(Network(size=stops + 1, grid=grid),),
        vehicles=(VehicleType(count=stops // 5, capacity=(CAPACITY,), per_km=1),),
        visits=tuple(
            Visit(place=at + 1, load=(loads[at],), service=SERVICE, hours=(hours[at],)) for at in range(stops)
        ),
    )
    cancel, moments = threading.Event(), {"start": time.perf_counter()}

    def press_stop():
        moments["stop"] = time.perf_counter()
        cancel.set()

    def on_progress(progress):
        if not progress.unplanned and "plan" not in moments:
            moments["plan"] = time.perf_counter()
            threading.Timer(2, press_stop).start()

    solve(problem, stop=StoppingCriteria(seconds=600, cancel=cancel), on_progress=on_progress)
    answered, first = time.perf_counter() - moments["stop"], moments["plan"] - moments["start"]
    return f"first plan {first:6.2f} s, {megabytes():5.0f} MB, Stop answers in {answered:.3f} s"


def peer(stops, windows):
    import pyvrp
    from pyvrp.stop import FirstFeasible, MaxRuntime, MultipleCriteria

    grid, loads, opens = drawn(stops)
    started = time.perf_counter()
    metres = np.round(1000 * np.hypot(*(axis[:, None] - axis for axis in grid.T))).astype(np.int64)
    clients = [
        pyvrp.Client(
            at + 1,
            delivery=[loads[at]],
            service_duration=1000 * SERVICE,
            **({"tw_early": 1000 * opens[at], "tw_late": 1000 * (opens[at] + 120)} if windows else {}),
        )
        for at in range(stops)
    ]
    fleet = [pyvrp.VehicleType(stops // 5, capacity=[CAPACITY])]
    places = [pyvrp.Location(x, y) for x, y in grid]
    data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], fleet, [metres], [metres])
    result = pyvrp.solve(data, MultipleCriteria([FirstFeasible(), MaxRuntime(60)]), collect_stats=False)
    found = "first plan" if result.is_feasible() else "no plan in"
    return f"{found} {time.perf_counter() - started:6.2f} s, {megabytes():5.0f} MB"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--stops", type=int, nargs="+", default=[1000, 10_000])
    parser.add_argument("--windows", action="store_true")
    parser.add_argument("--no-peer", action="store_true")
    arguments = parser.parse_args()
    for stops in arguments.stops:
        for name, run in [("Kunang", ours), ("PyVRP", peer)][: 1 if arguments.no_peer else 2]:
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                print(f"{stops:6,} stops, {name:6}: {pool.apply(run, (stops, arguments.windows))}", flush=True)


if __name__ == "__main__":
    main()

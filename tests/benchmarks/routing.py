"""Races the default routing algorithm on VRPLIB files that have a best-known .sol beside them.

python tests/benchmarks/routing.py FOLDER_OR_FILE... [--rounding R] [--seconds S] [--seeds N...] [--against RIVAL...]

Each rival runs in turn, for the same time, while the other cores rest. PyVRP's evaluator judges every plan.
Of our own variants, `movement` and `pool` recombine only in that way, and `longer` has 1.6 times the time.
A folder of one day's tables has no best-known plan, so only our own variants run on it, and their costs are printed.
"""

import argparse
import math
import multiprocessing
import statistics
import tempfile
import warnings
from pathlib import Path

import pyvrp
from pyvrp.stop import MaxRuntime

from app.exchange.benchmark_files import read_benchmark, write_solution
from app.planning.delivery.routing_day import routing_day
from app.records.days.day import order_dates
from app.sources import read_source
from solvers.routing import FireflyParams, StoppingCriteria, solve
from solvers.routing.solver import warm_up

LONGER = 1.6
OURS = {
    "kunang": {"threads": 1},
    "two-threads": {"threads": 2},
    "longer": {"threads": 1},
    "movement": {"threads": 1, "swarm": FireflyParams(pool=False)},
    "pool": {"threads": 1, "swarm": FireflyParams(attraction=False, pool=True)},
    "neither": {"threads": 1, "swarm": FireflyParams(attraction=False)},
    "one-firefly": {"threads": 1, "swarm": FireflyParams(attraction=False, population=1)},
}


def cost(solution, data):
    if not (solution.is_feasible() and solution.is_complete()):
        return math.inf
    return pyvrp.CostEvaluator([0] * data.num_load_dimensions, 0, 0).cost(solution)


def our_plan(problem, arguments, seed, name):
    seconds = arguments.seconds * (LONGER if name == "longer" else 1)
    return solve(problem, stop=StoppingCriteria(seconds=seconds), seed=seed, **OURS[name])


def our_cost(path, data, arguments, seed, name):
    benchmark = read_benchmark(path, arguments.rounding)
    result = our_plan(benchmark.problem, arguments, seed, name)
    with tempfile.TemporaryDirectory() as folder:
        write_solution(written := Path(folder, "plan.sol"), benchmark, result.routes, result.report.cost)
        return cost(pyvrp.read_solution(written, data), data)


def _run_pyvrp(path, arguments, seed):
    data = pyvrp.read(path, arguments.rounding)
    return cost(pyvrp.solve(data, MaxRuntime(arguments.seconds), seed=seed, collect_stats=False).best, data)


def pyvrp_cost(path, arguments, seed):
    """In a process of its own, which can be ended when it overruns its time."""
    with multiprocessing.Pool(1) as pool:
        job = pool.apply_async(_run_pyvrp, (path, arguments, seed))
        job.wait(2 * arguments.seconds + 15)
        return job.get() if job.ready() else math.inf


def compare_on_tables(folder, arguments):
    data, _ = read_source(folder, None, None)
    problem = routing_day(data, order_dates(data)[0], False, None).problem
    for name in (each for each in ("kunang", *arguments.against) if each in OURS):
        costs = [our_plan(problem, arguments, seed, name).report.cost for seed in arguments.seeds]
        print(f"{name:14}", *(f"{each:12.2f}" for each in costs), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sources", nargs="+", type=Path)
    parser.add_argument("--rounding", default="round", choices=["round", "dimacs", "exact"])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--against", nargs="*", default=["pyvrp"], choices=["pyvrp", *list(OURS)[1:]])
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    warm_up()
    if (arguments.sources[0] / "orders.csv").exists():
        compare_on_tables(arguments.sources[0], arguments)
        return
    gaps = {name: [] for name in ("kunang", *arguments.against)}
    print(" " * 14, *(f"{name:>14}" for name in gaps))
    for path in (file for each in arguments.sources for file in (sorted(each.glob("*.vrp")) or [each])):
        data = pyvrp.read(path, arguments.rounding)
        best = cost(pyvrp.read_solution(path.with_suffix(".sol"), data), data)
        for name, found in gaps.items():
            costs = [
                our_cost(path, data, arguments, seed, name) if name in OURS else pyvrp_cost(path, arguments, seed)
                for seed in arguments.seeds
            ]
            found.append(100 * (statistics.mean(costs) / best - 1))
        print(f"{path.stem:14}", *(f"{found[-1]:13.2f}%" for found in gaps.values()), flush=True)
    print(f"{'mean gap':14}", *(f"{statistics.mean(found):13.2f}%" for found in gaps.values()))


if __name__ == "__main__":
    main()

"""Sets hybrid, mopsoga and pymoo's NSGA-II side by side at equal time, on one core.

    python tests/benchmarks/allocation.py FOLDER [--time-factor F] [--seeds 1 2 3] [--settings]

FOLDER holds a folder of tables for each case. A case gets 5 s, or 30 s above 150 quotes. Each run has a process of its
own. NSGA-II uses the repair of mopsoga, and every front has at most 200 plans, priced by the checker.

Aims are scaled to the extent of the reference front: what is undominated among all of a case's runs. Hypervolume is
to the corner (1.1, 1.1, 1.1), as a share of that box. Diversity and spacing are equations 36 and 37 of
Soufi Neyestani, Jolai and Golmakani (2015), and lower is better. Exits 1 unless hybrid has the greatest hypervolume.

--settings repeats their table 3 instead: mopsoga under its four settings, with the population and generations of their
table 2. Pareto counts the archive before it is thinned to 200 plans. Times are then processor time.
"""

import argparse
import datetime as dt
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from app.planning.allocation.horizon import Horizon
from app.sources import read_source
from solvers.allocation import MopsogaParams, StoppingCriteria, check, solve
from solvers.allocation.archive import Archive
from solvers.allocation.feasibility import first_plan
from solvers.allocation.front import MOST_PLANS
from solvers.allocation.kernel_data import Packed
from solvers.allocation.metrics import diversity, scaled, spacing, undominated
from solvers.allocation.mopsoga import Mopsoga
from solvers.allocation.problem import PUBLISHED_SETTINGS, published
from solvers.allocation.solver import usual_seconds, warm_up
from solvers.stopping import Clock

METHODS = ("hybrid", "mopsoga", "nsga2")
CORNER = 1.1


def nsga2(problem, seconds, seed):
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.core.repair import Repair
    from pymoo.optimize import minimize

    packed = Packed(problem, first_plan(problem)[0], seed)

    class Mend(Repair):
        def _do(self, problem, positions, **_):
            return packed.repaired(positions)[0].astype(float)

    class Priced(Problem):
        def _evaluate(self, positions, out, **_):
            out["F"] = packed.repaired(positions)[1]

    model = Priced(n_var=len(packed.lines), n_obj=3, xl=0, xu=packed.market.tariffs.high)
    began = time.perf_counter()
    result = minimize(model, NSGA2(pop_size=MOST_PLANS, repair=Mend()), ("time", seconds), seed=seed)
    took = time.perf_counter() - began
    return [packed.quantities(plan) for plan in np.atleast_2d(result.X).astype(np.int64)], took


def run(case, method, factor, seed):
    problem = Horizon(read_source(case)[0], dt.date.today()).problem
    seconds = factor * usual_seconds(len(problem.supplies))
    warm_up()
    if method == "nsga2":
        plans, took = nsga2(problem, seconds, seed)
    else:
        result = solve(problem, method, StoppingCriteria(seconds), seed)
        plans, took = [plan.quantities for plan in result.front], result.seconds
    reports = [check(problem, plan) for plan in plans]
    assert not any(report.violations for report in reports), f"{method} returned an invalid plan"
    points = np.array([(report.cost, -report.value, report.defects) for report in reports], float)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return np.unique(points, axis=0), took, peak


def scores(points, reference):
    from pymoo.indicators.hv import HV

    volume = HV(ref_point=np.full(3, CORNER))(scaled(points, reference)) / CORNER**3
    return volume, diversity(points, reference), np.float64(spacing(points, reference))


def whole_archive(problem, settings, seed):
    clock = Clock(StoppingCriteria(iterations=published(len(problem.supplies))["generations"]))
    search = Mopsoga(Archive(Packed(problem, first_plan(problem)[0], seed), clock, None), seed, settings)
    search.warm_up()
    began = time.process_time()
    search.search()
    return search.swarm.archive_aims[: search.swarm.archived[0]], time.process_time() - began


def sensitivity(cases, seeds):
    print("| Case | Setting | Pareto | Diversity | Spacing | Milliseconds |\n|---|--:|--:|--:|--:|--:|")
    for case in cases:
        problem = Horizon(read_source(case)[0], dt.date.today()).problem
        whole_archive(problem, MopsogaParams(), 0)  # compiles
        runs = [[whole_archive(problem, MopsogaParams(**each), seed) for seed in seeds] for each in PUBLISHED_SETTINGS]
        reference = undominated(np.vstack([points for own in runs for points, _ in own]))
        for number, own in enumerate(runs, 1):
            rows = [(len(p), diversity(p, reference), spacing(p, reference), took) for p, took in own]
            size, distance, spread, took = np.array(rows, float).mean(axis=0)
            print(
                f"| {case.name} | {number} | {size:.0f} | {distance:.4f} | {spread:.4f} | {1000 * took:.0f} |",
                flush=True,
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cases", nargs="+", help="names of folders in it (default: all)")
    parser.add_argument("--time-factor", type=float, default=1.0)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1])
    parser.add_argument("--settings", action="store_true")
    arguments = parser.parse_args()
    names = arguments.cases or sorted(file.parent.name for file in arguments.folder.glob("*/needs.csv"))
    if arguments.settings:
        return sensitivity([arguments.folder / name for name in names], arguments.seeds)
    print("| Case | Method | Plans | Hypervolume | Diversity | Spacing | Lowest cost | Seconds | Peak MB |")
    print("|---|---|--:|--:|--:|--:|--:|--:|--:|")
    lost = []
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for name in names:
            case, factor = arguments.folder / name, arguments.time_factor
            runs = {m: [pool.submit(run, case, m, factor, seed).result() for seed in arguments.seeds] for m in METHODS}
            reference = undominated(np.vstack([points for own in runs.values() for points, _, _ in own]))
            volumes = {}
            for method, own in runs.items():
                rows = [(len(p), *scores(p, reference), p[:, 0].min(), took, peak) for p, took, peak in own]
                size, volumes[method], distance, spread, cost, took, peak = np.mean(rows, axis=0)
                print(
                    f"| {name} | {method} | {size:.0f} | {volumes[method]:.4f} | {distance:.5f} | {spread:.4f} "
                    f"| {cost:,.0f} | {took:.1f} | {peak:.0f} |",
                    flush=True,
                )
            lost += [name] if max(volumes, key=volumes.get) != "hybrid" else []
    print(f"hybrid has the greatest hypervolume on {len(names) - len(lost)} of {len(names)} cases.", *lost)
    return bool(lost or not names)


if __name__ == "__main__":
    sys.exit(main())

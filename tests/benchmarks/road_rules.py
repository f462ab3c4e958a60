"""What the rules of the road cost the search: a drawn day under all of them, beside the same day under none.

python -m tests.benchmarks.road_rules [--stops N] [--steps N] [--seeds N...] [--each]

Times are the processor's, on one thread, and medians over the seeds. Set partitioning is off, as it takes no steps.
"""

import argparse
import statistics
import time

from solvers.routing import FireflyParams, StoppingCriteria, solve
from solvers.routing.solver import INSERT_ONLY, warm_up
from tests.routing.drawn import ROAD_RULES, drawn_day

PLAIN = {"shifts", "hourly", "reloads"}
TOGETHER = set(ROAD_RULES) - {"backhauls"}  # those forbid collecting between deliveries, which returns are drawn for


def timed(problem, steps):
    began = time.process_time()
    result = solve(problem, stop=StoppingCriteria(iterations=steps), threads=1, swarm=FireflyParams(attraction=False))
    return time.process_time() - began, result


def measure(rules, seed, arguments):
    problem = drawn_day(seed, arguments.stops, PLAIN | rules, types=3, count=arguments.stops // 2)
    first, _ = timed(problem, INSERT_ONLY)
    seconds, result = timed(problem, arguments.steps)
    return 1000 * first, result.iterations / (seconds - first), len(result.report.unplanned)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--stops", type=int, default=200)
    parser.add_argument("--steps", type=int, default=100_000)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--each", action="store_true", help="also under each rule alone")
    arguments = parser.parse_args()
    warm_up()
    days = {"none": set(), "all": TOGETHER} | {rule: {rule} for rule in ROAD_RULES if arguments.each}
    print(f"{'rules':12}{'first plan, ms':>16}{'steps a second':>16}{'unplanned':>16}")
    for name, rules in days.items():
        figures = zip(*(measure(rules, seed, arguments) for seed in arguments.seeds), strict=True)
        print(f"{name:12}", *(f"{statistics.median(each):16,.0f}" for each in figures), sep="", flush=True)


if __name__ == "__main__":
    main()

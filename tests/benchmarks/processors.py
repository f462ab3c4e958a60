"""What the installer's kernels, which run on any x86-64-v2 processor, lose to those compiled for this one.

Run: python -m tests.benchmarks.processors
Each takes the same 100,000 steps on a made-up day of 200 stops, in turns. The figure is the least processor time.
"""

import os
import subprocess
import sys

ROUNDS = 3
SEARCH = """
import time
from solvers.routing import StoppingCriteria, solve
from solvers.routing.solver import warm_up
from tests.routing.drawn import drawn_day

warm_up()
for rules in ((), ("windows", "hourly")):
    day, started = drawn_day(1, 200, rules, types=2, count=100), time.process_time()
    solve(day, stop=StoppingCriteria(iterations=100_000, seconds=3600), threads=1)
    print(time.process_time() - started)
"""
PROCESSORS = {"This processor": {}, "Any": {"NUMBA_CPU_NAME": "x86-64-v2", "NUMBA_CPU_FEATURES": ""}}


def main():
    times = {name: [] for name in PROCESSORS}
    for _ in range(ROUNDS):
        for name, setting in PROCESSORS.items():
            said = subprocess.check_output([sys.executable, "-c", SEARCH], env=os.environ | setting, text=True)
            times[name].append([float(each) for each in said.split()])
    for name, rounds in times.items():
        plain, windows = map(min, zip(*rounds, strict=True))
        print(f"{name}: {plain:.2f} s, and {windows:.2f} s with opening hours")


if __name__ == "__main__":
    main()

"""The plan that needs no compiled code, against the plain checker."""

import subprocess
import sys

import pytest

from app.planning.delivery.first_plan import first_report
from solvers.routing import Route
from solvers.routing.checker import check_route
from tests.routing.drawn import any_rules, drawn_day

SAMPLES_WITHOUT_KERNELS = """
import numba
from app.bundle import DATA
from app.planning.delivery.first_plan import first_plan
from app.records.days.day import order_dates
from app.sources import read_source

numba.core.dispatcher.Dispatcher.compile = lambda *_: exit("A kernel was wanted.")
for name in ("five-stores", "town", "two-depots", "cold-chain"):
    data = read_source(DATA / "samples" / name)[0]
    plan = first_plan(data, order_dates(data)[0])
    print(bool(plan.trips), len(plan.violations), len(plan.unplanned))
"""


@pytest.mark.parametrize("seed", range(60))
def test_it_breaks_no_rule_and_leaves_no_vehicle_idle_that_could_serve_a_stop(seed):
    problem = drawn_day(seed, stops=9, rules=any_rules(seed))
    report = first_report(problem)
    assert report and not report.violations
    used = [route.vehicle for route in report.routes]
    idle = [at for at, kind in enumerate(problem.vehicles) if used.count(at) < kind.count]
    whole = set(report.unplanned) - {visit for visit, _ in report.left}
    assert all(check_route(problem, Route(vehicle, (visit,))).violations for vehicle in idle for visit in whole)


def test_every_sample_is_planned_in_full_without_a_kernel():
    script = [sys.executable, "-c", SAMPLES_WITHOUT_KERNELS]
    assert subprocess.run(script, capture_output=True, text=True, check=True).stdout == "True 0 0\n" * 4

import threading
from dataclasses import replace

import numpy as np
import pytest

from solvers.routing import (
    FireflyParams,
    Hours,
    Network,
    Problem,
    StoppingCriteria,
    Unsupported,
    VehicleType,
    Visit,
    solve,
)
from tests.routing.brute_force import brute_force, rank
from tests.routing.drawn import drawn_day

pytestmark = pytest.mark.kernels

PUBLISHED = ("firefly-classic", "firefly-cold-1", "firefly-cold-2", "greedy")


def town(stops, seed=0, **vehicle):
    random = np.random.default_rng(seed)
    return Problem(
        networks=(Network(size=stops + 1, grid=30 * random.random((stops + 1, 2))),),
        vehicles=(VehicleType(**{"count": stops, "capacity": (30,), "per_km": 1} | vehicle),),
        visits=tuple(Visit(place=stop + 1, load=(int(random.integers(1, 6)),)) for stop in range(stops)),
    )


@pytest.mark.parametrize("seed", range(30))
def test_larger_days_with_any_rules_get_valid_plans_no_worse_than_the_baseline(seed):
    problem = drawn_day(seed, stops=45, count=[3, 15][seed % 2])
    result = solve(problem, stop=StoppingCriteria(iterations=6000), threads=1 + seed % 3)
    assert not result.report.violations
    assert not result.baseline.violations
    assert rank(problem, result.report) <= rank(problem, result.baseline)


@pytest.mark.parametrize(("stops", "threads"), [(40, 1), (40, 2), (700, 2)])
def test_the_same_seed_threads_and_iterations_give_the_same_plan(stops, threads):
    one, again, other = (
        solve(town(stops), stop=StoppingCriteria(iterations=3000), seed=s, threads=threads) for s in (5, 5, 6)
    )
    assert one.routes == again.routes
    assert one.stopped_by == "iterations"
    assert stops < 100 or one.routes != other.routes


def test_a_flight_does_not_depend_on_which_thread_flew_before_it():
    plans = {solve(town(450), stop=StoppingCriteria(iterations=30_000), seed=1, threads=2).routes for _ in range(5)}
    assert len(plans) == 1


def test_cancelling_keeps_the_best_plan_so_far():
    cancel, seen = threading.Event(), []

    def on_progress(progress):
        seen.append(progress)
        if len(seen) == 2:
            cancel.set()

    result = solve(town(200), stop=StoppingCriteria(seconds=600, cancel=cancel), on_progress=on_progress)
    assert result.stopped_by == "cancelled"
    assert not result.report.unplanned
    assert result.report.cost <= seen[1].cost <= seen[0].cost


def test_no_time_at_all_still_gives_a_whole_plan():
    assert not solve(town(300), stop=StoppingCriteria(seconds=0)).report.unplanned


def test_a_fleet_with_no_room_to_spare_is_filled_exactly():
    random = np.random.default_rng(4)
    loads = [
        int(part) for _ in range(8) for part in np.diff([0, *sorted(random.choice(np.arange(1, 60), 3, False)), 60])
    ]
    problem = town(len(loads), count=8, capacity=(60,))
    problem = replace(problem, visits=tuple(Visit(place=i + 1, load=(load,)) for i, load in enumerate(loads)))
    assert not solve(problem, stop=StoppingCriteria(iterations=200_000), threads=1).report.unplanned


def test_a_short_fleet_serves_the_urgent_and_then_as_many_as_it_can():
    problem = town(60, count=2, capacity=(40,))
    visits = tuple(replace(visit, priority=int(index < 8)) for index, visit in enumerate(problem.visits))
    room = 80 - sum(visit.load[0] for visit in visits[:8])
    most = int(np.searchsorted(np.cumsum(sorted(visit.load[0] for visit in visits[8:])), room, "right"))
    report = solve(replace(problem, visits=visits), stop=StoppingCriteria(iterations=50_000), threads=1).report
    assert min(report.unplanned) >= 8
    assert len(report.unplanned) == 52 - most


def test_a_table_with_only_a_ring_of_distances_is_driven_round():
    ring = [(a, (a + 1) % 15, 2, np.nan) for a in range(15)]
    problem = replace(town(14, count=1, capacity=(None,)), networks=(Network(size=15, known=np.array(ring)),))
    result = solve(problem, stop=StoppingCriteria(iterations=100_000), threads=1)
    assert (result.report.cost, result.report.unplanned) == (30, ())


def test_with_no_costs_the_routes_are_still_short():
    paid, free = (
        solve(town(40, per_km=rate), stop=StoppingCriteria(iterations=50_000), threads=1).report for rate in (1, 0)
    )
    assert sum(trip.km for route in free.routes for trip in route.trips) == pytest.approx(paid.cost, rel=0.02)


def test_more_than_the_limit_is_refused():
    with pytest.raises(ValueError, match="12,000"):
        town(12_001)


def test_the_classic_algorithm_finds_the_optimum_of_a_small_day():
    problem = town(6, count=1, capacity=(100,))
    results = [solve(problem, "firefly-classic", seed=seed, swarm=FireflyParams(generations=100)) for seed in range(5)]
    result = min(results, key=lambda each: each.report.cost)
    assert result.report.cost == pytest.approx(brute_force(problem)[2])
    assert (result.stopped_by, result.iterations, result.proven_optimal) == ("iterations", 100, False)


def test_the_classic_algorithm_improves_with_generations():
    short, long = (solve(town(30), "firefly-classic", swarm=FireflyParams(generations=g)).report for g in (2, 400))
    assert not long.unplanned
    assert long.cost < 0.8 * short.cost


def cold_day(seed):
    problem = drawn_day(seed, 18, rules=["satisfaction", "cabins"], types=2, count=1)
    roomy = tuple(replace(vehicle, capacity=(None, None), cabins=8, cabin_volume=5) for vehicle in problem.vehicles)
    return replace(problem, vehicles=roomy)


@pytest.mark.parametrize("seed", range(4))
def test_the_cold_algorithms_rank_as_published(seed):
    problem, settings = cold_day(seed), FireflyParams(generations=1000)
    greedy, first, second = (solve(problem, name, swarm=settings) for name in ("greedy", *PUBLISHED[1:3]))
    default = solve(problem, stop=StoppingCriteria(iterations=40_000), threads=1)
    assert first.stopped_by == second.stopped_by == "converged"
    assert min(first.iterations, second.iterations) >= 1000
    assert not first.report.unplanned and not second.report.unplanned
    assert greedy.report.satisfaction < second.report.satisfaction <= default.report.satisfaction + 1e-6
    assert first.report.satisfaction <= default.report.satisfaction + 1e-6


def test_a_tail_with_no_satisfaction_left_goes_from_nearest_to_nearest():
    line = Network(size=9, grid=np.array([[place, 0.0] for place in range(9)]))
    visits = tuple(
        Visit(place=place, hours=(Hours(satisfied_until=0, dissatisfied_from=0.5),)) for place in range(1, 9)
    )
    problem = Problem(networks=(line,), vehicles=(VehicleType(),), visits=visits, objective="satisfaction")
    assert solve(problem, "firefly-cold-1", swarm=FireflyParams(generations=1)).routes[0].visits == tuple(range(8))


@pytest.mark.parametrize("algorithm", PUBLISHED)
@pytest.mark.parametrize(
    ("rule", "words"),
    [("windows", "opening hours"), ("reloads", "several trips"), ("access", "admit"), ("priorities", "priorities")],
)
def test_a_published_algorithm_names_a_rule_that_it_cannot_honour(algorithm, rule, words):
    with pytest.raises(Unsupported, match=words):
        solve(drawn_day(1, 8, rules=[rule], types=3), algorithm)

"""The kernels' figures against the plain checker's."""

from dataclasses import replace

import numpy as np
import pytest

from solvers.rng import new_rng
from solvers.routing import Network, Problem, Route, StoppingCriteria, VehicleType, Visit, check
from solvers.routing.firefly.decomposition import regions_of
from solvers.routing.firefly.fireflies import Firefly
from solvers.routing.firefly.set_partitioning import RoutePool
from solvers.routing.kernel_data import pack
from solvers.routing.presolve import servable_stops
from solvers.routing.published.kernels.edges import move_toward, unshared_edges
from solvers.routing.search_state import HARD_LIMITS, NO_STOPS, NO_TOUR, SearchState, guides_of, required
from solvers.stopping import Clock
from tests.routing.drawn import any_rules, drawn_day

pytestmark = pytest.mark.kernels


def first_plan(seed, stops=30):
    rules = any_rules(seed, but=["satisfaction", "too_large", "splitting"][: 1 + 2 * (seed % 2)])
    problem = drawn_day(seed, stops, rules if seed % 3 == 0 else None, count=6)
    packed = pack(problem)
    servable = servable_stops(packed.day, True, lambda: None)
    search_state = SearchState(packed.day, seed)
    search_state.load(NO_TOUR, HARD_LIMITS, servable)
    search_state.insert(servable)
    return problem, packed, search_state


@pytest.mark.parametrize("seed", range(60))
def test_running_totals_agree_with_the_checker_after_thousands_of_steps(seed):
    problem, packed, search_state = first_plan(seed)
    if not len(search_state.tour()):
        assert not search_state.best().tour.size
        return
    if seed % 2:
        left = np.setdiff1d(search_state.unplanned(), required(packed.day, search_state.unplanned()))
        search_state.load(search_state.tour(), np.array([[5.0, 1e-5, 1e-5, 3.0]]), left, shares=search_state.shares())
    search_state.anneal(3000, 2.0)
    assert_agrees(problem, packed, search_state)


def assert_agrees(problem, packed, search_state):
    report = check(problem, packed.routes(search_state.tour(), search_state.shares()))
    assert not {"fleet", "twice", "access", "trips"} & {violation.rule for violation in report.violations}
    assert sum(bool(route.violations) for route in report.routes) == search_state.state["broken"]
    best = search_state.best()
    report = check(problem, packed.routes(best.tour, best.shares))
    assert not report.violations
    members = set(packed.visits[search_state.work.members[: search_state.state["members"]]].tolist())
    unserved = sum(problem.visits[visit].courier for visit in set(report.by_courier) - members)
    served = len(members - set(report.unplanned))
    assert served == search_state.state["members"] - sum(best.missing)
    if problem.objective == "cost":
        assert best.objective * packed.money == pytest.approx(
            report.cost + report.preferences - unserved, rel=1e-4, abs=0.01
        )
    else:
        assert best.objective / packed.day.rules["dissatisfaction_weight"] == pytest.approx(
            served - report.satisfaction, abs=0.01
        )


@pytest.mark.parametrize("seed", range(60))
def test_moves_toward_other_plans_keep_the_totals_right_and_end_at_the_best(seed):
    problem, packed, search_state = first_plan(seed)
    members, plans = (
        np.union1d(search_state.unplanned(), search_state.work.members[: search_state.state["members"]]),
        [],
    )
    for _ in range(3):
        search_state.anneal(300, 3.0)
        search_state.load(search_state.tour(), HARD_LIMITS, search_state.unplanned(), shares=search_state.shares())
        plans.append(search_state.best())
    own, left = plans[0], np.setdiff1d(members, plans[0].tour)
    is_lenient = seed % 2 and not any(own.missing)
    search_state.load(
        own.tour, np.array([[5.0, 1e-5, 1e-5, 3.0]]) if is_lenient else HARD_LIMITS, left, shares=own.shares
    )
    search_state.approach(guides_of(packed.day, plans), np.ones(3), 3000, 0.3, 0.1)
    assert_agrees(problem, packed, search_state)
    best = search_state.best()
    assert not own.beats(best)
    assert packed.routes(search_state.tour(), search_state.shares()) == packed.routes(best.tour, best.shares)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("count", [2, 3, 50])
def test_regions_share_out_every_stop_and_vehicle_once(seed, count):
    _, packed, search_state = first_plan(seed + 100, stops=60)
    tour, unplanned = search_state.tour(), search_state.unplanned()
    regions = regions_of(packed.day, tour, unplanned, count, np.random.default_rng(seed))
    assert sorted(packed.routes(np.concatenate([region.tour for region in regions])), key=repr) == sorted(
        packed.routes(tour), key=repr
    )
    assert sorted(np.concatenate([region.unplanned for region in regions])) == sorted(unplanned)
    assert list(sum(region.fleet for region in regions)) == list(packed.day.vehicle_types["count"])


def edges(tour):
    return {frozenset(pair) for pair in zip(tour, np.roll(tour, -1), strict=True)}


@pytest.mark.parametrize("size", [4, 5, 9, 40])
@pytest.mark.parametrize("seed", range(5))
def test_edge_based_movement_loses_no_shared_edge_and_always_comes_closer(size, seed):
    random, rng = np.random.default_rng(seed), new_rng(seed)
    brighter, tour = random.permutation(size), random.permutation(size)
    successor = np.empty(size, np.int64)
    successor[brighter] = np.roll(brighter, -1)
    while distance := unshared_edges(tour, successor):
        assert distance == len(edges(tour) - edges(brighter))
        moved = np.empty(size, np.int64)
        move_toward(tour, successor, rng, np.empty(size, np.int64), moved)
        assert sorted(moved) == list(range(size))
        assert edges(moved) & edges(brighter) > edges(tour) & edges(brighter)
        tour = moved
    assert edges(tour) == edges(brighter)


def two_half_good_plans(per_day):
    corners = [(10, 0), (10, 1), (20, 0), (20, 1), (-10, 0), (-10, 1), (-20, 0), (-20, 1)]
    problem = Problem(
        networks=(Network(size=9, grid=np.array([(0, 0), *corners], float)),),
        vehicles=(VehicleType(count=8, capacity=(2,), per_km=1, per_day=per_day),),
        visits=tuple(Visit(place=place, load=(1,)) for place in range(1, 9)),
    )
    packed = pack(problem)
    servable_stops(packed.day, True, lambda: None)
    halves = ([(0, 1), (2, 3), (4, 6), (5, 7)], [(0, 2), (1, 3), (4, 5), (6, 7)])
    return packed, [packed.tour([Route(0, pair) for pair in pairs])[0] for pairs in halves]


def pairs_of(packed, plan):
    return sorted(tuple(sorted(route.visits)) for route in packed.routes(plan.tour))


@pytest.mark.parametrize("per_day", [0, 50])
def test_the_pool_joins_the_good_half_of_each_of_two_plans(per_day):
    packed, tours = two_half_good_plans(per_day)
    pool, search_state = RoutePool(packed.day, np.arange(8)), SearchState(packed.day, 0)
    for tour in tours:
        search_state.load(tour, HARD_LIMITS)
        firefly = Firefly.at(search_state.tour(), HARD_LIMITS, NO_STOPS, search_state.shares())
        pool.gather(replace(firefly, routes=search_state.routes))
    joined = pool.recombination(search_state.best(), Clock(StoppingCriteria()), 60)()
    assert pairs_of(packed, joined) == [(0, 1), (2, 3), (4, 5), (6, 7)]


@pytest.mark.parametrize(("apart", "is_joined"), [(1, True), (9, False)])
def test_a_firefly_takes_the_good_half_of_another_unless_that_crowds_a_brighter_one(apart, is_joined):
    packed, tours = two_half_good_plans(0)
    search_state, plans = SearchState(packed.day, 0), []
    for tour in tours:
        search_state.load(tour, HARD_LIMITS)
        plans.append(search_state.best())
    for name, value in {"mending": 0, "stray": 0, "apart": apart}.items():  # so that only the move itself can gain
        search_state.work.params[name] = value
    search_state.approach(guides_of(packed.day, [plans[0]._replace(objective=0.0)]), np.ones(1), 400, 0.0, 0.0)
    assert (pairs_of(packed, search_state.best()) == [(0, 1), (2, 3), (4, 5), (6, 7)]) == is_joined

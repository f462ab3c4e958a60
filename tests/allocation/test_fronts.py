import itertools
import random
import threading
from dataclasses import replace
from decimal import Decimal as D

import numpy as np
import pytest

from solvers.allocation import (
    MopsogaParams,
    Need,
    Offer,
    PeriodOffer,
    PeriodTerms,
    Problem,
    StoppingCriteria,
    Terms,
    check,
    defuzzify,
    solve,
)
from solvers.allocation.archive import best_rows
from solvers.allocation.feasibility import first_plan
from solvers.allocation.kernel_data import Packed
from solvers.allocation.kernels.annealing import anneal_batch
from solvers.allocation.kernels.moves import Particle

pytestmark = pytest.mark.kernels


def drawn(seed, products, periods, suppliers, most, unbounded=0.0):
    """With every kind of term. ``most`` is the size of an offer, in packs."""
    draw = random.Random(seed)

    def maybe(value, chance=0.4):
        return value if draw.random() < chance else None

    accounts, supplies = [], []
    for period, _ in itertools.product(range(periods), range(suppliers)):
        terms = Terms(
            rate=D(draw.choice(["1", "1.25"])),
            order_cost=D(draw.randint(0, 15)),
            truck_cost=D(maybe(7) or 0),
            truck_capacity=maybe(most),
            free_freight_from=maybe(D(10 * most)),
            volume_discounts=maybe(((D(8 * most), D("0.1")), (D(15 * most), D("0.2")))) or (),
        )
        for product in range(products):
            pack, price = draw.choice([1, 1, 2]), D(draw.randint(8, 14))
            offer = Offer(
                supplier=len(accounts),
                product=product,
                price=price,
                pack=pack,
                least=draw.randint(1, 3),
                most=most * pack,
            )
            if draw.random() < 0.3:
                offer = replace(offer, price_at_most=price - 3)
            else:
                breaks = maybe(((most // 2 + 1, price - 2),)) or ()
                offer = replace(offer, breaks=breaks, incremental=draw.random() < 0.5)
                offer = replace(offer, most=None) if draw.random() < unbounded else offer
            rates = {"defect_rate": D(draw.randint(0, 20)) / 100, "late_rate": D(draw.randint(0, 30)) / 100}
            supplies += [PeriodOffer(offer=offer, **rates)] if draw.random() < 0.9 else []
        accounts.append(PeriodTerms(period=period, terms=terms, score=D(draw.randint(0, 9)) / 10))

    def need():
        quantity = D(draw.randint(0, 7 * most * suppliers)) / 10
        return Need(quantity=quantity, holding_cost=D(draw.randint(0, 3)), most_late=maybe(quantity / 4, 0.6))

    return Problem(
        needs=tuple(tuple(need() for _ in range(periods)) for _ in range(products)),
        opening_stock=tuple(D(maybe(2) or 0) for _ in range(products)),
        most_left=tuple(maybe(D(draw.randint(0, most)), 1 if unbounded else 0.4) for _ in range(products)),
        accounts=tuple(accounts),
        supplies=tuple(supplies),
    )


def with_rules(problem, seed, most):
    """Add rules for whole orders, parts of a unit, duty, weights, and second offers from one supplier."""
    draw = random.Random(seed)
    parts = [draw.choice([1, 1, 2]) for _ in problem.needs]
    accounts = tuple(
        replace(
            each,
            is_required=draw.random() < 0.15,
            terms=replace(
                each.terms,
                min_order_value=D(draw.choice([0, 4 * most])),
                duty=draw.choice([D(0), D("0.1")]),
                truck_capacity_kg=draw.choice([None, D(most)]),
            ),
        )
        for each in problem.accounts
    )

    def offer(old):
        supplier = 0 if accounts[old.supplier].period == 0 and draw.random() < 0.2 else old.supplier
        return replace(old, supplier=supplier, parts=parts[old.product], weight_kg=D(2), line_discount=D("0.05"))

    def need(old, size):
        quantity = old.quantity / size / 2
        return replace(old, quantity=quantity, most_from_one=draw.choice([None, None, quantity + 1]))

    return replace(
        problem,
        accounts=accounts,
        supplies=tuple(replace(each, offer=offer(each.offer)) for each in problem.supplies),
        needs=tuple(tuple(need(each, size) for each in own) for own, size in zip(problem.needs, parts, strict=True)),
        max_suppliers=draw.choice([None, 1, 2]),
    )


def aims_of(report):
    return report.cost, -report.value, report.defects


def undominated(points):
    front = []
    for point in sorted(set(points)):
        if not any(other[1] <= point[1] and other[2] <= point[2] for other in front):
            front.append(point)
    return front


def assert_sound(problem, result):
    reports = [check(problem, plan.quantities) for plan in result.front]
    assert reports and reports == [plan.report for plan in result.front]
    assert not any(report.violations for report in reports)
    assert list(map(aims_of, reports)) == undominated(map(aims_of, reports))


def feasible(count, *sizes):
    problems = (drawn(seed, *sizes) for seed in itertools.count())
    return list(itertools.islice((each for each in problems if not first_plan(each)[1]), count))


@pytest.mark.parametrize("seed", range(18, 60))
def test_the_front_and_its_bounds_agree_with_brute_force(seed):
    problem = drawn(seed, *[(1, 2, 2), (2, 1, 2), (1, 1, 4)][seed % 3], 5)
    problem = with_rules(problem, seed, 5) if seed >= 36 else problem
    choices = [[0, *range(each.offer.smallest, each.offer.most + 1, each.offer.pack)] for each in problem.supplies]
    reports = [check(problem, plan) for plan in itertools.product(*choices)]
    truth = undominated(aims_of(report) for report in reports if not report.violations)
    result = solve(problem, stop=StoppingCriteria(iterations=20), seed=seed)
    if not truth:
        assert (result.stopped_by, result.front) == ("infeasible", ())
        assert result.shortfalls or seed >= 36
        return
    assert_sound(problem, result)
    found = [aims_of(plan.report) for plan in result.front]
    ends = [float(min(levels)) for levels in zip(*truth, strict=True)]
    assert [float(min(levels)) for levels in zip(*found, strict=True)] == pytest.approx(ends)
    assert [result.least_cost, -result.most_value, result.fewest_defects] == pytest.approx(ends, abs=1e-4)
    assert len(set(found) & set(truth)) >= 0.9 * min(len(truth), 200)


@pytest.mark.parametrize("problem", feasible(8, 3, 4, 4, 60, 0.3))
def test_repaired_and_flown_plans_are_valid_and_priced_as_the_checker_does(problem):
    packed, draw = Packed(problem, first_plan(problem)[0], 1), np.random.default_rng(1)
    high = packed.market.tariffs.high
    plans, aims = packed.repaired(draw.uniform(-0.5, 1.5, (30, len(high))) * high * draw.random((30, 1)))
    assert len(np.unique(plans, axis=0)) > 25
    particle = Particle(packed.state, 1 / np.ptp(aims, axis=0), np.ones(3), np.zeros(3), np.zeros(len(high)))
    routes = np.column_stack([np.arange(15), np.arange(15, 30), np.arange(15)])
    before = plans[:15].copy()
    anneal_batch(particle, plans, aims, routes, np.tile([0.0, 0.0, 0.0, 10.0, 1.0], (15, 1)), 3000)
    assert (plans[:15] != before).any(axis=1).all()
    for plan, levels in zip(plans, aims, strict=True):
        report = check(problem, packed.quantities(plan))
        assert report.violations == ()
        assert levels == pytest.approx(list(map(float, aims_of(report))))
        assert packed.repaired(plan)[0][0].tolist() == plan.tolist()


@pytest.mark.parametrize("algorithm", ["hybrid", "mopsoga"])
def test_a_seed_and_an_iteration_limit_repeat_a_run(algorithm):
    (problem,) = feasible(1, 2, 2, 3, 40)
    first, second, other = (solve(problem, algorithm, StoppingCriteria(iterations=3), seed) for seed in (1, 1, 2))
    assert_sound(problem, first)
    assert first.front == second.front != other.front


def test_mopsoga_improves_on_its_first_population_and_claims_no_bound():
    (problem,) = feasible(1, 2, 3, 4, 60)
    start, end = (solve(problem, "mopsoga", StoppingCriteria(iterations=count)) for count in (0, 300))
    assert_sound(problem, end)
    assert end.front[0].report.cost < start.front[0].report.cost
    assert (end.least_cost, end.stopped_by) == (None, "iterations")
    only_bred = solve(
        problem, "mopsoga", StoppingCriteria(iterations=300), settings=MopsogaParams(keep=0, population=10)
    )
    assert only_bred.front != end.front
    with pytest.raises(ValueError, match="at least 2"):
        solve(problem, "mopsoga", settings=MopsogaParams(population=1))


@pytest.mark.parametrize("algorithm", ["hybrid", "mopsoga"])
def test_stopping_at_the_first_report_keeps_a_valid_front(algorithm):
    (problem,), cancel, seen = feasible(1, 3, 4, 4, 60), threading.Event(), []
    result = solve(
        problem, algorithm, StoppingCriteria(600, cancel=cancel), on_progress=lambda g: (seen.append(g), cancel.set())
    )
    assert result.stopped_by == "cancelled" and seen[0].points
    assert_sound(problem, result)
    assert_sound(problem, solve(problem, algorithm, StoppingCriteria(seconds=0)))


def one_period(demand, most_late, *offers):
    supplies = (
        PeriodOffer(offer=Offer(supplier=0, product=0, price=D(1), least=least, most=most), late_rate=D(late))
        for least, most, late in offers
    )
    need = Need(quantity=D(demand), most_late=D(most_late))
    return Problem(
        needs=((need,),),
        opening_stock=(D(0),),
        most_left=(None,),
        accounts=(PeriodTerms(period=0, terms=Terms()),),
        supplies=tuple(supplies),
    )


def test_a_minimum_can_make_the_less_punctual_offer_the_only_way():
    result = solve(one_period(100, 11, (30, 30, "0.1"), (100, 100, "0.11")), stop=StoppingCriteria(iterations=1))
    assert ([plan.quantities for plan in result.front], result.stopped_by) == ([(0, 100)], "proven")


def test_shortfalls_tell_capacity_from_lateness():
    assert solve(one_period(100, 50, (1, 70, "0.1"))).shortfalls == ((0, 0, 30, False),)
    assert solve(one_period(100, 15, (1, 200, "0.2"))).shortfalls == ((0, 0, 25, True),)


def test_the_checker_names_each_broken_rule():
    problem = replace(one_period(100, 15, (10, 200, "0.1")), most_left=(D(20),))
    assert check(problem, [5]).violations == (("quantity", 0, 0, 5), ("demand", 0, 0, 95))
    assert check(problem, [160]).violations == (("late", 0, 0, 1), ("left", 0, 0, 40))


def test_a_triangle_runs_between_its_expected_bounds():
    assert [defuzzify(D(80), D(100), D(140), D(degree)) for degree in ("0", "0.35", "1")] == [90, D("100.5"), 120]


def test_thinning_drops_the_least_hypervolume_first():
    draw = np.random.default_rng(3)
    points = draw.dirichlet([1, 1, 1], 14)

    def volume(rows):
        edges = [np.append(np.sort(axis), axis.min() + 1.1 * np.ptp(axis)) for axis in points.T]
        corners = np.stack(np.meshgrid(*(edge[:-1] for edge in edges), indexing="ij"), axis=-1)
        covered = (points[rows][:, None, None, None] <= corners).all(axis=-1).any(axis=0)
        return np.einsum("ijk,i,j,k", covered, *map(np.diff, edges))

    kept = list(range(14))
    while len(kept) > 6:
        spare = set(kept) - set(points.argmin(axis=0))
        kept.remove(max(spare, key=lambda gone: volume([row for row in kept if row != gone])))
    assert sorted(best_rows(np.vstack([points, points + 0.01, points]), 6)) == kept

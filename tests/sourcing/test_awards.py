import itertools
import random
import threading
from dataclasses import replace
from decimal import Decimal as D

import pytest

from solvers.sourcing import Offer, Problem, StoppingCriteria, Terms, check, dynamic_programme, solve
from solvers.sourcing.best import Best
from solvers.sourcing.branch_and_price import BranchAndPrice
from solvers.sourcing.checker import is_allowed, lots
from solvers.sourcing.pieces import lines_of
from solvers.stopping import Clock

LARGEST = 14


def drawn_offer(rng, supplier, product, bounded):
    price, least = D(rng.randint(300, 1200)) / 100, rng.choice([0, 1, 1, 2, 4])
    most = rng.randint(max(least, 3), 9) if bounded or rng.random() < 0.7 else None
    offer = Offer(
        supplier=supplier, product=product, price=price, least=least, most=most, pack=rng.choice([1, 1, 2, 3])
    )
    if most and rng.random() < 0.35:
        return replace(offer, price_at_most=price * rng.choice([D("0.8"), D("0.3")]))
    starts = sorted(rng.sample(range(9), rng.randint(0, 2)))
    breaks = tuple((start, price * rng.randint(5, 11) / 10) for start in starts)
    return replace(offer, breaks=breaks, incremental=rng.random() < 0.5)


def drawn(seed, products):
    rng, count = random.Random(seed), 4 if products == 1 else 3
    suppliers = tuple(
        Terms(
            rate=rng.choice([D(1), D("0.65"), D("1.3")]),
            order_cost=D(rng.randint(0, 8)),
            truck_cost=D(rng.choice([0, 4, 15])),
            truck_capacity=rng.choice([None, 3, 5]),
            free_freight_from=rng.choice([None, D(rng.randint(0, 70))]),
            volume_discounts=tuple(
                (D(rng.randint(0, 80)), D(rng.randint(1, 30)) / 100) for _ in range(rng.randint(0, 2))
            ),
        )
        for _ in range(count)
    )
    surplus = rng.random() < 0.4
    pairs = rng.sample(list(itertools.product(range(count), range(products))), 4 if products == 1 else 5)
    return Problem(
        needs=tuple(rng.randint(0, LARGEST if products == 1 else 8) for _ in range(products)),
        suppliers=suppliers,
        offers=tuple(drawn_offer(rng, *pair, surplus) for pair in pairs),
        allow_surplus=surplus,
        max_suppliers=rng.choice([None, None, 1, 2]),
        required=frozenset(rng.sample(range(count), rng.choice([0, 0, 1]))),
        limits=rng.choice([(), (), ((0, 0, 3),), ((1, 6, 6),)]),
    )


def brute_force(problem):
    choices = [[units for units in range(LARGEST + 1) if is_allowed(offer, units)] for offer in problem.offers]
    own = [[at for at, offer in enumerate(problem.offers) if offer.product == p] for p in range(len(problem.needs))]
    reports = (
        check(problem, award)
        for award in itertools.product(*choices)
        if all(sum(award[at] for at in lines) >= need for lines, need in zip(own, problem.needs, strict=True))
        and (problem.allow_surplus or sum(award) == sum(problem.needs))
    )
    return min((report.cost for report in reports if not report.violations), default=None)


def assert_best(problem):
    best, result = brute_force(problem), solve(problem)
    assert result.stopped_by == ("infeasible" if best is None else "proven")
    assert best is None or abs(result.report.cost - best) < 1e-6


@pytest.mark.parametrize(("products", "seed"), [*itertools.product([1, 2], range(60))])
def test_exact_agrees_with_brute_force(products, seed):
    assert_best(drawn(seed, products))


@pytest.mark.parametrize("seed", range(20))
def test_a_product_too_large_for_the_table_goes_to_the_integer_programme(seed, monkeypatch):
    monkeypatch.setattr(dynamic_programme, "_MOST_STATES", 0)
    assert_best(drawn(seed, 1))


@pytest.mark.parametrize(("products", "seed"), [*itertools.product([1, 2], range(15))])
def test_firefly_returns_only_valid_awards_and_repeats_itself(products, seed):
    problem = drawn(seed, products)
    first, second = (solve(problem, "firefly", StoppingCriteria(iterations=50), seed) for _ in range(2))
    assert first.quantities == second.quantities
    assert first.quantities is None or not check(problem, first.quantities).violations
    assert first.stopped_by != "proven" or first.report.cost == 0


@pytest.mark.parametrize(
    ("terms", "breaks", "units"),
    [
        (Terms(), ((1000, D(9)),), 1000),
        (Terms(truck_cost=D(900), free_freight_from=D(10_005)), (), 1001),
        (Terms(volume_discounts=((D(10_000), D("0.1")),)), (), 1000),
        (Terms(volume_discounts=((D(10**12), D("0.1")),)), ((10**9, D(1)),), 950),
    ],
)
def test_surplus_with_no_maximum_goes_just_as_far_as_pays(terms, breaks, units):
    offer = Offer(supplier=0, product=0, price=D(10), breaks=breaks)
    assert solve(Problem(needs=(950,), suppliers=(terms,), offers=(offer,), allow_surplus=True)).quantities == (units,)


def test_a_threshold_met_exactly_counts():
    terms = Terms(truck_cost=D(5), free_freight_from=D("2.1"))
    offers = Offer(supplier=0, product=0, price=D("0.7")), Offer(supplier=1, product=0, price=D(1))
    assert solve(Problem(needs=(3,), suppliers=(terms, Terms()), offers=offers)).report.cost == D("2.1")


def test_breaks_as_published():
    offer = Offer(supplier=0, product=0, price=D(20), breaks=((101, D(19)),), incremental=True)
    assert lots(offer, 131) == [(100, 20), (31, 19)]
    assert lots(replace(offer, incremental=False), 101) == [(101, 19)]
    assert lots(offer, 100) == [(100, 20)]


def test_the_checker_names_each_broken_rule():
    offers = tuple(Offer(supplier=supplier, product=0, price=D(1), pack=2) for supplier in range(3))
    rules = {"max_suppliers": 1, "required": frozenset({2}), "limits": ((1, 0, 2),)}
    report = check(Problem(needs=(9,), suppliers=(Terms(),) * 3, offers=offers, **rules), (3, 4, 0))
    assert [each.rule for each in report.violations] == ["quantity", "limit", "need", "required", "max_suppliers"]


def test_a_cancelled_search_claims_no_proof():
    cancel = threading.Event()
    cancel.set()
    offers = tuple(Offer(supplier=0, product=product, price=D(1)) for product in range(2))
    assert (
        solve(
            Problem(needs=(1, 1), suppliers=(Terms(),), offers=offers), stop=StoppingCriteria(cancel=cancel)
        ).stopped_by
        == "cancelled"
    )


@pytest.mark.parametrize("seed", range(60))
def test_the_mix_of_a_large_basket_never_bounds_above_the_best(seed):
    problem = drawn(seed, 2)
    if lowest := brute_force(problem):
        best = Best(problem, Clock(StoppingCriteria()), None)
        assert (
            0.5 * float(lowest) < BranchAndPrice(problem, lines_of(problem), best, 5).search() <= float(lowest) + 1e-6
        )
        assert best.cost() >= float(lowest) - 1e-6

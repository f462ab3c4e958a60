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


def with_terms(problem, seed):
    """Add the terms that suppliers write: case prices, line discounts, duty, weights, minimum orders, two offers."""
    rng = random.Random(seed)
    parts, weights = ([rng.choice(each) for _ in problem.needs] for each in ([1, 1, 2, 4], [0, 2, D("2.5")]))
    surplus_of = frozenset(at for at in range(len(problem.needs)) if rng.random() < 0.3)
    offers = [
        replace(
            offer,
            supplier=rng.choice([offer.supplier, offer.supplier, 0]),
            most=offer.most or (9 if offer.product in surplus_of else None),
            price_per=rng.choice([D(1), D(1), D("0.7")]),
            line_discount=rng.choice([D(0), D("0.15")]),
            weight_kg=D(weights[offer.product]),
            lead_days=rng.randint(0, 3),
            parts=parts[offer.product],
        )
        for offer in problem.offers
    ]
    suppliers = [
        replace(
            terms,
            min_order_value=D(rng.choice([0, 0, 12, 30])),
            duty=rng.choice([D(0), D("0.2")]),
            truck_capacity_kg=rng.choice([None, D(5)]),
        )
        for terms in problem.suppliers
    ]
    joint = rng.choice([(), (), ((0, 0, 0, 5),), ((0, 0, 4, 4),)])
    return replace(problem, offers=tuple(offers), suppliers=tuple(suppliers), surplus_of=surplus_of, joint_limits=joint)


def last_delivery(problem, award):
    return max((offer.lead_days for offer, units in zip(problem.offers, award, strict=True) if units), default=0)


def brute_force(problem):
    choices = [[units for units in range(LARGEST + 1) if is_allowed(offer, units)] for offer in problem.offers]
    own = [[at for at, offer in enumerate(problem.offers) if offer.product == p] for p in range(len(problem.needs))]
    reports = (
        (check(problem, award), award)
        for award in itertools.product(*choices)
        if all(sum(award[at] for at in lines) >= need for lines, need in zip(own, problem.needs, strict=True))
        and (problem.allow_surplus or problem.surplus_of or sum(award) == sum(problem.needs))
    )
    valid = ((round(each.cost, 9), last_delivery(problem, award)) for each, award in reports if not each.violations)
    return min(valid, default=(None, None))


def assert_best(problem):
    (best, soonest), result = brute_force(problem), solve(problem)
    assert result.stopped_by == ("infeasible" if best is None else "proven")
    assert best is None or abs(result.report.cost - best) < 1e-6
    assert best is None or last_delivery(problem, result.quantities) == soonest


@pytest.mark.parametrize(("products", "seed"), [*itertools.product([1, 2], range(60))])
def test_exact_agrees_with_brute_force(products, seed):
    assert_best(drawn(seed, products))


@pytest.mark.parametrize(("products", "seed"), [*itertools.product([1, 2], range(60))])
def test_suppliers_terms_agree_with_brute_force(products, seed):
    assert_best(with_terms(drawn(seed, products), seed))


@pytest.mark.parametrize("seed", range(20))
def test_of_equal_costs_the_soonest_wins(seed):
    rng, products = random.Random(seed), 1 + seed % 2
    offers = tuple(
        Offer(supplier=s, product=p, price=D(rng.choice([2, 2, 3])), most=2, lead_days=rng.randint(0, 5))
        for s, p in itertools.product(range(3), range(products))
    )
    assert_best(Problem(needs=(2,) * products, suppliers=(Terms(),) * 3, offers=offers))


def test_the_checker_prices_suppliers_terms():
    terms = Terms(
        truck_cost=D(60), truck_capacity=500, truck_capacity_kg=D(1000), duty=D("0.1"), min_order_value=D(700)
    )
    offer = Offer(
        supplier=0, product=0, price=D(240), price_per=D(24), line_discount=D("0.2"), weight_kg=D(25), parts=2
    )
    report = check(Problem(needs=(161,), suppliers=(terms,), offers=(offer,), joint_limits=((0, 0, 0, 160),)), [161])
    assert report.cost == D("80.5") * 8 * D("1.1") + 3 * 60
    assert [each.rule for each in report.violations] == ["joint_limit", "min_order_value"]


@pytest.mark.parametrize("seed", range(20))
def test_a_product_too_large_for_the_table_goes_to_the_integer_programme(seed, monkeypatch):
    monkeypatch.setattr(dynamic_programme, "_MOST_STATES", 0)
    assert_best(drawn(seed, 1))


@pytest.mark.parametrize(("products", "seed"), [*itertools.product([1, 2], range(15))])
def test_firefly_returns_only_valid_awards_and_repeats_itself(products, seed):
    problem = with_terms(drawn(seed, products), seed) if seed % 2 else drawn(seed, products)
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
    problem = with_terms(drawn(seed, 2), seed) if seed % 2 else drawn(seed, 2)
    if lowest := brute_force(problem)[0]:
        best = Best(problem, Clock(StoppingCriteria()), None)
        assert (
            0.5 * float(lowest) < BranchAndPrice(problem, lines_of(problem), best, 5).search() <= float(lowest) + 1e-6
        )
        assert best.cost() >= float(lowest) - 1e-6

import itertools
import math
import random
import threading
from dataclasses import replace
from decimal import Decimal as D
from functools import cache

import pytest

from solvers.pricing import GeneticParams, Lane, Market, Problem, StoppingCriteria, check, exact, solve, taguchi
from solvers.pricing.checker import demand_at
from solvers.pricing.curve import Curve
from solvers.pricing.transport import bottleneck

SHORT = GeneticParams(population=20, generations=60)


def drawn(seed):
    rng = random.Random(seed)
    markets = []
    for _ in range(rng.randint(1, 3)):
        low = rng.randint(0, 5)
        high = low + rng.randint(0, 9)
        fixed = rng.randint(low, high) if rng.random() < 0.15 else None
        slope = D(rng.choice(["0", "0.3", "0.75", "1", "1.1", "2.5"]))
        markets.append(Market(slope=slope, min_price=low, max_price=high, fixed_price=fixed))
    lanes = [
        Lane(supplier=supplier, store=store, unit_cost=D(rng.randint(0, 150)) / 100)
        for store in range(len(markets))
        for supplier in rng.choice([(0,), (1,), (0, 1), (1, 0)])
    ]
    rng.shuffle(lanes)
    return Problem(
        markets=tuple(markets),
        capacities=(rng.randint(0, 9), rng.choice([None, *range(8)])),
        lanes=tuple(lanes),
        markup=D(rng.choice(["0", "0.1", "0.25", "0.4", "1"])),
        follows_retail=rng.random() < 0.5,
    )


def in_steps(problem, seed):
    """With prices in other steps than 1, bounds that lie between two steps, and perhaps the wholesaler's profit."""
    rng = random.Random(seed)
    step = D(rng.choice(["0.05", "0.5", "2"]))
    markets = tuple(
        Market(
            slope=each.slope / step,
            min_price=max(each.min_price - D(rng.choice(["0", "0.4"])), 0) * step,
            max_price=(each.max_price + D(rng.choice(["0", "0.7"]))) * step,
            fixed_price=each.fixed_price and each.fixed_price * step,
        )
        for each in problem.markets
    )
    lanes = tuple(replace(each, unit_cost=each.unit_cost * step * 3) for each in problem.lanes)
    return replace(problem, markets=markets, lanes=lanes, price_step=step, for_wholesaler=rng.random() < 0.6)


@cache
def brute_force(seed, has_steps=False):
    """Every price and split of every store, keeping the best for each load on the two suppliers."""
    problem, best = in_steps(drawn(seed), seed) if has_steps else drawn(seed), {(0, 0): D(0)}
    earned, prices = 1 if problem.for_wholesaler else problem.markup, [at * problem.price_step for at in range(16)]
    for store, market in enumerate(problem.markets):
        costs, then = {lane.supplier: lane.unit_cost for lane in problem.lanes if lane.store == store}, {}
        for price in (each for each in prices if market.lowest <= each <= market.highest):
            demand = demand_at(market, price, problem.markup, problem.follows_retail)
            for split in ((first, demand - first) for first in range(demand + 1)):
                if all(supplier in costs for supplier in (0, 1) if split[supplier]):
                    gain = earned * price * demand - sum(cost * split[at] for at, cost in costs.items())
                    for (first, second), profit in best.items():
                        load = first + split[0], second + split[1]
                        if all(most is None or x <= most for x, most in zip(load, problem.capacities, strict=True)):
                            then[load] = max(then.get(load, profit + gain), profit + gain)
        best = then
    return max(best.values(), default=None)


def published(**changes):
    markets = [Market(slope=D(slope), min_price=50, max_price=top) for slope, top in ((20, 100), (30, 120), (10, 140))]
    lanes = [Lane(supplier=at // 3, store=at % 3, unit_cost=D(cost)) for at, cost in enumerate((5, 7, 4, 3, 6, 2))]
    terms = {"capacities": (1000, 1500), "markup": D("0.1"), "follows_retail": False}
    return Problem(markets=tuple(markets), lanes=tuple(lanes), **terms | changes)


@pytest.mark.parametrize("width", [1, 3])
def test_exact_agrees_with_brute_force(width, monkeypatch):
    monkeypatch.setattr(exact, "_FIRST_WIDTH", width)
    for seed in range(250):
        result, best = solve(drawn(seed)), brute_force(seed)
        assert result.stopped_by == ("infeasible" if best is None else "proven"), seed
        assert (result.report and result.report.profit) == best, seed


def test_price_steps_and_the_wholesalers_profit_agree_with_brute_force():
    for seed in range(150):
        result = solve(problem := in_steps(drawn(seed), seed))
        assert (result.report and result.report.profit) == brute_force(seed, True), seed
        if result.report and seed < 20 and (bred := solve(problem, "genetic", breeding=SHORT)).report:
            assert not bred.report.violations and bred.report.profit <= result.report.profit, seed


def test_a_search_cut_short_never_bounds_below_the_best():
    for seed in range(100):
        if (best := brute_force(seed)) is not None:
            result = solve(drawn(seed), stop=StoppingCriteria(iterations=0))
            assert result.report.profit <= best <= result.bound + 1e-9, seed
            assert result.stopped_by != "proven" or result.report.profit == best, seed


def test_a_curve_lists_every_choice_that_gains_enough():
    for seed in range(400):
        rng = random.Random(seed)
        slope, markup = D(rng.choice(["0.013", "0.4", "1", "7.7"])), D(rng.choice(["0", "0.01", "0.1", "0.6"]))
        market = Market(slope=slope, min_price=rng.randint(0, 99), max_price=rng.randint(99, 300))
        cost = rng.uniform(0, 3 + 400 * float(markup))
        by_demand = {demand_at(market, p, markup, True): p for p in range(market.min_price, market.max_price + 1)}
        gains = {price: (float(markup) * price - cost) * demand for demand, price in by_demand.items()}
        curve = Curve(market, published(markup=markup, follows_retail=True))
        floor = rng.choice(list(gains.values()) if markup else [0]) - 1e-7
        assert curve.best(cost).gain(cost) == pytest.approx(max(gains.values())), seed
        assert {p for p in gains if gains[p] >= floor} <= {choice.price for choice in curve.above(cost, floor)}, seed


def test_the_published_case_both_ways():
    result = solve(published())
    assert (result.report.profit, result.prices, result.stopped_by) == (8200, (70, 95, 85), "proven")
    assert solve(published(follows_retail=True)).report.profit == D("6786.9")


@pytest.mark.parametrize("algorithm", ["exact", pytest.param("genetic", marks=pytest.mark.kernels)])
def test_no_unit_is_lost_to_floats(algorithm):
    market = Market(slope=D(1), min_price=0, max_price=100, fixed_price=90)
    problem = Problem(markets=(market,), capacities=(None,), lanes=published().lanes[:1], markup=D("0.1"))
    assert solve(problem, algorithm, breeding=SHORT).flows == (1,)


def test_millions_of_prices_are_never_listed():
    market = Market(slope=D(1), min_price=0, max_price=20_000_000)
    lanes = (Lane(supplier=0, store=0, unit_cost=D(0)),)
    problem = Problem(markets=(market,), capacities=(3_000_001,), lanes=lanes, markup=D("0.1"), follows_retail=False)
    result = solve(problem)
    assert (result.prices, result.stopped_by) == ((16_999_999,), "proven")


def test_the_checker_names_each_broken_rule():
    report = check(published(), (49, 95, 85), (1020, 751, -1, 0, 0, 551))
    assert report.violations == (("price", 0), ("demand", 1), ("flow", 2), ("capacity", 0))


def test_a_bottleneck_names_only_the_stores_that_share_it():
    problem = published()
    lanes = (*problem.lanes[:2], problem.lanes[5])
    assert bottleneck(replace(problem, lanes=lanes), (600, 750, 550)) == ([0, 1], 350)


@pytest.mark.kernels
def test_genetic_returns_only_valid_answers_and_repeats_itself():
    reached = 0
    for seed in range(60):
        problem, best = drawn(seed), brute_force(seed)
        first, second = (solve(problem, "genetic", seed=seed, breeding=SHORT) for _ in range(2))
        assert (first.prices, first.flows, first.stopped_by) == (second.prices, second.flows, "iterations")
        if first.prices is not None:
            assert not check(problem, first.prices, first.flows).violations and first.report.profit <= best
            reached += first.report.profit == best
    assert reached > 40


@pytest.mark.kernels
@pytest.mark.parametrize("shares", [(1, 0), (0, 1), (0, 0), (0.5, 0.5)])
def test_genetic_takes_any_shares(shares):
    params = GeneticParams(crossover=shares[0], mutation=shares[1], population=3, generations=5)
    assert solve(published(capacities=(None, None)), "genetic", breeding=params).report.violations == ()


def test_genetic_comes_within_a_hundredth_of_the_published_profit_for_most_seeds():
    assert sum(solve(published(), "genetic", seed=seed).report.profit >= 8118 for seed in range(7)) >= 5


@pytest.mark.parametrize("algorithm", ["exact", "genetic"])
def test_a_cancelled_search_keeps_its_answer_and_claims_no_proof(algorithm):
    cancel = threading.Event()
    cancel.set()
    result = solve(published(capacities=(333, 777)), algorithm, StoppingCriteria(cancel=cancel))
    assert result.stopped_by == "cancelled" and result.report.violations == ()


def test_the_array_is_orthogonal():
    for first, second in itertools.combinations(zip(*taguchi.L9, strict=True), 2):
        assert len(set(zip(first, second, strict=True))) == 9


def test_signal_to_noise_ratios():
    response = taguchi.response_of([10, 20], [1, 3])
    assert response == pytest.approx((15, 10 * math.log10(160), 2, -10 * math.log10(5)))
    assert taguchi.response_of([10, 0], [1, 1]).profit_ratio is None


@pytest.mark.parametrize("base", [100, 0])
def test_main_effects_recover_the_best_levels(base):
    wanted, trials = (1, 2, 0, 1), []
    for row in taguchi.L9:
        levels = {factor: taguchi.LEVELS[factor][level] for factor, level in zip(taguchi.LEVELS, row, strict=True)}
        profit = base + sum(level == best for level, best in zip(row, wanted, strict=True))
        trials.append(taguchi.Trial(GeneticParams(**levels), taguchi.response_of([profit], [1])))
    assert taguchi.analysed(trials).best == GeneticParams(crossover=0.7, mutation=0.15, population=30, generations=1000)


def test_convergence_is_what_a_shorter_run_earns_whatever_the_batches(monkeypatch):
    whole = solve(published(), "genetic", breeding=SHORT)
    assert whole.generations == 60 and len(whole.convergence) > 2
    for generation, profit in whole.convergence:
        at, before = (
            solve(published(), "genetic", StoppingCriteria(iterations=generation - back), breeding=SHORT)
            for back in (0, 1)
        )
        assert float(at.report.profit) == profit
        assert generation == 1 or before.report is None or float(before.report.profit) < profit
    monkeypatch.setattr("solvers.pricing.genetic._GENES_A_BATCH", 6000)
    assert solve(published(), "genetic", breeding=SHORT).convergence == whole.convergence

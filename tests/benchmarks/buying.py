"""Times `exact` on drawn quotes of four sizes, and both algorithms on any folders of tables.

python tests/benchmarks/buying.py [FOLDER_OF_CASES] [--draws N] [--sizes small million basket catalogue]
    [--terms] [--peer] [--processor] [--typing]

Table I of Kota (2012) is data/samples/five-quotes --sizes. A firefly run is timed by the processor.
"""

import argparse
import math
import random
import resource
import statistics
import time
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import highspy

from solvers import stopping
from solvers.sourcing import Offer, Problem, StoppingCriteria, Terms, basket, solve
from solvers.sourcing.best import Best
from solvers.sourcing.pieces import lines_of
from solvers.sourcing.solver import warm_up
from solvers.stopping import Clock

# Products, suppliers and need.
SIZES = {"small": (1, 40, 2000), "million": (1, 40, 1_000_000), "basket": (50, 20, 500), "catalogue": (300, 15, 500)}


def cents(amount):
    return Decimal(f"{amount:.2f}")


def drawn_offer(rng, supplier, product, price, need, share):
    price *= rng.uniform(0.85, 1.2)
    most = round(need * share * rng.uniform(0.4, 1.2))
    least = round(most * rng.uniform(0.02, 0.15))
    terms = {"least": least, "most": most, "pack": rng.choice([1, 1, 6, 12]), "price": cents(price)}
    if rng.random() < 0.15:
        return Offer(supplier=supplier, product=product, price_at_most=cents(price * 0.9), **terms)
    starts = sorted(rng.sample(range(least + 1, most), 3))
    breaks = tuple((start, cents(price * (1 - 0.04 * step))) for step, start in enumerate(starts, 1))
    return Offer(supplier=supplier, product=product, breaks=breaks, incremental=rng.random() < 0.5, **terms)


def drawn(products, suppliers, need, seed):
    """Every kind of term. No supplier covers one product alone; in a basket, some can."""
    rng = random.Random(seed)
    needs = [need] if products == 1 else [rng.randint(need // 5, 2 * need) for _ in range(products)]
    prices = [rng.uniform(5, 60) for _ in needs]
    usual = sum(price * units for price, units in zip(prices, needs, strict=True)) / 6
    terms = [
        Terms(
            order_cost=cents(rng.uniform(0, 150)),
            truck_cost=cents(rng.uniform(40, 200)),
            truck_capacity=rng.choice([60, 120, 250]) * (10 if products > 1 else 1),
            free_freight_from=cents(usual * rng.uniform(0.3, 1)) if rng.random() < 0.3 else None,
            volume_discounts=((cents(usual * 0.5), Decimal("0.02")), (cents(usual), Decimal("0.04")))
            if rng.random() < 0.3
            else (),
        )
        for _ in range(suppliers)
    ]
    offers = [
        drawn_offer(rng, supplier, product, prices[product], needs[product], 0.35 if products == 1 else 1.2)
        for supplier in range(suppliers)
        for product in range(products)
    ]
    cap = 4 if products == 1 and seed % 3 == 0 else None
    return Problem(needs=tuple(needs), suppliers=tuple(terms), offers=tuple(offers), max_suppliers=cap)


def with_terms(problem, seed):
    """Add minimum orders, duty, trucks that fill by weight, line discounts and lead times."""
    rng = random.Random(seed)
    weights = [Decimal(rng.choice([1, 2, 5, 25])) for _ in problem.needs]
    usual = sum(offer.price * problem.needs[offer.product] for offer in problem.offers) / len(problem.suppliers) ** 2
    suppliers = [
        replace(
            terms,
            min_order_value=cents(float(usual) * rng.choice([0, 0.1, 0.5])),
            duty=Decimal(rng.choice(["0", "0", "0.05"])),
            truck_capacity_kg=rng.choice([None, Decimal(10_000)]),
        )
        for terms in problem.suppliers
    ]
    offers = [
        replace(
            offer,
            weight_kg=weights[offer.product],
            line_discount=Decimal(rng.choice(["0", "0", "0.03"])),
            lead_days=offer.supplier % 7,
        )
        for offer in problem.offers
    ]
    return replace(problem, suppliers=tuple(suppliers), offers=tuple(offers))


def plain(problem, stop):
    """The peer: HiGHS on the whole integer programme."""
    best = Best(problem, Clock(stop), None)
    return best.result(basket.search(problem, lines_of(problem), best))


class ProcessorHighs(highspy.Highs):
    """HiGHS's own time limit is by the wall clock, so an integer programme is interrupted by the processor's."""

    def run(self):
        ends = time.process_time() + self.getOptionValue("time_limit")[1]
        self.setOptionValue("time_limit", math.inf)
        self.cbMipInterrupt.subscribe(lambda event: event.interrupt(time.process_time() > ends))
        return super().run()


def measure(name, draws, method, has_terms):
    problems = [drawn(*SIZES[name], seed) for seed in range(1, draws + 1)]
    problems = [with_terms(each, seed) for seed, each in enumerate(problems)] if has_terms else problems
    results = [method(problem, stop=StoppingCriteria(seconds=5)) for problem in problems]
    times = [result.seconds for result in results]
    gaps = [1 - result.bound / float(result.report.cost) if result.bound else 1 for result in results]
    proven = sum(result.stopped_by == "proven" for result in results)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{name:9} {method.__name__}: proven {proven} of {draws}, within 0.1% {sum(gap <= 0.001 for gap in gaps)}; "
        f"median {statistics.median(times):.3f} s, slowest {max(times):.3f} s; "
        f"median gap {statistics.median(gaps):.3%}, largest {max(gaps):.3%}; peak {memory:.0f} MB"
    )


def tables_of(problem):
    """A drawn problem, without ``with_terms``, as a project's tables."""
    from app.records.dataset import Dataset
    from app.records.delivery import Product
    from app.records.purchasing import Need, PriceBreak, Quote, Supplier, VolumeDiscount

    rows = []
    for at, terms in enumerate(problem.suppliers):
        own = {
            name: getattr(terms, name) for name in ("order_cost", "truck_cost", "truck_capacity", "free_freight_from")
        }
        rows.append(Supplier(name=f"Supplier {at}", **own))
        rows += [VolumeDiscount(supplier=f"Supplier {at}", from_spend=x, discount=y) for x, y in terms.volume_discounts]
    for at, need in enumerate(problem.needs):
        rows += Product(name=f"Product {at}"), Need(product=f"Product {at}", quantity=Decimal(need))
    for offer in problem.offers:
        names = {"supplier": f"Supplier {offer.supplier}", "product": f"Product {offer.product}"}
        sizes = {"min_quantity": offer.least, "max_quantity": offer.most, "pack_size": offer.pack}
        kind = "incremental" if offer.incremental else "all_units"
        rows.append(Quote(unit_price=offer.price, price_at_max=offer.price_at_most, discount=kind, **names, **sizes))
        rows += [PriceBreak(from_quantity=start, unit_price=price, **names) for start, price in offer.breaks]
    return Dataset.of(*rows)


def typing():
    """The processor's time from a typed need to its award with the comparison, as the window works it out."""
    from app.bundle import DATA
    from app.planning.purchasing.award import BuyOptions, award_for
    from app.records.purchasing import Need
    from app.records.results.award import Rule
    from app.sources import read_source

    cases = {name: read_source(DATA / "samples" / name)[0] for name in ("five-quotes", "pantry-basket")}
    for name, data in (cases | {"small": tables_of(drawn(*SIZES["small"], 1))}).items():
        times, need = [], data[Need][0]
        for less in range(31):
            began = time.process_time()
            award_for(data, BuyOptions(rules=(Rule("need", "", need.product, Decimal(need.quantity - 10 * less)),)))
            times.append(1000 * (time.process_time() - began))
        print(f"{name:14} typed: median {statistics.median(times[1:]):.1f} ms, slowest {max(times[1:]):.1f} ms")


def compare(folder):
    from app.planning.purchasing.award import BuyOptions, award_for
    from app.records.faults import InputError
    from app.sources import read_source

    warm_up()
    for case in sorted(file.parent for file in folder.rglob("quotes.csv")):
        data, costs, began = read_source(case)[0], [], time.process_time()
        for seed in range(1, 11):
            try:
                costs.append(award_for(data, BuyOptions(algorithm="firefly", seed=seed)).total)
            except InputError:
                continue
        each = (time.process_time() - began) / 10
        best = award_for(data, BuyOptions()).total
        median = f"{statistics.median(costs) / best - 1:.1%} dearer" if costs else "none"
        print(f"{case.name:22} exact {best:>10}; firefly of 10: {len(costs)} valid, {costs.count(best)} best, {median}")
        if costs:
            print(f"{'':22} firefly from {min(costs)} to {max(costs)}, median {statistics.median(costs)}; {each:.2f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="?", type=Path)
    parser.add_argument("--draws", type=int, default=6)
    parser.add_argument("--sizes", nargs="*", choices=SIZES, default=list(SIZES))
    parser.add_argument("--peer", action="store_true")
    parser.add_argument("--terms", action="store_true", help=with_terms.__doc__)
    parser.add_argument("--processor", action="store_true", help="limit and time by the processor, on a busy machine")
    parser.add_argument("--typing", action="store_true", help=typing.__doc__)
    arguments = parser.parse_args()
    if arguments.processor:
        stopping.time, highspy.Highs = SimpleNamespace(perf_counter=time.process_time), ProcessorHighs
    solve(drawn(1, 10, 100, 1))  # loads the compiled loops
    for name in arguments.sizes:
        for method in (solve, plain) if arguments.peer else (solve,):
            measure(name, arguments.draws, method, arguments.terms)
    if arguments.typing:
        typing()
    if arguments.cases:
        compare(arguments.cases)


if __name__ == "__main__":
    main()

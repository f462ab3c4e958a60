"""Cost curves by parametric solving: landed cost a unit against quantity, for one product bought by itself."""

import math
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from app.planning import warm_up
from app.planning.purchasing.award import BuyOptions, purchase_for
from app.planning.purchasing.bids import covering
from app.planning.purchasing.book import Book
from app.planning.purchasing.purchase import Purchase, overlaid
from app.records.dataset import Dataset
from app.records.purchasing import Need
from app.records.results.award import Rule
from solvers.sourcing import StoppingCriteria, solve
from solvers.sourcing.checker import bills_of, is_too_small
from solvers.stopping import Clock

Points = tuple[tuple[int, float], ...]

_POINTS = 128
_FEWEST_POINTS = 32
_SECONDS = 5.0
_BARRING = ("must", "share", "pin", "give", "max_suppliers")


@dataclass(frozen=True, slots=True)
class Curves:
    """Each supplier's curve and the best mix's. A point is units, and a unit's cost in the project's currency.

    All are drawn at the same quantities. A supplier alone rounds up to its packs, and the mix is never above one.
    """

    suppliers: tuple[tuple[str, Points], ...]  # the one that gets cheapest first
    mix: Points
    pack: int  # every quantity that can be bought is a multiple of it
    is_cut_short: bool = False  # the time ran out before the mix was solved at every quantity
    ruled: Points = ()  # the best mix under the buyer's rules, where those bar some awards

    @property
    def gap(self) -> str:
        """Why the best mix is missing or rough, if it is."""
        if self.is_cut_short:
            return f"The time ran out, so the best mix is {'drawn from fewer quantities' if self.mix else 'not drawn'}."
        return "" if self.mix else "No mix was found at the quantities tried."


def curves_of(
    data: Dataset,
    options: BuyOptions,
    product: str,
    reach: int,
    cancel: threading.Event | None = None,
    on_progress: Callable[[Curves], None] | None = None,
) -> Curves:
    """Up to ``reach`` units. The best mix is solved at ever closer quantities, for as long as the time allows."""
    warm_up.compile_engine(cancel, "sourcing")
    purchase, clock = purchase_for(data, options), Clock(StoppingCriteria(seconds=_SECONDS, cancel=cancel))
    whole, is_lone = purchase.book, len(purchase.products) == 1
    book = Book(data.with_rows(Need, [whole.needs[product]]), whole.period, whole.date)
    rules = [rule for rule in purchase.rules if is_lone or rule.kind != "must"]
    free = [rule for rule in rules if rule.kind not in _BARRING]
    is_ruled = any(rule.kind in _BARRING and rule.product in ("", product) for rule in rules)

    def buying(units: int, under: Sequence[Rule]) -> Purchase:
        return Purchase(book, overlaid(under, [Rule("need", "", product, Decimal(units))]))

    def cheapest(each: Purchase) -> float:
        report = None if each.short else solve(each.problem, stop=StoppingCriteria(seconds=0.2, cancel=cancel)).report
        return float(report.cost / each.wanted[0]) if report else math.inf

    pack, rounds = _quantities(buying(reach, free), reach)
    lines: dict[str, dict[int, float]] = defaultdict(dict)
    mix, ruled, curves = dict[int, float](), dict[int, float](), Curves((), (), pack)
    for quantities in rounds:
        for units in sorted(quantities - {0, *mix}):
            if clock.reason():
                curves = replace(curves, is_cut_short=True)
                break
            alone = _each_alone(each := buying(units, free))
            mix[units] = min([cheapest(each), *alone.values()])
            ruled[units] = cheapest(buying(units, rules)) if is_ruled else math.inf
            for name, cost in alone.items():
                lines[name][units] = cost
        ranked = sorted(lines, key=lambda name: min(lines[name].values()))
        suppliers = tuple((name, _points(lines[name])) for name in ranked)
        curves = replace(curves, suppliers=suppliers, mix=_points(mix), ruled=_points(ruled))
        if on_progress:
            on_progress(curves)
    return curves


def _points(costs: dict[int, float]) -> Points:
    return tuple(sorted((units, cost) for units, cost in costs.items() if math.isfinite(cost)))


def _quantities(purchase: Purchase, reach: int) -> tuple[int, list[set[int]]]:
    """The step of the need, and ever closer quantities. They are whole packs of as many suppliers as can be."""
    offers = sorted(purchase.problem.offers, key=lambda offer: offer.price / offer.price_per)
    packs = [offer.pack // math.gcd(offer.pack, offer.parts) for offer in offers]
    lot = pack = 1 if purchase.problem.allow_surplus else math.gcd(*packs) or 1
    for size in packs:
        lot = common if (common := math.lcm(lot, size)) * _FEWEST_POINTS <= reach else lot
    rounds = [{reach * at // _POINTS // lot * lot for at in range(0, _POINTS + 1, stride)} for stride in (8, 4, 2, 1)]
    for offer, size in zip(offers, packs, strict=True):
        starts = [-(-start // (size * offer.parts)) for start, _ in offer.breaks if not offer.incremental]
        rounds[-1] |= {(start - side) * size for start in starts if 0 < start * size <= reach for side in (0, 1)}
        if offer.most is not None and (most := offer.most // offer.parts // size * size) <= reach:
            rounds[-1].add(most)
    return pack, rounds


def _each_alone(purchase: Purchase) -> dict[str, float]:
    """By supplier, a needed unit's cost from its best offer, where one covers the need and is not far above it."""
    problem, need, costs = purchase.problem, purchase.need(0), dict[str, float]()
    for offer in problem.offers:
        if need <= (quantity := covering(offer, need)) < need + offer.pack:
            terms, name = problem.suppliers[offer.supplier], purchase.parties[offer.supplier].name
            if not is_too_small(terms, bill := bills_of(problem.suppliers, [offer], [quantity])[offer.supplier]):
                costs[name] = min(costs.get(name, math.inf), float(bill.total * terms.rate / purchase.wanted[0]))
    return costs

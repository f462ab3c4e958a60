"""Cost curves by parametric solving: landed cost a unit against quantity, for one product bought by itself."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from app.planning import warm_up
from app.planning.purchasing.award import BuyOptions, purchase_for
from app.planning.purchasing.purchase import Purchase, overlaid
from app.records.dataset import Dataset
from app.records.results.award import Rule
from solvers.sourcing import Offer, StoppingCriteria, Terms, solve
from solvers.sourcing.checker import bill_of, goods_of, is_allowed
from solvers.stopping import Clock

Points = tuple[tuple[int, float], ...]

_POINTS = 128
_FEWEST_POINTS = 32
_SECONDS = 5.0


@dataclass(frozen=True, slots=True)
class Curves:
    """Each supplier's curve and the best mix's. A point is units, and a unit's cost in the project's currency."""

    suppliers: tuple[tuple[str, Points], ...]  # the one that gets cheapest first
    mix: Points
    pack: int  # every quantity that can be bought is a multiple of it
    is_cut_short: bool = False  # the time ran out before the mix was solved at every quantity

    @property
    def gap(self) -> str:
        """Why the best mix is missing or rough, if it is."""
        if self.is_cut_short:
            return f"The time ran out, so the best mix is {'drawn from fewer quantities' if self.mix else 'not drawn'}."
        return "" if self.mix else "No mix was found that keeps to the rules at the quantities tried."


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
    index = purchase.products.index(product)
    alone = purchase.alone(index)
    lines = [(purchase.parties[o.supplier].name, _own(o, alone.suppliers[o.supplier], reach)) for o in alone.offers]
    lines = sorted((line for line in lines if line[1]), key=lambda line: min(cost for _, cost in line[1]))
    pack = 1 if alone.allow_surplus else math.gcd(*(offer.pack for offer in alone.offers)) or 1
    curves, mix = Curves(tuple(lines), (), pack), dict[int, float | None]()
    # A supplier's line joins whole packs. Between them the mix costs more, and would seem to lose to that supplier.
    lot, packs = pack, {purchase.parties[offer.supplier].name: offer.pack for offer in alone.offers}
    for name, _ in lines:
        lot = common if (common := math.lcm(lot, packs[name])) * _FEWEST_POINTS <= reach else lot
    starts = {(start, offer.pack) for offer in alone.offers for start, _ in offer.breaks if not offer.incremental}
    steps = {(-(-start // size) - side) * size for start, size in starts if 0 < start <= reach for side in (0, 1)}
    for stride in (8, 4, 2, 1):
        spread = {reach * step // _POINTS // lot * lot for step in range(0, _POINTS + 1, stride)}
        for units in (spread | steps if stride == 1 else spread) - {0, *mix}:
            if clock.reason():
                return replace(curves, mix=_solved(mix), is_cut_short=True)
            rules = overlaid(purchase.rules, [Rule("need", "", product, Decimal(units))])
            report = solve(
                Purchase(purchase.book, rules).alone(index), stop=StoppingCriteria(seconds=0.2, cancel=cancel)
            ).report
            mix[units] = float(report.cost) / units if report else None
        curves = replace(curves, mix=_solved(mix))
        if on_progress:
            on_progress(curves)
    return curves


def _solved(mix: dict[int, float | None]) -> Points:
    return tuple(sorted((units, cost) for units, cost in mix.items() if cost is not None))


def _own(offer: Offer, terms: Terms, reach: int) -> Points:
    """Evenly spread, and on both sides of each break."""
    top = min(reach, offer.most or reach)
    marks = [top * step // _POINTS for step in range(_POINTS + 1)] + [start - 1 for start, _ in offer.breaks]
    near = {offer.smallest, *((mark // offer.pack + side) * offer.pack for mark in marks for side in (0, 1))}
    return tuple(
        (units, float(bill_of(terms, units, goods_of(offer, units)).total * terms.rate) / units)
        for units in sorted(near)
        if 0 < units <= top and is_allowed(offer, units)
    )

"""Piecewise quadratic prices: offers as stretches of quantity on which the goods' value is one polynomial.

Quantities are units, and values are floats in the supplier's currency.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from solvers.sourcing.problem import Offer, Problem, Terms


class Piece(NamedTuple):
    """From ``low`` to ``high`` units, both whole packs, the goods are worth base + price × q - bend × q²."""

    low: int
    high: int
    base: float
    price: float
    bend: float = 0.0

    def goods(self, quantity: int) -> float:
        return self.base + (self.price - self.bend * quantity) * quantity


class Line(NamedTuple):
    """An offer, cut to the quantities that are allowed and worth a thought. With no pieces it cannot be ordered."""

    supplier: int
    product: int
    pack: int
    pieces: tuple[Piece, ...]
    is_forced: bool = False  # it may not be 0
    parts: int = 1  # of a unit, which its quantities count
    weight: float = 0.0  # of one part, in kg

    @property
    def low(self) -> int:
        return self.pieces[0].low if self.pieces else 0

    @property
    def high(self) -> int:
        return self.pieces[-1].high if self.pieces else 0

    @property
    def most_goods(self) -> float:
        ends = [piece.goods(end) for piece in self.pieces for end in (piece.low, piece.high)]
        sags = [piece.bend * (piece.high - piece.low) ** 2 / 4 for piece in self.pieces]
        return max(ends, default=0.0) + max(sags, default=0.0)


def lines_of(problem: Problem) -> list[Line]:
    """A line for each offer."""
    floors = [0] * len(problem.offers)
    ceilings = [math.inf] * len(problem.offers)
    for index, least, most in problem.limits:
        floors[index], ceilings[index] = max(floors[index], least), min(ceilings[index], most)
    highs = [problem.needs[offer.product] for offer in problem.offers]
    useful, places = list(map(max, highs, floors)), twins_of(problem) if problem.joint_limits else {}
    for supplier, product, least, most in problem.joint_limits:
        for index in (own := places.get((supplier, product), [])):
            floors[index], ceilings[index] = max(floors[index], least * (len(own) == 1)), min(ceilings[index], most)
            useful[index] = max(useful[index], least)
    if problem.allow_surplus or problem.surplus_of:
        more = worthwhile(problem.suppliers, problem.offers, useful)
        highs = [more[at] if problem.may_exceed(each.product) else highs[at] for at, each in enumerate(problem.offers)]
    return [
        line_of(offer, floor, int(min(high, ceiling)))
        for offer, floor, high, ceiling in zip(problem.offers, floors, highs, ceilings, strict=True)
    ]


def twins_of(problem: Problem) -> dict[tuple[int, int], list[int]]:
    """The numbers of the offers, by supplier and product."""
    places = defaultdict(list)
    for index, offer in enumerate(problem.offers):
        places[offer.supplier, offer.product].append(index)
    return places


def net_share(offer: Offer) -> float:
    """What one part costs, as a share of a listed price."""
    return float(1 - offer.line_discount) / (float(offer.price_per) * offer.parts)


def line_of(offer: Offer, floor: int, ceiling: int) -> Line:
    """The offer, cut to between ``floor`` and ``ceiling`` units. A floor above 0 forces an order."""
    pack, net = offer.pack, net_share(offer)
    price = float(offer.price) * net
    low, high = max(floor, offer.smallest), ceiling if offer.most is None else min(ceiling, offer.most)
    if offer.price_at_most is not None and offer.most is not None and offer.most > offer.least:
        bend = net * float(offer.price - offer.price_at_most) / (offer.most - offer.least)
        whole = [Piece(0, high, 0.0, price + bend * offer.least, bend)]
    else:
        whole, start, base = [], 0, 0.0
        for next_start, next_price in offer.breaks:
            whole.append(Piece(start, next_start - 1, base, price))
            base += (price - net * float(next_price)) * max(next_start - offer.parts, 0) if offer.incremental else 0.0
            start, price = next_start, net * float(next_price)
        whole.append(Piece(start, high, base, price))
    cut = (
        Piece(-(-max(piece.low, low) // pack) * pack, min(piece.high, high) // pack * pack, *piece[2:])
        for piece in whole
    )
    pieces, weight = tuple(each for each in cut if each.low <= each.high), float(offer.weight_kg) / offer.parts
    return Line(offer.supplier, offer.product, pack, pieces, floor > 0, offer.parts, weight)


def worthwhile(suppliers: Sequence[Terms], offers: Sequence[Offer], useful: Sequence[int]) -> list[int]:
    """For each offer a quantity above which no cheapest answer lies, if ``useful`` units are all that is needed.

    More than is needed pays only to reach a minimum order, or else a break or a threshold that costs less than the
    dearest order of useful quantities.
    """
    highs, lowest = [], []
    dearest: dict[int, float] = defaultdict(float)
    for offer, units in zip(offers, useful, strict=True):
        terms, prices = suppliers[offer.supplier], (offer.price, offer.price_at_most, *dict(offer.breaks).values())
        lowest.append(net_share(offer) * float(min(filter(None, prices), default=0)))
        enough = math.ceil(float(terms.min_order_value) / lowest[-1]) if lowest[-1] else 0
        highs.append(high := -(-max(units, offer.smallest, enough) // offer.pack) * offer.pack)
        loads = ((1, terms.truck_capacity), (offer.weight_kg, terms.truck_capacity_kg))
        trucks = 1 + max((float(high * load / size) / offer.parts for load, size in loads if size), default=0)
        dearest[offer.supplier] += line_of(offer, 0, high).most_goods + trucks * float(terms.truck_cost)
    for index, offer in enumerate(offers):
        terms, net = suppliers[offer.supplier], net_share(offer)
        paid = 1 - float(max((share for _, share in terms.volume_discounts), default=0))
        spends = [*(start for start, _ in terms.volume_discounts), terms.free_freight_from or 0]
        targets = [(start, start * net * float(price)) for start, price in offer.breaks if not offer.incremental]
        targets += [(math.ceil(float(spend) / lowest[index]), float(spend)) for spend in spends if lowest[index]]
        if offer.price_at_most is not None and offer.most is not None:
            targets.append((offer.most, offer.most * net * float(offer.price_at_most)))
        if offer.incremental and offer.parts > 1:  # the whole unit that reaches a break gets its price
            targets += [(start, 0.0) for start, _ in offer.breaks if start < highs[index] + offer.parts]
        reach = max((units for units, goods in targets if goods * paid <= dearest[offer.supplier]), default=0)
        highs[index] = max(highs[index], -(-reach // offer.pack) * offer.pack)
    return highs


def tiers_of(terms: Terms) -> list[tuple[float, float]]:
    """From which value which share of it is paid, with duty. It starts at 0, and each tier is better than the last."""
    tiers = {0.0: 1.0}
    for start, share in sorted(terms.volume_discounts):
        if 1 - float(share) < min(tiers.values()):
            tiers[float(start)] = 1 - float(share)
    return [(start, paid * float(1 + terms.duty)) for start, paid in tiers.items()]

"""The single-source comparison: the whole need's landed cost from each supplier alone, in the project's currency."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.planning.purchasing.billing import costs_of
from app.planning.purchasing.obstacles import why_not
from app.planning.purchasing.purchase import Purchase
from app.records import display
from app.records.results.award import Bid
from solvers.sourcing import Offer, Problem, StoppingCriteria, check, solve

_BRIEFLY = StoppingCriteria(seconds=0.2)


def bids_of(purchase: Purchase) -> tuple[Bid, ...]:
    """A bid for each supplier that quotes. Shares, pins and required suppliers do not count here."""
    offers: dict[int, list[Offer]] = defaultdict(list)
    for offer in purchase.problem.offers:
        offers[offer.supplier].append(offer)
    quoting = {quote.supplier for quote in (*purchase.book.quotes, *purchase.book.passed_over)}
    bids = [_bid(purchase, at, offers[at]) for at, party in enumerate(purchase.parties) if party.name in quoting]
    return tuple(sorted(bids, key=lambda bid: (bool(bid.reason), not bid.costs, _rank(bid))))


def _rank(bid: Bid) -> float:
    return float(bid.costs.total) / (bid.units if bid.reason else 1) if bid.costs else 0.0


def _bid(purchase: Purchase, supplier: int, offers: Sequence[Offer]) -> Bid:
    party, problem = purchase.parties[supplier], purchase.problem
    if party.name in purchase.excluded:
        return Bid(party.name, 0, None, "Excluded")
    alone = Problem(needs=problem.needs, suppliers=problem.suppliers, offers=tuple(offers))
    causes = list(_causes(purchase, party.name, offers))
    quantities: Sequence[int] = [
        _nearest(offer, problem.needs[offer.product], problem.allow_surplus) for offer in offers
    ]
    if problem.allow_surplus and not causes:
        quantities = solve(replace(alone, allow_surplus=True), stop=_BRIEFLY).quantities or quantities
    bill = check(alone, quantities).bills.get(supplier)
    reason = causes[0][0].upper() + causes[0][1:] if causes else ""
    reason += f" (and {display.exact(len(causes) - 1)} more)" if len(causes) > 1 else ""
    return Bid(party.name, sum(quantities), bill and costs_of(bill, party.rate, purchase.currency), reason)


def _nearest(offer: Offer, need: int, may_exceed: bool) -> int:
    packs = -(-need // offer.pack) if may_exceed else need // offer.pack
    most = packs if offer.most is None else offer.most // offer.pack
    return max(min(packs, most) * offer.pack, offer.smallest) if need else 0


def _causes(purchase: Purchase, name: str, offers: Sequence[Offer]) -> Iterator[str]:
    problem, by_product = purchase.problem, {offer.product: offer for offer in offers}
    passed = {quote.product: why for quote, why in purchase.book.passed_over.items() if quote.supplier == name}
    for index, (product, need) in enumerate(zip(purchase.products, problem.needs, strict=True)):
        if (offer := by_product.get(index)) is None:
            cause = passed.get(product, "no quote")
        else:
            cause = "" if problem.allow_surplus and _nearest(offer, need, True) >= need else why_not(offer, need)
        if cause and need:
            yield f"{product}: {cause}" if len(purchase.products) > 1 else cause

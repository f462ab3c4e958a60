"""The comparison: each supplier alone, as a whole and product by product. Costs are in the project's currency."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from app.planning.purchasing.billing import costs_of
from app.planning.purchasing.coverage import can_make, most_of
from app.planning.purchasing.obstacles import minimum_text, why_not
from app.planning.purchasing.purchase import Purchase
from app.records import display
from app.records.purchasing import PurchaseLine
from app.records.quantities import figure, plain
from app.records.results.award import Bid, Cell, GridRow
from solvers.sourcing import Offer, Problem, StoppingCriteria, Terms, solve
from solvers.sourcing.checker import bills_of, goods_of, is_too_small, units_of

_BRIEFLY = StoppingCriteria(seconds=0.2)


class _Share(NamedTuple):
    """As near as one supplier comes to one need: a quantity for each of its offers, and why that misses, if it does."""

    offers: Sequence[Offer]
    quantities: Sequence[int]
    cause: str


def compared(purchase: Purchase, quantities: Sequence[int]) -> tuple[tuple[Bid, ...], tuple[GridRow, ...]]:
    """A bid for each supplier that quotes, best first, and the grid beside the award of these ``quantities``.

    Shares, pins and required suppliers do not count in a bid.
    """
    book = purchase.book
    missing = {(quote.supplier, quote.product): "no bid" for quote in book.no_bids}
    missing |= {(quote.supplier, quote.product): why for quote, why in book.passed_over.items()}
    quoting = {quote.supplier for quote in book.quotes} | {supplier for supplier, _ in missing}
    columns = [(at, *_bid(purchase, at, missing)) for at, party in enumerate(purchase.parties) if party.name in quoting]
    columns.sort(key=lambda each: (bool(each[1].reason), not each[1].costs, -each[1].covers, _rank(each[1])))
    paid, rows = _last_paid(purchase), []
    for product in (at for at, wanted in enumerate(purchase.wanted) if wanted):
        won, goods = Counter[int](), Decimal(0)
        for supplier, at in ((each, at) for each, own in purchase.places[product].items() for at in own):
            if quantities[at]:
                won[supplier] += quantities[at]
                goods += goods_of(purchase.problem.offers[at], quantities[at]) * purchase.parties[supplier].rate
        own = [cells[product] for _, _, cells in columns]
        lowest = min(((cell.is_short, cell.unit_cost) for cell in own if cell.unit_cost is not None), default=None)
        for place, ((supplier, _, _), cell) in enumerate(zip(columns, own, strict=True)):
            if (is_lowest := (cell.is_short, cell.unit_cost) == lowest) or won[supplier]:
                own[place] = replace(cell, awarded=purchase.units(product, won[supplier]), is_lowest=is_lowest)
        name, price = purchase.products[product], goods / purchase.units(product, won.total()) if goods else None
        rows.append(GridRow(name, purchase.wanted[product], tuple(own), price, paid.get(name)))
    return tuple(bid for _, bid, _ in columns), tuple(rows)


def covering(offer: Offer, need: int) -> int:
    """The least that the offer allows from ``need`` on, or else the most."""
    packs = -(-max(need, offer.smallest) // offer.pack)
    quantity = (packs if offer.most is None else min(packs, offer.most // offer.pack)) * offer.pack
    return quantity if quantity >= offer.smallest else 0


def _rank(bid: Bid) -> float:
    return float(bid.costs.total / (bid.units if bid.reason else 1)) if bid.costs else 0.0


def _bid(purchase: Purchase, supplier: int, missing: dict[tuple[str, str], str]) -> tuple[Bid, dict[int, Cell]]:
    """With its cells, by product."""
    party, problem = purchase.parties[supplier], purchase.problem
    needed = [at for at, wanted in enumerate(purchase.wanted) if wanted]
    if party.name in purchase.excluded:
        return Bid(party.name, 0, None, "Excluded"), dict.fromkeys(needed, Cell(None, "Excluded"))
    shares = {at: _share(purchase, supplier, at, missing.get((party.name, purchase.products[at]))) for at in needed}
    # A product that nobody can cover is left out of the award, and so out of what is set against it.
    bought = {at: share for at, share in shares.items() if at not in purchase.short}
    offers = [offer for share in bought.values() for offer in share.offers]
    quantities: Sequence[int] = [quantity for share in bought.values() for quantity in share.quantities]
    causes = [
        f"{purchase.products[at]}: {share.cause}" if len(purchase.products) > 1 else share.cause
        for at, share in sorted(bought.items(), key=lambda each: sum(each[1].quantities) >= purchase.need(each[0]))
        if share.cause
    ]
    if problem.allow_surplus and not causes:
        alone = Problem(needs=problem.needs, suppliers=problem.suppliers, offers=tuple(offers), allow_surplus=True)
        quantities = solve(alone, stop=_BRIEFLY).quantities or quantities
    bill = bills_of(problem.suppliers, offers, quantities).get(supplier)
    if bill and is_too_small(problem.suppliers[supplier], bill):
        causes.append(f"takes no order under {minimum_text(purchase, supplier)}")
    reason = _capital(causes[0]) if causes else ""
    reason += f" (and {display.exact(len(causes) - 1)} more)" if len(causes) > 1 else ""
    factor = party.rate * (bill.total / bill.goods if bill and bill.goods else 1)
    cells = {at: _cell(share, purchase.need(at), factor) for at, share in shares.items()}
    covers = sum(cell.unit_cost is not None and not cell.is_short for cell in cells.values())
    costs = bill and costs_of(bill, party.rate, purchase.currency)
    return Bid(party.name, plain(bill.units) if bill else 0, costs, reason, covers), cells


def _share(purchase: Purchase, supplier: int, product: int, absence: str | None) -> _Share:
    offers = [purchase.problem.offers[at] for at in purchase.places[product].get(supplier, ())]
    need, may_exceed = purchase.need(product), purchase.problem.may_exceed(product)
    if not offers:
        return _Share((), (), absence or "no quote")
    quantities: Sequence[int] = [covering(offer, need) for offer in offers]
    if len(offers) == 1:
        return _Share(offers, quantities, "" if may_exceed and quantities[0] >= need else why_not(offers[0], need))
    if (most := most_of((offers, 0, None))) < need:
        sent, wanted = figure(purchase.units(product, int(most))), figure(purchase.wanted[product])
        return _Share(offers, quantities, f"offers at most {sent} of {wanted}")
    is_exact = can_make(need, [(offers, 0, None)])
    own = tuple(replace(offer, supplier=at, product=0, lead_days=0) for at, offer in enumerate(offers))
    mix = Problem(needs=(need,), suppliers=(Terms(),) * len(own), offers=own, allow_surplus=may_exceed or not is_exact)
    cause = "" if is_exact or may_exceed else "its packs cannot make the need exactly"
    return _Share(offers, solve(mix, stop=_BRIEFLY).quantities or quantities, cause)


def _cell(share: _Share, need: int, factor: Decimal) -> Cell:
    if not (quantity := sum(share.quantities)):
        return Cell(None, _capital(share.cause))
    goods = sum(map(goods_of, share.offers, share.quantities), Decimal(0))
    return Cell(factor * goods / units_of(share.offers[0], quantity), _capital(share.cause), is_short=quantity < need)


def _last_paid(purchase: Purchase) -> dict[str, Decimal]:
    """By product, a unit's price on its latest purchase order, at today's rate of exchange."""
    book, latest = purchase.book, dict[str, list[PurchaseLine]]()
    for line in sorted(book.data[PurchaseLine], key=lambda line: (line.date is not None, line.date or book.date)):
        if line.unit_price and line.quantity and line.product in book.needs and book.rate(line.supplier):
            same = [each for each in latest.get(line.product, ()) if line.date and each.date == line.date]
            latest[line.product] = [*same, line]
    return {
        product: sum(((x.unit_price or 0) * x.quantity * (book.rate(x.supplier) or 0) for x in lines), Decimal(0))
        / sum(line.quantity for line in lines)
        for product, lines in latest.items()
    }


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]

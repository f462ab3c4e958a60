"""Builds the sourcing problem of one period's needs and quotes, under the project's rules and the buyer's changes."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from app.planning.purchasing.billing import Party
from app.planning.purchasing.book import Book
from app.planning.purchasing.periods import periods_of
from app.records.dataset import Dataset
from app.records.faults import Fault, InputError
from app.records.purchasing import Need, Quote
from app.records.record import fold
from app.records.results.award import Rule, RuleKind
from solvers.sourcing import Offer, Problem

_AWARDS: dict[str, RuleKind] = {"must": "must", "never": "never"}


def needed_periods(data: Dataset) -> list[str]:
    """The periods in which something is needed, in their natural order."""
    needed = {fold(need.period or "") for need in data[Need]}
    return [period for period in periods_of(data) if "" in needed or fold(period) in needed]


def book_for(data: Dataset, period: str | None, date: dt.date | None) -> Book:
    """For an order in a period, by default the first with a need, placed on a date, by default today."""
    if not data[Need]:
        raise InputError(Fault("There are no needs. Give a product and a quantity.", Need.table))
    periods = needed_periods(data)
    found = next((each for each in periods if period is None or fold(each) == fold(period)), None)
    if period is not None and found is None:
        known = f"The periods are: {', '.join(periods)}." if periods else "The needs have no periods."
        raise InputError(Fault(f'Nothing is needed in period "{period}". {known}', Need.table))
    return Book(data, found, date or dt.date.today())


def standing_rules(book: Book) -> Iterator[Rule]:
    """The rules that the tables themselves set."""
    settings, quoting = book.data.settings, {quote.supplier for quote in (*book.quotes, *book.passed_over)}
    for supplier in book.suppliers.values():
        if supplier.award == "must" or (supplier.award == "never" and supplier.name in quoting):
            yield Rule(_AWARDS[supplier.award], supplier.name)
    if settings.max_suppliers is not None:
        yield Rule("max_suppliers", value=Decimal(settings.max_suppliers))
    if settings.max_share is not None:
        yield Rule("share", value=settings.max_share)
    if settings.allow_surplus:
        yield Rule("surplus", value=Decimal(1))


def overlaid(rules: Iterable[Rule], changes: Iterable[Rule]) -> tuple[Rule, ...]:
    """The rules, with each change added or in place of the rule that has its key."""
    return tuple({rule.key: rule for rule in (*rules, *changes)}.values())


def repriced(offer: Offer, price: Decimal) -> Offer:
    """The offer at another unit price. Its other prices move in proportion, to four decimals or those of the price."""
    places = max(4, -int(price.normalize().as_tuple().exponent))

    def moved(other: Decimal) -> Decimal:
        return round(other * price / offer.price, min(places, 10)) if offer.price else other

    at_most = None if offer.price_at_most is None else min(moved(offer.price_at_most), price)
    breaks = tuple((start, moved(other)) for start, other in offer.breaks)
    return replace(offer, price=price, breaks=breaks, price_at_most=at_most)


class Purchase:
    """``problem`` under exactly these rules, with the names behind its numbers. ``quotes`` lie beside its offers."""

    def __init__(self, book: Book, rules: Sequence[Rule]) -> None:
        self.book, self.currency = book, book.data.settings.currency
        self.rules = tuple(rule for rule in rules if self._is_known(rule))
        self.ignored = tuple(rule for rule in rules if rule not in self.rules)
        values = {(rule.kind, rule.supplier, rule.product): rule.value for rule in self.rules}
        self.excluded = {rule.supplier for rule in self.rules if rule.kind == "never"}
        self.products, names = list(book.needs), list(book.suppliers)
        self.quotes = [quote for quote in book.quotes if quote.supplier not in self.excluded]
        book.refuse_missing_rates(quote.supplier for quote in self.quotes)
        needs = {name: int(values.get(("need", "", name), need.quantity)) for name, need in book.needs.items()}
        suppliers, products = ({name: at for at, name in enumerate(each)} for each in (names, self.products))
        offers, limits = [], []
        for index, quote in enumerate(self.quotes):
            book.refuse_large(quote, needs[quote.product])
            offer = book.offer(quote, suppliers[quote.supplier], products[quote.product])
            price = values.get(("price", quote.supplier, quote.product))
            offers.append(offer if price is None else repriced(offer, price))
            if (share := values.get(("share", quote.supplier, ""), values.get(("share", "", "")))) is not None:
                limits.append((index, 0, int(share * needs[quote.product])))
            if (pin := values.get(("pin", quote.supplier, quote.product))) is not None:
                limits.append((index, int(pin), int(pin)))
        cap = values.get(("max_suppliers", "", ""))
        self.problem = Problem(
            needs=tuple(needs.values()),
            suppliers=tuple(map(book.terms, names)),
            offers=tuple(offers),
            allow_surplus=bool(values.get(("surplus", "", ""))),
            max_suppliers=None if cap is None else int(cap),
            required=frozenset(suppliers[rule.supplier] for rule in self.rules if rule.kind == "must"),
            limits=tuple(limits),
        )
        rates = (terms.rate for terms in self.problem.suppliers)
        self.parties = [
            Party(name, book.period, book.currency(name), rate) for name, rate in zip(names, rates, strict=True)
        ]

    def alone(self, product: int) -> Problem:
        """One product, as if nothing else were bought. Only a lone product must come from the required suppliers."""
        problem = self.problem
        places = {at: new for new, at in enumerate(at for at, o in enumerate(problem.offers) if o.product == product)}
        return replace(
            problem,
            needs=(problem.needs[product],),
            offers=tuple(replace(problem.offers[at], product=0) for at in places),
            required=problem.required if len(problem.needs) == 1 else frozenset(),
            limits=tuple((places[at], least, most) for at, least, most in problem.limits if at in places),
        )

    def quote_of(self, supplier: str, product: str) -> Quote | None:
        return next((each for each in self.quotes if (each.supplier, each.product) == (supplier, product)), None)

    def _is_known(self, rule: Rule) -> bool:
        return (not rule.supplier or rule.supplier in self.book.suppliers) and (
            not rule.product or rule.product in self.book.needs
        )

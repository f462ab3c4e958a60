"""Builds the sourcing problem of one period's needs and quotes, under the project's rules and the buyer's changes."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from app.planning.purchasing.billing import Party
from app.planning.purchasing.book import Book, quote_key
from app.planning.purchasing.coverage import Source, can_make, most_of
from app.planning.purchasing.periods import periods_of
from app.records.dataset import Dataset
from app.records.faults import Fault, InputError
from app.records.purchasing import Need, Quote
from app.records.quantities import Quantity, plain
from app.records.record import fold
from app.records.results.award import Rule, RuleKind
from solvers.sourcing import Offer, Problem
from solvers.sourcing.pieces import lines_of, net_share
from solvers.sourcing.problem import THOUSANDTHS

_AWARDS: dict[str, RuleKind] = {"must": "must", "never": "never"}
_NO_LIMIT = 2**53


def needed_periods(data: Dataset) -> list[str]:
    """The periods in which something is needed, in their natural order."""
    needed = {fold(need.period or "") for need in data[Need]}
    return [period for period in periods_of(data) if "" in needed or fold(period) in needed]


def has_present_needs(data: Dataset) -> bool:
    """Whether some needs have no period, and are not just meant for each period of the quotes."""
    present = {need.product for need in data[Need] if not need.period}
    is_dated = [bool(quote.period) for quote in data[Quote] if quote.product in present]
    return bool(present) and (any(need.period for need in data[Need]) or not is_dated or not all(is_dated))


def book_for(data: Dataset, period: str | None, date: dt.date | None) -> Book:
    """For an order placed on a date, by default today. With no period it is for the needs that have none, if any."""
    if not data[Need]:
        raise InputError(Fault("There are no needs. Give a product and a quantity.", Need.table))
    if period is None and has_present_needs(data):
        return Book(data, None, date or dt.date.today())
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
    """``problem`` under exactly these rules, with the names behind its numbers. ``quotes`` lie beside its offers.

    ``wanted`` are the needs in units, and ``parts`` how many parts of a unit each product is counted in. A product that
    cannot be covered is in ``short``, with the most that can be had, and the problem has no need of it. A supplier
    whose minimum order is out of reach is in ``too_large``, and gets none.
    """

    def __init__(self, book: Book, rules: Sequence[Rule]) -> None:
        self.book, self.currency = book, book.data.settings.currency
        self.rules = tuple(rule for rule in rules if self._is_known(rule))
        self.ignored = tuple(rule for rule in rules if not self._is_known(rule))
        self._values = {(r.kind, r.supplier, r.product, fold(r.offer)): r.value for r in self.rules}
        self.excluded = {rule.supplier for rule in self.rules if rule.kind == "never"}
        self.products, names = list(book.needs), list(book.suppliers)
        self.quotes = [quote for quote in book.quotes if quote.supplier not in self.excluded]
        book.refuse_missing_rates(quote.supplier for quote in self.quotes)
        asked = ((self._value("need", "", name), need.quantity) for name, need in book.needs.items())
        self.wanted = [plain(usual if tried is None else round(tried, 3)) for tried, usual in asked]
        terms, cap = tuple(map(book.terms, names)), self._value("max_suppliers")
        self.parties = [
            Party(name, book.period, book.currency(name), own.rate, book.date)
            for name, own in zip(names, terms, strict=True)
        ]
        self.places: list[dict[int, list[int]]] = [defaultdict(list) for _ in self.products]  # by product and supplier
        self.parts: list[int] = []
        self.problem = Problem(
            needs=(),
            suppliers=terms,
            offers=self._offers(),
            allow_surplus=bool(self._value("surplus")),
            max_suppliers=None if cap is None else int(cap),
            required=frozenset(names.index(rule.supplier) for rule in self.rules if rule.kind == "must"),
        )
        self.short: dict[int, Quantity] = {}
        self.too_large: set[int] = set()
        self._cover()
        while out_of_reach := self._out_of_reach():
            self.too_large |= out_of_reach
            self._cover()

    def need(self, product: int) -> int:
        """What is wanted of a product, in its parts."""
        return int(self.wanted[product] * self.parts[product])

    def units(self, product: int, quantity: int) -> Quantity:
        """A quantity of its parts, in units."""
        return plain(Decimal(quantity) / self.parts[product])

    def is_limited(self, product: int) -> bool:
        """Whether a share, a pin or a gift to one supplier holds for it."""
        name = self.products[product]
        return any(rule.kind in ("share", "pin", "give") and rule.product in ("", name) for rule in self.rules)

    def alone(self, product: int) -> Problem:
        """One product, as if no other rule tied it to the rest. Only a lone one must come from required suppliers."""
        problem, is_lone = self.problem, len(self.problem.needs) == 1
        return replace(
            problem,
            needs=(problem.needs[product],),
            suppliers=tuple(
                each if is_lone else replace(each, min_order_value=Decimal(0)) for each in problem.suppliers
            ),
            offers=tuple(replace(problem.offers[at], product=0) for own in self.places[product].values() for at in own),
            required=problem.required if is_lone else frozenset(),
            surplus_of=frozenset({0} if product in problem.surplus_of else ()),
            joint_limits=tuple((each[0], 0, *each[2:]) for each in problem.joint_limits if each[1] == product),
        )

    def _value(self, kind: RuleKind, supplier: str = "", product: str = "", offer: str = "") -> Decimal | None:
        return self._values.get((kind, supplier, product, offer))

    def _offers(self) -> tuple[Offer, ...]:
        """One for each quote. This fills in ``places`` and ``parts``."""
        suppliers, products = (
            {name: at for at, name in enumerate(each)} for each in (self.book.suppliers, self.products)
        )
        for index, quote in enumerate(self.quotes):
            self.places[products[quote.product]][suppliers[quote.supplier]].append(index)
        for wanted, places in zip(self.wanted, self.places, strict=True):
            own = [self.quotes[at] for each in places.values() for at in each]
            is_loose = wanted != int(wanted) and not all(quote.pack_size for quote in own)
            self.parts.append(THOUSANDTHS if is_loose else self.book.parts(own, wanted))
        offers = []
        for quote in self.quotes:
            product = products[quote.product]
            wanted, parts = self.wanted[product], self.parts[product]
            self.book.refuse_large(quote, wanted)
            offer = self.book.offer(quote, suppliers[quote.supplier], product, parts, is_loose=wanted != int(wanted))
            price = self._value("price", *quote_key(quote))
            offers.append(offer if price is None else repriced(offer, price))
        return tuple(offers)

    def _sources(self, product: int) -> dict[int, Source]:
        """By supplier, its offers and what the shares, pins and gifts let it have."""
        name, need, sources = self.products[product], self.need(product), dict[int, Source]()
        for supplier, places in self.places[product].items():
            who, offers = self.parties[supplier].name, [self.problem.offers[at] for at in places]
            share, pin = self._value("share", who), self._value("pin", who, name)
            share = self._value("share") if share is None else share
            least, most = 0, None if share is None else int(share * need)
            if supplier in self.too_large:
                most = 0
            elif pin is not None:
                least = int(pin * self.parts[product])
                most = least if most is None else min(least, most)
            sources[supplier] = offers, least, most
        for supplier, (given, _, _) in list(sources.items()):
            if self._value("give", self.parties[supplier].name, name) is not None:
                if (most_sent := most_of((given, 0, None))) >= need:
                    sources = {other: (own[0], 0, 0) for other, own in sources.items()}
                if supplier not in self.too_large:
                    sources[supplier] = given, 0 if most_sent >= need else int(most_sent), None
        return sources

    def _cover(self) -> None:
        """Leave out the products that cannot be covered, and allow a surplus of those that cannot be made exactly."""
        needs, surplus, limits, self.short = [], set(), [], {}
        for product in range(len(self.products)):
            need, sources = self.need(product), self._sources(product)
            if (offered := sum(map(most_of, sources.values()))) < need:
                self.short[product], need = self.units(product, int(offered)), 0
            elif need and not self.problem.allow_surplus and not can_make(need, list(sources.values())):
                surplus.add(product)
            needs.append(need)
            for supplier, (_, least, most) in sources.items():
                if not need or least or most is not None:
                    bounds = (least, _NO_LIMIT if most is None else most) if need else (0, 0)
                    limits.append((supplier, product, *bounds))
        self.problem = replace(
            self.problem, needs=tuple(needs), surplus_of=frozenset(surplus), joint_limits=tuple(limits)
        )

    def _out_of_reach(self) -> set[int]:
        """The suppliers that could get some order, but none as large as their minimum."""
        terms, most = self.problem.suppliers, defaultdict[int, float](float)
        if not any(each.min_order_value for each in terms):
            return set()
        goods = defaultdict[tuple[int, int], list[float]](list)
        for line in lines_of(self.problem):
            goods[line.supplier, line.product].append(line.most_goods)
            most[line.supplier] += line.most_goods
        for (supplier, product), values in goods.items():
            if len(values) > 1 and not self.problem.may_exceed(product):  # its offers share one need
                offers = (self.problem.offers[at] for at in self.places[product][supplier])
                dearest = max(net_share(o) * float(max([o.price, *dict(o.breaks).values()])) for o in offers)
                most[supplier] -= max(sum(values) - dearest * self.problem.needs[product], 0)
        return {at for at, value in most.items() if 0 < value * (1 + 1e-12) < terms[at].min_order_value}

    def _is_known(self, rule: Rule) -> bool:
        return (not rule.supplier or rule.supplier in self.book.suppliers) and (
            not rule.product or rule.product in self.book.needs
        )

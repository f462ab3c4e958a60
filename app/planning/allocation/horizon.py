"""The planning horizon: every period's needs and quotes as one allocation problem, with fuzzy figures made crisp."""

import datetime as dt
import hashlib
from collections.abc import Iterator, Sequence
from decimal import Decimal

from app.planning.purchasing.billing import Party, orders_of
from app.planning.purchasing.book import Book, refuse_many
from app.planning.purchasing.periods import may_cross_new_year, periods_of
from app.records import display
from app.records.dataset import Dataset
from app.records.faults import Fault, InputError
from app.records.money import apportioned
from app.records.purchasing import Need, PriceBreak, Quote, Rate, Supplier, SupplierPeriod, VolumeDiscount
from app.records.record import columns_of
from app.records.results.schedule import Front, Schedule, StockLine
from solvers import allocation
from solvers.allocation import PeriodOffer, PeriodTerms, Problem, check, defuzzify
from solvers.sourcing.pieces import worthwhile

MOST_PERIODS = 120
MOST_CELLS = 20_000  # products × periods
USUAL_LEFT_OVER = Decimal("0.1")  # where a quote has no maximum and the buyer sets no limit

_ZERO = Decimal(0)
_TABLES = (Supplier, Quote, PriceBreak, VolumeDiscount, SupplierPeriod, Need, Rate)


def figure_at(row: Need | Quote, name: str, degree: Decimal) -> Decimal:
    """The column ``name`` defuzzified at ``degree``, 0 to 1. A blank low or high is the likely figure."""
    likely, low, high = (getattr(row, name + end) for end in ("", "_low", "_high"))
    return defuzzify(Decimal(likely if low is None else low), Decimal(likely), likely if high is None else high, degree)


def digest_of(data: Dataset) -> str:
    """Changes with anything that a plan rests on."""
    settings = data.settings
    rows = [[getattr(row, each.attribute) for each in columns_of(kind)] for kind in _TABLES for row in data[kind]]
    rows.append([settings.currency, settings.feasibility_degree, settings.max_left_over])
    plain = [[float(cell) if isinstance(cell, Decimal | int) else cell for cell in row] for row in rows]
    return hashlib.sha256(repr(plain).encode()).hexdigest()


class Horizon:
    """The problem for orders placed on ``date``, with the names behind its numbers. Raises InputError.

    ``parties`` lie beside the problem's period terms, and ``quotes`` beside its offers.
    """

    def __init__(self, data: Dataset, date: dt.date) -> None:
        if not data[Need]:
            raise InputError(Fault("There are no needs. Give a product, a period and a quantity.", Need.table))
        self.data, self.date, self.degree = data, date, data.settings.feasibility_degree
        self.periods: list[str | None] = [*periods_of(data)] or [None]
        self.products = list(dict.fromkeys(need.product for need in data[Need]))
        self._refuse_large()
        self.books = [Book(data, period, date, self.products) for period in self.periods]
        self.parties: list[Party] = []
        self.quotes: list[Quote] = []
        self.unbounded: list[str] = []  # products that were given the usual limit on what is left over
        self._terms: list[PeriodTerms] = []
        self._offers: list[PeriodOffer] = []
        self._places = {name: at for at, name in enumerate(self.products)}
        needs = tuple(tuple(self._needs(product)) for product in self.products)
        wholes = [sum((need.quantity for need in own), _ZERO) for own in needs]
        for period, book in enumerate(self.books):
            self._add_period(period, book, wholes)
        self.problem = Problem(
            needs=needs,
            opening_stock=tuple(next(iter(self._openings(product)), _ZERO) for product in self.products),
            most_left=self._most_left(wholes),
            accounts=tuple(self._terms),
            supplies=tuple(self._offers),
        )
        parties = (self.parties[each.offer.supplier] for each in self._offers)
        self.lines = tuple(
            (quote.supplier, quote.product, party.period) for quote, party in zip(self.quotes, parties, strict=True)
        )

    def schedule(self, front: Front, place: int) -> Schedule:
        """One of the front's plans in full, by the checker's figures."""
        problem, option = self.problem, front.options[place]
        report = check(problem, option.quantities)
        buying, holding = apportioned([report.cost - report.holding, report.holding], front.currency)
        lines = [(each.offer, units) for each, units in zip(problem.supplies, option.quantities, strict=True)]
        ordered = [[0] * len(self.periods) for _ in self.products]
        for offer, units in lines:
            ordered[offer.product][problem.accounts[offer.supplier].period] += units
        by_product = zip(self.products, problem.opening_stock, problem.needs, ordered, report.stock, strict=True)
        return Schedule(
            date=self.date,
            currency=front.currency,
            caution=self.degree,
            periods=tuple(self.periods),
            orders=orders_of(self.parties, self.products, lines, report.bills, front.currency, buying),
            stock=tuple(
                StockLine(product, opening, tuple(need.quantity for need in needs), tuple(units), closing)
                for product, opening, needs, units, closing in by_product
            ),
            holding=holding,
            value=report.value,
            defects=report.defects,
            trade=front.trade(place),
        )

    def passed_over(self) -> tuple[str, ...]:
        """A quote for every period is named once."""
        reasons = {quote: reason for book in self.books for quote, reason in book.passed_over.items()}
        reasons |= {quote: "every unit is defective" for quote in self.data[Quote] if quote.defect_rate == 1}
        return tuple(
            f"{quote.supplier}, {quote.product}{f', period {quote.period}' if quote.period else ''}: {reason}."
            for quote, reason in reasons.items()
        )

    def warnings(self) -> Iterator[str]:
        settings = self.data.settings
        yield from dict.fromkeys(warning for book in self.books for warning in book.warnings())
        if may_cross_new_year(labels := list(filter(None, self.periods))):
            yield (
                f"Period {labels[0]} is taken to be the first, and {labels[-1]} the last. If the plan runs into "
                f'another year, add the years, as in "{labels[0]} {self.date.year + 1}".'
            )
        for product in self.products:
            if len(set(stocks := self._openings(product))) > 1:
                yield f"{product} has several opening stocks. Only the first counts: {display.number(stocks[0])}."
        if self.unbounded:
            yield (
                f"Some quotes have no maximum, so about {display.percent(USUAL_LEFT_OVER)} of the need may be left "
                f"over of {display.some_of(self.unbounded, 1)}, or more to reach a discount. "
                "The most left over (max_left_over) changes that."
            )
        if self._terms and not any(each.score for each in self._terms):
            yield "No supplier has a score, so supplier value is 0 in every plan."
        rules = {
            "the most suppliers": settings.max_suppliers is not None,
            "the largest share of a need": settings.max_share is not None,
            "that a supplier must get an order": any(each.award == "must" for each in self.data[Supplier]),
        }
        if any(rules.values()):
            names = "; ".join(name for name, is_set in rules.items() if is_set)
            yield f"These rules hold for a single purchase only, and not here: {names}."

    def _refuse_large(self) -> None:
        periods, cells = len(self.periods), len(self.periods) * len(self.products)
        if periods > MOST_PERIODS:
            raise InputError(
                Fault(f"There are {display.exact(periods)} periods, and the limit is {MOST_PERIODS}.", Need.table)
            )
        if cells > MOST_CELLS:
            message = (
                f"Products × periods come to {display.exact(cells)}, and the limit is {display.exact(MOST_CELLS)}. "
                f"Plan fewer at once."
            )
            raise InputError(Fault(message, Need.table))
        wanted = set(self.products)
        quotes = [quote for quote in self.data[Quote] if quote.product in wanted]
        standing = {(quote.supplier, quote.product) for quote in quotes if not quote.period}
        refuse_many(len(standing) * periods + sum((each.supplier, each.product) not in standing for each in quotes))

    def _rows(self, product: str) -> list[Need]:
        return [book.needs[product] for book in self.books if product in book.needs]

    def _openings(self, product: str) -> list[Decimal]:
        return [row.opening_stock for row in self._rows(product) if row.opening_stock]

    def _needs(self, product: str) -> Iterator[allocation.Need]:
        """In a period with no need, stock is held at the cost of the last that had one, or else of the first."""
        holding = self._rows(product)[0].holding_cost
        for book in self.books:
            if (row := book.needs.get(product)) is None:
                yield allocation.Need(holding_cost=holding or _ZERO)
                continue
            demand, holding = figure_at(row, "quantity", self.degree), row.holding_cost
            most_late = None if row.min_on_time is None else demand * (1 - row.min_on_time)
            yield allocation.Need(quantity=demand, holding_cost=holding or _ZERO, most_late=most_late)

    def _add_period(self, period: int, book: Book, wholes: Sequence[Decimal]) -> None:
        quotes = [q for q in book.quotes if book.suppliers[q.supplier].award != "never" and q.defect_rate != 1]
        book.refuse_missing_rates(quote.supplier for quote in quotes)
        quoting, places = {quote.supplier for quote in quotes}, {}
        for name in (name for name in book.suppliers if name in quoting):
            places[name], terms = len(self._terms), book.terms(name)
            self._terms.append(PeriodTerms(period=period, terms=terms, score=book.in_force(name, "score")))
            self.parties.append(Party(name, book.period, book.currency(name), terms.rate))
        for quote in quotes:
            product, defects = self._places[quote.product], quote.defect_rate or _ZERO
            useful = int(wholes[product] / (1 - defects))
            book.refuse_large(quote, useful if quote.max_quantity is None else min(useful, quote.max_quantity))
            late = _ZERO if quote.on_time is None else 1 - figure_at(quote, "on_time", 1 - self.degree)
            offer = book.offer(quote, places[quote.supplier], product)
            self._offers.append(PeriodOffer(offer=offer, defect_rate=defects, late_rate=late))
            self.quotes.append(quote)

    def _most_left(self, wholes: Sequence[Decimal]) -> tuple[Decimal | None, ...]:
        if (share := self.data.settings.max_left_over) is not None:
            return tuple(share * whole for whole in wholes)
        offers = [each.offer for each in self._offers]
        limits = {offer.product: USUAL_LEFT_OVER * wholes[offer.product] for offer in offers if offer.most is None}
        self.unbounded = [self.products[product] for product in limits]
        if limits:
            useful = [int(wholes[offer.product]) + 1 for offer in offers]
            highs = worthwhile([each.terms for each in self._terms], offers, useful)
            for offer, high in zip(offers, highs, strict=True):
                if offer.product in limits:
                    limits[offer.product] = max(limits[offer.product], high - wholes[offer.product])
        return tuple(map(limits.get, range(len(wholes))))

"""The planning horizon: every period's needs and quotes as one allocation problem, with fuzzy figures made crisp."""

import datetime as dt
import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from app.planning.purchasing.billing import Party, orders_of
from app.planning.purchasing.book import Book, quote_key, quote_name, refuse_many
from app.planning.purchasing.periods import may_cross_new_year, periods_of, starts_of
from app.planning.purchasing.stock import on_order
from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.faults import Fault, InputError
from app.records.money import apportioned
from app.records.purchasing import Need, Period, PriceBreak, Quote, Rate, Supplier, SupplierPeriod, VolumeDiscount
from app.records.quantities import Quantity, figure, plain
from app.records.record import columns_of, fold
from app.records.results.schedule import Front, Schedule, StockLine
from solvers import allocation
from solvers.allocation import PeriodOffer, PeriodTerms, Problem, check, defuzzify
from solvers.sourcing.checker import units_of
from solvers.sourcing.problem import THOUSANDTHS

MOST_PERIODS = 120
MOST_CELLS = 20_000  # products × periods
USUAL_LEFT_OVER = Decimal("0.1")  # where the buyer sets no limit

_ZERO = Decimal(0)
_TABLES = (Supplier, Quote, PriceBreak, VolumeDiscount, SupplierPeriod, Need, Rate, Period)


def figure_at(row: Need | Quote, name: str, degree: Decimal) -> Decimal:
    """The column ``name`` defuzzified at ``degree``, 0 to 1. A blank low or high is the likely figure."""
    likely, low, high = (getattr(row, name + end) for end in ("", "_low", "_high"))
    return defuzzify(Decimal(likely if low is None else low), Decimal(likely), likely if high is None else high, degree)


def digest_of(data: Dataset) -> str:
    """Changes with anything that a plan rests on."""
    settings = data.settings
    rows = [[getattr(row, each.attribute) for each in columns_of(kind)] for kind in _TABLES for row in data[kind]]
    rows.append([settings.currency, settings.feasibility_degree, settings.max_left_over])
    rows.append([settings.max_suppliers, settings.max_share])
    if any(supplier.truck_capacity_kg for supplier in data[Supplier]):
        rows += [[product.name, product.weight_kg] for product in data[Product]]
    cells = [[float(cell) if isinstance(cell, Decimal | int) else cell for cell in row] for row in rows]
    return hashlib.sha256(repr(cells).encode()).hexdigest()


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
        starts = starts_of(data)
        self.books = [Book(data, each, date, self.products, starts.get(fold(each or ""))) for each in self.periods]
        self.parties: list[Party] = []
        self.quotes: list[Quote] = []
        self._excused: list[str] = []  # where a supplier that must get an order has no quote that could
        self._parts = self._divisions()
        self._terms: list[PeriodTerms] = []
        self._offers: list[PeriodOffer] = []
        self._places = {name: at for at, name in enumerate(self.products)}
        needs = tuple(tuple(self._needs(product)) for product in self.products)
        wholes = [sum((need.quantity for need in own), _ZERO) for own in needs]
        for period, book in enumerate(self.books):
            self._add_period(period, book, wholes, [own[period] for own in needs])
        left_over = USUAL_LEFT_OVER if data.settings.max_left_over is None else data.settings.max_left_over
        self.problem = Problem(
            needs=needs,
            opening_stock=tuple(next(iter(self._openings(product)), _ZERO) for product in self.products),
            most_left=tuple(left_over * whole for whole in wholes),
            accounts=tuple(self._terms),
            supplies=tuple(self._offers),
            max_suppliers=data.settings.max_suppliers,
        )
        parties = (self.parties[each.offer.supplier] for each in self._offers)
        self.lines = tuple(
            (quote.supplier, quote.product, party.period) for quote, party in zip(self.quotes, parties, strict=True)
        )

    def in_units(self, quantities: Sequence[int]) -> tuple[Quantity, ...]:
        """A plan of the solver's, whose quantities count parts of units."""
        if all(parts == 1 for parts, _ in self._parts.values()):
            return tuple(quantities)
        return tuple(plain(units_of(each.offer, own)) for each, own in zip(self._offers, quantities, strict=True))

    def schedule(self, front: Front, place: int) -> Schedule:
        """One of the front's plans in full, by the checker's figures."""
        problem, option = self.problem, front.options[place]
        offers = [each.offer for each in problem.supplies]
        quantities = [int(units * offer.parts) for offer, units in zip(offers, option.quantities, strict=True)]
        report = check(problem, quantities)
        buying, holding = apportioned([report.cost - report.holding, report.holding], front.currency)
        lines = list(zip(self.quotes, offers, quantities, strict=True))
        orders = orders_of(self.data, self.parties, lines, report.bills, buying)
        undated = {book.period for book in self.books if book.period and not book.starts}
        ordered: list[list[Quantity]] = [[0] * len(self.periods) for _ in self.products]
        for offer, units in zip(offers, option.quantities, strict=True):
            ordered[offer.product][problem.accounts[offer.supplier].period] += units
        by_product = zip(self.products, problem.opening_stock, problem.needs, ordered, report.stock, strict=True)
        return Schedule(
            date=self.date,
            currency=front.currency,
            caution=self.degree,
            periods=tuple(self.periods),
            orders=tuple(replace(each, due=None) if each.period in undated else each for each in orders),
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
        """A quote for every period is named once, if it is passed over in all of them for one reason."""
        reasons: dict[Quote, dict[str | None, str]] = {}
        for book in self.books:
            for quote, reason in book.passed_over.items():
                reasons.setdefault(quote, {})[book.period] = reason
        reasons |= {q: {q.period: "every unit is defective"} for q in self.data[Quote] if q.defect_rate == 1}
        notes = []
        for quote, own in reasons.items():
            if not quote.period and len(own) == len(self.books) and len({*own.values()}) == 1:
                own = {None: own.popitem()[1]}
            notes += [f"{quote_name(quote)}{f', period {at}' if at else ''}: {why}." for at, why in own.items()]
        return tuple(notes)

    def warnings(self) -> Iterator[str]:
        yield from dict.fromkeys(warning for book in self.books for warning in book.warnings())
        undated = [book.period for book in self.books if book.period and not book.starts]
        if undated and may_cross_new_year(labels := list(filter(None, self.periods))):
            yield (
                f"Period {labels[0]} is taken to be the first, and {labels[-1]} the last. If the plan runs into "
                f'another year, add the years, as in "{labels[0]} {self.date.year + 1}".'
            )
        for product in self.products:
            if len(set(stocks := self._openings(product))) > 1:
                yield f"{product} has several opening stocks. Only the first counts: {display.number(stocks[0])}."
        if undated and any(quote.lead_days or quote.valid_until or quote.valid_from for quote in self.quotes):
            yield (
                f"No start is given for period {display.some_of(undated, 2)}, so lead times and expiry are judged "
                "as if all were ordered at once. Give each period its start (the table periods)."
            )
        coming = on_order(self.data)
        if names := [f"{figure(coming[name])} of {name}" for name in self.products if name in coming]:
            yield f"Already on order: {display.some_of(names, 3)}. The needs are bought on top of that."
        if self._excused:
            yield f"A required supplier is left out where it has no usable quote: {display.some_of(self._excused, 3)}."
        if self._terms and not any(each.score for each in self._terms):
            yield "No supplier has a score, so supplier value is 0 in every plan."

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
        standing = {quote_key(quote) for quote in quotes if not quote.period}
        refuse_many(len(standing) * periods + sum(quote_key(each) not in standing for each in quotes))

    def _rows(self, product: str) -> list[Need]:
        return [book.needs[product] for book in self.books if product in book.needs]

    def _openings(self, product: str) -> list[Decimal]:
        return [row.opening_stock for row in self._rows(product) if row.opening_stock]

    def _needs(self, product: str) -> Iterator[allocation.Need]:
        """In a period with no need, stock is held at the cost of the last that had one, or else of the first."""
        holding, share = self._rows(product)[0].holding_cost, self.data.settings.max_share
        for book in self.books:
            if (row := book.needs.get(product)) is None:
                yield allocation.Need(holding_cost=holding or _ZERO, most_from_one=None if share is None else _ZERO)
                continue
            demand, holding = figure_at(row, "quantity", self.degree), row.holding_cost
            most_late = None if row.min_on_time is None else demand * (1 - row.min_on_time)
            most = None if share is None else share * demand
            yield allocation.Need(
                quantity=demand, holding_cost=holding or _ZERO, most_late=most_late, most_from_one=most
            )

    def _divisions(self) -> dict[str, tuple[int, bool]]:
        """For each product, the parts of a unit that are counted, and whether some need of it is not whole."""
        found = dict.fromkeys(self.products, (1, False))
        for book in self.books:
            for quote in book.quotes:
                parts = math.lcm(found[quote.product][0], book.parts([quote]))
                found[quote.product] = parts, False
        for book in self.books:
            found |= {name: (THOUSANDTHS, True) for name, need in book.needs.items() if need.quantity % 1}
        return found

    def _add_period(self, period: int, book: Book, wholes: Sequence[Decimal], needs: Sequence[allocation.Need]) -> None:
        quotes = [q for q in book.quotes if book.suppliers[q.supplier].award != "never" and q.defect_rate != 1]
        book.refuse_missing_rates(quote.supplier for quote in quotes)
        quoting = {quote.supplier for quote in quotes}
        places = {name: at for at, name in enumerate(filter(quoting.__contains__, book.suppliers), len(self._terms))}
        able = set()
        for quote in quotes:
            product, defects = self._places[quote.product], quote.defect_rate or _ZERO
            useful, (parts, is_loose) = int(wholes[product] / (1 - defects)), self._parts[quote.product]
            book.refuse_large(quote, min(Decimal(useful), quote.max_quantity or Decimal(useful)))
            late = _ZERO if quote.on_time is None else 1 - figure_at(quote, "on_time", 1 - self.degree)
            offer = book.offer(quote, places[quote.supplier], product, parts, is_loose=is_loose)
            self._offers.append(PeriodOffer(offer=offer, defect_rate=defects, late_rate=late))
            self.quotes.append(quote)
            if needs[product].most_from_one != 0:
                able.add(quote.supplier)
        for name, supplier in book.suppliers.items():
            if supplier.award == "must" and name not in able:
                self._excused.append(f"{name} in period {book.period}" if book.period else name)
            if name in places:
                terms, is_required = book.terms(name), supplier.award == "must" and name in able
                score = book.in_force(name, "score")
                self._terms.append(PeriodTerms(period=period, terms=terms, score=score, is_required=is_required))
                self.parties.append(Party(name, book.period, book.currency(name), terms.rate, book.date, book.starts))

"""Stock against the coming deliveries: net requirements, as in MRP. Quantities are in each product's unit.

Importing this loads no solver.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import ROUND_CEILING, Decimal

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import DONE
from app.records.days.day import closed_days, lines_on, orders_on
from app.records.days.upkeep import planned_days
from app.records.delivery import Product
from app.records.faults import InputError
from app.records.purchasing import MOST_UNITS, Need, PurchaseLine
from app.records.quantities import THOUSANDTH, figure, plain
from app.records.results.award import PurchaseOrder

MOST_DAYS = 366  # that one purchase may cover

_DAYS_FOLLOWED = 31  # whose open orders a warning counts


def on_order(data: Dataset, due_by: dt.date | None = None) -> dict[str, Decimal]:
    """By product, what is ordered and has not come. With ``due_by``, only what is due by then, or has no due date."""
    coming: dict[str, Decimal] = defaultdict(Decimal)
    for line in data[PurchaseLine]:
        if line.outstanding and not (due_by and line.due and line.due > due_by):
            coming[line.product] += line.outstanding
    return dict(coming)


def needs_to_cover(data: Dataset, first: dt.date, last: dt.date) -> list[Need]:
    """The open deliveries from ``first`` to ``last``, plus safety stock, less stock and what is on order.

    Raises InputError if those days run backwards, or are too many.
    """
    if last < first:
        raise InputError(f"The last day to cover, {display.day(last)}, is before the order date, {display.day(first)}.")
    if (last - first).days >= MOST_DAYS:
        raise InputError(f"A purchase can cover at most {MOST_DAYS} days. Choose an earlier last day.")
    going, coming, needs = _total(day for _, day in _deliveries(data, first, last)), on_order(data), []
    for product in data[Product]:
        reserve = 0 if product.archived else product.safety_stock or 0
        short = going[product.name] + reserve - (product.stock or 0) - coming.get(product.name, 0)
        if short > MOST_UNITS:
            raise InputError(f"The need for {product.name} passes the limit of {display.exact(MOST_UNITS)}.")
        if short > 0:
            quantity = Decimal(plain(short.quantize(THOUSANDTH, ROUND_CEILING)))
            needs.append(Need(product=product.name, quantity=quantity))
    return needs


def unsettled(data: Dataset, first: dt.date, last: dt.date) -> list[str]:
    """A warning of planned days, from a week before ``first`` to ``last``, whose goods are neither open nor off stock.

    Those are what is marked as delivered or failed, and all that went before ``first``, until their day is closed.
    """
    days = sorted({day for day in planned_days(data) if (first - day).days <= 7 and day <= last} - closed_days(data))
    stocked, data = {each.name for each in data[Product] if each.stock is not None}, data.with_orders(days)
    missed = [
        display.day(day)
        for day in days
        if any(
            line.product in stocked and line.status in (*DONE, *["open"] * (day < first))
            for line in lines_on(data, day)
        )
    ]
    advice = "Close them first, unless the stock has been counted since."
    cause = "These days are not closed, so what went out is still in stock, and what failed is not counted"
    return [f"{cause}: {display.some_of(missed, 4)}. {advice}"] if missed else []


def shortages(data: Dataset, date: dt.date, today: dt.date) -> dict[str, Decimal]:
    """By product with a stock figure, how much of the open deliveries of ``date`` stock will not cover.

    The open deliveries from ``today`` on come first, for a month at most. What is due by ``date`` counts as come.
    """
    stocks = {product.name: product.stock for product in data[Product] if product.stock is not None}
    if not stocks:
        return {}
    days_before = min(max((date - today).days, 0), _DAYS_FOLLOWED)
    *earlier, own = (day for _, day in _deliveries(data, date - dt.timedelta(days_before), date))
    taken, coming = _total(earlier), on_order(data, date)
    left = {name: max(stock + coming.get(name, 0) - taken[name], Decimal(0)) for name, stock in stocks.items()}
    return {name: own[name] - stock for name, stock in left.items() if own.get(name, 0) > stock}


def shortage_warning(data: Dataset, date: dt.date) -> str:
    """The ``shortages`` of a day from today on, as a sentence; blank if there are none."""
    today = dt.date.today()
    found = shortages(data, date, today) if date >= today else {}
    names = display.some_of([f"{figure(quantity)} {name}" for name, quantity in found.items()], 4)
    return f"Stock will not cover this day's orders. Short by: {names}." if found else ""


def late_arrivals(
    data: Dataset, orders: Iterable[PurchaseOrder], first: dt.date, last: dt.date | None = None
) -> Iterator[str]:
    """A sentence for each product that runs out before these orders, and those on the books, bring enough of it.

    From ``first`` to ``last`` a product with no stock figure has none, as when those days are covered. With no
    ``last``, only products with a figure are followed, for a month at most.
    """
    arrivals = [(line.product, line.due or first, line.outstanding) for line in data[PurchaseLine] if line.outstanding]
    arrivals += [(x.product, order.due or first, Decimal(x.quantity)) for order in orders for x in order.lines]
    coming: dict[str, list[tuple[dt.date, Decimal]]] = defaultdict(list)
    for name, due, quantity in arrivals:
        coming[name].append((due, quantity))
    left = {x.name: x.stock or Decimal(0) for x in data[Product] if x.name in coming and (last or x.stock is not None)}
    if not left:
        return
    latest = max(due for name in left for due, _ in coming[name])
    last = last or first + min(latest - first, dt.timedelta(_DAYS_FOLLOWED))
    for date, going in _deliveries(data, first, last):
        for name in [name for name in going if name in left]:
            left[name] -= going[name]
            later = [due for due, _ in coming[name] if due > date]
            if later and left[name] + sum(quantity for due, quantity in coming[name] if due <= date) < 0:
                del left[name]
                yield f"{name} runs out on {display.day(date)}, and more is not due until {display.day(min(later))}."


def _deliveries(data: Dataset, first: dt.date, last: dt.date) -> Iterator[tuple[dt.date, dict[str, Decimal]]]:
    days = [first + dt.timedelta(later) for later in range((last - first).days + 1)]
    data = data.with_orders(days)
    for date in days:
        lines = (line for line in orders_on(data, date) if line.kind == "delivery")
        yield date, _total({line.product: line.quantity} for line in lines if line.product)


def _total(parts: Iterable[dict[str, Decimal]]) -> dict[str, Decimal]:
    total: dict[str, Decimal] = defaultdict(Decimal)
    for part in parts:
        for name, quantity in part.items():
            total[name] += quantity
    return total

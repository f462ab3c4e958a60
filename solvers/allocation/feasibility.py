"""The feasibility test and a greedy first plan, in exact decimals. Quantities are units.

Each product and period is asked alone how much it could bring in: a knapsack, where late units are limited.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from solvers.allocation.problem import PeriodOffer, Problem
from solvers.stopping import Clock, StoppingCriteria

_ZERO = Decimal(0)


class Shortfall(NamedTuple):
    """The first period in which a product must run out."""

    product: int
    period: int
    units: Decimal
    is_for_lateness: bool  # enough is on offer, but too much of it would be late


def cells_of(problem: Problem) -> list[list[list[int]]]:
    """The numbers of the offers, by product and period."""
    cells: list[list[list[int]]] = [[[] for _ in needs] for needs in problem.needs]
    for index, quote in enumerate(problem.supplies):
        cells[quote.offer.product][problem.accounts[quote.offer.supplier].period].append(index)
    return cells


def first_plan(problem: Problem) -> tuple[list[int], list[Shortfall]]:
    """A plan that buys late and little, unless there are shortfalls. It may break rules that hold for whole orders."""
    plan, shortfalls = [0] * len(problem.supplies), []
    for product, cells in enumerate(cells_of(problem)):
        if (short := _first_short(_fill(problem, product, cells, plan, "greedy"))) is not None:
            if (short := _first_short(_fill(problem, product, cells, plan, "late"))) is not None:
                shortfalls.append(Shortfall(product, *short, is_for_lateness=False))
            elif (short := _first_short(_fill(problem, product, cells, plan, "exact"))) is not None:
                shortfalls.append(Shortfall(product, *short, is_for_lateness=True))
        if short is None:
            _trim(problem, product, cells, plan)
    return plan, shortfalls


def _first_short(levels: Sequence[Decimal]) -> tuple[int, Decimal] | None:
    return next(((period, -level) for period, level in enumerate(levels) if level < 0), None)


def _fill(problem: Problem, product: int, cells: list[list[int]], plan: list[int], how: str) -> list[Decimal]:
    """Order all that could be of use, and give the stock. "late" takes no notice of the limit on late units."""
    whole = sum((need.quantity for need in problem.needs[product]), _ZERO)
    for cell, need in zip(cells, problem.needs[product], strict=True):
        quotes = [problem.supplies[index] for index in cell]
        highs = [_useful(quote, whole, need.most_from_one) for quote in quotes]
        late = sum(high * quote.late for high, quote in zip(highs, quotes, strict=True))
        if how != "late" and need.most_late is not None and late > need.most_late:
            highs = (_most_good if how == "exact" else _punctual_first)(quotes, highs, need.most_late)
        for index, quantity in zip(cell, highs, strict=True):
            plan[index] = quantity
    return list(_levels(problem, product, cells, plan))


def _levels(problem: Problem, product: int, cells: list[list[int]], plan: list[int]) -> Iterator[Decimal]:
    stock = problem.opening_stock[product]
    for cell, need in zip(cells, problem.needs[product], strict=True):
        stock += sum(plan[index] * problem.supplies[index].good for index in cell) - need.quantity
        yield stock


def _allowed(quote: PeriodOffer, most: int) -> int:
    """The largest order up to ``most``."""
    offer = quote.offer
    quantity = (most if offer.most is None else min(most, offer.most)) // offer.pack * offer.pack
    return quantity if quantity >= offer.smallest else 0


def _useful(quote: PeriodOffer, demand: Decimal, limit: Decimal | None) -> int:
    most = max(int(demand / quote.good) + quote.offer.pack, quote.offer.smallest)
    return _allowed(quote, most if limit is None else min(most, int(limit * quote.offer.parts)))


def _punctual_first(quotes: Sequence[PeriodOffer], highs: Sequence[int], room: Decimal) -> list[int]:
    taken = list(highs)
    for at in sorted(range(len(quotes)), key=lambda at: quotes[at].late_rate / (1 - quotes[at].defect_rate)):
        if rate := quotes[at].late:
            taken[at] = _allowed(quotes[at], min(highs[at], int(room / rate)))
            room -= taken[at] * rate
    return taken


def _most_good(quotes: Sequence[PeriodOffer], highs: Sequence[int], room: Decimal) -> list[int]:
    """A knapsack: minimums and packs can make a less punctual supplier the better choice."""
    from solvers.linear.programme import Programme

    model = Programme()
    packs = [
        model.gapped(each.offer.smallest // each.offer.pack, high // each.offer.pack)
        for each, high in zip(quotes, highs, strict=True)
    ]
    pairs = list(zip(packs, quotes, strict=True))
    model.charge((at, float(-each.good * each.offer.pack)) for at, each in pairs)
    model.row(((at, float(each.late * each.offer.pack)) for at, each in pairs), high=float(room))
    values = model.solve(Clock(StoppingCriteria()), mip_max_nodes=2000, mip_feasibility_tolerance=1e-9).values
    choices = [_punctual_first(quotes, highs, room)]
    if values is not None:
        found = [round(values[at]) * each.offer.pack for at, each in pairs]
        if sum(units * each.late for units, each in zip(found, quotes, strict=True)) <= room:
            choices.append(found)
    goods = [sum(x * each.good for x, each in zip(own, quotes, strict=True)) for own in choices]
    return choices[goods.index(max(goods))]


def _unit_price(quote: PeriodOffer) -> Decimal:
    return quote.offer.price * (1 - quote.offer.line_discount) / quote.offer.price_per


def _trim(problem: Problem, product: int, cells: list[list[int]], plan: list[int]) -> None:
    """Cut each order as far as the stock allows, the earliest and dearest first."""
    for period, cell in enumerate(cells):
        spare = min(list(_levels(problem, product, cells, plan))[period:])
        for index in sorted(cell, key=lambda index: -_unit_price(problem.supplies[index])):
            offer, good = problem.supplies[index].offer, problem.supplies[index].good
            kept = plan[index] - int(spare // (good * offer.pack)) * offer.pack
            kept = max(kept, offer.smallest) if kept > 0 else 0
            spare, plan[index] = spare - (plan[index] - kept) * good, kept

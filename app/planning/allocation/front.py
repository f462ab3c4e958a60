"""The trade-offs of buying over several periods: tables in, a front of checked plans out."""

import datetime as dt
import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from app.planning import warm_up
from app.planning.allocation.horizon import Horizon
from app.records import display
from app.records.dataset import Dataset
from app.records.faults import Fault, InputError
from app.records.money import rounded
from app.records.purchasing import Need
from app.records.results.schedule import Front, Option
from solvers.allocation import MopsogaParams, Plan, StoppingCriteria, metrics, solve
from solvers.allocation.feasibility import Shortfall
from solvers.allocation.front import OnFrontProgress
from solvers.arrays import Floats

ALGORITHMS = {"hybrid": "Hybrid, with proven bounds", "mopsoga": "MOPSOGA, as published"}
MOST_POPULATION = 500


@dataclass(frozen=True, slots=True, kw_only=True)
class AllocateOptions:
    """How to search. ``seconds`` is its longest time, and ``swarm`` holds the settings of "mopsoga"."""

    date: dt.date | None = None  # against which quotes expire and lead times count; today by default
    algorithm: str = "hybrid"
    seconds: float | None = None
    generations: int | None = None  # rounds of the swarm, for "hybrid"
    seed: int = 1
    swarm: MopsogaParams = field(default_factory=MopsogaParams)


def front_for(
    data: Dataset,
    options: AllocateOptions,
    cancel: threading.Event | None = None,
    on_progress: OnFrontProgress | None = None,
) -> tuple[Horizon, Front]:
    """Find the Pareto front. Raises InputError, naming each product that must run short, if there is no plan.

    Args:
        data: The tables, with needs by period and quotes.
        options: The algorithm and its limits.
        cancel: Once it is set, the front so far is returned.
        on_progress: Called with the front so far.
    """
    horizon, currency = Horizon(data, options.date or dt.date.today()), data.settings.currency
    warm_up.compile_engine(cancel, "allocation")
    stop = StoppingCriteria(options.seconds, options.generations, cancel)
    result = solve(horizon.problem, options.algorithm, stop, options.seed, on_progress, options.swarm)
    if result.shortfalls:
        raise InputError(_fault(horizon, shortfall) for shortfall in result.shortfalls)
    if not result.front:
        raise InputError(_excuse(horizon, result.stopped_by))
    plans, bounds = tuple(_options(horizon, result.front, currency)), None
    if result.least_cost is not None and result.most_value is not None and result.fewest_defects is not None:
        is_proven = result.least_cost >= float(result.front[0].report.cost) * (1 - 1e-9) - 1e-6
        cost = float(plans[0].cost)
        bounds = cost if is_proven else min(result.least_cost, cost), result.most_value, result.fewest_defects
    return horizon, Front(
        date=horizon.date,
        currency=currency,
        lines=horizon.lines,
        options=plans,
        bounds=bounds,
        algorithm=options.algorithm,
        stopped_by=result.stopped_by,
        passed_over=horizon.passed_over(),
        warnings=tuple(horizon.warnings()),
        offers=tuple(quote.offer for quote in horizon.quotes),
    )


def quality(front: Front, others: Sequence[Front] = ()) -> tuple[float | None, float | None]:
    """The spacing of ``front``, and its diversity against the best plans that it and ``others`` have.

    ``others`` are other searches of the same problem. With none there is no diversity, as a front is always at no
    distance from itself. With fewer than three plans there is no spacing.
    """
    points = _points(front)
    reference = metrics.undominated(np.vstack([points, *map(_points, others)]))
    return metrics.spacing(points, points), metrics.diversity(points, reference) if others else None


def _points(front: Front) -> Floats:
    return np.array([(each.cost, -each.value, each.defects) for each in front.options], float)


def _options(horizon: Horizon, plans: Sequence[Plan], currency: str | None) -> Iterator[Option]:
    """A plan that is cheaper only by a fraction of a cent, and no better otherwise, is left out."""
    options = [
        Option(rounded(own.cost, currency), own.value, own.defects, horizon.in_units(plan.quantities))
        for plan, own in ((plan, plan.report) for plan in plans)
    ]
    for at, own in enumerate(options):
        equals = (other for other in options[at + 1 :] if other.cost == own.cost)
        if not any(other.value >= own.value and other.defects <= own.defects for other in equals):
            yield own


def _excuse(horizon: Horizon, stopped_by: str) -> str:
    if stopped_by != "infeasible":
        return "The search ended before it found a plan that keeps every rule. Allow more seconds."
    problem, settings = horizon.problem, horizon.data.settings
    rules = {
        "the most suppliers": problem.max_suppliers is not None,
        "the largest share of a need": settings.max_share is not None,
        "the suppliers that must get an order": any(each.is_required for each in problem.accounts),
        "the suppliers' minimum orders": any(each.terms.min_order_value for each in problem.accounts),
        "the most left over": True,
    }
    names = "; ".join(name for name, is_set in rules.items() if is_set)
    return f"Enough is on offer, but no plan keeps all of these in every period: {names}. Loosen one."


def _fault(horizon: Horizon, shortfall: Shortfall) -> Fault:
    product, book = horizon.products[shortfall.product], horizon.books[shortfall.period]
    row: Need = book.needs[product]
    demand = horizon.problem.needs[shortfall.product][shortfall.period].quantity
    where = product + (f" in period {book.period}" if book.period else "")
    short = (
        f"{where} is {display.number(math.ceil(shortfall.units * 100) / 100)} short of the "
        f"{display.number(demand)} good units planned for"
    )
    if shortfall.is_for_lateness:
        rates = [
            1 - supply.late_rate
            for supply, line in zip(horizon.problem.supplies, horizon.lines, strict=True)
            if line[1:] == (product, book.period)
        ]
        best = f" The most punctual quote is {display.number(100 * max(rates), 1)}% on time." if rates else ""
        floor = f" of {display.number(100 * row.min_on_time)}%" if row.min_on_time else " in earlier periods"
        message = f"No mix reaches the on-time floor{floor}: within it, {short}.{best} Lower the floor, or add a quote."
        return row.fault("min_on_time", message)
    books = horizon.books[: shortfall.period + 1]
    lost = [(quote, why) for each in books for quote, why in each.passed_over.items() if quote.product == product]
    cause = f" The quote of {lost[0][0].supplier} was passed over: {lost[0][1]}." if lost else ""
    if not any(line[1] == product for line in horizon.lines):
        return row.fault("quantity", f"{short}, as it has no usable quote.{cause}")
    limits = "even with every supplier at its maximum until then"
    if horizon.data.settings.max_share is not None:
        return row.fault("quantity", f"{short}, {limits} or its largest share.{cause} Raise that, or add a quote.")
    return row.fault("quantity", f"{short}, {limits}.{cause} Lower the need, or add stock or a quote.")

"""Reoptimisation: a warm start from a plan that exists, on the day as it is now and within the plan's locks."""

import threading
from dataclasses import replace
from typing import TYPE_CHECKING

from app.planning.delivery.options import ALGORITHMS, Keep, Options
from app.planning.delivery.planner import compile_if_published, explained, search_of, swarm_of
from app.planning.delivery.presenting.plan_builder import with_price_of_balance
from app.planning.delivery.underway import Underway
from app.planning.workbench.bench import Bench
from app.planning.workbench.locks import solve_around
from app.records.dataset import Dataset
from app.records.results.plan import BY_HAND, Plan
from solvers.stopping import OnProgress, StoppingCriteria

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads


def revise(
    data: Dataset,
    plan: Plan,
    keep: Keep,
    options: Options,
    cancel: threading.Event | None = None,
    on_progress: OnProgress | None = None,
    roads: "Roads | None" = None,
) -> Plan:
    """New orders are fitted in, cancelled ones dropped and broken limits mended, as far as the locks allow.

    ``keep`` says how much of ``plan`` stays. Unless it is "afresh", the default algorithm is used whatever ``options``
    name. The other arguments are as for ``plan_day``.
    """
    assert plan.date
    if keep != "afresh":  # only this algorithm goes on from a plan
        options = Options(seconds=options.seconds, seed=options.seed, threads=options.threads)
    bench = Bench(data, plan.date, roads, ALGORITHMS[options.algorithm].cold, Underway.of(plan))
    draft, stop = bench.draft_of(plan), StoppingCriteria(seconds=options.seconds, cancel=cancel)
    compile_if_published(options, cancel)
    with explained(options):
        found, result = solve_around(
            *(bench.day.problem, draft, keep, options.algorithm, stop, options.seed, on_progress),
            threads=options.threads,
            swarm=swarm_of(options),
        )
    search = replace(search_of(options, result), kept=keep)
    is_whole = not (
        draft.pinned
        or draft.fixed
        or draft.gone
        or draft.broken_down
        or keep == "vehicles"
        or (keep == "order" and draft.handed)
    )
    if not is_whole:
        search = replace(search, proven_optimal=False)
    revised = bench.plan_of(found, search, result.baseline if is_whole else None)
    return bench.with_courses(with_price_of_balance(revised, result.cheapest))


def repriced(data: Dataset, plan: Plan, roads: "Roads | None" = None) -> Plan:
    """The same trips with today's figures. New orders are left for the dispatcher to place."""
    assert plan.date
    bench = Bench(data, plan.date, roads, underway=Underway.of(plan))
    return bench.with_courses(bench.plan_of(bench.draft_of(plan), BY_HAND))

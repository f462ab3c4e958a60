"""Calculates around what is locked.

No algorithm knows of locks. Each vehicle's day is cut into the trips that are held and those that may change, which are
mended until they break no limit. ``open_part`` makes a problem of those.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise

from app.planning.delivery.options import Keep
from app.planning.delivery.portions import Item, Portion, as_visit, visit_in, whole_of
from app.planning.delivery.presplit import solve_in_parts
from app.planning.workbench.draft import Draft, Run, Trips, only, route_of
from app.planning.workbench.open_part import OpenPart, Share
from solvers.routing import FireflyParams, Problem, Report, Result, Route, Unsupported, VehicleType, check, solve
from solvers.routing.checker import check_route
from solvers.routing.repair import valid_part
from solvers.routing.solver import INSERT_ONLY
from solvers.routing.working_day import rest_of_day
from solvers.stopping import OnProgress, Progress, StoppingCriteria

_STEPS_TO_REORDER = 3000
_HAIR_MINUTES = 0.01  # a day timed to arrive just at closing would be late by the kernels' rounding
_OWN_SETTINGS = FireflyParams()


def solve_around(
    problem: Problem,
    draft: Draft,
    keep: Keep,
    algorithm: str,
    stop: StoppingCriteria,
    seed: int = 1,
    on_progress: OnProgress | None = None,
    *,
    threads: int | None = None,
    swarm: FireflyParams = _OWN_SETTINGS,
) -> tuple[Draft, Result]:
    """The best plan found that keeps the locks, and the algorithm's result for the part that was open to it.

    The result's ``cheapest`` is of the whole day. A limit is broken only where the locks leave no choice.
    Raises as ``solve`` does.
    """
    shares = list(_shares(problem, draft, keep))
    on_board = {visit for share in shares for trip in share.trips for visit in trip}
    bound = on_board if keep == "vehicles" else on_board & draft.pinned
    if bound and algorithm != "firefly":
        raise Unsupported(f"The published algorithm {algorithm} cannot keep a stop on its vehicle.")
    rest = OpenPart(problem, draft, shares, bound, keep, algorithm)
    held = replace(draft, runs=tuple(share.held for share in shares if share.held.trips), handed=rest.handed).report(
        problem
    )

    def report(progress: Progress) -> None:
        happiness = None if progress.satisfaction is None else progress.satisfaction + held.satisfaction
        if on_progress:
            on_progress(replace(progress, cost=progress.cost + held.cost, satisfaction=happiness))

    result = solve_in_parts(
        rest.problem,
        algorithm,
        replace(stop, iterations=INSERT_ONLY) if keep == "order" else stop,
        seed,
        on_progress and report,
        threads=threads,
        swarm=swarm,
        start=rest.start if bound or keep != "afresh" else None,
    )
    # The open part is priced without the wait after a locked trip, so the whole has the last word.
    found = (result.report, result.cheapest, check(rest.problem, rest.start))
    rivals = [_tidied(problem, rest.joined(each)) for each in found if each]
    may_stand = keep != "afresh" or (draft.gone and algorithm == "firefly")  # a day under way only gets better
    if may_stand and not any(run[:2] in draft.broken_down for run in draft.runs):
        rivals.insert(0, draft)
    best, cheapest = _best(problem, rivals, bound)
    return best, replace(result, cheapest=cheapest)


def _shares(problem: Problem, draft: Draft, keep: Keep) -> Iterator[Share]:
    """If the fleet has shrunk, the vehicles with locks are the last to go."""
    in_use = Counter(vehicle for vehicle, _ in draft.broken_down)
    locked = draft.pinned | draft.fixed | draft.gone
    for run in sorted(draft.runs, key=lambda run: (locked.isdisjoint(run.visits), run.number)):
        held = run._replace(trips=run.trips[: draft.trips_held(run)])
        if run[:2] in draft.broken_down or in_use[run.vehicle] >= problem.vehicles[run.vehicle].count:
            yield Share(held, None)
            continue
        in_use[run.vehicle] += 1
        later = run.trips[len(held.trips) :]
        pins = only(later, draft.pinned.__contains__)
        kind = _rest_of_day(problem, run, held)
        later = later if pins or keep != "afresh" else ()
        if kind and (trips := _mended(problem, run.vehicle, kind, later, draft.pinned, keep)) is not None:
            yield Share(held, kind, trips)
            continue
        # The locked stops alone break a limit, so the vehicle takes nothing else, unless it needs them for a way.
        forced = held._replace(trips=held.trips + pins)
        yield Share(run if pins and math.isinf(check_route(problem, forced.route).cost) else forced, None)


def _rest_of_day(problem: Problem, run: Run, held: Run) -> VehicleType | None:
    """The vehicle as it is once its held trips are done, or None if it can make no more."""
    kind = problem.vehicles[run.vehicle]
    if not held.trips:
        return replace(kind, count=1)
    returning = replace(
        problem, vehicles=tuple(replace(each, returns=True, end_depot=None) for each in problem.vehicles)
    )
    rest = rest_of_day(kind, check_route(returning, held.route).trips)
    whole = check_route(problem, run.route)
    if held == run or whole.violations:
        return rest
    later = route_of(0, run.trips[len(held.trips) :])
    if rest and all(
        each.rule == "access" for each in check_route(replace(problem, vehicles=(rest,)), later).violations
    ):
        return rest
    # The later trips need the held ones to leave at another time than they would alone.
    return rest_of_day(kind, whole.trips[: len(held.trips)], _HAIR_MINUTES)


def _mended(
    problem: Problem, vehicle: int, kind: VehicleType, trips: Trips, pinned: frozenset[Item], keep: Keep
) -> Trips | None:
    """Trips cut down until they break no limit, with every locked stop still there; None if that cannot be."""
    top = max((problem.visits[visit_in(visit)].priority for trip in trips for visit in trip), default=0) + 1

    def alone(trips: Trips) -> tuple[Problem, Route, list[Item]]:
        members = [visit for trip in trips for visit in trip]
        visits = []
        for member in members:
            visit = replace(as_visit(problem, member), lines=(), courier=None, usual=None)
            allowed = (
                None if member in pinned or visit.allowed is None or vehicle in visit.allowed else frozenset[int]()
            )
            visits.append(replace(visit, allowed=allowed, priority=top if member in pinned else visit.priority))
        numbers = count()
        route = route_of(0, [[next(numbers) for _ in trip] for trip in trips])
        return replace(problem, vehicles=(kind,), visits=tuple(visits), balance_allowance=None), route, members

    own, route, members = alone(trips)
    routes: Sequence[Route] = valid_part(own, [route])
    if not pinned.intersection(members) <= {members[at] for each in routes for trip in each.trips for at in trip}:
        own, route, members = alone(only(trips, pinned.__contains__))
        steps = INSERT_ONLY if keep == "order" else _STEPS_TO_REORDER
        result = solve(own, stop=StoppingCriteria(iterations=steps), threads=1, start=[route])
        if result.report.unplanned:
            return None
        routes = result.routes
    return tuple(tuple(members[at] for at in trip) for each in routes for trip in each.trips)


def _tidied(problem: Problem, draft: Draft) -> Draft:
    """Two parts of one order that follow each other are one call, unless that would break a limit."""
    for run in draft.runs:
        for one, two in (pair for trip in run.trips[draft.trips_held(run) :] for pair in pairwise(trip)):
            if isinstance(one, Portion) and isinstance(two, Portion) and one.visit == two.visit:
                joined = draft.joined([one, two])
                if not check_route(problem, joined.run(*run[:2]).route).violations:
                    return _tidied(problem, joined)
    return draft


def _best(problem: Problem, rivals: Sequence[Draft], needed: set[Item]) -> tuple[Draft, Report | None]:
    """The first of the best; and if balance is sought, the report of the cheapest."""
    reports = [each.report(problem) for each in rivals]
    ranks = [_rank(problem, report, needed - each.served) for each, report in zip(rivals, reports, strict=True)]
    first = ranks.index(min(ranks))
    if problem.balance_allowance is None:
        return rivals[first], None
    most = ranks[first][-1] * (1 + problem.balance_allowance) + 1e-6
    within = [at for at, rank in enumerate(ranks) if rank[:-1] == ranks[first][:-1] and rank[-1] <= most]
    return rivals[min(within, key=lambda at: (round(reports[at].longest_day, 3), ranks[at]))], reports[first]


def _rank(problem: Problem, report: Report, lost: set[Item]) -> tuple[float, ...]:
    """Less is better: locked stops lost, limits broken, stops and then shares left out, unhappiness, and cost."""
    left = Counter(problem.visits[visit].priority for visit in report.unplanned)
    shares = (float(sum(rest)) / float(sum(whole_of(problem.visits[visit]))) - 1 for visit, rest in report.left)
    return (
        len(lost),
        len(report.violations),
        *(left[level] for level in sorted({visit.priority for visit in problem.visits}, reverse=True)),
        round(sum(shares), 9),
        -round(report.satisfaction, 6) * (problem.objective == "satisfaction"),
        round(report.cost + report.preferences, 6),
    )

"""The best plan of a very small day, by trying every one on the plain checker."""

import itertools
import math
from collections import defaultdict
from dataclasses import replace

from solvers.routing import RELOAD, Route
from solvers.routing.checker import check_route, may_split
from solvers.routing.parts import left_of, part_of


def rank(problem, report):
    """By stops left out of each priority, then dissatisfaction, then cost with preferences; and the longest day."""
    return _rank(problem, report.unplanned, report.satisfaction, report.cost + report.preferences, report.longest_day)


def _rank(problem, unplanned, satisfaction, cost, longest):
    left = [problem.visits[index].priority for index in unplanned]
    levels = sorted({visit.priority for visit in problem.visits}, reverse=True)
    return (
        [left.count(level) for level in levels],
        -round(satisfaction, 6) * (problem.objective == "satisfaction"),
        cost,
        round(longest, 4) * (problem.balance_allowance is not None),
    )


def brute_force(problem):
    """The rank of the best plan."""
    divisions = itertools.product(*(_divisions(problem, index) for index in range(len(problem.visits))))
    ranks = [each for division in divisions for each in _ranks(problem, division)]
    best = min(ranks)
    budget = best[2] * (1 + (problem.balance_allowance or 0)) + 1e-9
    return min((each for each in ranks if each[:2] == best[:2] and each[2] <= budget), key=lambda each: each[:1:-1])


def _divisions(problem, index):
    """Every way to divide a visit, each as the quantities of its parts."""
    visit = problem.visits[index]

    def ways(given):
        rest = left_of(visit, given)
        if not any(rest):
            yield tuple(sorted(given))
        choices = [
            {*range(math.floor(each) + 1), *(each - some for some in range(math.floor(each) + 1))} for each in rest
        ]
        for part in filter(any, itertools.product(*choices)):
            yield from ways([*given, part])

    return [(None,), *sorted(way for way in set(ways([])) if len(way) > 1)] if may_split(problem, index) else [(None,)]


def _ranks(problem, division):
    owners = [index for index, parts in enumerate(division) for _ in parts]
    visits = tuple(
        part_of(visit, part) for visit, parts in zip(problem.visits, division, strict=True) for part in parts
    )
    for served, front in _plans(replace(problem, visits=visits)).items():
        absent = {owner for at, owner in enumerate(owners) if at not in served}
        if all(len(division[index]) == 1 for index in absent):
            prices = {index: problem.visits[index].courier for index in absent}
            extra = sum(filter(None, prices.values())) + problem.split_cost * (len(owners) - len(division))
            unplanned = [index for index, price in prices.items() if price is None]
            yield from (_rank(problem, unplanned, joy, cost + extra, longest) for joy, cost, longest in front)


def _plans(problem):
    """For each set of visits, the satisfaction, cost and longest day of each plan that no other beats in all."""
    plans = defaultdict(list, {frozenset(): [(0.0, 0.0, 0.0)]})
    for index, vehicle in enumerate(problem.vehicles):
        routes = defaultdict(list)
        for route in every_route(index, vehicle.max_trips, len(problem.visits)):
            if not (checked := check_route(problem, route)).violations:
                figures = checked.satisfaction, checked.cost, checked.minutes
                _keep(problem, routes[frozenset(route.visits) - {RELOAD}], figures)
        for number in vehicle.own_numbers:
            before = [(done, plan) for done, front in plans.items() for plan in front]
            for more, front in routes.items():
                usual = filter(None, (problem.visits[visit].usual for visit in more))
                changes = problem.change_cost * sum(not problem.is_vehicle(each, index, number) for each in usual)
                for (done, old), new in itertools.product(before, front):
                    if not done & more:
                        figures = old[0] + new[0], old[1] + new[1] + changes, max(old[2], new[2])
                        _keep(problem, plans[done | more], figures)
    return plans


def _keep(problem, front, figures):
    def beats(one, other):
        one, other = (_rank(problem, (), *each) for each in (one, other))
        return one[1] < other[1] or (one[1] == other[1] and one[2] <= other[2] and one[3] <= other[3])

    if not any(beats(old, figures) for old in front):
        front[:] = [*(old for old in front if not beats(figures, old)), figures]


def every_route(vehicle, max_trips, stops):
    for size in range(1, stops + 1):
        for order in itertools.permutations(range(stops), size):
            for reloads in itertools.product((False, True), repeat=size - 1):
                if sum(reloads) < max_trips:
                    steps = (
                        (RELOAD, stop) if reload else (stop,)
                        for reload, stop in zip((False, *reloads), order, strict=True)
                    )
                    yield Route(vehicle, tuple(itertools.chain.from_iterable(steps)))

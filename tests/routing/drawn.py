"""Days drawn at random with any mix of rules, and their best plans by brute force on the plain checker."""

import itertools
import math
import random
from decimal import Decimal

import numpy as np

from solvers.routing import RELOAD, Hours, Network, Problem, Route, VehicleType, Visit
from solvers.routing.checker import check_route

RULES = (
    *("windows", "shifts", "hourly", "limits", "depots", "reloads", "ready", "open", "access", "priorities"),
    *("one_way", "gaps", "cabins", "compartments", "satisfaction", "nights", "tables"),
)


def drawn_day(seed, stops=5, rules=None, types=None, count=None):
    """With no ``rules``, about a third of them are drawn too."""
    draw = random.Random(seed)
    rules = {rule for rule in RULES if draw.random() < 0.35} if rules is None else set(rules)
    depots, types = 1 + ("depots" in rules), types or draw.randint(1, 3)
    classes = 2 if rules & {"cabins", "compartments"} else 0

    def maybe(rule, value, otherwise):
        return value if rule in rules and draw.random() < 0.7 else otherwise

    def hours():
        opens, until = maybe("windows", draw.randrange(420, 660, 5), 0), draw.randrange(480, 560)
        return Hours(
            opens=opens,
            closes=opens + draw.randrange(0, 180, 5) if opens else math.inf,
            ready=maybe("ready", draw.randrange(420, 580, 10), 0),
            satisfied_until=until if "satisfaction" in rules else math.inf,
            dissatisfied_from=until + draw.randrange(0, 120) if "satisfaction" in rules else math.inf,
        )

    def vehicle():
        starts = maybe("shifts", draw.randrange(400, 520, 10), 0)
        return VehicleType(
            count=count or draw.randint(1, 2),
            depot=draw.randrange(depots),
            capacity=(Decimal(draw.randint(6, 16)) / 10, draw.choice([None, draw.randint(10, 25)])),
            compartments=tuple(maybe("compartments", draw.randint(0, 9), 0) for _ in range(classes)),
            cabins=maybe("cabins", draw.randint(1, 4), 0),
            cabin_volume=draw.randint(3, 6),
            per_day=draw.choice([0, 20, 500]),
            per_trip=draw.choice([0, 15]),
            per_km=draw.randint(5, 20) / 10,
            per_hour=maybe("hourly", draw.randint(10, 60), 0),
            starts=starts,
            usual_start=0 if starts else 480,
            ends=maybe("shifts", draw.randrange(650, 900, 10), math.inf),
            depot_closes=maybe("shifts", draw.randrange(650, 900, 10), math.inf),
            reload=draw.choice([0, 15]),
            max_minutes=maybe("limits", draw.randrange(100, 300, 10), math.inf),
            max_km=maybe("limits", draw.randrange(60, 140), math.inf),
            max_trips=maybe("reloads", draw.randint(2, 3), 1),
            returns=maybe("open", False, True),
            network=maybe("tables", 1, 0),
            timetable=maybe("nights", 1, 0),
        )

    visits = tuple(
        Visit(
            place=depots + stop,
            load=(Decimal(draw.randint(1, 6)) / 10, draw.randint(0, 8)),
            cold=tuple(draw.choice([0, draw.randint(1, 5)]) for _ in range(classes)),
            service=draw.choice([0, 5, 12.5]),
            hours=tuple(hours() for _ in range(1 + ("nights" in rules))),
            priority=maybe("priorities", draw.randint(-1, 2), 0),
            allowed=maybe("access", frozenset(draw.sample(range(types), draw.randint(1, types))), None),
            cluster=draw.randrange(3),
        )
        for stop in range(stops)
    )
    return Problem(
        networks=tuple(_network(draw, depots + stops, rules) for _ in range(1 + ("tables" in rules))),
        vehicles=tuple(vehicle() for _ in range(types)),
        visits=visits,
        objective="satisfaction" if "satisfaction" in rules else "cost",
        cabin_of_each_class="cabins" in rules and draw.random() < 0.3,
    )


def _network(draw, size, rules):
    if not rules & {"one_way", "gaps"}:
        return Network(
            size=size, grid=np.array([[draw.uniform(0, 30), draw.uniform(0, 30)] for _ in range(size)]), speed_kmh=45
        )
    pairs = [pair for pair in itertools.permutations(range(size), 2) if "gaps" not in rules or draw.random() < 0.75]
    known = [(*pair, draw.randint(10, 300) / 10, draw.choice([math.nan, draw.randint(2, 40)])) for pair in pairs]
    return Network(size=size, known=np.array(known).reshape(-1, 4), speed_kmh=40)


def rank(problem, report):
    """The best plan sorts first: by stops left out of each priority, then dissatisfaction, then cost."""
    served = set(range(len(problem.visits))) - set(report.unplanned)
    return _rank(problem, served, report.satisfaction, report.cost)


def _rank(problem, served, satisfaction, cost):
    left = [visit.priority for index, visit in enumerate(problem.visits) if index not in served]
    levels = sorted({visit.priority for visit in problem.visits}, reverse=True)
    return (
        [left.count(level) for level in levels],
        -round(satisfaction, 6) * (problem.objective == "satisfaction"),
        cost,
    )


def brute_force(problem):
    """The rank of the best plan."""
    plans = {frozenset(): (0.0, 0.0)}
    for index, vehicle in enumerate(problem.vehicles):
        routes = {}
        for route in every_route(index, vehicle.max_trips, len(problem.visits)):
            checked = check_route(problem, route)
            if not checked.violations:
                happiness = sum(call.satisfaction for trip in checked.trips for call in trip.calls)
                _keep_better(problem, routes, frozenset(route.visits) - {RELOAD}, happiness, checked.cost)
        for _ in range(vehicle.count):
            for (done, before), (more, added) in list(itertools.product(plans.items(), routes.items())):
                if not done & more:
                    _keep_better(problem, plans, done | more, before[0] + added[0], before[1] + added[1])
    return min(_rank(problem, served, *figures) for served, figures in plans.items())


def _keep_better(problem, table, served, happiness, cost):
    if served not in table or _rank(problem, served, happiness, cost) < _rank(problem, served, *table[served]):
        table[served] = happiness, cost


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

"""Days drawn at random with any mix of rules."""

import itertools
import math
import random
from dataclasses import replace
from decimal import Decimal

import numpy as np

from solvers.routing import Hours, Line, Network, Problem, VehicleType, Visit

RULES = (
    *("windows", "shifts", "hourly", "limits", "depots", "reloads", "ready", "open", "access", "priorities"),
    *("one_way", "gaps", "cabins", "compartments", "satisfaction", "nights", "tables"),
)
ROAD_RULES = (
    *("lunch", "rest", "closings", "returns", "backhauls", "max_stops", "overtime", "ends_at", "under_way"),
    *("couriers", "usual", "previous", "too_large", "splitting", "balance"),
)


def any_rules(seed, but=()):
    """About a quarter of all the rules."""
    draw = random.Random(f"rules {seed}")
    return {rule for rule in (*RULES, *ROAD_RULES) if draw.random() < 0.25} - set(but)


def drawn_day(seed, stops=5, rules=None, types=None, count=None):
    """With no ``rules``, about a third of RULES are drawn too."""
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
    problem = Problem(
        networks=tuple(_network(draw, depots + stops, rules) for _ in range(1 + ("tables" in rules))),
        vehicles=tuple(vehicle() for _ in range(types)),
        visits=visits,
        objective="satisfaction" if "satisfaction" in rules else "cost",
        cabin_of_each_class="cabins" in rules and draw.random() < 0.3,
    )
    return _with_road_rules(problem, rules, draw)


def _with_road_rules(problem, rules, draw):
    def has(rule, chance=0.7):
        return rule in rules and draw.random() < chance

    def vehicle(old):
        new = {}
        if has("lunch"):
            lunch = draw.randrange(490, 600, 5)
            new |= {"break_minutes": 30, "break_from": lunch, "break_to": lunch + draw.choice([0, 20, 60])}
        elif has("rest"):
            new |= {"break_minutes": draw.choice([15, 45]), "break_after": draw.randrange(40, 130, 5)}
        if has("max_stops"):
            new |= {"max_stops": draw.randint(1, 2 + len(problem.visits) // 4)}
        if has("overtime"):
            new |= {"overtime_after": draw.randrange(30, 150, 10), "per_overtime_hour": draw.randint(10, 90)}
        if has("ends_at"):
            new |= {"end_depot": draw.randrange(problem.networks[0].size)}
        if has("under_way", 0.5):
            new |= {"starts": 500, "usual_start": 0, "began": draw.randrange(440, 485, 5)}
        return replace(old, **new)

    def with_closing(hours):
        opens = hours.opens or draw.randrange(420, 500, 5)
        edges = list(
            itertools.accumulate((draw.randrange(5, 70, 5) for _ in range(draw.choice([3, 5]))), initial=opens)
        )
        return hours.open_in(zip(edges[::2], edges[1::2], strict=True))

    def some_vehicle():
        index = draw.randrange(len(problem.vehicles))
        return index, draw.randint(0, problem.vehicles[index].count)

    def visit(index, old):
        new = {}
        if has("closings"):
            new |= {"hours": tuple(map(with_closing, old.hours))}
        if has("returns", 0.6) or has("backhauls", 0.4):
            new |= {"collect": (Decimal(draw.randint(1, 8)) / 10, draw.randint(0, 10))}
            new |= {"load": (0, 0)} if draw.random() < (0.8 if "backhauls" in rules else 0.2) else {}
        if has("couriers", 0.6):
            new |= {"courier": draw.choice([0, 5, 20, 45, 90, 1000])}
        new |= {rule: some_vehicle() for rule in ("usual", "previous") if has(rule)}
        new = replace(old, **new)
        is_barred = "backhauls" in rules and new.collect
        return in_lines(new) if rules & {"too_large", "splitting"} and index % 4 == 0 and not is_barred else new

    def in_lines(old):
        """Three pieces in all."""
        quantities = draw.choice([[3], [Decimal("2.5")], [2, 1]])
        factor = Decimal(draw.choice([3, 4, 5] if "too_large" in rules else [1, 2, 3])) / len(quantities)
        own = {name: tuple(each * factor for each in getattr(old, name)) for name in ("load", "cold", "collect")}
        lines = tuple(Line(quantity=quantity, service=9, **own) for quantity in quantities)
        whole = {name: tuple(each * len(lines) for each in amounts) for name, amounts in own.items()}
        return replace(old, lines=lines, service=old.service + 9 * len(lines), **whole)

    return replace(
        problem,
        vehicles=tuple(map(vehicle, problem.vehicles)),
        visits=tuple(itertools.starmap(visit, enumerate(problem.visits))),
        deliveries_first="backhauls" in rules,
        split="when_cheaper" if "splitting" in rules else "if_too_large" if "too_large" in rules else "never",
        split_cost=draw.choice([0, 4]) if rules & {"too_large", "splitting"} else 0,
        change_cost=draw.choice([3, 25]) if "usual" in rules else 0,
        balance_allowance=draw.choice([0, 0.1, 0.5]) if "balance" in rules else None,
    )


def _network(draw, size, rules):
    if not rules & {"one_way", "gaps"}:
        return Network(
            size=size, grid=np.array([[draw.uniform(0, 30), draw.uniform(0, 30)] for _ in range(size)]), speed_kmh=45
        )
    pairs = [pair for pair in itertools.permutations(range(size), 2) if "gaps" not in rules or draw.random() < 0.75]
    known = [(*pair, draw.randint(10, 300) / 10, draw.choice([math.nan, draw.randint(2, 40)])) for pair in pairs]
    return Network(size=size, known=np.array(known).reshape(-1, 4), speed_kmh=40)

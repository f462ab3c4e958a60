import math
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from solvers.routing import RELOAD, Hours, Network, Problem, Route, VehicleType, Visit, check
from solvers.routing.checker import check_route, satisfaction
from tests.routing.brute_force import every_route
from tests.routing.drawn import drawn_day

LINE = Network(size=3, grid=np.array([[0.0, 0], [10, 0], [30, 0]]))  # a km takes a minute


def day(vehicle=None, first=None, second=None, network=LINE, **settings):
    visits = (Visit(place=1, **first or {}), Visit(place=2, **second or {}))
    return Problem(networks=(network,), vehicles=(VehicleType(**vehicle or {}),), visits=visits, **settings)


def broken(problem, *routes):
    return [(v.rule, v.actual, v.limit) for v in check(problem, [Route(0, visits) for visits in routes]).violations]


def test_cost_is_day_trips_km_and_hours():
    problem = day(
        {"per_day": 100, "per_trip": 7, "per_km": 2, "per_hour": 60, "reload": 15, "max_trips": 2}, {"service": 5}
    )
    assert check(problem, [Route(0, (0, RELOAD, 1))]).cost == pytest.approx(100 + 2 * 7 + 2 * 80 + (80 + 15 + 5))


@pytest.mark.parametrize(
    ("problem", "routes", "expected"),
    [
        (day({"max_km": 59}), [(0, 1)], [("km", 60, 59)]),
        (day({"max_km": 30, "returns": False}), [(0, 1)], []),
        (day({"max_minutes": 59}), [(0, 1)], [("hours", 60, 59)]),
        (day({"starts": 480, "ends": 539}), [(0, 1)], [("ends", 540, 539)]),
        (day({"starts": 480, "depot_closes": 500}), [(0, 1)], [("depot", 540, 500)]),
        (day({"starts": 480}, second={"hours": (Hours(closes=509),)}), [(0, 1)], [("closes", 510, 509)]),
        (day({"starts": 480}, second={"hours": (Hours(closes=510),)}), [(0, 1)], []),
        (
            day(first={"hours": (Hours(closes=100),)}, second={"hours": (Hours(ready=95),)}),
            [(0, 1)],
            [("closes", 105, 100)],
        ),
        (day(), [(0, RELOAD, 1)], [("trips", 2, 1)]),
        (day(), [(0,), (1,)], [("fleet", 2, 1)]),
        (day(), [(0, 1, 0)], [("twice", 0, 0)]),
        (day(first={"allowed": frozenset()}), [(0, 1)], [("access", 0, 0)]),
        (day(network=Network(size=3)), [(0, 1)], [("no_way", 0, 0)]),
        (day({"capacity": (Decimal("0.3"),)}, {"load": (Decimal("0.1"),)}, {"load": (Decimal("0.2"),)}), [(0, 1)], []),
        (day({"capacity": (4,)}, {"load": (2,)}, {"load": (3,)}), [(0, 1)], [("load", 5, 4)]),
        (
            day({"compartments": (0, 0), "cabins": 2, "cabin_volume": 160}, {"cold": (170, 0)}, {"cold": (0, 10)}),
            [(0, 1)],
            [("cabins", 3, 2)],
        ),
        (
            day({"compartments": (10, 0), "cabins": 2, "cabin_volume": 160}, {"cold": (170, 0)}, {"cold": (0, 10)}),
            [(0, 1)],
            [],
        ),
        (day({"compartments": (9,)}, {"cold": (5,)}, {"cold": (5,)}), [(0, 1)], [("cabins", math.inf, 0)]),
    ],
)
def test_names_each_broken_limit_with_its_figure(problem, routes, expected):
    assert broken(problem, *routes) == expected


@pytest.mark.parametrize(
    ("hours", "objective", "departs"),
    [
        (Hours(), "cost", 480),
        (Hours(closes=420), "cost", 410),
        (Hours(opens=600), "cost", 590),
        (Hours(opens=600), "satisfaction", 480),
        (Hours(ready=500), "satisfaction", 500),
    ],
)
def test_departure(hours, objective, departs):
    problem = day({"usual_start": 480}, {"hours": (hours,)}, objective=objective)
    assert check_route(problem, Route(0, (0,))).trips[0].departs == departs


@pytest.mark.parametrize("seed", range(8))
def test_no_other_departure_is_valid_and_cheaper(seed):
    problem = drawn_day(seed, stops=3, rules=["windows", "ready", "reloads"], types=1)
    vehicle = replace(problem.vehicles[0], per_hour=60, capacity=(None, None), starts=400, usual_start=0)
    problem = replace(problem, vehicles=(vehicle,))
    for route in every_route(0, vehicle.max_trips, 3):
        chosen = check_route(problem, route)
        for start in range(400, 800, 7):
            # Under the aim of satisfaction a vehicle leaves as soon as it may, which fixes the departure.
            fixed = check_route(
                replace(problem, vehicles=(replace(vehicle, starts=start),), objective="satisfaction"), route
            )
            assert fixed.violations or (not chosen.violations and chosen.cost <= fixed.cost + 1e-6)


@pytest.mark.parametrize(("minute", "expected"), [(0, 1), (120, 1), (180, 0.875), (240, 0.5), (300, 0.125), (360, 0)])
def test_the_z_curve(minute, expected):
    assert satisfaction(minute, 120, 360) == expected


def test_legs_come_from_the_table_then_the_globe_then_the_grid():
    nan = math.nan
    network = Network(
        size=5,
        known=np.array([[0, 1, 7, nan], [1, 0, 8, 3]]),
        degrees=np.array([[0, 0], [0, 1], [0, 2], [nan, nan], [nan, nan]]),
        grid=np.array([[0, 0], [0, 0], [0, 0], [3, 4], [nan, nan]]),
        detour_factor=2,
        speed_kmh=30,
    )
    km, minutes = network.legs([0, 1, 1, 0, 0], [1, 0, 2, 3, 4])
    assert km.tolist() == pytest.approx([7, 8, 2 * 111.19508, 5, math.inf])
    assert minutes.tolist() == pytest.approx([14, 3, 4 * 111.19508, 10, math.inf])

"""Every rule is declared, and an algorithm refuses all that it does not list."""

import inspect
import subprocess
import sys
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest

from solvers import routing
from solvers.routing import RELOAD, Hours, Network, Problem, Route, StoppingCriteria, Unsupported, VehicleType, Visit
from solvers.routing.algorithms import ALGORITHMS, refuse_other_rules
from solvers.routing.checker import CheckedTrip, at_pace, check_route
from solvers.routing.rules import PENALTIES, RULES, Rule
from tests.routing.drawn import drawn_day

PUBLISHED = [name for name in ALGORITHMS if name != "firefly"]


def plain_day(algorithm, vehicle=None, visit=None, hours=None):
    return Problem(
        networks=(Network(size=3, grid=np.array([[0, 0], [10, 0], [20, 0]], float)),),
        vehicles=(VehicleType(per_km=1, **vehicle or {}),),
        visits=(Visit(place=1), Visit(place=2, hours=(Hours(**hours or {}),), **visit or {})),
        objective="cost" if "cost" in ALGORITHMS[algorithm].supports else "satisfaction",
    )


def test_each_field_of_a_problem_belongs_to_exactly_one_rule():
    declared = [name for rule in RULES.values() for name in rule.fields.split()]
    assert sorted(declared) == sorted(each.name for of in (Problem, Visit, VehicleType, Hours) for each in fields(of))


def test_algorithms_and_penalties_name_only_what_exists():
    assert set().union(*(each.supports for each in ALGORITHMS.values())) <= RULES.keys()
    assert all(hasattr(VehicleType, p.limit) and hasattr(CheckedTrip, p.spent) for p in PENALTIES if p.limit)


@pytest.mark.parametrize("algorithm", PUBLISHED)
@pytest.mark.parametrize(
    ("rule", "change"),
    [
        ("windows", {"hours": {"opens": 5}}),
        ("windows", {"hours": {"closes": 500}}),
        ("release", {"hours": {"ready": 5}}),
        ("shifts", {"vehicle": {"ends": 500}}),
        ("shifts", {"vehicle": {"depot_closes": 500}}),
        ("max_minutes", {"vehicle": {"max_minutes": 500}}),
        ("max_km", {"vehicle": {"max_km": 0}}),
        ("reloads", {"vehicle": {"max_trips": 2}}),
        ("access", {"visit": {"allowed": frozenset()}}),
        ("priorities", {"visit": {"priority": 1}}),
    ],
)
def test_a_refusal_names_the_one_rule_in_use(algorithm, rule, change):
    with pytest.raises(Unsupported, match=f"rules: {RULES[rule].words}.$"):
        routing.solve(plain_day(algorithm, **change), algorithm)


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_a_new_rule_is_refused_where_it_is_used_until_an_algorithm_lists_it(algorithm, monkeypatch):
    monkeypatch.setitem(RULES, "new", Rule("slow reloading", "reload"))
    day = plain_day(algorithm)
    refuse_other_rules(replace(day, vehicles=(*day.vehicles, VehicleType(count=0, reload=5))), algorithm)
    with pytest.raises(Unsupported, match="slow reloading"):
        refuse_other_rules(plain_day(algorithm, vehicle={"reload": 5}), algorithm)


@pytest.mark.parametrize("algorithm", ["firefly-cold-1", "firefly-cold-2"])
def test_the_cold_chain_search_reads_the_timetable_of_its_vehicles(algorithm):
    day = drawn_day(2, 12, rules=["satisfaction"], count=4)
    second = replace(
        day,
        vehicles=tuple(replace(each, timetable=1) for each in day.vehicles),
        visits=tuple(replace(each, hours=(Hours(), *each.hours)) for each in day.visits),
    )
    one, other = (routing.solve(each, algorithm, StoppingCriteria(iterations=30)).routes for each in (day, second))
    assert one == other


def test_the_options_load_no_kernel():
    code = "import sys, app.planning.delivery.options; print(*{'numba', 'numpy'} & sys.modules.keys())"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"


@pytest.mark.parametrize("name", [name for name in routing.__all__ if name != "RELOAD"])
def test_everything_public_names_its_arguments(name):
    value = getattr(routing, name)
    arguments = inspect.signature(value).parameters if is_dataclass(value) or inspect.isfunction(value) else ()
    assert [each for each in arguments if f"``{each}``" not in value.__doc__] == []


@pytest.mark.parametrize(("pace", "arrivals"), [(0.5, [5, 35]), (1, [10, 45]), (2, [20, 85])])
def test_at_another_pace_no_trip_leaves_early_and_delays_carry_over(pace, arrivals):
    day = plain_day("firefly", vehicle={"max_trips": 2, "reload": 5})
    trips = at_pace(day, check_route(day, Route(0, (0, RELOAD, 1))), pace)
    assert [trip.calls[0].arrives for trip in trips] == arrivals

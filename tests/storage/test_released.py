"""A project that release af9785e made of its samples two-depots and pantry-basket. Never write that file again."""

import json
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from app.records.results.plan import Plan
from app.storage.project import Project
from app.ui.screens.buying.scenarios import Scenario

DAY = "2027-01-11"


@pytest.fixture
def released(tmp_path):
    return Path(shutil.copy(Path(__file__).parent / "samples-0002.kunang", tmp_path))


def test_its_plans_locks_routes_and_scenarios_are_there(released):
    with Project.open(released) as project:
        plan, named = project.result("plan", DAY, Plan), project.result("named plan", f"{DAY} First try", Plan)
        assert project.result("driven routes", DAY, str).startswith("Ashcombe van: ")
        assert project.result("scenario", "Two suppliers", Scenario).rules[0].value == 2
    assert (plan.costs.total, len(plan.trips), len(plan.stops)) == (Decimal("415.86"), 7, 40)
    assert [trip.label for trip in plan.trips if trip.locked] == ["Ashcombe van 1, trip 1"]
    assert [stop.store for stop in plan.stops if stop.locked] == ["Bridge Bakery"]
    assert named.costs.total == plan.costs.total and not named.has_locks


def test_its_tables_are_planned_and_bought_from(kunang, released):
    plan = json.loads(kunang("plan", released, "--seconds", 0.1, "--json")[1])
    assert sum(len(trip["stops"]) for trip in plan["trips"]) == 40
    assert json.loads(kunang("buy", released, "--date", DAY, "--json")[1])["proven_optimal"]

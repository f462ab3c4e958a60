"""A project that release af9785e made of its samples two-depots and pantry-basket. Never write that file again."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from app.records.days.upkeep import DrivenRoutes
from app.records.delivery import Store, Vehicle
from app.records.results.plan import Plan
from app.storage.edits import edit_of
from app.storage.project import Project
from app.ui.screens.buying.scenarios import Scenario

DAY = "2027-01-11"


@pytest.fixture
def released(tmp_path):
    return Path(shutil.copy(Path(__file__).parent / "samples-0002.kunang", tmp_path))


def test_its_plans_locks_routes_and_scenarios_are_there(released):
    with Project.open(released) as project:
        plan, named = project.result("plan", DAY, Plan), project.result("named plan", f"{DAY} First try", Plan)
        assert project.result("driven routes", DAY, DrivenRoutes).text.startswith("Ashcombe van: ")
        assert project.result("scenario", "Two suppliers", Scenario).rules[0].value == 2
    assert (plan.costs.total, len(plan.trips), len(plan.stops)) == (Decimal("415.86"), 7, 40)
    assert [trip.label for trip in plan.trips if trip.locked] == ["Ashcombe van 1, trip 1"]
    assert [stop.store for stop in plan.stops if stop.locked] == ["Bridge Bakery"]
    assert named.costs.total == plan.costs.total and not named.has_locks


def test_its_tables_are_planned_and_bought_from(kunang, released):
    plan = json.loads(kunang("plan", released, "--seconds", 0.1, "--json")[1])
    assert sum(len(trip["stops"]) for trip in plan["trips"]) == 40
    assert json.loads(kunang("buy", released, "--date", DAY, "--json")[1])["proven_optimal"]


def saved(kunang, project):
    return json.loads(kunang("plan", project, "--saved", "--json")[1])


def test_its_plan_is_up_to_date_and_follows_new_names(kunang, released):
    with Project.open(released) as project:
        data = project.snapshot(days=())
        van = next(each for each in data[Vehicle] if each.name == "Ashcombe van")
        project.apply(edit_of(data, [replace(van, name="Blue van"), replace(data[Store][0], notes="Ring")]))
        assert project.result("driven routes", DAY, DrivenRoutes).text_for(project.snapshot()).startswith("Blue van: ")
    plan = saved(kunang, released)
    assert (plan["changes"], plan["total_cost"], plan["trips"][0]["label"]) == ([], 415.86, "Blue van 1, trip 1")


@pytest.mark.parametrize(
    ("statement", "change"),
    [
        ("UPDATE orders SET quantity = quantity + 4 WHERE id = 1", "Ivy Corner Shop: 4 more Bottled water"),
        ("UPDATE vehicles SET cost_per_km = '9'", "Something had changed before"),
    ],
)
def test_a_plan_that_was_out_of_date_still_is(kunang, released, monkeypatch, statement, change):
    monkeypatch.setattr(Plan, "is_past", False)
    with closing(sqlite3.connect(released, isolation_level=None)) as connection:
        connection.execute(statement)
    (said,) = saved(kunang, released)["changes"]
    assert said.startswith(change)

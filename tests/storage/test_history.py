"""Ids, days, versions, and two desks."""

import datetime as dt
import sqlite3
from contextlib import closing

import pytest

from app.records.dated.orders import Order
from app.records.days.day import order_dates
from app.records.delivery import Product, Store
from app.records.faults import InputError
from app.storage import backups, results
from app.storage.edits import edit_of
from app.storage.project import ChangedElsewhere, Project
from tests.postgres import in_a_file

DAYS = [dt.date(2026, 1, 1) + dt.timedelta(ahead) for ahead in range(60)]


@pytest.fixture
def years(project):
    lines = [
        Order(date=day, store="Lane", product="Milk", number=f"F{day:%m%d}-{n}") for day in DAYS for n in range(50)
    ]
    project.apply(edit_of(project.snapshot(), lines))
    return project


def steps(project, work):
    """How many hundred instructions SQLite runs for it."""
    counted = []
    project._link.driver.set_progress_handler(lambda: counted.append(1), 100)
    work()
    project._link.driver.set_progress_handler(None, 0)
    return len(counted)


@in_a_file
def test_a_days_work_reads_no_other_day(years):
    data = years.snapshot(days=())
    everything = steps(years, years.snapshot)
    works = [
        lambda: years.snapshot(days=DAYS[:1]),
        lambda: data.with_orders(numbers=["f0203-7"]),
        lambda: order_dates(data),
        lambda: years.search(data, "f0203", [data[Store][1]], 20),
        lambda: years.apply(edit_of(data, [data[Store][1].changed(name="Alley")])),
    ]
    assert all(steps(years, work) < everything / 10 for work in works)
    assert order_dates(data) == [*DAYS, dt.date(2027, 1, 11)]
    assert [line.number for line in data.with_orders(numbers=["f0203-7"])[Order]] == ["F0203-7"]
    assert {line.store for line in years.snapshot(days=DAYS[:1])[Order]} == {"Alley"}


def test_history_is_searched_alike_on_both_databases(project):
    late = Order(date=DAYS[0], store="Lane", number="007é", last_date=DAYS[5])
    project.apply(edit_of(project.snapshot(), [late, Order(date=DAYS[1], store="Lane", number="70")]))
    data = project.snapshot(days=())
    assert project.dates() == [*DAYS[:2], dt.date(2027, 1, 11)]
    assert project.waiting(data, DAYS[3]) == [late] and project.waiting(data, DAYS[6]) == []
    assert [line.number for line in project.search(data, "07", (), 9)] == ["007é", "70"]
    assert [project.is_in_history(store, DAYS[1]) for store in data[Store]] == [False, True]


def test_deleting_and_undoing_reach_the_days_that_are_not_read(years):
    before, data = years.snapshot(), years.snapshot(days=())
    years.apply(edit := edit_of(data, delete=data[Product]))
    assert len(years.snapshot()[Order]) == 1
    years.apply(edit.inverse())
    assert years.snapshot() == before


def test_an_id_is_never_used_again(project):
    data = project.snapshot()
    project.apply(edit_of(data, delete=data[Store][-1:]))
    with Project.open(project.path) as again:
        assert edit_of(again.snapshot(), [Store(name="New")]).added[Store][0].id == 3


def test_a_plan_that_did_not_see_the_latest_version_is_refused(project):
    assert project.result("plan", "a", int) is None
    with Project.open(project.path) as other, Project.open(project.path) as blind:
        other.save_result("plan", "a", 1, keeps=True)
        assert project.is_behind()
        for late in (project, blind):
            with pytest.raises(ChangedElsewhere):
                late.save_result("plan", "a", 2, keeps=True)
    assert project.result("plan", "a", int) == 1
    for value in range(2, 30):
        project.save_result("plan", "a", value, keeps=True)
    kept = [project.peek("plan", "a", int, each.number) for each in project.versions("plan", "a")]
    assert kept == list(range(28, 28 - results.KEPT_VERSIONS, -1))


def test_anothers_plan_does_not_hold_up_an_edit(project):
    data = project.snapshot()
    with Project.open(project.path) as other:
        other.save_result("plan", "a", 1)
    project.apply(edit_of(data, [Store(name="New")]))
    assert project.snapshot()[Store][-1].name == "New"


@in_a_file
def test_a_large_project_is_copied_once_a_day_and_in_few_copies(project, monkeypatch):
    monkeypatch.setattr(backups, "LARGE_BYTES", 1000)
    monkeypatch.setattr(backups, "KEPT_BYTES", 1000)
    backups.folder_of(project.path).mkdir()
    for day in range(1, 9):
        (backups.folder_of(project.path) / f"2020-01-0{day} 08.00.00.000000.bak").touch()
    for name in "AB":
        project.apply(edit_of(project.snapshot(), [Store(name=name)]))
        project.back_up()
    assert [each.made.date() for each in backups.listed(project.path)] == [
        dt.date.today(),
        dt.date(2020, 1, 8),
        dt.date(2020, 1, 7),
    ]


@in_a_file
def test_damage_in_a_large_project_never_reaches_its_backups(years, monkeypatch):
    monkeypatch.setattr(backups, "LARGE_BYTES", 1000)
    years.close()
    with closing(sqlite3.connect(years.path)) as connection:
        (page,) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = 'ix_orders_number'").fetchone()
    with years.path.open("rb+") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xff" * 4096)
    with Project.open(years.path) as damaged, pytest.raises(InputError, match="damaged"):
        damaged.back_up()
    assert backups.listed(years.path) == []

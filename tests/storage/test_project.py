import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import dataclass, replace
from decimal import Decimal

import pytest

from app.records.catalog import TABLES
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Distance, Store, Vehicle
from app.records.faults import InputError
from app.storage.address import Address
from app.storage.edits import edit_of
from app.storage.project import Project
from tests.postgres import in_a_file


def run_sql(path, statement):
    if isinstance(path, Address):
        with Project.open(path) as project, project._transaction(writes=True) as connection:
            found = connection.exec_driver_sql(statement)
            return found.all() if found.returns_rows else []
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def test_tables_come_back_exactly_and_in_order(project, tables):
    with Project.open(project.path) as reopened:
        data = reopened.snapshot()
    assert [data[kind] for kind in TABLES] == [tables[kind] for kind in TABLES]
    assert data.settings == tables.settings
    assert [store.id for store in data[Store]] == [1, 2]
    assert str(data[Vehicle][0].volume_m3) == "0.30"


@in_a_file
def test_a_project_is_one_file_without_a_write_ahead_log(project):
    assert run_sql(project.path, "PRAGMA journal_mode") == [("delete",)]
    assert list(project.path.parent.iterdir()) == [project.path]


@pytest.mark.parametrize(
    "stranger",
    [
        lambda data: replace(data[Order][0], store="Nowhere"),
        lambda data: replace(data[Distance][0], destination="Nowhere"),
        lambda data: replace(data[Store][0], allowed_vehicles=("Nowhere",)),
        lambda data: Store(name="Lane"),
    ],
)
def test_an_edit_that_breaks_a_key_changes_nothing(project, stranger):
    data = project.snapshot()
    with pytest.raises(InputError, match="was not changed"):
        project.apply(edit_of(data, [Store(name="Fine"), stranger(data)]))
    assert project.snapshot() == data
    project.apply(edit_of(data, [Store(name="Fine")]))
    assert project.snapshot()[Store][-1].name == "Fine"


def test_a_failed_creation_leaves_no_file(tmp_path):
    with pytest.raises(InputError):
        Project.create(tmp_path / "a.kunang", Dataset.of(Vehicle(name="Van", depot="Nowhere")))
    with pytest.raises(InputError, match="folder exists"):
        Project.create(tmp_path / "absent" / "a.kunang")
    assert not list(tmp_path.iterdir())


def test_creating_never_overwrites(project):
    with pytest.raises(InputError, match=r"already (there|holds a project)"):
        Project.create(project.path)


def foreign_database(path):
    path.unlink()
    run_sql(path, "CREATE TABLE stores (name)")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(b""), "not a Kunang project"),
        (lambda path: path.write_text("name\nLane\n"), "not a Kunang project"),
        (foreign_database, "not a Kunang project"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-8192] + b"\xff" * 8192), "damaged"),
        (lambda path: run_sql(path, "DROP TABLE distances"), "damaged"),
        (lambda path: run_sql(path, "UPDATE orders SET quantity = 'many'"), "damaged"),
        (lambda path: run_sql(path, "UPDATE alembic_version SET version_num = '9999'"), "newer Kunang"),
    ],
)
@in_a_file
def test_a_bad_file_is_refused_and_left_alone(project, spoil, message):
    project.close()
    spoil(project.path)
    before = project.path.read_bytes()
    with pytest.raises(InputError, match=message), Project.open(project.path) as spoilt:
        spoilt.snapshot()
    assert project.path.read_bytes() == before


def test_a_missing_file_is_not_created(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        Project.open(tmp_path / "a.kunang")
    assert not list(tmp_path.iterdir())


@in_a_file
def test_a_read_only_file_is_read_and_refuses_edits(project, tables, monkeypatch):
    monkeypatch.setattr("os.access", lambda *_: False)  # permissions would not hold back a superuser
    with Project.open(project.path) as locked:
        data = locked.snapshot()
        assert data[Store] == tables[Store]
        with pytest.raises(InputError, match="read-only"):
            locked.apply(edit_of(data, [Store(name="New")]))


def test_an_unknown_setting_is_kept(project):
    run_sql(project.path, "INSERT INTO settings VALUES ('later', '7')")
    data = project.snapshot()
    project.apply(edit_of(data, [replace(data.settings, currency=None)]))
    assert project.snapshot().settings.currency is None
    assert run_sql(project.path, "SELECT value FROM settings WHERE setting = 'later'") == [("7",)]


@dataclass(frozen=True)
class Award:
    total: Decimal
    suppliers: tuple[str, ...] = ()


def test_any_frozen_dataclass_is_saved_by_kind_and_name(project):
    project.save_result("award", "b", Award(Decimal(1)))
    project.save_result("award", "b", Award(Decimal("0.10"), ("Acme",)))
    project.save_result("award", "a", {"total": "no number"})
    assert project.result("award", "b", Award) == Award(Decimal("0.10"), ("Acme",))
    assert project.result("plan", "b", Award) is None
    assert project.result_names("award") == ["a", "b"]
    with pytest.raises(InputError, match="cannot be read"):
        project.result("award", "a", Award)
    project.save_result("award", "a", None)
    assert project.result_names("award") == ["b"]


@in_a_file
def test_opening_an_up_to_date_file_imports_neither_alembic_nor_postgresql(project):
    script = (
        "import sys, pathlib; from app.storage.project import Project;"
        "Project.open(pathlib.Path(sys.argv[1])).snapshot(); "
        "print(any(name in sys.modules for name in ('alembic', 'psycopg', 'sqlalchemy.dialects.postgresql')))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, project.path], text=True).strip() == "False"

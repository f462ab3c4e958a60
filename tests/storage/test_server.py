"""A project on a real PostgreSQL server: addresses, the schema, copying, many writers, and a server that goes away."""

import datetime as dt
import os
import shutil
import signal
import sys
import threading
import time
import traceback
from contextlib import closing, suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
import sqlalchemy as sa

from app.records.dated.orders import Order
from app.records.delivery import Product, Store
from app.records.faults import InputError
from app.storage import migrations
from app.storage.address import Address, location_of
from app.storage.edits import edit_of
from app.storage.errors import ChangedElsewhere, Disconnected, NoProject, PasswordRefused
from app.storage.project import Project
from app.storage.schema import METADATA
from tests.postgres import PASSWORD

on_a_server = pytest.mark.parametrize("place", ["server"], indirect=True)


def stored(path):
    with Project.open(path) as project, project._reading() as connection:
        return {t.name: connection.execute(sa.select(t).order_by(*t.primary_key)).all() for t in METADATA.sorted_tables}


@pytest.mark.parametrize(
    ("text", "shown", "password"),
    [
        ("postgresql://ann:pw@pc/shop", "postgresql://ann@pc/shop", "pw"),
        ("postgres://ann:12/a@b?c=d#:@pc:6000/shop", "postgresql://ann@pc:6000/shop", "12/a@b?c=d#:"),
        ("postgresql+psycopg://a%40b:p%25w@[::1]/My%20shop", "postgresql://a%40b@[::1]/My%20shop", "p%w"),
        ("postgresql://pc/shop?password=a@b&sslmode=require", "postgresql://pc/shop?sslmode=require", "a@b"),
        ("Postgre:/ann:pw@pc/shop/", "postgresql://ann@pc/shop", "pw"),
    ],
)
def test_an_address_holds_its_password_apart(text, shown, password):
    address = location_of(text)
    assert (str(address), dict(address.secrets)) == (shown, {"password": password})
    assert location_of(shown) == address and password not in repr(address)


@pytest.mark.parametrize("rest", ["ann:SECRET/shop", "ann:SECRET@pc", "ann:SECRET@pc:0/a", "pc/a?pasword=SECRET", "/a"])
def test_a_bad_address_is_refused_without_being_repeated(rest):
    with pytest.raises(InputError) as refusal:
        location_of(f"postgresql://{rest}")
    assert "SECRET" not in str(refusal.value)


def test_the_lack_of_psycopg_is_said_plainly(monkeypatch):
    monkeypatch.setitem(sys.modules, "app.storage.server_link", None)
    with pytest.raises(InputError, match=r"needs psycopg.*\[office\]"):
        Project.open(Address("127.0.0.1", "shop", port=1))


def test_each_refusal_says_why_and_none_has_the_password(postgres):
    postgres.sql("CREATE DATABASE shop_empty")
    postgres.sql("CREATE DATABASE shop_foreign")
    postgres.sql("CREATE TABLE stores (name text)", "shop_foreign")
    for address, kind, message in [
        (postgres.address("shop_absent"), NoProject, "no project"),
        (postgres.address("shop_empty"), NoProject, "no project"),
        (postgres.address("shop_foreign"), InputError, "another program"),
        (postgres.address("shop_empty", password=f"{PASSWORD}!"), PasswordRefused, "does not accept"),
        (postgres.address("shop_empty", password=""), PasswordRefused, "needs a password"),
        (replace(postgres.address("shop_empty"), options=(("sslmode", "x"),)), InputError, "sslmode"),
    ]:
        with pytest.raises(kind, match=message) as refusal:
            Project.open(address)
        assert PASSWORD not in "".join(traceback.format_exception(refusal.value))
    with pytest.raises(InputError, match="another program"):
        Project.create(postgres.address("shop_foreign"))


@on_a_server
def test_a_text_that_the_server_cannot_store_is_refused_and_the_connection_lives(project):
    with pytest.raises(InputError, match="cannot store"):
        project.apply(edit_of(project.snapshot(), [Store(name="A"), Store(name="B", notes="a\0b")]))
    project.apply(edit_of(project.snapshot(), [Store(name="A")]))
    assert len(project.snapshot()[Store]) == 3


def described(connection, schema):
    inspector = sa.inspect(connection)
    return {
        table: (
            {c["name"]: (repr(c["type"]), c["nullable"]) for c in inspector.get_columns(table, schema)},
            sorted((k["constrained_columns"], k["referred_table"], repr(k["options"])) for k in keys),
            sorted((repr(i["column_names"]), i["unique"]) for i in inspector.get_indexes(table, schema)),
        )
        for (_, table), keys in inspector.get_multi_foreign_keys(schema).items()
        if table != "alembic_version"
    }


def test_the_migrations_carry_rows_to_the_declared_schema(postgres):
    from app.storage.server_link import ServerLink

    postgres.sql("CREATE DATABASE shop_old")
    with closing(ServerLink(address := postgres.address("shop_old"))) as link:
        with link.transaction(writes=True, is_long=True) as connection:
            migrations.upgrade(connection, to="0002")
            connection.exec_driver_sql("INSERT INTO stores (id, name) VALUES (4, 'Lane')")
            connection.exec_driver_sql("INSERT INTO orders (id, date, store) VALUES (9, '2027-01-11', 'Lane')")
        with Project.open(address) as project:
            data = project.snapshot()
        assert [(x.id, x.store) for x in data[Order]] == [(9, "Lane")] and data.last_ids[Store] == 4
        with link.transaction(writes=True, is_long=True) as connection:
            connection.exec_driver_sql("CREATE SCHEMA declared; SET LOCAL search_path = declared")
            METADATA.create_all(connection)
            migrated, declared = (described(connection, schema) for schema in ("public", "declared"))
        for table in {*migrated, *declared}:
            assert migrated[table] == declared[table]


def test_a_project_goes_to_the_server_and_back_whole(postgres, tmp_path, kunang, monkeypatch):
    monkeypatch.setattr("app.storage.copying._ROWS_A_STEP", 7)
    monkeypatch.setattr("app.storage.copying._RESULTS_A_STEP", 1)
    path = Path(shutil.copy(Path(__file__).parent / "samples-0002.kunang", tmp_path))
    with Project.open(path) as project:
        data = project.snapshot()
        project.apply(edit_of(data, [Product(name="Zoë\t\\N 'a'")], data[Order][-2:]))
        for version in range(3):
            project.save_result("scenario", "a", version, keeps=True)
    url, back = postgres.url(), tmp_path / "back.kunang"
    for source, target in ((path, url), (url, back)):
        status, out, err = kunang("import", source, target)
        assert status == 0 and "with its plans and history" in out + err and PASSWORD not in out + err
    original = stored(path)
    assert len(original["earlier_results"]) == 2 and original["orders"]
    assert stored(location_of(url)) == original == stored(back)
    status, out, err = kunang("import", path, url)
    assert status == 0 and "were not copied" in err


def test_a_move_that_the_server_breaks_off_says_so_and_can_be_made_again(postgres, tmp_path, tables):
    address = postgres.address()
    with Project.create(tmp_path / "shop.kunang", tables) as project:
        with pytest.raises(Disconnected):
            project.copy_to(address, lambda _: postgres.stop())
        postgres.start()
        with pytest.raises(NoProject):
            Project.open(address)
        project.copy_to(address)
    assert stored(address) == stored(project.path)


def test_a_copy_into_a_blank_project_shows_at_the_desk_that_has_it_open(project, tmp_path):
    with Project.create(tmp_path / "blank.kunang") as desk, Project.open(desk.path) as target:
        data = desk.snapshot(days=())
        project.copy_to(target)
        assert desk.is_behind() and desk.snapshot((), data)[Store] == project.snapshot()[Store]
        with pytest.raises(ChangedElsewhere):
            project.copy_to(target)


def test_four_writers_lose_nothing_that_was_confirmed_though_the_server_stops(project, request):
    """Each adds rows of its own, which must never collide, and all count up one stock, where no count may be lost."""
    project.apply(edit_of(project.snapshot(), [Product(name="Tally", stock=Decimal(0))]))
    confirmed, counted, doubtful, surprises, enough = [], [], [], [], threading.Event()

    def write(desk, name):
        data = desk.snapshot(days=())
        try:
            desk.apply(edit_of(data, [Store(name=name), Order(date=dt.date(2027, 2, 1), store=name, note=name)]))
        except ChangedElsewhere as error:
            surprises.append(error)
        confirmed.append(name)
        data = desk.snapshot(days=())
        with suppress(ChangedElsewhere):
            desk.apply(edit_of(data, [data[Product][1].changed(stock=data[Product][1].stock + 1)]))
            counted.append(name)

    def work(desk, letter):
        with desk:
            for number in iter(time.monotonic_ns, None):
                try:
                    write(desk, f"{letter}{number}")
                except InputError as error:
                    doubtful.append(error)
                    time.sleep(0.05)
                if enough.is_set():
                    return

    def let_write():
        goal, deadline = len(confirmed) + 12, time.monotonic() + 60
        while len(confirmed) < goal or {name[0] for name in confirmed[goal - 12 :]} != set("ABCD"):
            assert time.monotonic() < deadline, doubtful[-1:]
            time.sleep(0.02)

    threads = [threading.Thread(target=work, args=(Project.open(project.path), letter)) for letter in "ABCD"]
    try:
        for thread in threads:
            thread.start()
        let_write()
        if isinstance(project.path, Address):
            request.getfixturevalue("postgres").stop()
            request.getfixturevalue("postgres").start()
            let_write()
            assert doubtful and all(isinstance(error, Disconnected) for error in doubtful)
    finally:
        enough.set()
        for thread in threads:
            thread.join()
    data = project.snapshot()
    assert not surprises and set(confirmed) <= {store.name for store in data[Store]}
    assert sorted((x.store, x.note) for x in data[Order][2:]) == sorted((x.name, x.name) for x in data[Store][2:])
    in_doubt = sum("just as this was being saved" in str(error) for error in doubtful)
    assert 0 < len(counted) <= data[Product][1].stock <= len(counted) + in_doubt


@on_a_server
def test_a_server_that_hangs_is_given_up_and_found_again(project, monkeypatch):
    monkeypatch.setattr("app.storage.server_link.SECONDS_OF_SILENCE", 0.3)
    backend, project.is_watched = project._link._driver.info.backend_pid, True
    os.kill(backend, signal.SIGSTOP)
    try:
        for _ in range(2):
            with pytest.raises(Disconnected, match="was lost"):
                project.snapshot()
    finally:
        os.kill(backend, signal.SIGCONT)
    monkeypatch.undo()
    project.is_behind()
    assert len(project.snapshot()[Store]) == 2

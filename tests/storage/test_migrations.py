import shutil
import sqlite3
from pathlib import Path

import pytest
import sqlalchemy as sa

from app.records.catalog import TABLES
from app.records.delivery import Store
from app.records.faults import InputError
from app.storage import backups, migrations
from app.storage.project import Project
from tests.postgres import in_a_file

pytestmark = pytest.mark.filterwarnings("ignore:Skipped unsupported reflection of expression-based index")


def described(path):
    engine = sa.create_engine("sqlite://", creator=lambda: sqlite3.connect(path), poolclass=sa.NullPool)
    inspector = sa.inspect(engine)
    return {
        table: {
            "columns": {
                c["name"]: (str(c["type"]), c["nullable"], c["primary_key"]) for c in inspector.get_columns(table)
            },
            "references": sorted(repr({**key, "name": None}) for key in inspector.get_foreign_keys(table)),
            "indexes": sorted(index["column_names"] for index in inspector.get_indexes(table)),
            "unique": sorted(rule["column_names"] for rule in inspector.get_unique_constraints(table)),
        }
        for table in inspector.get_table_names()
        if table != "alembic_version"
    }


@in_a_file
def test_the_migrated_schema_is_the_declared_one(project, tmp_path):
    engine = sa.create_engine(f"sqlite:///{tmp_path / 'migrated.sqlite'}", poolclass=sa.NullPool)
    with engine.begin() as connection:
        migrations.upgrade(connection)
    assert described(project.path) == described(tmp_path / "migrated.sqlite")


def test_no_two_migrations_share_a_revision():
    assert len(set(migrations.revisions())) == len(migrations.revisions())


@pytest.mark.parametrize("revision", migrations.revisions()[:-1])
@in_a_file
def test_a_file_that_an_earlier_kunang_wrote_opens_whole(tmp_path, tables, project, revision):
    """These files stand for users', so never write one again. Each holds the fixture ``tables``."""
    original = Path(__file__).parent / f"format-{revision}.kunang"
    path = Path(shutil.copy(original, tmp_path))
    with Project.open(path) as migrated:
        data = migrated.snapshot()
    assert [data[kind] for kind in TABLES] == [tables[kind] for kind in TABLES]
    assert data.settings == tables.settings
    assert described(path) == described(project.path)
    (backup,) = backups.listed(path)
    assert backup.note == f"format {revision}" and described(backup.path) == described(original)


@pytest.fixture
def add_migration(project, tmp_path, monkeypatch):
    """Make the project's file one format old."""

    def add(last_step="pass"):
        project.close()
        previous = migrations.revisions()[-1]
        folder = shutil.copytree(migrations.FOLDER, tmp_path / "migrations")
        (folder / "versions" / "9000_later.py").write_text(
            f"import sqlalchemy as sa\nfrom alembic import op\nrevision, down_revision = '9000', '{previous}'\n"
            "def upgrade():\n"
            "    with op.batch_alter_table('stores', recreate='always') as stores:\n"
            "        stores.add_column(sa.Column('later', sa.Text))\n"
            f"    {last_step}\n"
        )
        monkeypatch.setattr(migrations, "FOLDER", folder)
        return described(project.path)

    return add


@in_a_file
def test_an_older_file_is_backed_up_then_migrated(project, tables, add_migration):
    before = add_migration()
    with Project.open(project.path) as migrated:
        assert migrated.snapshot()[Store] == tables[Store]
    assert "later" in described(project.path)["stores"]["columns"]
    assert [described(backup.path) for backup in backups.listed(project.path)] == [before]


@in_a_file
def test_a_migration_that_fails_changes_nothing(project, add_migration):
    before = add_migration("op.execute('DELETE FROM stores')")
    with pytest.raises(InputError):
        Project.open(project.path)
    assert described(project.path) == before


@in_a_file
def test_an_older_read_only_file_is_read_as_it_is(project, tables, add_migration, monkeypatch):
    add_migration()
    before = project.path.read_bytes()
    monkeypatch.setattr("os.access", lambda path, _: not str(project.path).startswith(str(path)))
    with Project.open(project.path) as locked:
        assert locked.snapshot()[Store] == tables[Store]
        with pytest.raises(InputError, match="read-only"):
            locked.save_result("plan", "a", 1)
    assert project.path.read_bytes() == before

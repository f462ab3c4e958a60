"""The history of the project file's format.

Each file in ``versions`` is named after its revision, as ``0001_delivery.py``, and is never changed once released.
"""

import sqlite3
from pathlib import Path

import sqlalchemy as sa

from app.storage.database import APPLICATION_ID, transaction

FOLDER = Path(__file__).parent


def revisions() -> list[str]:
    """Every format that this Kunang knows, oldest first. Read from file names, as Alembic is slow to import."""
    return sorted(file.name.partition("_")[0] for file in (FOLDER / "versions").glob("[0-9]*.py"))


def upgrade(connection: sa.Connection, driver: sqlite3.Connection, revision: str = "") -> None:
    """Bring a database of that format, or an empty one, to the newest, in one transaction."""
    from alembic import command
    from alembic.config import Config

    from app.storage.migrations import plans_0002

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
    # SQLite alters a table by copying and dropping it, which with foreign keys on would delete what refers to it.
    driver.execute("PRAGMA foreign_keys = OFF")
    try:
        with transaction(connection, driver):
            connection.exec_driver_sql(f"PRAGMA application_id = {int.from_bytes(APPLICATION_ID)}")
            command.upgrade(config, "head")
            if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise sqlite3.DatabaseError("A row refers to one that is not there.")
            if revision in ("0001", "0002"):
                plans_0002.adopt(connection)
    except (ValueError, TypeError, ArithmeticError) as error:
        raise sqlite3.DatabaseError("A value cannot be read.") from error
    finally:
        driver.execute("PRAGMA foreign_keys = ON")

"""The history of the project file's format.

Each file in ``versions`` is named after its revision, as ``0001_delivery.py``, and is never changed once released.
"""

import threading
from pathlib import Path

import sqlalchemy as sa

FOLDER = Path(__file__).parent

_ONE_AT_A_TIME = threading.Lock()  # Alembic keeps its connection in a global


def revisions() -> list[str]:
    """Every format that this Kunang knows, oldest first. Read from file names, as Alembic is slow to import."""
    return sorted(file.name.partition("_")[0] for file in (FOLDER / "versions").glob("[0-9]*.py"))


def create(connection: sa.Connection) -> None:
    """Give an empty database the latest format at once, which is several times quicker than migrating to it."""
    from app.storage.schema import METADATA

    METADATA.create_all(connection, checkfirst=False)
    number = sa.Column("version_num", sa.String(32), nullable=False)
    version = sa.Table(
        "alembic_version", sa.MetaData(), number, sa.PrimaryKeyConstraint(number, name="alembic_version_pkc")
    )
    version.create(connection)
    connection.execute(version.insert().values(version_num=revisions()[-1]))


def upgrade(connection: sa.Connection, revision: str = "", to: str = "head") -> None:
    """Bring a database of that format, or an empty one, ``to`` a newer, inside the caller's transaction."""
    from alembic import command
    from alembic.config import Config

    from app.storage.migrations import plans_0002

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
    with _ONE_AT_A_TIME:
        command.upgrade(config, to)
    if revision in ("0001", "0002"):
        plans_0002.adopt(connection)

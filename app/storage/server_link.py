"""The link to a project in a PostgreSQL database, through psycopg. Only this module needs that extra.

Writers take turns at an advisory lock, as they do at SQLite's file lock. Readers see one snapshot, and wait for nobody.
"""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from typing import Any, Self

import psycopg
import sqlalchemy as sa
from psycopg import sql

from app.records.faults import InputError
from app.storage import database, migrations
from app.storage.address import Address
from app.storage.errors import Disconnected, NoProject, PasswordRefused

SECONDS_OF_SILENCE = 5.0  # after which the server counts as lost
_LONG_SECONDS_OF_SILENCE = 600.0  # for a whole table's rows

_DEFAULTS = {"connect_timeout": "3", "application_name": "Kunang", "keepalives_idle": "10", "keepalives_interval": "5"}
_SESSION = (
    "SET lock_timeout = '3s'; SET synchronous_commit = on; "
    "SET idle_in_transaction_session_timeout = '30s'"  # or a desk that dies in a write would hold up all the others
)
_READ = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
_LOCK = f"SELECT pg_advisory_xact_lock({int.from_bytes(database.APPLICATION_ID)})"
_WRITE = f"BEGIN ISOLATION LEVEL READ COMMITTED; {_LOCK}"
_ANY_DATABASE = "postgres"  # which every server has

_CAUSES = {  # by SQLSTATE, or by its class
    "23": database.BROKEN_KEY,
    "55P03": "is busy with another desk's large change. Try again in a moment",
    "53100": "could not be saved: the server's disk is full",
    "25006": "cannot be changed: the server only lets it be read",
    "42501": "may not be used so by this user. Ask whoever looks after the server for the right",
    "22": "was not changed: a text holds a sign that the server cannot store",
    "54": "was not changed: a name or a number is too long for the server",
}
_BROKEN_TABLES = ("42P01", "42703", "XX")


class _Driver(psycopg.Connection[Any]):
    """Gives up on a silent server. TCP alone would wait for minutes, and for ever on a server that hangs."""

    patience = SECONDS_OF_SILENCE
    has_given_up = False

    def wait(self, gen: Any, *arguments: Any, **named: Any) -> Any:
        return super().wait(self._impatient(gen), *arguments, **named)

    def _impatient(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        try:
            wanted, heard = next(steps), time.monotonic()
            while True:
                if ready := (yield wanted):
                    heard = time.monotonic()
                elif time.monotonic() - heard > self.patience:
                    self.has_given_up = True
                    self.pgconn.finish()
                    raise psycopg.OperationalError("The server does not answer.")
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value


class ServerLink:
    """A ``database.Link``. Once ``is_lost``, it refuses at once until ``heal`` has succeeded."""

    def __init__(self, address: Address) -> None:
        self.location = address
        self.is_read_only = self.is_closed = self.is_lost = False
        self._driver, self._connection = _connect(address)

    @classmethod
    def create(cls, address: Address, fill: Callable[[sa.Connection], None]) -> Self:
        """Make a project, whole or not at all, in an empty database. One that is not there is made first."""
        try:
            link = cls(address)
        except NoProject:
            _make_database(address)
            link = cls(address)
        with ExitStack() as on_failure:
            on_failure.callback(link.close)
            with link.transaction(writes=True, is_long=True) as connection:
                if _revision(connection, address):
                    raise InputError(f'"{address}" already holds a project. Choose another name.')
                if connection.exec_driver_sql("SHOW server_encoding").scalar() != "UTF8":
                    raise InputError(f'"{address}" cannot hold all letters. Use a database with the encoding UTF8.')
                migrations.upgrade(connection)
                fill(connection)
                connection.exec_driver_sql(f"ANALYZE {', '.join(_tables(connection))}")
            on_failure.pop_all()
        return link

    @classmethod
    def open(cls, address: Address) -> Self:
        """Open a project, and migrate one of an older format. Raises NoProject if there is none."""
        with ExitStack() as on_failure:
            link = on_failure.enter_context(closing(cls(address)))
            with link.transaction() as connection:
                if not (revision := _revision(connection, address)):
                    raise _no_project(address)
                may_write = "has_table_privilege('alembic_version', 'UPDATE') AND NOT pg_is_in_recovery()"
                link.is_read_only = not connection.exec_driver_sql(f"SELECT {may_write}").scalar()
            if revision != migrations.revisions()[-1]:
                with link.transaction(writes=True, is_long=True) as connection:
                    migrations.upgrade(connection, _revision(connection, address))
            on_failure.pop_all()
        return link

    def close(self) -> None:
        self.is_closed = True
        self._hang_up()

    def heal(self) -> None:
        if self.is_lost and not self.is_closed:
            self._driver, self._connection = _connect(self.location)
            self.is_lost = False

    def back_up(self) -> None:
        """A server's backups are made on the server."""

    @contextmanager
    def transaction(self, *, writes: bool = False, is_long: bool = False) -> Iterator[sa.Connection]:
        is_in_doubt = False
        try:
            self._begin(_WRITE if writes else _READ)
            self._driver.patience = _LONG_SECONDS_OF_SILENCE if is_long else SECONDS_OF_SILENCE
            yield self._connection
            is_in_doubt = writes
            self._connection.commit()
        except (sa.exc.DBAPIError, psycopg.Error) as error:
            if not self._driver.closed:
                raise _refusal(self.location, error) from None
            raise _lost(self.location, is_in_doubt) from None
        finally:
            self._end()

    def _begin(self, statement: str) -> None:
        """A connection that was cut while it was idle, as by a restart of the server, is made again."""
        if self.is_lost:
            raise _lost(self.location)
        self._driver.patience = SECONDS_OF_SILENCE
        try:
            self._driver.execute(statement.encode())
        except psycopg.Error:
            if not self._driver.closed or self._driver.has_given_up:
                raise
            self._hang_up()
            try:
                self._driver, self._connection = _connect(self.location)
            except Disconnected:
                raise _lost(self.location) from None
            self._driver.execute(statement.encode())
        self._connection.begin()

    def _end(self) -> None:
        if self.is_lost:
            return
        try:
            self._driver.rollback()
            self._connection.rollback()
        except (sa.exc.SQLAlchemyError, psycopg.Error):
            self._hang_up()
            self.is_lost = True

    def _hang_up(self) -> None:
        with suppress(sa.exc.SQLAlchemyError):
            self._connection.invalidate()
        self._driver.close()


def _driver_for(address: Address) -> _Driver:
    place = {"host": address.host, "port": address.port, "dbname": address.database, "user": address.user or None}
    given: dict[str, Any] = _DEFAULTS | dict(address.options) | dict(address.secrets) | place
    return _Driver.connect(autocommit=True, prepare_threshold=None, client_encoding="utf8", **given)


def _connect(address: Address) -> tuple[_Driver, sa.Connection]:
    try:
        with ExitStack() as on_failure:
            driver = on_failure.enter_context(closing(_driver_for(address)))
            driver.execute(_SESSION)
            engine = sa.create_engine(
                "postgresql+psycopg://",
                creator=lambda: driver,
                poolclass=sa.NullPool,
                pool_reset_on_return=None,
                paramstyle="format",
                use_native_hstore=False,
            )
            connection = engine.connect()
            on_failure.pop_all()
    except (sa.exc.DBAPIError, psycopg.Error) as error:
        raise _why_not(address, _original(error)) from None
    except UnicodeError:
        raise InputError(f'"{address}" does not name a server.') from None
    return driver, connection


def _why_not(address: Address, error: psycopg.Error) -> InputError:
    """A failed login has no SQLSTATE, and its words are in the server's language, so another database is tried."""
    attempt, said = error.pgconn, _first_line(error)
    if attempt and attempt.needs_password:
        return PasswordRefused(f'"{address}" needs a password.')
    has_password = bool(attempt and attempt.used_password)
    if not (has_password or f'"{address.database}"' in said.partition("FATAL")[2]):
        advice = "Check its name, that it is running, and that it admits this computer."
        return Disconnected(f'The server of "{address}" cannot be reached. {advice} ({said})')
    try:
        with _driver_for(replace(address, database=_ANY_DATABASE)) as driver:
            if not driver.execute("SELECT 1 FROM pg_database WHERE datname = %s", [address.database]).fetchone():
                return _no_project(address)
    except psycopg.Error:
        if has_password and f'"{address.database}"' not in said.partition("database")[2]:
            return PasswordRefused(f'The server of "{address}" does not accept this user name and password. ({said})')
    return InputError(f'The server of "{address}" refuses the connection. ({said})')


def _make_database(address: Address) -> None:
    statement = sql.SQL("CREATE DATABASE {} TEMPLATE template0 ENCODING 'UTF8'")
    try:
        with _driver_for(replace(address, database=_ANY_DATABASE)) as driver:
            driver.patience = _LONG_SECONDS_OF_SILENCE
            driver.execute(statement.format(sql.Identifier(address.database)))
    except psycopg.Error as error:
        advice = "Ask whoever looks after the server for an empty one."
        raise InputError(f'The database "{address}" could not be made. {advice} ({_first_line(error)})') from None


def _tables(connection: sa.Connection) -> set[str]:
    query = "SELECT quote_ident(tablename) FROM pg_tables WHERE schemaname = current_schema()"
    return set(connection.exec_driver_sql(query).scalars())


def _revision(connection: sa.Connection, address: Address) -> str:
    """The project's format; blank if the database is empty. Raises InputError if it holds anything else."""
    if not (tables := _tables(connection)):
        return ""
    if not tables >= {"alembic_version", "depots", "stores_allowed_vehicles"}:
        raise InputError(f'"{address}" is not a Kunang project, and has tables of another program.')
    found = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    if found not in migrations.revisions():
        raise database.newer(address) if found else database.damaged(address)
    return str(found)


def _no_project(address: Address) -> NoProject:
    return NoProject(f'There is no project at "{address}". Check its name, or move a project there first.')


def _lost(address: Address, is_in_doubt: bool = False) -> Disconnected:
    if is_in_doubt:
        advice = "When it is back, look whether the change is there before you make it again."
        return Disconnected(f"The connection to {address.host} was lost just as this was being saved. {advice}")
    return Disconnected(f"The connection to {address.host} was lost, so this was not done. Try again when it is back.")


def _refusal(address: Address, error: Exception) -> InputError:
    original = _original(error)
    state = original.sqlstate or ("22" if isinstance(original, psycopg.DataError) else "")
    if state.startswith(_BROKEN_TABLES):
        return database.damaged(address)
    cause = _CAUSES.get(state) or _CAUSES.get(state[:2]) or f"could not be used: {_first_line(original)}"
    return InputError(f'"{address}" {cause}.')


def _original(error: Any) -> psycopg.Error:
    original: psycopg.Error = getattr(error, "orig", error)
    return original


def _first_line(error: psycopg.Error) -> str:
    return " ".join(str(error).partition("\n")[0].rpartition(" failed: ")[2].split()).rstrip(".")

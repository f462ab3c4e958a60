"""A real PostgreSQL server for the tests: on loopback, in a temporary folder, on a free port."""

import os
import shutil
import socket
import subprocess
import tempfile
from itertools import count
from pathlib import Path

import pytest

from app.storage.address import location_of

USER, PASSWORD = "clerk", "s3cr@t/w:rd#?"

in_a_file = pytest.mark.parametrize("place", ["file"], indirect=True)  # for a test of what only files have


def programs():
    """The folder of the server's programs. Debian keeps them off the PATH."""
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))[-1:], shutil.which("initdb")]
    return next((Path(each).resolve().parent for each in found if each), None)


class Server:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="kunang-postgres-"))
        self._owner = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None  # it refuses to run as root
        self._numbers, self._models = count(1), {}
        (self.folder / "password").write_text(PASSWORD)
        if self._owner:
            for path in (self.folder, self.folder / "password"):
                shutil.chown(path, self._owner)
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        login = ("--username", USER, "--pwfile", "password", "--auth", "scram-sha-256")
        self._run("initdb", "data", *login, "--encoding", "UTF8", "--locale", "C.UTF-8", "--no-sync")
        with (self.folder / "data" / "postgresql.conf").open("a") as settings:
            settings.write(f"port = {self.port}\nlisten_addresses = '127.0.0.1'\nunix_socket_directories = ''\n")
            settings.write("fsync = off\n")  # a server that is killed still loses nothing; only a power cut would
        self.start()

    def start(self):
        if not (self.folder / "data" / "postmaster.pid").exists():
            self._run("pg_ctl", "start", "-D", "data", "--wait", "--log", "log")

    def stop(self):
        """As in a crash: nothing is finished, and the next start recovers from the log."""
        if (self.folder / "data" / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "-D", "data", "--wait", "--mode", "immediate")

    def remove(self):
        self.stop()
        shutil.rmtree(self.folder)

    def url(self, database=None, user=USER, password=PASSWORD):
        """With the password, and by default of a database that is not there yet."""
        return f"postgresql://{user}:{password}@127.0.0.1:{self.port}/{database or f'shop{next(self._numbers)}'}"

    def address(self, *arguments, **named):
        return location_of(self.url(*arguments, **named))

    def fill(self, address, tables):
        from app.storage.project import Project

        if (key := repr(tables)) not in self._models:
            Project.create(self.address(name := f"model{len(self._models)}"), tables).close()
            self._models[key] = name
        self.sql(f"CREATE DATABASE {address.database} TEMPLATE {self._models[key]}")

    def tidy(self):
        self.start()
        for (name,) in self.sql("SELECT datname FROM pg_database WHERE datname LIKE 'shop%'"):
            self.sql(f'DROP DATABASE "{name}" WITH (FORCE)')

    def sql(self, statement, database="postgres"):
        import psycopg

        place = {"host": "127.0.0.1", "port": self.port, "user": USER, "password": PASSWORD, "dbname": database}
        with psycopg.connect(autocommit=True, **place) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def _run(self, program, *words):
        command = [programs() / program, *words]
        subprocess.run(command, cwd=self.folder, user=self._owner, check=True, stdout=subprocess.DEVNULL)


def started():
    """Skips the test where there is no server, unless .ci/test has asked for one."""
    from importlib.util import find_spec

    if not (programs() and find_spec("psycopg")):
        (pytest.fail if os.environ.get("KUNANG_TEST_POSTGRES") else pytest.skip)("PostgreSQL or psycopg is missing.")
    return Server()

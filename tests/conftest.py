from pathlib import Path

import pytest

from app.cli.main import main
from tests.postgres import started


@pytest.fixture
def kunang(capsys):
    """Runs a command, and gives its exit status, its output and its messages."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as refusal:
            status = refusal.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def _postgres():
    server = started()
    yield server
    server.remove()


@pytest.fixture
def postgres(_postgres):
    """A running PostgreSQL server, which a test may stop."""
    _postgres.start()
    yield _postgres
    _postgres.tidy()


@pytest.fixture
def create(request):
    """As Project.create. On the server it clones a database, which is far quicker than migrating one."""

    def run(place, tables):
        from app.storage.project import Project

        if isinstance(place, Path):
            return Project.create(place, tables)
        request.getfixturevalue("postgres").fill(place, tables)
        return Project.open(place)

    return run


@pytest.fixture(params=["file", "server"])
def place(request, tmp_path):
    """Where a new project can be made, on each of the two databases."""
    is_file = request.param == "file"
    return tmp_path / "100% a #shop?.kunang" if is_file else request.getfixturevalue("postgres").address()

import pytest

from app.cli.main import main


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

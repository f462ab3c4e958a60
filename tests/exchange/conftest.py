import shutil

import pytest

from app.bundle import DATA
from app.exchange.importer.reader import read_tables
from app.records.faults import InputError


@pytest.fixture
def five_stores(tmp_path):
    """A copy of the published case, to be spoilt."""
    return shutil.copytree(DATA / "samples" / "five-stores", tmp_path / "five stores (copy)")


@pytest.fixture
def read(tmp_path):
    """Write each table's text or bytes as a CSV file, and read the folder."""

    def write_and_read(dates=None, decimal=None, **tables):
        for name, content in tables.items():
            (tmp_path / f"{name}.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_tables(tmp_path, dates, decimal)

    return write_and_read


@pytest.fixture
def refused(read):
    """As ``read``, for tables that must be refused: gives the error."""

    def error_from(**tables):
        with pytest.raises(InputError) as caught:
            read(**tables)
        return caught.value

    return error_from

"""A slip of the hand, a full disk, a closed pipe and Ctrl+C."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from app.bundle import DATA
from app.files import whole, write_whole
from app.records.dated.orders import Order
from app.records.faults import InputError
from app.sources import read_project
from tests.storage.test_safety import room_for

pytestmark = pytest.mark.skipif(os.name == "nt", reason="pipes and devices are those of POSIX")


@pytest.fixture
def tables(tmp_path):
    return Path(shutil.copytree(DATA / "samples" / "five-stores", tmp_path / "tables"))


def run_into(output, *words, both=False):
    command = [sys.executable, "-m", "app", *map(str, words)]
    done = subprocess.run(command, stdout=output, stderr=output if both else subprocess.PIPE, text=True)
    return done.returncode, done.stderr


@pytest.fixture
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


@pytest.mark.parametrize("flag", ["--pdf", "--gpx", "--solution"])
@pytest.mark.parametrize("target", ["shop.kunang", "shop.pdf", "tables/orders.csv"])
def test_no_output_replaces_a_project_or_a_table_of_the_source(kunang, tables, tmp_path, flag, target):
    kunang("import", tables, tmp_path / "shop.kunang")
    shutil.copy(tmp_path / "shop.kunang", tmp_path / "shop.pdf")
    before = (tmp_path / target).read_bytes()
    status, _, said = kunang("plan", tables, flag, tmp_path / target)
    assert (status, (tmp_path / target).read_bytes()) == (2, before) and "would be overwritten" in said


def test_two_outputs_need_two_files(kunang, tables, tmp_path):
    status, _, said = kunang("plan", tables, "--pdf", tmp_path / "a.xlsx", "--excel", tmp_path / "a.xlsx")
    assert status == 2 and "two outputs" in said


def test_an_import_into_a_closed_pipe_is_saved(tables, tmp_path, closed_pipe):
    (tables / "stores.csv").write_text((tables / "stores.csv").read_text().replace("name", "name,colour", 1))
    assert run_into(closed_pipe, "import", tables, tmp_path / "a.kunang", both=True)[0] == 0
    assert len(read_project(tmp_path / "a.kunang")[Order]) == 15


def test_a_result_that_cannot_be_printed_is_a_failure(tables, closed_pipe):
    assert run_into(closed_pipe, "distances", tables) == (
        141,
        "The output was closed before all of the result was printed.\n",
    )
    if Path("/dev/full").exists():
        with Path("/dev/full").open("w") as full:
            assert run_into(full, "distances", tables) == (
                2,
                "The output could not be used: No space left on device.\n",
            )


def test_ctrl_c_while_saving_says_so_and_leaves_no_file(kunang, tables, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("app.storage.rows.write", interrupt)
    status, _, said = kunang("import", tables, tmp_path / "a.kunang")
    assert status == 130 and said.startswith("Stopped.") and list(tmp_path.iterdir()) == [tables]


def test_a_file_is_replaced_whole_or_not_at_all(tmp_path):
    write_whole(path := tmp_path / "routes.gpx", b"old")
    with room_for(100), pytest.raises(InputError, match="cannot be written"):
        write_whole(path, b"x" * 1000)
    with pytest.raises(KeyboardInterrupt), whole(path) as draft:
        draft.write_bytes(b"half")
        raise KeyboardInterrupt
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]

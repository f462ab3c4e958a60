"""Kills, a full disk and backups."""

import datetime as dt
import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from app.exchange.exporter import writer
from app.records.delivery import Store
from app.records.faults import InputError
from app.storage import backups
from app.storage.edits import edit_of
from app.storage.project import Project
from tests.postgres import in_a_file

MANY = [Store(name=f"Store {number}", notes="n" * 1000) for number in range(400)]


@contextmanager
def room_for(size):
    """The system refuses to write any file past this size, as a full disk would."""
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def files_in(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def add_store(project, name):
    project.apply(edit_of(project.snapshot(), [Store(name=name)]))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="victims are forked")
def test_a_hundred_kills_lose_nothing_that_was_confirmed(tmp_path):
    command = [sys.executable, "-m", "tests.storage.killing", tmp_path, "100", "1"]
    run = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr[-2000:]
    found = json.loads(run.stdout)
    assert found["whole"] == 100 and found["in a transaction"] and found["confirmed"]


@in_a_file
def test_an_edit_on_a_full_disk_is_refused_and_can_be_made_later(project):
    before, edit = files_in(project.path.parent), edit_of(project.snapshot(), MANY)
    with room_for(project.path.stat().st_size + 5000), pytest.raises(InputError, match="disk"):
        project.apply(edit)
    project.snapshot()
    assert files_in(project.path.parent) == before
    project.apply(edit)
    assert len(project.snapshot()[Store]) == 402


@in_a_file
def test_sqlites_own_word_for_a_full_disk_is_passed_on(project):
    project._link.driver.execute("PRAGMA max_page_count = 1")  # as few as it has
    with pytest.raises(InputError, match="the disk is full"):
        project.apply(edit_of(project.snapshot(), MANY))


@pytest.mark.parametrize("task", ["create", "back up", "migrate", "restore", "out.xlsx", "out"])
@in_a_file
def test_a_full_disk_leaves_every_file_as_it_was(project, tmp_path, task):
    old = Path(shutil.copy(Path(__file__).parent / "format-0001.kunang", tmp_path))
    project.back_up()
    for target in ("out.xlsx", "out"):
        writer.write(writer.templates(), tmp_path / target)
    project.apply(edit_of(project.snapshot(), MANY))
    data, before = project.snapshot(), files_in(tmp_path)
    tasks = {
        "create": lambda: Project.create(tmp_path / "new.kunang", data),
        "back up": project.back_up,
        "migrate": lambda: Project.open(old),
        "restore": lambda: backups.restore(backups.listed(project.path)[0], project.path),
    }
    with room_for(20_000), pytest.raises(InputError, match=r"disk|cannot be written"):
        tasks.get(task, lambda: writer.write(writer.table_sheets(data), tmp_path / task))()
    assert files_in(tmp_path) == before


def test_a_cancelled_edit_saves_nothing(project):
    def cancel(_share):
        raise KeyboardInterrupt

    before = project.snapshot()
    with pytest.raises(KeyboardInterrupt):
        project.apply(edit_of(before, MANY), cancel)
    assert project.snapshot() == before


@in_a_file
def test_a_backup_is_made_only_of_something_new(project):
    project.back_up()
    project.back_up()
    add_store(project, "New")
    project.back_up()
    stores = []
    for backup in backups.listed(project.path):
        with Project.open(backups.restore(backup, project.path)) as restored:
            stores.append(len(restored.snapshot()[Store]))
    assert stores == [3, 2]


@in_a_file
def test_rotation_keeps_the_latest_the_first_of_each_day_and_those_of_older_formats(project):
    folder = backups.folder_of(project.path)
    folder.mkdir()
    made = [dt.datetime(2020, 1, day, hour) for day in range(1, 16) for hour in (8, 9, 10)]
    for name in (*(f"{each:%Y-%m-%d %H}.00.00.000000.bak" for each in made), "my notes.txt"):
        (folder / name).touch()
    (folder / "2019-01-01 08.00.00.000000 format 0001.bak").touch()
    project.back_up()
    kept = [backup.made for backup in backups.listed(project.path)][1:]
    assert set(kept) == {*made[-4:], *made[::3][-9:], dt.datetime(2019, 1, 1, 8)}
    assert (folder / "my notes.txt").exists()


@in_a_file
def test_a_damaged_backup_is_not_restored(project):
    project.back_up()
    (backup,) = backups.listed(project.path)
    backup.path.write_bytes(backup.path.read_bytes()[:9000])
    with pytest.raises(InputError, match="damaged"):
        backups.restore(backup, project.path)
    assert list(project.path.parent.glob("*.kunang")) == [project.path]

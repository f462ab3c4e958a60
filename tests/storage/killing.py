"""Kills Kunang at random moments, and checks the project after each. Prints what it found as JSON.

Run: python -m tests.storage.killing FOLDER KILLS SEED

Each victim is forked from this process, which has loaded everything, so its short life is all spent on the file.
"""

import datetime as dt
import json
import os
import random
import shutil
import signal
import sqlite3
import sys
import time
from collections import Counter
from contextlib import closing, redirect_stdout
from dataclasses import replace
from itertools import count
from pathlib import Path

from app.cli.main import main as kunang
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Store
from app.storage import backups
from app.storage.edits import edit_of
from app.storage.project import Project

LINES = 150
DAY = dt.date(2027, 1, 1)
OLD_FILE = Path(__file__).parent / "format-0001.kunang"


def snapshot(path):
    with Project.open(path) as project:
        return project.snapshot()


class Edits:
    """Each renames a store, which rewrites all of its order lines."""

    def __init__(self, folder):
        self.start = folder / "edits.kunang"
        Project.create(self.start, Dataset.of(Store(name="0"), *[Order(date=DAY, store="0")] * LINES)).close()

    def steps(self, path):
        project = Project.open(path)
        for number in count(1):
            data = project.snapshot()
            project.apply(edit_of(data, [replace(data[Store][0], name=str(number))]))
            yield

    def done(self, data):
        (store,) = data[Store]
        assert data[Order] == (Order(date=DAY, store=store.name),) * LINES
        return int(store.name)


class Imports:
    """Each is the command, with its backup, and adds a store and its lines."""

    def __init__(self, folder):
        self.start = folder / "imports.kunang"
        Project.create(self.start).close()

    def steps(self, path):
        for number in count(1):
            (path.parent / "stores.csv").write_text(f"name\n{number}\n")
            (path.parent / "orders.csv").write_text("date,store\n" + f"{DAY},{number}\n" * LINES)
            with redirect_stdout(sys.stderr):
                assert kunang(["import", str(path.parent), str(path)]) == 0
            yield

    def done(self, data):
        assert Counter(line.store for line in data[Order]) == {store.name: LINES for store in data[Store]}
        return len(data[Store])


class Migration:
    def __init__(self, folder):
        self.start = OLD_FILE
        self.expected = snapshot(Path(shutil.copy(OLD_FILE, folder)))

    def steps(self, path):
        Project.open(path).close()
        yield

    def done(self, data):
        assert data == self.expected
        return 1  # opening it finishes the migration


def live(work, path, seconds):
    """Let a victim work for so long, or with None for one step. Gives the steps it confirmed, and its time."""
    listening, telling = os.pipe()
    if not (victim := os.fork()):
        try:
            os.write(telling, b"!")
            for _ in work.steps(path):
                os.write(telling, b".")
            signal.pause()
        finally:
            os._exit(1)
    os.close(telling)
    with os.fdopen(listening, "rb", buffering=0) as told:
        told.read(1)
        started = time.perf_counter()
        confirmed = told.read(1) if seconds is None else time.sleep(seconds) or b""
        os.kill(victim, signal.SIGKILL)
        lived = time.perf_counter() - started
        assert os.waitstatus_to_exitcode(os.waitpid(victim, 0)[1]) == -signal.SIGKILL, "the victim failed by itself"
        return len(confirmed + told.readall()), lived


def main(folder, kills, seed):
    chance, found = random.Random(seed), Counter()
    works = [Edits(folder), Imports(folder), Migration(folder)]

    def fresh(work, name):
        (folder / name).mkdir()
        return Path(shutil.copy(work.start, folder / name / "shop.kunang"))

    next(works[1].steps(fresh(works[1], "loading")))
    step_seconds = [live(work, fresh(work, type(work).__name__), None)[1] for work in works]
    for kill in range(kills):
        work, path = works[kill % 3], fresh(works[kill % 3], str(kill))
        confirmed, _ = live(work, path, chance.uniform(0, step_seconds[kill % 3] * (1 if kill % 3 == 2 else 2.5)))
        found["in a transaction"] += path.with_name(f"{path.name}-journal").exists()
        found["confirmed"] += confirmed
        # The step that was under way is wholly there, or not at all.
        assert work.done(snapshot(path)) in (confirmed, confirmed + 1), f"kill {kill} lost an edit"
        for file in (path, *(backup.path for backup in backups.listed(path))):
            with closing(sqlite3.connect(file)) as connection:
                assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
                assert not connection.execute("PRAGMA foreign_key_check").fetchall()
        found["whole"] += 1
        shutil.rmtree(path.parent)
    print(json.dumps(found))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))

"""How many earlier versions of a result are kept, and for how long."""

import datetime as dt
import sqlite3
from contextlib import closing

from app.storage.project import Project
from app.storage.results import KEPT_DAYS, KEPT_VERSIONS


def test_earlier_versions_go_when_there_are_many_or_the_result_has_long_stood(tmp_path):
    path, ages = tmp_path / "shop.kunang", {"old": KEPT_DAYS + 1, "recent": KEPT_DAYS - 1, "reopened": KEPT_DAYS + 1}
    with Project.create(path) as project:
        for name in ages:
            for number in range(KEPT_VERSIONS + 5 if name == "recent" else 2):
                project.save_result("plan", name, number, keeps=True)
    with closing(sqlite3.connect(path)) as file, file:
        for name, days in ages.items():
            then = (dt.datetime.now(dt.UTC) - dt.timedelta(days)).isoformat(timespec="seconds")
            for table in ("results", "earlier_results"):
                file.execute(f"UPDATE {table} SET saved_at = ? WHERE name = ?", (then, name))
    with Project.open(path) as project:
        project.save_result("plan", "reopened", project.result("plan", "reopened", int) + 1, keeps=True)
        assert [len(project.versions("plan", name)) for name in ages] == [0, KEPT_VERSIONS, 2]
        assert project.result("plan", "old", int) == 1

import json
from itertools import count

import pytest

from app.storage.edits import edit_of
from app.storage.project import Project

DAY = "2027-01-11"  # a Monday

TABLES = {
    "depots": "name,x_km,y_km\nDepot,0,0",
    "vehicles": "name,count,weight_kg,cost_per_km\nVan,2,1200,1",
    "stores": "name,code,address,x_km,y_km\nElm Grocer,001,1 Elm St,10,0\nIvy Deli,002,2 Ivy St,20,0",
    "products": "name,code,weight_kg\nFlour,P1,25\nOil,P2,10",
}


class Shop:
    """A project that is worked on through the commands. Tables are given as CSV text."""

    def __init__(self, kunang, folder):
        self.kunang, self.folder, self.path, self._numbers = kunang, folder, folder / "shop.kunang", count()
        self.said = ""

    def files(self, **tables):
        (source := self.folder / f"source {next(self._numbers)}").mkdir()
        for name, text in tables.items():
            (source / f"{name}.csv").write_text(text.replace("{day}", DAY) + "\n", encoding="utf-8")
        return source

    def run(self, *words, status=0):
        found, out, err = self.kunang(*words)
        self.said = out + err
        assert found == status, self.said
        return out

    def take(self, *flags, status=0, **tables):
        self.run("import", self.files(**tables), self.path, *flags, status=status)

    def plan(self, *flags, date=DAY):
        return json.loads(self.run("plan", self.path, "--date", date, "--json", "--seconds", 0.05, *flags))

    def edit(self, kind, at=0, **fields):
        with Project.open(self.path) as project:
            data = project.snapshot()
            project.apply(edit_of(data, [data[kind][at].changed(**fields)]))

    def rows(self, kind, *attributes):
        with Project.open(self.path) as project:
            rows = project.snapshot()[kind]
        return [tuple(str(x) if (x := getattr(row, name)) is not None else None for name in attributes) for row in rows]


@pytest.fixture
def shop(kunang, tmp_path):
    shop = Shop(kunang, tmp_path)
    shop.take(**TABLES)
    return shop


def stops_of(plan):
    return [stop for trip in plan["trips"] for stop in trip["stops"]]


def kg_by_store(plan):
    return {stop["store"]: stop["load"]["weight_kg"] for stop in stops_of(plan)}

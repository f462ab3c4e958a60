import datetime as dt
import random
from concurrent.futures import Future

import pytest

from app.planning.fleet.runs import answer


class Here:
    """Carries out each run as it is submitted, and notes it."""

    def __init__(self):
        self.runs = []

    def count(self):
        return 1

    def submit(self, run):
        self.runs.append(run)
        future = Future()
        future.set_result(answer(run))
        return future

    def result(self, future):
        return future.result()

    def close(self):
        pass


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("KUNANG_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def here(monkeypatch):
    """The workers of every study and command."""
    workers = Here()
    monkeypatch.setattr("app.cli.delivery.fleet.start_workers", lambda *_, **__: workers)
    return workers


@pytest.fixture
def folder(tmp_path):
    """Writes tables, by default of so many days of five stops on a line, from 11 January 2027."""

    def write(days=3, seed=1, **tables):
        draw, first = random.Random(seed), dt.date(2027, 1, 11)
        lines = (f"{first + dt.timedelta(d)},S{s},{draw.randint(100, 900)}" for d in range(days) for s in range(5))
        usual = {
            "depots": "name,x_km,y_km\nDepot,0,0",
            "stores": "name,x_km,y_km\nS0,10,0\nS1,20,0\nS2,-15,0\nS3,-30,0\nS4,35,0",
            "vehicles": "name,count,weight_kg,cost_per_km,day_cost,owning_cost\n"
            "Van,2,1000,1,20,25\nTruck,1,2500,2,30,60",
            "orders": "\n".join(["date,store,weight_kg", *lines]),
        }
        (path := tmp_path / "tables").mkdir(exist_ok=True)
        for name, text in (usual | tables).items():
            (path / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
        return path

    return write

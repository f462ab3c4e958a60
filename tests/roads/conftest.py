import pytest

from tests.roads.maps import line
from tests.roads.server import running


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("KUNANG_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def server():
    with running() as stand_in:
        yield stand_in


@pytest.fixture
def day(tmp_path):
    tables = {
        "depots": "name,latitude,longitude\n" + line("Depot", (900, -20)),
        "stores": "name,latitude,longitude\n" + line("Mill <&>", (900, 1020)) + line("Farm", (5000, 300)),
        "vehicles": "name,height_m,cost_per_km\nTruck,3.8,1\nVan,,2\n",
        "orders": "date,store\n2027-01-11,Mill <&>\n2027-01-11,Farm\n",
    }
    (tmp_path / "day").mkdir()
    for name, text in tables.items():
        (tmp_path / "day" / f"{name}.csv").write_text(text, encoding="utf-8")
    return tmp_path / "day"

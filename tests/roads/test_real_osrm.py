"""The client against OSRM's own programs, which ``.ci/test`` installs, on the made-up village."""

import json
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from solvers.roads.basics import to_ecef
from solvers.roads.osrm import OsrmRouter
from tests.roads.maps import position, positions, village

OSRM = Path(sys.prefix, "osrm", "osrm")
SPOTS = ((100, -20), (900, 1020), (5000, 10), (-20, 500), (2010, 500))

if not os.environ.get("CI") and not OSRM.is_dir():
    pytest.skip("OSRM is not installed: run .ci/test", allow_module_level=True)


def program(name):
    return shutil.which(f"osrm-{name}", path=OSRM / "bin") or pytest.fail(f"osrm-{name} is not in {OSRM}")


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Of a server whose limits are so low that tables and long trips have to be cut."""
    folder = tmp_path_factory.mktemp("osrm")
    village().write(folder / "village.osm.pbf")
    profile = OSRM / "share/profiles/car.lua"
    for words in ([program("extract"), "-p", profile, "village.osm.pbf"], [program("contract"), "village.osrm"]):
        subprocess.run([*words, "--threads=1"], cwd=folder, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    limits = ["--max-table-size=3", "--max-viaroute-size=4"]
    words = [program("routed"), "--ip=127.0.0.1", f"--port={port}", "--threads=1", *limits, "village.osrm"]
    with subprocess.Popen(words, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("waiting for requests" in line for line in server.stdout)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def test_its_table_agrees_with_the_offline_router(address, tmp_path):
    places = positions(*SPOTS, (80_000, 0))
    theirs, ours = OsrmRouter(address).table(places), village().router(tmp_path).table(places)
    assert theirs.km[0, 2] == pytest.approx(4.9, rel=0.01)
    assert theirs.km[2, :5] == pytest.approx(ours.km[2, :5], rel=0.01, abs=0.01)
    assert theirs.gaps_m == pytest.approx(ours.gaps_m, abs=1)  # a great circle bows 0.8 m in 7 km here


def test_the_legs_of_a_trip_are_as_long_as_the_table_says_and_share_its_connection(address, monkeypatch):
    connections, connect = [], socket.create_connection
    monkeypatch.setattr(socket, "create_connection", lambda *given: connections.append(given) or connect(*given))
    router, places = OsrmRouter(address), positions(*SPOTS)
    km, pairs = router.table(places).km, [(0, 2), (2, 4), (4, 1), (1, 3), (3, 0)]
    drives = router.drives(places, pairs)
    drawn = [np.linalg.norm(np.diff(to_ecef(drive.line), axis=0), axis=1).sum() / 1000 for drive in drives]
    assert drawn == pytest.approx([km[pair] for pair in pairs], rel=0.01)
    assert {"Harbour Street", "B 7"} <= {name for name, _ in drives[0].streets}
    assert len(connections) == 1


def test_a_day_is_planned_on_it(kunang, address, tmp_path):
    depot, store = ("{},{}".format(*position(spot)) for spot in (SPOTS[0], SPOTS[2]))
    tables = {
        "depots": f"name,latitude,longitude\nDepot,{depot}\n",
        "stores": f"name,latitude,longitude\nFarm,{store}\n",
        "vehicles": "name,cost_per_km\nVan,1\n",
        "orders": "date,store\n2027-01-11,Farm\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    plan = json.loads(kunang("plan", tmp_path, "--roads", address, "--json")[1])
    assert plan["distance_km"] == pytest.approx(9.8, rel=0.01)
    assert plan["trips"][0]["stops"][0]["streets"][-1] == "B 7"

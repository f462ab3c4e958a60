"""``kunang distances`` and ``kunang plan`` on the roads of a made-up village."""

import json
import re
import threading
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from app.planning.roads import road_source
from app.planning.roads.road_loading import _load, load_extract
from tests.roads.maps import Map, line, position, village


@pytest.fixture
def roads(tmp_path):
    return village().write(tmp_path / "village.osm.pbf")


def add(day, table, text):
    with (day / f"{table}.csv").open("a", encoding="utf-8") as file:
        file.write(text)


def legs(kunang, *words):
    status, out, err = kunang("distances", *words, "--json")
    assert status == 0, err
    return {(leg["from"], leg["to"]): (leg["km"], leg["source"]) for leg in json.loads(out)["legs"]}


def test_a_tall_vehicle_has_its_own_table(kunang, day, roads):
    assert legs(kunang, day, "--roads", roads)["Depot", "Mill <&>"] == (pytest.approx(2.8, abs=0.01), "roads")
    assert legs(kunang, day, "--roads", roads, "--vehicle", "van")["Depot", "Mill <&>"][0] == pytest.approx(1.2, 0.01)
    status, _, err = kunang("distances", day, "--vehicle", "Bike")
    assert status == 2 and "Truck, Van" in err


def test_a_wide_vehicle_goes_round_a_narrow_street(kunang, day, tmp_path):
    drawn = village()
    drawn.ways[1][1].update(maxheight="none", maxwidth="2.2")
    (day / "vehicles.csv").write_text("name,width_m\nWide,2.55\nNarrow,2.2\n")
    roads = drawn.write(tmp_path / "narrow.osm.pbf")
    km = [legs(kunang, day, "--roads", roads, "--vehicle", name)["Depot", "Mill <&>"][0] for name in ("Wide", "Narrow")]
    assert km == pytest.approx([2.8, 1.2], abs=0.01)


@pytest.mark.parametrize("name", ["village.osm.pbf", "village.osm"])
def test_osmium_is_never_given_a_path_outside_ascii(kunang, day, tmp_path, monkeypatch, name):
    """It could not open one on Windows."""
    (folder := tmp_path / "Peta José 地図").mkdir()
    roads = village().write(tmp_path / name).rename(folder / name)
    monkeypatch.setattr("osmium.io.File.__init__", lambda *_: pytest.fail("osmium was given the path"))
    assert legs(kunang, day, "--roads", roads)["Depot", "Mill <&>"] == (pytest.approx(2.8, abs=0.01), "roads")


def test_typed_distances_win_and_each_figure_has_its_source(kunang, day, roads):
    add(day, "distances", "from,to,km\nDepot,Farm,7\n")
    add(day, "stores", "Unplaced,,\n")
    found = legs(kunang, day, "--roads", roads)
    assert (found["Farm", "Depot"], found["Depot", "Unplaced"]) == ((7, "typed"), (None, None))
    assert found["Farm", "Mill <&>"][1] == "roads"
    assert legs(kunang, day)["Farm", "Mill <&>"][1] == "straight_line"
    assert "Farm      Depot          7.00      10.5  typed" in kunang("distances", day, "--roads", roads)[1]


def test_a_store_off_the_map_is_named_and_the_rest_is_planned_along_the_streets(kunang, day, roads, tmp_path):
    add(day, "stores", line("Abroad", (80_000, 0)))
    add(day, "orders", "2027-01-11,Abroad\n")
    pdf, gpx, geojson = (tmp_path / f"plan.{kind}" for kind in ("pdf", "gpx", "geojson"))
    status, out, _ = kunang("plan", day, "--roads", roads, "--json", "--pdf", pdf, "--gpx", gpx, "--geojson", geojson)
    plan = json.loads(out)
    assert (status, plan["distance_km"], plan["violations"]) == (0, pytest.approx(12, abs=0.02), [])
    assert [(each["store"], each["reason"], each["message"]) for each in plan["unplanned"]] == [
        ("Abroad", "unreachable", "Abroad is off the map.")
    ]
    assert any(re.match(r"Farm is (29\d|300) m from the nearest road", warning) for warning in plan["warnings"])
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())
    assert all(words in text for words in ("Via ", "Long Way", "Westwick", "© OpenStreetMap", "follow the roads"))
    assert "Via Bridge Road" not in text

    (trip,) = (each for each in json.loads(geojson.read_bytes())["features"] if each["properties"]["kind"] == "trip")
    corner = pytest.approx(position((2000, 1000))[::-1], abs=1e-5)
    assert corner in map(tuple, trip["geometry"]["coordinates"])
    root = ElementTree.parse(gpx).getroot()
    assert corner in [(float(each.get("lon")), float(each.get("lat"))) for each in root.iterfind(".//{*}trkpt")]
    assert {each.text for each in root.iterfind("{*}wpt/{*}name")} == {"Depot", "Farm", "Mill <&>"}


def test_a_store_that_only_the_low_vehicle_can_reach_is_given_to_it(kunang, day, tmp_path):
    drawn = village()
    drawn.road((0, 1000), (0, 5000), tags="maxheight=2.5")
    add(day, "stores", line("Hill", (0, 5000)))
    add(day, "orders", "2027-01-11,Hill\n")
    plan = json.loads(kunang("plan", day, "--roads", drawn.write(tmp_path / "hill.osm.pbf"), "--json")[1])
    assert {stop["store"]: trip["vehicle"] for trip in plan["trips"] for stop in trip["stops"]}["Hill"] == "Van"


def test_the_setting_is_relative_to_the_tables_and_outlasts_the_file(kunang, day, roads):
    add(day, "settings", f"setting,value\nroads,../{roads.name}\n")
    before = legs(kunang, day)
    roads.unlink()
    assert legs(kunang, day) == before and before["Depot", "Farm"][1] == "roads"
    assert "no longer there" in kunang("distances", day)[2]


def test_a_damaged_cache_is_made_again(kunang, day, roads, home):
    before = legs(kunang, day, "--roads", roads)
    files = list(home.rglob("*.npz"))
    assert len(files) == 2
    for file in files:
        file.write_bytes(file.read_bytes()[:500])
    _load.cache_clear()
    assert legs(kunang, day, "--roads", roads) == before


def no_roads(path):
    drawn = Map()
    drawn.way("highway=footway", (0, 0), (100, 0))
    drawn.write(path)


def elsewhere(path):
    drawn = Map()
    drawn.road((500_000, 0), (501_000, 0))
    drawn.write(path)


def too_large(path):
    with path.open("wb") as file:
        file.truncate((road_source.LARGEST_EXTRACT_MB + 1) * 10**6)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-40]), "cut off or damaged"),
        (lambda path: path.write_text("<html>Not found</html>"), "not an OpenStreetMap extract"),
        (lambda path: path.write_bytes(b""), "not an OpenStreetMap extract"),
        (lambda path: path.unlink(), "cannot be read"),
        (no_roads, "has no roads"),
        (elsewhere, "another region"),
        (too_large, "the largest supported has"),
    ],
)
def test_a_bad_extract_is_named(kunang, day, roads, spoil, words):
    spoil(roads)
    status, out, err = kunang("plan", day, "--roads", roads)
    assert (status, out) == (2, "")
    assert words in err and roads.name in err


def test_cancelling_ends_the_process_that_reads_and_keeps_nothing(roads, home):
    cancel = threading.Event()
    with pytest.raises(road_source.Stopped):
        load_extract(str(roads), road_source.pulse_of(cancel, lambda _: cancel.set()), apart=True)
    assert not list(home.rglob("*.npz"))


def test_a_day_on_a_servers_roads(kunang, day, server):
    plan = json.loads(kunang("plan", day, "--roads", server.address, "--json")[1])
    assert plan["distance_km"] == pytest.approx(10.38, abs=0.01)
    assert "Up" in plan["trips"][0]["stops"][0]["streets"]
    assert ([path.split("/")[1] for path in server.asked], server.connections) == (["table", "route"], 1)
    assert any("heights and weights are not sent" in warning for warning in plan["warnings"])


def test_an_address_in_the_settings_is_not_contacted_until_the_user_gives_it(kunang, day, server):
    add(day, "settings", f"setting,value\nroads,{server.address}\n")
    status, _, err = kunang("distances", day)
    assert (status, server.asked) == (2, []) and "Nothing was sent" in err
    assert legs(kunang, day, "--roads", server.address) == legs(kunang, day)

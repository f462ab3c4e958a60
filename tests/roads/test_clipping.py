"""An extract that is too large to read whole. The limits are lowered, so that a small one counts as that."""

import random
import threading
from pathlib import Path

import numpy as np
import osmium
import pytest

from app.planning.roads import road_source
from app.planning.roads.road_loading import load_extract
from app.records.delivery import Depot
from solvers.roads.basics import RoadError
from solvers.roads.clipping import pbf, region
from solvers.roads.clipping.clipper import clip_extract
from tests.roads.maps import Map, line, position, village
from tests.roads.test_commands import add, legs

pytestmark = pytest.mark.kernels
DEPOT, FAR = (900, -20), (200_000, 500)


def country():
    """The village, and a town 200 km east. The main road between them swings 90 km north, past a hamlet."""
    drawn = village()
    drawn.road((9000, 0), (9000, 90_000), (100_000, 90_000), (200_000, 90_000), (200_000, 0), tags="highway=trunk")
    drawn.road((100_000, 90_000), (100_000, 91_000), tags="name=Hamlet Lane")
    drawn.road((200_000, 0), (200_000, 1000), tags="name=Far Street")
    drawn.road((900_000, 0), (901_000, 0), tags="highway=primary|name=Border Road")
    drawn.restrict("restriction=no_left_turn", 1, (1000, 0), 2)
    return drawn


@pytest.fixture
def large(tmp_path, monkeypatch):
    monkeypatch.setattr(road_source, "LARGEST_WHOLE_MB", 0)
    return country().write(tmp_path / "country.osm.pbf")


def objects(path):
    """As osmium reads them."""
    found = {}
    for each in osmium.FileProcessor(str(path)):
        parts = {
            "n": lambda it: (it.location.x, it.location.y),
            "w": lambda it: [node.ref for node in it.nodes],
            "r": lambda it: [(member.type, member.ref, member.role) for member in it.members],
        }[each.type_str()](each)
        found[each.type_str(), each.id] = (parts, dict(each.tags))
    return found


def names(path):
    return {tags.get("name") for _, tags in objects(path).values()}


@pytest.mark.parametrize("form", ["pbf", "pbf,pbf_dense_nodes=false", "pbf,pbf_compression=none,add_metadata=false"])
def test_what_is_near_is_copied_exactly_and_the_rest_is_dropped(tmp_path, form):
    drawn, chance = Map(), random.Random(1)
    spots = [(chance.uniform(-2e5, 2e5), chance.uniform(-2e5, 2e5)) for _ in range(9000)]  # more than one block
    for spot in spots:
        drawn.node(spot, f"name=Shop {chance.random()}|shop=yes" * (chance.random() < 0.2))
    for _ in range(500):
        way = drawn.way("building=yes", *chance.sample(spots, 3))
        drawn.restrict("restriction=no_u_turn", way, [way], way)
    with osmium.SimpleWriter(osmium.io.File(str(source := tmp_path / "source.osm.pbf"), form)) as writer:
        for each in osmium.FileProcessor(str(drawn.write(tmp_path / "drawn.osm.pbf"))):
            writer.add(each)
    clip = clip_extract(source, tmp_path / "part.osm.pbf", [position((0, 0))])
    whole, part = objects(source), objects(tmp_path / "part.osm.pbf")
    nodes = {number for kind, number in part if kind == "n"}
    km = {number: np.hypot(*spot) / 1000 for spot, number in drawn.nodes.items()}
    assert all(whole[key] == value for key, value in part.items())
    assert {n for n in km if km[n] < clip.reach_km} <= nodes <= {n for n in km if km[n] < clip.reach_km + 6}
    touching = {number for number, (refs, _) in enumerate(drawn.ways, 1) if nodes & set(refs)}
    assert touching and [{n for kind, n in part if kind == wanted} for wanted in "wr"] == [touching, touching]


def test_main_roads_are_kept_far_beyond_the_streets(large, tmp_path):
    clip_extract(large, part := tmp_path / "part.osm.pbf", [position(DEPOT), position(FAR), (0.0, 0.0)])
    assert {"Far Street", "Hamlet Lane", "Border Road", "Golden Crust"} & names(part) == {"Far Street", "Golden Crust"}


def test_turn_restrictions_that_come_before_their_ways_are_kept(large, tmp_path):
    with large.open("rb") as file:
        header, nodes, ways, relations = (pbf.framed(blob.kind, blob.read(file)) for blob in list(pbf.blobs_of(file)))
    large.write_bytes(header + nodes + relations + ways)
    clip_extract(large, part := tmp_path / "part.osm.pbf", [position(DEPOT)])
    assert ("r", 1) in objects(part)


def test_the_reach_shrinks_to_what_can_be_held(large, tmp_path, monkeypatch):
    def reach(enough, most):
        monkeypatch.setattr(region, "ENOUGH_NODES", enough)
        monkeypatch.setattr(region, "MOST_NODES", most)
        return clip_extract(large, tmp_path / "part.osm.pbf", [position(DEPOT)]).reach_km

    assert [reach(1000, 1000), reach(10, 1000)] == [60, 5]
    with pytest.raises(RoadError, match="Use an OSRM server"):
        reach(10, 10)


def test_a_new_store_outside_the_clip_is_noticed_and_gets_the_whole_maps_figures(kunang, day, large, monkeypatch):
    assert "Cutting out" in kunang("distances", day, "--roads", large)[2]
    add(day, "stores", line("Near", (9000, 300)))
    assert "Cutting out" not in kunang("distances", day, "--roads", large)[2]
    add(day, "stores", line("Far", FAR))
    assert "A place is outside the part" in kunang("distances", day, "--roads", large)[2]
    clipped = legs(kunang, day, "--roads", large)
    monkeypatch.setattr(road_source, "LARGEST_WHOLE_MB", 100)
    assert clipped["Depot", "Far"] == (pytest.approx(380, rel=0.02), "roads")
    assert legs(kunang, day, "--roads", large.rename(large.with_name("whole.osm.pbf"))) == clipped


def test_the_clip_outlasts_the_file_until_a_store_is_outside_it(kunang, day, large):
    before = legs(kunang, day, "--roads", large)
    large.unlink()
    assert legs(kunang, day, "--roads", large) == before
    add(day, "stores", line("Far", FAR))
    status, _, err = kunang("distances", day, "--roads", large)
    assert status == 2 and "does not reach Far" in err


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-40]), "cut off or damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-40] + bytes(40)), "cut off or damaged"),
        (lambda path: path.write_text("<html>Not found</html>"), "not an OpenStreetMap extract"),
    ],
)
def test_a_bad_file_is_named_and_leaves_nothing(kunang, day, large, home, spoil, words):
    spoil(large)
    status, _, err = kunang("distances", day, "--roads", large)
    assert status == 2 and words in err and not list(home.rglob("*.pbf"))


@pytest.mark.parametrize(("depot", "words"), [("Depot,,", "Give your depot"), ("Depot,1,1", "another region")])
def test_there_must_be_a_place_to_clip_to(kunang, day, large, depot, words):
    for table, row in (("depots", depot), ("stores", "Mill <&>,,\nFarm,,")):
        (day / f"{table}.csv").write_text(f"name,latitude,longitude\n{row}\n")
    status, _, err = kunang("distances", day, "--roads", large)
    assert status == 2 and words in err


def test_stopping_ends_the_process_that_clips_and_keeps_nothing(large, home):
    cancel, depot = threading.Event(), Depot(name="Depot", latitude=40, longitude=-30)
    pulse = road_source.pulse_of(cancel, lambda _: cancel.set())
    with pytest.raises(road_source.Stopped):
        load_extract(str(large), pulse, apart=True, places=[depot])
    assert not list(filter(Path.is_file, home.rglob("*")))


def test_malformed_blocks_are_refused_or_read_but_never_overrun(large, tmp_path):
    with large.open("rb") as file:
        blocks = [(blob.kind, blob.read(file)) for blob in list(pbf.blobs_of(file))]
    chance, refusals = random.Random(1), 0
    for _ in range(25):
        spoilt = [(kind, bytearray(content)) for kind, content in blocks]
        content = chance.choice(spoilt[1:])[1]
        for at in chance.sample(range(len(content)), 3):
            content[at] = chance.choice([0, 127, 128, 255])
        large.write_bytes(b"".join(pbf.framed(kind, bytes(content)) for kind, content in spoilt))
        try:
            clip_extract(large, tmp_path / "part.osm.pbf", [position(DEPOT)])
        except RoadError:
            refusals += 1
    assert 0 < refusals < 25

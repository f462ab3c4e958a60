"""Each road rule, from the file to the table. The short way is 1.4 km, and the way round 7.4."""

import numpy as np
import pytest

from tests.roads.maps import TRUCK, VAN, Map, positions

WEST, A, MIDDLE, B, EAST = (-200, 0), (0, 0), (500, 0), (1000, 0), (1200, 0)
SHORT, ROUND = 1.4, 7.4
OPEN, CLOSED, EASTWARD, WESTWARD = (SHORT, SHORT), (ROUND, ROUND), (SHORT, ROUND), (ROUND, SHORT)


def two_ways(way="", node="", way_round=True):
    drawn = Map()
    drawn.road(WEST, A)
    drawn.road(A, MIDDLE, B, tags=way)
    drawn.road(B, EAST)
    if way_round:
        drawn.road(A, (0, 3000), (1000, 3000), B)
    drawn.node(MIDDLE, node)
    return drawn


def both_ways(router, a=WEST, b=EAST):
    km = router.table(positions(a, b)).km
    return pytest.approx((km[0, 1], km[1, 0]), abs=0.01)


@pytest.mark.parametrize(
    ("tags", "van", "truck"),
    [
        ("", OPEN, OPEN),
        ("access=no", CLOSED, CLOSED),
        ("access=no|motor_vehicle=yes", OPEN, OPEN),
        ("access=yes|vehicle=no", CLOSED, CLOSED),
        ("motor_vehicle=no|hgv=designated", CLOSED, OPEN),
        ("motor_vehicle=agricultural;forestry", CLOSED, CLOSED),
        ("hgv=no", OPEN, CLOSED),
        ("goods=no|hgv=yes", CLOSED, OPEN),
        ("hgv:backward=no", OPEN, EASTWARD),
        ("motor_vehicle:conditional=no @ (weight>7.5)", OPEN, CLOSED),
        ("access=destination", CLOSED, CLOSED),
        ("access=private", CLOSED, CLOSED),
        ("service=emergency_access|highway=service", CLOSED, CLOSED),
        ("smoothness=impassable", CLOSED, CLOSED),
        ("highway=footway", CLOSED, CLOSED),
        ("highway=cycleway|access=yes", CLOSED, CLOSED),
        ("highway=construction", CLOSED, CLOSED),
        ("highway=track", CLOSED, CLOSED),
        ("oneway=yes", EASTWARD, EASTWARD),
        ("oneway=-1", WESTWARD, WESTWARD),
        ("oneway=reversible", CLOSED, CLOSED),
        ("oneway=alternating", OPEN, OPEN),
        ("oneway=yes|oneway:bicycle=no", EASTWARD, EASTWARD),
        ("oneway:hgv=yes", OPEN, EASTWARD),
        ("junction=roundabout", EASTWARD, EASTWARD),
        ("highway=motorway", EASTWARD, EASTWARD),
        ("highway=motorway|oneway=no", OPEN, OPEN),
        ("maxheight=3.5", OPEN, CLOSED),
        ("maxheight=3.8", OPEN, OPEN),
        ("maxheight=3,5 m", OPEN, CLOSED),
        ("maxheight=12'5\"", OPEN, CLOSED),
        ("maxheight=12'6\"", OPEN, OPEN),
        ("maxheight=default", OPEN, OPEN),
        ("maxheight:physical=3", OPEN, CLOSED),
        ("maxheight:forward=3", OPEN, WESTWARD),
        ("maxweight=7.5", OPEN, CLOSED),
        ("maxweight=12", OPEN, OPEN),
        ("maxweight=13 st", OPEN, CLOSED),
        ("maxweight=11000 kg", OPEN, CLOSED),
        ("maxweightrating:hgv=7.5", OPEN, CLOSED),
        ("maxspeed=3", CLOSED, CLOSED),
        ("route=ferry|motor_vehicle=yes|duration=00:02", OPEN, OPEN),
        ("route=ferry|motor_vehicle=yes|duration=01:00", CLOSED, CLOSED),
        ("route=ferry|foot=yes|duration=00:02", CLOSED, CLOSED),
        ("route=ferry|duration=00:02", CLOSED, CLOSED),
        ("route=ferry|access=yes|duration=00:02", CLOSED, CLOSED),
        ("route=ferry|foot=yes|ferry=footway|duration=00:02", CLOSED, CLOSED),
        ("route=ferry|motorcar=yes|hgv=no|duration=00:02", OPEN, CLOSED),
        ("route=ferry|vehicle=yes|duration=00:02|maxweight=5", OPEN, CLOSED),
        ("route=shuttle_train|duration=00:02", OPEN, OPEN),
        ("maxheight=below_default", OPEN, CLOSED),
        ("maxwidth=2.2", OPEN, CLOSED),
        ("maxwidth=2.5", OPEN, OPEN),
        ("maxwidth:physical=7'6\"", OPEN, CLOSED),
        ("maxwidth:forward=2", OPEN, WESTWARD),
        ("motor_vehicle:conditional=no @ (width>2.3)", OPEN, CLOSED),
    ],
)
def test_a_way(tmp_path, tags, van, truck):
    drawn = two_ways(way=tags)
    assert van == both_ways(drawn.router(tmp_path, VAN))
    assert truck == both_ways(drawn.router(tmp_path, TRUCK))


@pytest.mark.parametrize(
    ("tags", "van", "truck"),
    [
        ("barrier=bollard", CLOSED, CLOSED),
        ("barrier=block|access=permissive", CLOSED, CLOSED),
        ("barrier=bollard|motor_vehicle=yes", OPEN, OPEN),
        ("barrier=gate", OPEN, OPEN),
        ("barrier=gate|locked=yes", CLOSED, CLOSED),
        ("barrier=gate|access=private", CLOSED, CLOSED),
        ("barrier=lift_gate|hgv=no", OPEN, CLOSED),
        ("barrier=toll_booth", OPEN, OPEN),
        ("barrier=cattle_grid", OPEN, OPEN),
        ("barrier=height_restrictor|maxheight=2.2", OPEN, CLOSED),
        ("barrier=height_restrictor", OPEN, CLOSED),
        ("barrier=height_restrictor|maxheight=4", OPEN, OPEN),
        ("barrier=height_restrictor|maxheight:physical=4", OPEN, OPEN),
        ("barrier=gate|maxwidth:physical=2.3", OPEN, CLOSED),
        ("maxwidth=2|note=Between two houses", OPEN, CLOSED),
        ("highway=crossing|access=no", OPEN, OPEN),
    ],
)
def test_a_node(tmp_path, tags, van, truck):
    drawn = two_ways(node=tags)
    assert van == both_ways(drawn.router(tmp_path, VAN))
    assert truck == both_ways(drawn.router(tmp_path, TRUCK))


@pytest.mark.parametrize(
    "tags",
    [
        "access=destination",
        "access=private",
        "hgv=delivery",
        "highway=pedestrian|motor_vehicle:conditional=delivery @ (06:00-11:00)",
        "maxweight=3.5|maxweight:conditional=none @ destination",
    ],
)
def test_a_road_that_is_not_for_driving_through_still_leads_to_a_store_on_it(tmp_path, tags):
    table = two_ways(way=tags).router(tmp_path, TRUCK).table(positions(WEST, (400, 10), EAST))
    assert table.km[0, 1:] == pytest.approx([0.6, ROUND], abs=0.01)
    assert table.gaps_m[1] == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize(
    ("tags", "size", "minutes"),
    [
        ("", VAN, 60 / 32),
        ("maxspeed=20", VAN, 3),
        ("maxspeed=10 mph", VAN, 60 / 16.09),
        ("maxspeed=DE:zone30", VAN, 2),
        ("maxspeed=signals", VAN, 60 / 32),
        ("highway=primary|maxspeed=60|maxspeed:forward=30", VAN, 2),
        ("highway=primary|maxspeed=60|maxspeed:hgv=30", VAN, 1),
        ("highway=primary|maxspeed=60|maxspeed:hgv=30", TRUCK, 2),
        ("highway=trunk|maxspeed=100", TRUCK, 60 / 85),
        ("surface=dirt", VAN, 4),
    ],
)
def test_the_time_of_one_km(tmp_path, tags, size, minutes):
    table = two_ways(way=tags).router(tmp_path, size).table(positions(A, B))
    assert table.minutes[0, 1] == pytest.approx(minutes, abs=0.01)


def test_a_ferry_takes_its_duration_and_five_minutes_to_board(tmp_path):
    router = two_ways(way="route=ferry|motor_vehicle=yes|duration=PT40M", way_round=False).router(tmp_path)
    assert router.table(positions(WEST, EAST)).minutes[0, 1] == pytest.approx(45 + 0.4 * 60 / 32, abs=0.01)


def test_a_roundabout_is_driven_one_way_round(tmp_path):
    drawn = Map()
    drawn.road((0, 0), (100, 0), (100, 100), (0, 100), (0, 0), tags="junction=roundabout")
    drawn.road((-500, 0), (0, 0))
    drawn.road((100, 0), (600, 0))
    assert both_ways(drawn.router(tmp_path), (-500, 0), (600, 0)) == (1.1, 1.3)


@pytest.mark.parametrize(
    ("tags", "van", "truck"),
    [
        ("restriction=no_left_turn", 3, 3),
        ("restriction:hgv=no_left_turn", 1, 3),
        ("type=restriction:hgv|restriction=no_left_turn", 1, 3),
        ("restriction=no_left_turn|except=psv;hgv", 3, 1),
        ("restriction=no_left_turn|except=bicycle", 3, 3),
        ("restriction:conditional=no_left_turn @ (weight>5)", 1, 3),
        ("restriction=only_left_turn", 1, 1),
        ("restriction=no_left_turn_on_red", 1, 1),
        ("restriction=no_right_turn_on_red", 1, 1),
    ],
)
def test_a_turn_restriction(tmp_path, tags, van, truck):
    """Denied the turn, a vehicle goes on to the dead end and comes back."""
    drawn = Map()
    origin, left = drawn.road((-500, 0), A), drawn.road(A, (0, 500))
    drawn.road(A, B)
    drawn.restrict(tags, origin, A, left)
    for size, km in ((VAN, van), (TRUCK, truck)):
        assert both_ways(drawn.router(tmp_path, size), (-500, 0), (0, 500)) == (km, 1)


def test_only_straight_on_forbids_the_other_turns(tmp_path):
    drawn = Map()
    origin, ahead = drawn.road((-500, 0), A), drawn.road(A, B)
    drawn.road(A, (0, 500))
    drawn.restrict("restriction=only_straight_on", origin, A, ahead)
    assert both_ways(drawn.router(tmp_path), (-500, 0), (0, 500)) == (3, 1)


def test_a_restriction_by_way_of_a_street_binds_only_those_who_come_from_its_start(tmp_path):
    drawn = Map()
    origin, across, back = drawn.road((-500, 0), A), drawn.road(A, (0, 100)), drawn.road((0, 100), (-500, 100))
    drawn.road(A, (200, 0))
    drawn.road((0, 100), (2000, 100))
    drawn.restrict("restriction=no_u_turn", origin, [across], back)
    km = drawn.router(tmp_path).table(positions((-500, 0), (200, 0), (-500, 100), (2000, 100))).km
    assert [km[0, 2], km[1, 2], km[0, 3], km[2, 0]] == pytest.approx([1.5, 0.8, 2.6, 1.1], abs=0.01)


def test_a_restriction_whose_members_are_not_in_the_extract_is_passed_over(tmp_path):
    drawn = two_ways()
    drawn.restrict("restriction=only_left_turn", 1, A, 999)
    assert both_ways(drawn.router(tmp_path)) == OPEN


def test_a_way_that_the_edge_of_the_extract_cuts_is_not_bridged(tmp_path):
    assert both_ways(two_ways().router(tmp_path, without=[MIDDLE])) == CLOSED


def test_roads_that_cross_without_a_node_do_not_meet(tmp_path):
    drawn = two_ways()
    drawn.road((300, -100), (300, 100), (1000, 3000), tags="bridge=yes")
    assert drawn.router(tmp_path).table(positions(A, (300, -100))).km[0, 1] > 6


def test_a_place_snaps_to_the_nearest_point_between_two_nodes(tmp_path):
    table = two_ways(way="oneway=yes").router(tmp_path).table(positions((100, -30), (350, 40)))
    assert table.gaps_m == pytest.approx([30, 40], abs=0.1)
    assert table.km == pytest.approx(np.array([[0, 0.25], [7.75, 0]]), abs=0.01)


@pytest.mark.parametrize(
    ("spots", "tags"),
    [
        ([(400, -300), (600, -300)], ""),  # joined to nothing
        ([MIDDLE, (500, -300)], "oneway=yes"),  # cannot be left
        ([MIDDLE, (500, -300)], "oneway=-1"),  # cannot be reached
        ([MIDDLE, (500, -300)], "maxheight=2"),
        ([A, (500, -300), B], "highway=motorway"),
        ([A, (500, -300), B], "tunnel=yes"),
    ],
)
def test_a_place_passes_over_a_road_where_the_vehicle_cannot_deliver(tmp_path, spots, tags):
    drawn = two_ways()
    drawn.road(*spots, tags=tags)
    table = drawn.router(tmp_path, TRUCK).table(positions(WEST, (500, -310)))
    assert (table.gaps_m[1], table.km[0, 1], table.km[1, 0]) == pytest.approx((310, 0.7, 0.7), abs=0.05)


def test_an_island_has_distances_of_its_own_and_a_place_off_the_map_has_none(tmp_path):
    drawn = two_ways()
    drawn.road((9000, 0), (9000, 12_000))
    drawn.road((-200, 0), (-200, -9000))
    table = drawn.router(tmp_path).table(positions(A, (9000, 100), (9000, 600), (5000, 0)))
    assert np.isfinite(table.km).astype(int).tolist() == [[1, 0, 0, 0], [0, 1, 1, 0], [0, 1, 1, 0], [0, 0, 0, 0]]
    assert np.isinf(table.gaps_m).tolist() == [False, False, False, True]

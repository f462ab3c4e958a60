import json
import threading

import numpy as np
import pytest

from app.planning.roads.road_source import Stopped, pulse_of
from solvers.roads import osrm
from solvers.roads.basics import RoadError
from solvers.roads.osrm import OsrmRouter
from tests.roads.maps import positions
from tests.roads.server import metres, running

TWO = positions((0, 0), (1000, 500))


def test_longitude_comes_first_and_units_are_converted(server):
    table = OsrmRouter(f"{server.address}/osrm/").table(TWO)
    assert server.asked[0].startswith("/osrm/table/v1/driving/-30.000000,40.000000;-29.988")
    assert table.km == pytest.approx(np.array([[0, 1.5], [1.6, 0]]), abs=0.001)
    assert table.minutes[0, 1] == pytest.approx(2.5, abs=0.01)


@pytest.mark.parametrize(("limit", "places", "requests"), [(100, 100, 1), (100, 101, 4), (5, 13, 27), (1, 2, 5)])
def test_a_table_is_cut_to_the_servers_limit(server, limit, places, requests):
    server.max_table_size = limit
    spots = [(70 * n, 31 * n % 400) for n in range(places)]
    table = OsrmRouter(server.address).table(positions(*spots))
    assert 1000 * table.km == pytest.approx(np.array([[metres(a, b) for b in spots] for a in spots]), abs=0.5)
    assert len(server.asked) == requests


@pytest.mark.parametrize("no_segment", [False, True])
def test_null_legs_and_places_off_the_map_have_no_way(server, no_segment):
    server.no_segment = no_segment
    table = OsrmRouter(server.address).table(positions((0, 0), (500, 0), (0, -900), (90_000, 0)))
    assert np.isfinite(table.km[0]).tolist() == np.isfinite(table.minutes[:, 0]).tolist() == [True, True, False, False]
    assert np.isinf(table.gaps_m).tolist() == [False, False, False, True]


def test_a_course_has_its_line_and_streets(server):
    drive, none = OsrmRouter(server.address).drives(positions((0, 0), (1000, 500), (0, -900)), [(0, 1), (0, 2)])
    assert drive.line == pytest.approx(positions((0, 0), (1000, 0), (1000, 500)), abs=1e-6)
    assert ([name for name, _ in drive.streets], none) == (["Across", "Up"], None)


def test_each_trip_is_one_request_and_all_share_a_connection(server):
    router, places = OsrmRouter(server.address), positions((0, 0), (1000, 500), (300, 900), (700, 100))
    router.table(places)
    pairs = [(0, 1), (1, 2), (2, 0), (0, 3), (3, 0)]
    ends = [drive.line[[0, -1]] for drive in router.drives(places, pairs)]
    assert np.array(ends) == pytest.approx(places[pairs], abs=1e-6)
    assert (len(server.asked), server.connections) == (3, 1)


def test_a_leg_with_no_way_does_not_cost_a_trip_its_other_legs(server):
    places = positions((0, 0), (1000, 500), (0, -900), (400, -800))
    drives = OsrmRouter(server.address).drives(places, [(0, 1), (1, 2), (2, 3), (3, 0)])
    assert [drive is not None for drive in drives] == [True, False, True, False]


def test_a_connection_that_the_server_has_hung_up_is_made_again(server):
    server.hangs_up, router = True, OsrmRouter(server.address)
    assert [router.table(TWO).km[0, 1] for _ in range(3)] == pytest.approx([1.5] * 3, abs=0.001)
    assert server.connections == 3


@pytest.mark.parametrize(
    ("status", "body", "words"),
    [
        (400, json.dumps({"code": "InvalidQuery", "message": "Bad near 7"}), "InvalidQuery: Bad near 7"),
        (400, json.dumps({"code": "TooBig"}), "refused the request .TooBig"),
        (200, json.dumps({"code": "Ok", "durations": [[0, 1], [1, 0]]}), "lacks distances"),
        (200, json.dumps({"code": "Ok", "durations": [["soon"]]}), "not that of an OSRM server"),
        (502, "<html>Bad gateway</html>", "HTTP status 502"),
        (200, '{"code": "Ok", "durat', "not that of an OSRM server"),
    ],
)
def test_a_wrong_answer_is_named(server, status, body, words):
    server.canned = (status, body)
    with pytest.raises(RoadError, match=words):
        OsrmRouter(server.address).table(TWO)


def test_a_redirection_is_not_followed(server):
    server.canned = (302, "")
    with pytest.raises(RoadError, match="HTTP status 302"):
        OsrmRouter(server.address).table(TWO)
    assert len(server.asked) == 1


def test_a_silent_server_times_out_and_can_be_cancelled(server, monkeypatch):
    server.is_silent, cancel = True, threading.Event()
    threading.Timer(0.1, cancel.set).start()
    with pytest.raises(Stopped):
        OsrmRouter(server.address).table(TWO, pulse_of(cancel))
    monkeypatch.setattr(osrm, "TIMEOUT_SECONDS", 0.3)
    with pytest.raises(RoadError, match=r"did not answer within 0\.3 seconds"):
        OsrmRouter(server.address).table(TWO)


def test_a_server_that_has_gone_down():
    with running() as server:
        router = OsrmRouter(server.address)
    with pytest.raises(RoadError, match="cannot be reached"):
        router.table(TWO)


@pytest.mark.parametrize("address", ["ftp://127.0.0.1", "http://", "http://127.0.0.1:port", "http://127.0.0.1/a b"])
def test_what_is_not_an_address_is_refused_before_any_request(address):
    with pytest.raises(RoadError, match="not the address of a server"):
        osrm.parse_address(address)

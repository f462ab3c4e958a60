"""A client of OSRM's table and route services. Their metres and seconds become km and minutes in tables.

It speaks to the address given alone: no proxy, and no redirection. Requests share one connection.
"""

import contextlib
import http.client
import re
import ssl
import threading
import weakref
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, wait
from itertools import product
from typing import Annotated, TypeVar
from urllib.parse import SplitResult, urlsplit

import msgspec
import numpy as np

from solvers.arrays import Array
from solvers.roads.basics import FARTHEST_ROAD_M, Drive, Pulse, RoadError, Table, quiet

TIMEOUT_SECONDS = 60.0

_USUAL_TABLE_SIZE = 100  # osrm-routed's default --max-table-size
_MOST_WAYPOINTS = 500  # its default --max-viaroute-size
_LARGEST_ANSWER = 32 * 2**20
_URI_TOO_LONG = 414

Figure = Annotated[float, msgspec.Meta(ge=-100, le=1e9)]  # a server may round a leg of nothing to just below zero


class _Answer(msgspec.Struct):
    code: str
    message: str = ""


class _Waypoint(msgspec.Struct):
    distance: Figure = 0.0


class _Table(_Answer):
    durations: list[list[Figure | None]] = []
    distances: list[list[Figure | None]] = []
    sources: list[_Waypoint] = []


class _Geometry(msgspec.Struct):
    coordinates: list[
        tuple[Annotated[float, msgspec.Meta(ge=-180, le=180)], Annotated[float, msgspec.Meta(ge=-90, le=90)]]
    ]


class _Step(msgspec.Struct):
    geometry: _Geometry
    distance: Figure = 0.0
    name: str = ""
    ref: str = ""


class _Leg(msgspec.Struct):
    steps: list[_Step] = []


class _Route(msgspec.Struct):
    legs: list[_Leg] = []


class _Routes(_Answer):
    routes: list[_Route] = []


A = TypeVar("A", bound=_Answer)


def parse_address(address: str) -> SplitResult:
    """Raises RoadError for anything but http or https, a host, and perhaps a port and a path."""
    with contextlib.suppress(ValueError):
        parts = urlsplit(address)
        plain = re.fullmatch(r"[!-~]+", address) and not re.search("[@?#]", address)
        if plain and parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts
    raise RoadError("This is not the address of a server. Write it as http://127.0.0.1:5050.")


class OsrmRouter:
    """A ``Router`` that asks the server at ``address``, whose own profile decides where vehicles may go."""

    def __init__(self, address: str) -> None:
        self._address = parse_address(address)
        self._block = _USUAL_TABLE_SIZE
        # A request takes a connection out, so that an abandoned one blocks no other.
        self._idle: list[http.client.HTTPConnection] = []
        weakref.finalize(self, _close_all, self._idle)

    def table(self, places: Array, pulse: Pulse = quiet) -> Table:
        size = len(places)
        table = Table(np.full((size, size), np.inf), np.full((size, size), np.inf), np.zeros(size))
        while not self._fill(table, places, pulse):
            pass
        table.gaps_m[table.gaps_m > FARTHEST_ROAD_M] = np.inf  # the server snaps from any distance
        lost = np.isinf(table.gaps_m)
        no_way = np.isinf(table.km) | np.isinf(table.minutes) | lost | lost[:, None]
        table.km[no_way] = table.minutes[no_way] = np.inf
        return table

    def drives(self, places: Array, pairs: Sequence[tuple[int, int]], pulse: Pulse = quiet) -> list[Drive | None]:
        """The course between each pair of rows of ``places``; None where there is no way.

        Pairs that follow on from each other, as the legs of a trip, are asked for in one request.
        """
        return [drive for trip in _trips(pairs) for drive in self._legs(places[trip], pulse)]

    def _legs(self, waypoints: Array, pulse: Pulse) -> list[Drive | None]:
        """If the server finds no way through them all, or finds them too many, it is asked for each half."""
        # A vehicle may turn round at a stop, as it may in the table.
        options = "overview=false&geometries=geojson&steps=true&continue_straight=false"
        answer = self._ask("route", waypoints, options, _Routes, pulse, ("NoRoute", "NoSegment", "TooBig"))
        if answer.routes and len(answer.routes[0].legs) == len(waypoints) - 1:
            return [_drive(leg) for leg in answer.routes[0].legs]
        if len(waypoints) == 2:
            return [None]
        middle = len(waypoints) // 2
        return self._legs(waypoints[: middle + 1], pulse) + self._legs(waypoints[middle:], pulse)

    def _fill(self, table: Table, places: Array, pulse: Pulse) -> bool:
        """Ask for the table in blocks. Returns False to start again, with smaller blocks or fewer places."""
        wanted = np.flatnonzero(np.isfinite(table.gaps_m))
        blocks = [wanted[first : first + self._block] for first in range(0, len(wanted), self._block)]
        for done, (rows, columns) in enumerate(product(blocks, blocks)):
            pulse(f"Asking the server: {done / len(blocks) ** 2:.0%}")
            answer = self._ask_table(places[rows], places[columns], pulse)
            if answer.code == "TooBig" and len(blocks[0]) > 1:
                self._block = len(blocks[0]) // 2
                return False
            if answer.code == "NoSegment":
                each = np.union1d(rows, columns)[:, None]
                if lost := [
                    one for one in each if self._ask_table(places[one], places[one], pulse).code == "NoSegment"
                ]:
                    table.gaps_m[np.concatenate(lost)] = np.inf
                    return False
            if answer.code == "Ok":
                shape, at = (len(rows), len(columns)), np.ix_(rows, columns)
                table.km[at] = _figures(answer.distances, shape) / 1000
                table.minutes[at] = _figures(answer.durations, shape) / 60
                if len(answer.sources) == len(rows):
                    table.gaps_m[rows] = [source.distance for source in answer.sources]
            elif answer.code != "NoTable":
                raise _refusal(answer)
        return True

    def _ask_table(self, sources: Array, destinations: Array, pulse: Pulse) -> _Table:
        options, places = "annotations=duration,distance", sources
        if len(sources) == 1 or not np.array_equal(sources, destinations):  # a request needs two coordinates
            places = np.concatenate([sources, destinations])
            numbers = list(map(str, range(len(places))))
            options += f"&sources={';'.join(numbers[: len(sources)])}&destinations={';'.join(numbers[len(sources) :])}"
        return self._ask("table", places, options, _Table, pulse, ("TooBig", "NoSegment", "NoTable"))

    def _ask(self, service: str, places: Array, options: str, shape: type[A], pulse: Pulse, known: Sequence[str]) -> A:
        coordinates = ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in places.tolist())
        target = f"{self._address.path.rstrip('/')}/{service}/v1/driving/{coordinates}?{options}"
        reply: Future[tuple[int, bytes]] = Future()
        # In a thread that can be left behind, so that stopping does not wait for a silent server.
        threading.Thread(target=self._get, args=(target, reply), daemon=True).start()
        for _ in range(round(TIMEOUT_SECONDS / 0.05)):
            if wait([reply], 0.05).done:
                break
            pulse("Waiting for the server")
        else:
            raise RoadError(f"The server did not answer within {TIMEOUT_SECONDS:g} seconds.")
        status, body = reply.result()
        try:
            answer = shape("TooBig") if status == _URI_TOO_LONG else msgspec.json.decode(body, type=shape)
        except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
            raise RoadError(f"The answer (HTTP status {status}) is not that of an OSRM server.") from error
        if answer.code not in ("Ok", *known):
            raise _refusal(answer)
        return answer

    def _get(self, target: str, reply: Future[tuple[int, bytes]]) -> None:
        kind = http.client.HTTPSConnection if self._address.scheme == "https" else http.client.HTTPConnection
        try:
            with contextlib.suppress(IndexError, ConnectionError, ssl.SSLEOFError):  # none, or one that was hung up
                return reply.set_result(self._exchange(self._idle.pop(), target))
            reply.set_result(self._exchange(kind(self._address.netloc, timeout=2 * TIMEOUT_SECONDS), target))
        except (OSError, ValueError, http.client.HTTPException) as error:
            cause = getattr(error, "strerror", None) or "it broke off, or does not speak HTTP"
            reply.set_exception(RoadError(f"The server cannot be reached: {cause}. Is it running?"))

    def _exchange(self, connection: http.client.HTTPConnection, target: str) -> tuple[int, bytes]:
        """The status and the body. The connection is kept for the next request, if the answer was read to its end."""
        with contextlib.ExitStack() as unless_kept:
            unless_kept.callback(connection.close)
            connection.request("GET", target, headers={"User-Agent": "Kunang", "Connection": "keep-alive"})
            response = connection.getresponse()
            body = response.read(_LARGEST_ANSWER)
            if response.isclosed() and not response.will_close:
                unless_kept.pop_all()
                self._idle.append(connection)
            return response.status, body


def _close_all(connections: list[http.client.HTTPConnection]) -> None:
    for connection in connections:
        connection.close()


def _trips(pairs: Sequence[tuple[int, int]]) -> Iterator[list[int]]:
    """The places of each run of pairs that follow on from each other. A run ends where it began, if not before."""
    trip: list[int] = []
    for origin, destination in pairs:
        if trip and (origin != trip[-1] or origin == trip[0] or len(trip) == _MOST_WAYPOINTS):
            yield trip
            trip = []
        trip += [destination] if trip else [origin, destination]
    if trip:
        yield trip


def _drive(leg: _Leg) -> Drive | None:
    line = np.array([point[::-1] for step in leg.steps for point in step.geometry.coordinates])
    if not len(line):
        return None
    streets = [(step.name or step.ref, step.distance) for step in leg.steps]
    return Drive(line[np.append(True, np.diff(line, axis=0).any(axis=1))], streets)


def _figures(rows: list[list[float | None]], shape: tuple[int, int]) -> Array:
    if len(rows) != shape[0] or any(len(row) != shape[1] for row in rows):
        raise RoadError("The server's table lacks distances or times. It needs OSRM 5.20 or later.")
    return np.nan_to_num(np.array(rows, np.float64), nan=np.inf).clip(0)


def _refusal(answer: _Answer) -> RoadError:
    words = ": ".join(filter(None, (answer.code, answer.message)))[:200]
    return RoadError(f"The server refused the request ({''.join(filter(str.isprintable, words))}).")

"""A stand-in for an OSRM server on the loopback address, after its HTTP documentation."""

import json
import math
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

from tests.roads.maps import ORIGIN


class StandIn(ThreadingHTTPServer):
    """Its roads run east and then north, at 36 km/h. Going west is 100 m longer. South of the origin is an island."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.asked = []
        self.connections = 0
        self.hangs_up = False  # after each answer, without saying so
        self.max_table_size = 100
        self.canned = None  # a status and a body for every request
        self.no_segment = False  # for a place far off, rather than snapping it
        self.is_silent = False
        self.closing = threading.Event()

    def answer(self, target):
        parts = urlsplit(target)
        *_, service, version, _profile, coordinates = parts.path.split("/")
        options = {key: value for key, (value,) in parse_qs(parts.query).items()}
        points = [[float(number) for number in pair.split(",")] for pair in coordinates.split(";")]
        spots = [[1000 * km for km in ORIGIN.flat((latitude, longitude))] for longitude, latitude in points]
        gaps = [max(math.hypot(*spot) - 50_000, 0) for spot in spots]
        if version != "v1" or len(points) < 2:
            return {"code": "InvalidOptions", "message": "Too few coordinates."}
        if self.no_segment and any(gaps):
            return {"code": "NoSegment", "message": "Not near a road."}
        if service == "route":
            if any(metres(*leg) is None for leg in pairwise(spots)):
                return {"code": "NoRoute"}
            return {"code": "Ok", "routes": [{"legs": list(map(_leg, pairwise(points), pairwise(spots)))}]}
        rows, columns = (
            list(map(int, options[key].split(";"))) if key in options else range(len(spots))
            for key in ("sources", "destinations")
        )
        if len(rows) * len(columns) > self.max_table_size**2:
            return {"code": "TooBig", "message": "Over the limit."}
        lengths = [[metres(spots[row], spots[column]) for column in columns] for row in rows]
        answer = {"code": "Ok", "sources": [{"distance": gaps[row]} for row in rows]}
        answer["durations"] = [[each and each / 10 for each in row] for row in lengths]
        return answer | ({"distances": lengths} if "distance" in options.get("annotations", "") else {})


def _leg(points, spots):
    corner = [points[1][0], points[0][1]]
    steps = zip(("Across", "Up"), *spots, ([points[0], corner], [corner, points[1]]), strict=True)
    return {
        "steps": [{"name": n, "distance": abs(a - b), "geometry": {"coordinates": line}} for n, a, b, line in steps]
    }


def metres(a, b):
    if (a[1] < -500) != (b[1] < -500):
        return None
    return abs(a[0] - b[0]) + abs(a[1] - b[1]) + 100 * (b[0] < a[0] - 1)


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def setup(self):
        super().setup()
        self.server.connections += 1

    def do_GET(self):
        self.server.asked.append(self.path)
        if self.server.is_silent:
            self.server.closing.wait()
            return
        answer = self.server.answer(self.path)
        status, body = self.server.canned or (200 if answer["code"] == "Ok" else 400, json.dumps(answer))
        self.send_response(status)
        if status == 302:
            self.send_header("Location", f"{self.server.address}/elsewhere")
        self.send_header("Content-Length", str(len(body.encode())))
        self.close_connection = self.server.hangs_up
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@contextmanager
def running():
    with StandIn() as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
            thread.join()

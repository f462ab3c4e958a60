"""A plan's routes as GPX 1.1, for navigation devices, and as GeoJSON (RFC 7946), for mapping programs.

Positions are WGS 84 degrees, and GeoJSON has the longitude first. Both are UTF-8. A plan in which no place has a
position raises InputError.
"""

import json
import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from app.records import display
from app.records.faults import InputError
from app.records.papers.links import positions_of
from app.records.positions import CREDIT, Position
from app.records.results.plan import Plan, Trip

_NOT_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def gpx(plan: Plan) -> bytes:
    """A waypoint for each place, and for each trip a route through its stops and, on a plan with roads, a track."""
    positions = _positions(plan)
    root = ElementTree.Element("gpx", version="1.1", creator="Kunang", xmlns="http://www.topografix.com/GPX/1/1")
    about = _element(root, "metadata", name=f"Deliveries {plan.date}")
    if plan.roads:
        _element(about, "copyright", {"author": CREDIT[2:]}, license="https://www.openstreetmap.org/copyright")
    for name in dict.fromkeys(name for trip in plan.trips for name in trip.places if name in positions):
        _element(root, "wpt", _at(positions[name]), name=name)
    for trip in plan.trips:
        route = _element(root, "rte", name=trip.label)
        times = [trip.departs, *(stop.arrives for stop in trip.stops), trip.ends]
        for name, time in zip(trip.places, times, strict=False):
            if name in positions:
                _element(route, "rtept", _at(positions[name]), name=name, desc=display.clock(time))
    for trip in plan.trips if plan.roads else ():
        segment = _element(_element(root, "trk", name=trip.label), "trkseg")
        for position in _line(trip, positions):
            _element(segment, "trkpt", _at(position))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def geojson(plan: Plan) -> bytes:
    """A line for each trip, and a point for each depot and stop."""
    features = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}
        for kind, coordinates, properties in _features(plan, _positions(plan))
    ]
    credit = {"attribution": CREDIT} if plan.roads else {}
    return json.dumps({"type": "FeatureCollection", **credit, "features": features}, ensure_ascii=False).encode()


def _features(plan: Plan, positions: dict[str, Position]) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    for trip in plan.trips:
        if len(line := [position[::-1] for position in _line(trip, positions)]) > 1:
            facts = {"name": trip.label, "vehicle": trip.vehicle, "distance_km": round(trip.km, 3)}
            yield "LineString", line, {"kind": "trip", **facts}
    for name in dict.fromkeys(trip.depot for trip in plan.trips if trip.depot in positions):
        yield "Point", positions[name][::-1], {"kind": "depot", "name": name}
    for trip in plan.trips:
        for number, stop in enumerate(trip.stops, 1):
            if stop.store in positions:
                facts = {"name": stop.store, "trip": trip.label, "stop": number, "arrives": display.clock(stop.arrives)}
                yield "Point", positions[stop.store][::-1], {"kind": "stop", **facts}


def _positions(plan: Plan) -> dict[str, Position]:
    if not (positions := positions_of(plan)):
        raise InputError("The routes cannot be exported: no place of this plan has a latitude and a longitude.")
    return positions


def _line(trip: Trip, positions: dict[str, Position]) -> list[Position]:
    """Along the roads where they are known, and otherwise straight from place to place."""
    line: list[Position] = []
    for leg, ends in enumerate(zip(trip.places, trip.places[1:], strict=False)):
        course = trip.course(leg).line or [positions[name] for name in ends if name in positions]
        line += course[bool(line and course and course[0] == line[-1]) :]
    return line


def _at(position: Position) -> dict[str, str]:
    return {"lat": f"{position[0]:.6f}", "lon": f"{position[1]:.6f}"}


def _element(
    parent: ElementTree.Element, tag: str, attributes: dict[str, str] | None = None, **texts: str
) -> ElementTree.Element:
    element = ElementTree.SubElement(parent, tag, attributes or {})
    for child, text in texts.items():
        ElementTree.SubElement(element, child).text = _NOT_IN_XML.sub("", text)
    return element

"""The router protocol, its results and shared array helpers. Positions are latitude and longitude, in degrees."""

import os
import uuid
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from solvers.arrays import Array

Pulse = Callable[[str], None]  # is told now and then what is going on, and may raise to end it

EARTH_RADIUS_M = 6_371_008.8
FARTHEST_ROAD_M = 2000.0  # a place with no road nearer than this is off the map

NOT_AN_EXTRACT = "This is not an OpenStreetMap extract. Choose a file whose name ends in .osm.pbf."
HISTORY = "This file holds the map's history. Choose an ordinary extract."
DAMAGED = "This extract is cut off or damaged ({cause}). Download it again."


class RoadError(Exception):
    """An extract or a server that cannot be used. The message says why."""


class Size(NamedTuple):
    """What decides where a vehicle may go. Zero passes every limit."""

    height_m: float = 0.0
    weight_t: float = 0.0
    width_m: float = 0.0


class Table(NamedTuple):
    """The fastest routes from each place to each. Infinite where there is no way."""

    km: Array
    minutes: Array
    gaps_m: Array  # from each place to its road; infinite if it is off the map


class Drive(NamedTuple):
    """The course of one route."""

    line: Array  # positions
    streets: Sequence[tuple[str, float]]  # each stretch's name, perhaps blank, and metres


class Router(Protocol):
    """The roads as one vehicle may use them."""

    def table(self, places: Array, pulse: Pulse) -> Table: ...

    def drives(self, places: Array, pairs: Sequence[tuple[int, int]], pulse: Pulse) -> list[Drive | None]: ...


def quiet(_: str) -> None:
    """A pulse that nobody listens to."""


def to_ecef(positions: Array) -> Array:
    """Earth-centred (ECEF) coordinates on a sphere, in metres, in which the poles and date line are not special."""
    latitude, longitude = np.radians(positions).T
    across = EARTH_RADIUS_M * np.cos(latitude)
    return np.stack([across * np.cos(longitude), across * np.sin(longitude), EARTH_RADIUS_M * np.sin(latitude)], -1)


def ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """All the numbers of many ranges, and before them the range that each is from."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + np.repeat(starts - (np.cumsum(counts) - counts), counts)


def save_arrays(path: Path, arrays: Any) -> None:
    """Write the fields of the dataclass ``arrays`` to a file that appears whole or not at all."""
    draft = path.with_name(f"{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as file:
            np.savez(file, **{field.name: getattr(arrays, field.name) for field in fields(arrays)})
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)

"""Distances and driving times between places, worked out when asked for: a full table would be too large to keep."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Floats, Ints

Rounding = Literal["round", "dimacs", "exact", "floor", "ceil"]

EARTH_RADIUS_KM = 6371.0088


def rounded(values: ArrayLike, rounding: Rounding | None) -> Floats:
    """Round as the benchmark collections do: to whole numbers, down to tenths, or to thousandths."""
    numbers = np.asarray(values, np.float64)
    match rounding:
        case "round":
            return np.round(numbers)
        case "dimacs":
            return np.trunc(10 * numbers) / 10
        case "exact":
            return np.round(1000 * numbers) / 1000
        case "floor":
            return np.floor(numbers)
        case "ceil":
            return np.ceil(numbers)
    return numbers


@dataclass(frozen=True, kw_only=True, eq=False)
class Network:
    """The legs between ``size`` places, numbered from 0, in km and minutes.

    A leg comes from ``known``, else from the great circle between ``degrees`` times ``detour_factor``, else from the
    straight line on ``grid``. With none of these it cannot be driven. ``rounding`` applies to the last two. A leg with
    no minutes of its own is driven at ``speed_kmh``, and ``time_factor`` multiplies every driving time.
    """

    size: int
    known: Floats = field(default_factory=lambda: np.empty((0, 4)))  # rows of from, to, km, minutes or NaN; one way
    degrees: Floats | None = None  # latitude and longitude of each place, NaN where it has none
    grid: Floats | None = None  # km east and north, likewise
    detour_factor: float = 1.0  # on the great circle
    speed_kmh: float = 60.0  # where a leg has no minutes
    time_factor: float = 1.0  # on every driving time
    rounding: Rounding | None = None  # of distances from positions

    def legs(self, origins: ArrayLike, destinations: ArrayLike) -> tuple[Floats, Floats]:
        """The km and minutes from each origin to each destination, broadcast. Infinite where there is no way."""
        a, b = np.asarray(origins, np.int64), np.asarray(destinations, np.int64)
        km = rounded(self._from_positions(a, b), self.rounding)
        minutes = km * (60 / self.speed_kmh)
        if len(self.known):
            keys, known_km, known_minutes = self._known_by_key
            wanted = a * self.size + b
            at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
            found = keys[at] == wanted
            km, minutes = np.where(found, known_km[at], km), np.where(found, known_minutes[at], minutes)
        same = a == b
        return np.where(same, 0.0, km), np.where(same, 0.0, minutes * self.time_factor)

    def longest(self) -> tuple[float, float]:
        """Upper bounds on the km and the minutes of any leg that can be driven."""
        km = 1.0
        for points, factor in ((self.grid, 1.0), (self._on_sphere, EARTH_RADIUS_KM * self.detour_factor * np.pi / 2)):
            if points is not None and not np.isnan(points).all():
                km = max(km, 1 + factor * float(np.linalg.norm(np.nanmax(points, 0) - np.nanmin(points, 0))))
        _, known_km, known_minutes = self._known_by_key
        minutes = float(known_minutes.max(initial=km * 60 / self.speed_kmh))
        return float(known_km.max(initial=km)), self.time_factor * minutes

    @cached_property
    def is_symmetric(self) -> bool:
        a, b = self.known[:, 0], self.known[:, 1]
        return bool(np.array_equal(self.legs(a, b), self.legs(b, a)))

    @cached_property
    def is_complete(self) -> bool:
        """Whether every leg is sure to be drivable."""
        placed = any(points is not None and not np.isnan(points).any() for points in (self.degrees, self.grid))
        return placed or int((self.known[:, 0] != self.known[:, 1]).sum()) == self.size * (self.size - 1)

    @property
    def minutes_are_km(self) -> bool:
        return self.speed_kmh == 60 and self.time_factor == 1 and bool(np.isnan(self.known[:, 3]).all())

    def _from_positions(self, a: Ints, b: Ints) -> Floats:
        km = np.broadcast_to(np.inf, np.broadcast_shapes(a.shape, b.shape))
        if self.grid is not None:
            straight = _straight(self.grid, a, b)
            km = np.where(np.isnan(straight), km, straight)
        if self._on_sphere is not None:
            half_chord = np.minimum(_straight(self._on_sphere, a, b) / 2, 1)
            km = np.where(np.isnan(half_chord), km, np.arcsin(half_chord) * (2 * EARTH_RADIUS_KM * self.detour_factor))
        return km

    @cached_property
    def _on_sphere(self) -> Floats | None:
        if self.degrees is None:
            return None
        latitude, longitude = np.radians(self.degrees).T
        across = np.cos(latitude)
        return np.stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)], axis=1)

    @cached_property
    def _known_by_key(self) -> tuple[Ints, Floats, Floats]:
        keys = (self.known[:, 0] * self.size + self.known[:, 1]).astype(np.int64)
        order = np.argsort(keys, kind="stable")
        km, minutes = self.known[order, 2], self.known[order, 3]
        return keys[order], km, np.where(np.isnan(minutes), km * (60 / self.speed_kmh), minutes)


def _straight(points: Floats, a: Ints, b: Ints) -> Floats:
    return np.asarray(np.sqrt(sum((axis[a] - axis[b]) ** 2 for axis in points.T)))

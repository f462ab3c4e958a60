"""A routing network with full matrices of km and minutes, whose legs are typed, else by road, else from positions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Floats
from solvers.routing.network import Network


@dataclass(frozen=True, kw_only=True, eq=False)
class RoadNetwork(Network):
    """Holds every leg in full tables. ``known`` is still the typed legs."""

    km: Floats
    minutes: Floats

    def legs(self, origins: ArrayLike, destinations: ArrayLike) -> tuple[Floats, Floats]:
        a, b = np.asarray(origins, np.int64), np.asarray(destinations, np.int64)
        return self.km[a, b], self.minutes[a, b] * self.time_factor

    def longest(self) -> tuple[float, float]:
        km, minutes = (float(each.max(initial=1, where=np.isfinite(each))) for each in (self.km, self.minutes))
        return km, minutes * self.time_factor

    @cached_property
    def is_symmetric(self) -> bool:
        return np.array_equal(self.km, self.km.T) and np.array_equal(self.minutes, self.minutes.T)

    @cached_property
    def is_complete(self) -> bool:
        return bool(np.isfinite(self.km).all())

    @property
    def minutes_are_km(self) -> bool:
        return False

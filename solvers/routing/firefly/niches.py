"""Fireflies that try other fleets than the best plan's: with one vehicle more or fewer of one kind.

Annealing settles early on how many large vehicles to use, as a change pays only once many stops have moved. In a niche
the change is forced and held, while the stops find their places.
"""

from collections.abc import Iterator

import numpy as np

from solvers.routing.firefly.construction import new_firefly, squeezed
from solvers.routing.firefly.fireflies import Firefly, Niche
from solvers.routing.kernel_data import routes_of, without
from solvers.routing.kernels.layout import WALL
from solvers.routing.search import Search
from solvers.routing.search_state import Solution


class Niches:
    """Remembers how often each has been tried."""

    def __init__(self, search: Search, random: np.random.Generator) -> None:
        self.search, self.random = search, random
        day = search.day
        self._sizes = np.minimum(day.capacity, day.demand.sum(axis=0)) @ day.load_scale
        self._tries: dict[tuple[int, int], int] = {}  # by kind and number of vehicles

    def near(self, plan: Solution) -> Iterator[Firefly]:
        """Fireflies from a plan that serves every stop. Changes of large vehicles come first, until they are tried."""
        day = self.search.day
        used = np.bincount(-1 - plan.tour[plan.tour < 0], minlength=len(self._sizes)).tolist()
        changes = [
            (kind, number)
            for kind, count in enumerate(day.vehicle_types["count"].tolist())
            for number in (used[kind] + 1, used[kind] - 1)
            if 0 <= number <= count and self._sizes[kind] > self._sizes.min()
        ]
        for kind, number in sorted(changes, key=lambda each: -self._sizes[each[0]] / 2 ** self._tries.get(each, 0)):
            self._tries[kind, number] = self._tries.get((kind, number), 0) + 1
            niche = Niche(day.vehicle_types["count"].copy(), np.zeros(len(used)))
            niche.fleet[kind] = number
            alone = day.alone[self.search.stops, kind]
            niche.subsidy[kind] = alone[alone < WALL].max(initial=0.0)
            firefly = new_firefly(self.search, plan) if number > used[kind] else self._with_fewer(plan, kind, niche)
            if firefly:
                firefly.niche = niche
                yield firefly

    def _with_fewer(self, plan: Solution, kind: int, niche: Niche) -> Firefly | None:
        day, routes = self.search.day, [route for route in routes_of(plan.tour) if route[0] == -1 - kind]
        nodes = routes[self.random.integers(len(routes))][1:]
        tour = without(day, plan.tour, nodes[nodes < len(day.neighbours)].astype(np.int64))
        return squeezed(self.search, plan._replace(tour=tour), niche.fleet)

"""One thread's arrays, and the Python side of the kernels that work on them."""

from typing import NamedTuple

import numpy as np

from solvers.chance import new_chance
from solvers.routing.kernels.flight import fly
from solvers.routing.kernels.layout import HARD, ROUTE, STATE, STYLE, TIMING, UNPLANNED, WALL, Array, Day, Routes, Work
from solvers.routing.kernels.recreate import recreate
from solvers.routing.kernels.tours import load_tour, settle, write_tour
from solvers.routing.packing import Tour

# Room for routes, as slots times positions. Only a day with thousands of both vehicles and stops is held to it.
_MOST_POSITIONS = 1_000_000
_LONG_ROUTE = 200

Weights = tuple[float, float, float]  # the charges for overload, lateness and excess distance
HARD_LIMITS = (HARD, HARD, HARD)
NO_STOPS = np.zeros(0, np.int64)
NO_TOUR = np.zeros(0, np.int32)


class Outcome(NamedTuple):
    """A valid plan. Of two, the one that sorts first is better."""

    missing: tuple[int, ...]  # unplanned stops of each priority, highest first
    worth: float
    tour: Tour

    def beats(self, other: "Outcome | None") -> bool:
        return other is None or (self.missing, self.worth + 1e-9) < (other.missing, other.worth)


class Workspace:
    """Holds one plan, or part of one, at a time."""

    def __init__(self, day: Day, seed: int, stream: int = 0) -> None:
        self.day = day
        rules, nodes = day.rules, len(day.demand)
        slots, width = _room(day)

        def routes() -> Routes:
            info = np.zeros(slots, ROUTE)
            info["kind"] = -1
            return Routes(
                info=info,
                nodes=np.zeros((slots, width), np.uint16),
                legs=np.zeros((slots, width), np.int32),
                load=np.zeros((slots, width if rules["reloads"] else 1, day.demand.shape[1])),
                timing=np.zeros((slots, width if rules["timed"] else 0), TIMING),
            )

        self.work = Work(
            state=np.zeros((), STATE),
            style=np.zeros((), STYLE),
            chance=new_chance(seed, stream),
            now=routes(),
            kept=routes(),
            best=np.zeros((slots, width), np.int32),
            route_of=np.zeros(nodes, np.int32),
            spare=day.kinds["count"].copy(),
            members=np.zeros(nodes, np.uint16),
            touched=np.zeros(slots, np.uint16),
            changed=np.zeros(slots, np.uint16),
            marks=np.zeros((3, slots), np.int64),
            removed=np.zeros(nodes, np.uint16),
            missing=np.zeros(rules["levels"], np.int64),
            buffer=np.zeros(slots + 2 * width + nodes, np.uint16),
            guide=np.zeros((3, nodes), np.int32),
        )
        self.state = self.work.state
        self._written = np.zeros(2 * nodes, np.int32)

    def load(self, tour: Tour, weights: Weights, unplanned: Array = NO_STOPS, fleet: Array | None = None) -> None:
        """Take up a plan, with the stops that it leaves out and the vehicles that it may use (by default, all)."""
        state, work = self.state, self.work
        state["load_weight"], state["late_weight"], state["far_weight"] = weights
        state["hard"] = weights == HARD_LIMITS
        work.spare[:] = self.day.kinds["count"] if fleet is None else fleet
        load_tour(self.day, work, tour)
        first = int(state["members"])
        work.members[first : first + len(unplanned)] = unplanned
        work.route_of[unplanned] = UNPLANNED
        state["members"] += len(unplanned)

    def insert(self, stops: Array) -> bool:
        """Put unplanned stops, in this order, at their cheapest places. Unless limits are hard, all must find one."""
        self.work.removed[: len(stops)] = stops
        self.state["removed"], self.state["wide"] = len(stops), True
        whole = recreate(self.day, self.work, 1e200)
        settle(self.day, self.work)
        return whole

    def fly(self, steps: int, temperature: float) -> None:
        fly(self.day, self.work, steps, temperature)

    @property
    def weights(self) -> Weights:
        return float(self.state["load_weight"]), float(self.state["late_weight"]), float(self.state["far_weight"])

    @property
    def routes(self) -> Array:
        """The ROUTE record of each route in the present plan."""
        info = self.work.kept.info[: self.state["slots"]]
        return info[info["size"] > 0]

    def unplanned(self) -> Array:
        members = self.work.members[: self.state["members"]]
        return members[self.work.route_of[members] == UNPLANNED].astype(np.int64)

    def tour(self, best: bool = False) -> Tour:
        return self._written[: write_tour(self.work, best, self._written)].copy()

    def best(self) -> Outcome | None:
        """The best valid plan since loading, if there was one."""
        if self.state["best_worth"] >= WALL:
            return None
        missing = np.bincount(self.day.level[self.unplanned()].astype(np.int64), minlength=len(self.work.missing))
        return Outcome(tuple(missing.tolist()), float(self.state["best_worth"]), self.tour(best=True))


def _room(day: Day) -> tuple[int, int]:
    """How many routes a plan can have, and how many positions each needs."""
    rules, stops = day.rules, len(day.neighbours)
    on_trip = np.full(len(day.kinds), stops)
    for dimension in range(rules["dimensions"]):
        smallest_first = np.cumsum(np.sort(day.demand[:stops, dimension]))
        on_trip = np.minimum(on_trip, np.searchsorted(smallest_first, day.capacity[:, dimension], "right"))
    trips = day.kinds["max_trips"]
    width = int(np.max(np.minimum((on_trip + 2) * trips, stops) + trips)) + 4
    slots = min(int(day.kinds["count"].sum()), stops)
    most = _MOST_POSITIONS if rules["timed"] or rules["reloads"] else 10 * _MOST_POSITIONS
    width = min(width, max(most // slots, _LONG_ROUTE))
    return min(slots, max(most // width, 1)), width

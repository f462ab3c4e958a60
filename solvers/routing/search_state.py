"""One thread's arrays, and the Python side of the kernels that work on them. Costs are in typical legs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.arrays import Array, Ints
from solvers.rng import new_rng
from solvers.routing.encoding.divisions import make_whole, whole_shares
from solvers.routing.encoding.fleet import RATES
from solvers.routing.kernel_data import Tour
from solvers.routing.kernels import layout
from solvers.routing.kernels.flight import fly
from solvers.routing.kernels.layout import BEST, HARD, KEPT, UNPLANNED, WALL, Guides, ProblemData, Routes, Work
from solvers.routing.kernels.tours import load_tour, settle, write_tour
from solvers.routing.rules import PENALTY_COUNT
from solvers.routing.sisr_params import params_for

# Room for routes, as slots times positions. Only a day with thousands of both vehicles and stops is held to it.
_MOST_POSITIONS = 1_000_000
_LONG_ROUTE = 200
MOST_GUIDES = 1000
_SIGHTED = 20_000  # nodes in one flight
_LABELS = 12  # ways through a route's windows, kept at each stop

HARD_LIMITS = np.full(
    (1, PENALTY_COUNT), HARD
)  # in place of weights: no limit may be broken, and stops may be left out
NO_STOPS = np.zeros(0, np.int64)
NO_TOUR = np.zeros(0, np.int32)
NO_GUIDES = Guides(np.zeros((0, 0), np.int32), np.zeros((0, 0, 0), np.int32), np.zeros(0))


class Solution(NamedTuple):
    """A valid plan. Of two, the one that sorts first is better."""

    missing: tuple[int, ...]  # unplanned stops of each priority, highest first
    objective: float
    tour: Tour
    shares: Ints  # see Work.shares

    def beats(self, other: "Solution | None") -> bool:
        return other is None or (self.missing, self.objective + 1e-9) < (other.missing, other.objective)


class SearchState:
    """Holds one plan, or part of one, at a time."""

    def __init__(self, day: ProblemData, seed: int) -> None:
        self._true_types = day.vehicle_types
        self._bias: Array | None = None
        day = replace(day, vehicle_types=day.vehicle_types.copy())
        if day.rules["splits"]:  # the kernels write each part's figures into these
            day = replace(day, demand=day.demand.copy(), hours=day.hours.copy(), alone=day.alone.copy())
        self.day, self._whole = day, whole_shares(day)
        rules, nodes = day.rules, len(day.demand)
        slots, width = _room(day)

        events = 2 * width + 4 if rules["intricate"] else 0
        scratch = {
            "events": np.zeros(events, layout.EVENT),
            "labels": np.zeros((2, events, _LABELS, 4)),
            "counts": np.zeros((2, events), np.int64),
            "crowded": np.zeros(1, np.bool_),
        }

        def routes(slots: int) -> Routes:
            info = np.zeros(slots, layout.ROUTE)
            info["kind"] = -1
            return Routes(
                info=info,
                nodes=np.zeros((slots, width), np.uint16),
                legs=np.zeros((slots, width), np.int32),
                drives=np.zeros((slots, width if rules["timed"] else 0), np.int32),
                load=np.zeros((slots, width if rules["reloads"] else 1, day.demand.shape[1])),
                timing=np.zeros((slots, width if rules["timed"] else 0), layout.TIMING),
                **scratch,
            )

        self.work = Work(
            state=np.zeros((), layout.STATE),
            params=params_for(day),
            rng=new_rng(seed),
            now=routes(slots),
            kept=routes(slots),
            best=np.zeros((slots, width), np.int32),
            route_of=np.zeros(nodes, np.int32),
            spare=day.vehicle_types["count"].copy(),
            members=np.zeros(nodes, np.uint16),
            touched=np.zeros(slots, np.uint16),
            changed=np.zeros(slots, np.uint16),
            marks=np.zeros((3, slots), np.int64),
            removed=np.zeros(nodes, np.uint16),
            missing=np.zeros(rules["levels"], np.int64),
            buffer=np.zeros(slots + 2 * width + nodes, np.uint16),
            guesses=np.zeros(width),
            focus=np.zeros(2 * nodes, np.uint16),
            pull=np.zeros(MOST_GUIDES),
            sighted=np.zeros(_SIGHTED, np.int32),
            sighted_costs=np.zeros((_SIGHTED, 2)),
            trial=routes(1),
            shares=np.tile(self._whole, (3, 1)),
            waiting=np.zeros(day.parts["lines"].max(), np.int64),
            offers=np.zeros((nodes + slots + len(day.vehicle_types)) * rules["splits"], layout.OFFER),
        )
        self.state = self.work.state
        self.state["room"] = slots
        self._written = np.zeros(2 * nodes, np.int32)

    def clear(self) -> None:
        """Forget the last plan, and how many slots it used: what is drawn at random depends on that number."""
        self.load(NO_TOUR, HARD_LIMITS)
        self.state["slots"] = 0

    def bias(self, factors: Array | None) -> None:
        """From the next ``load`` on, the kernels take each kind of vehicle to cost this multiple of what it does."""
        for name in RATES if factors is not self._bias else ():
            self.day.vehicle_types[name] = self._true_types[name] * (1 if factors is None else factors)
        self._bias = factors

    def load(
        self,
        tour: Tour,
        weights: Array,
        unplanned: Array = NO_STOPS,
        fleet: Array | None = None,
        shares: Ints | None = None,
    ) -> None:
        """Take up a plan, with the stops that it leaves out and the vehicles that it may use (by default, all).

        ``weights`` are [route, penalty], in the order of PENALTIES; the last row is for new routes.
        Without ``shares`` nothing is divided.
        """
        state, work = self.state, self.work
        state["hard"], state["room"] = weights is HARD_LIMITS, len(work.now.info)
        work.spare[:] = self.day.vehicle_types["count"] if fleet is None else fleet
        if len(self._whole):
            work.shares[KEPT] = self._whole if shares is None else shares
            make_whole(self.day, work.shares[KEPT], unplanned)
            work.shares[:] = work.shares[KEPT]
        load_tour(self.day, work, tour, unplanned, weights)

    def insert(self, stops: Array) -> bool:
        """Put unplanned stops, in this order, at their cheapest places. Unless limits are hard, all must find one."""
        self.work.removed[: len(stops)] = stops
        self.state["removed"], self.state["wide"] = len(stops), True
        whole = fly(self.day, self.work, NO_GUIDES, 0, 0.0, 0.0, 1.0)
        settle(self.day, self.work)
        return whole

    def anneal(
        self, steps: int, temperature: float, satisfaction_temperature: float = 0.0, cooling: float = 1.0
    ) -> None:
        """Take that many steps of ruin and recreate, while the temperatures fall by the factor ``cooling``."""
        fly(self.day, self.work, NO_GUIDES, steps, temperature, satisfaction_temperature, cooling)

    def approach(
        self, guides: Guides, pull: Array, steps: int, temperature: float, satisfaction_temperature: float
    ) -> None:
        """Move a valid plan toward the guides, each as often as its ``pull`` says, for about that many steps."""
        self.work.pull[: len(pull)] = np.cumsum(pull)
        fly(self.day, self.work, guides, steps, temperature, satisfaction_temperature, 1.0)

    def sighted(self) -> tuple[Tour, Array]:
        """The routes that ``approach`` met; and for each its objective, and that of the plan that it was in."""
        tour = self.work.sighted[: self.state["sighted"]].copy()
        return tour, self.work.sighted_costs[np.flatnonzero(tour < 0)]

    @property
    def routes(self) -> Array:
        """The ROUTE record of each route in the present plan."""
        info = self.work.kept.info[: self.state["slots"]]
        return np.asarray(info[info["size"] > 0])

    def unplanned(self) -> Array:
        members = self.work.members[: self.state["members"]]
        return np.asarray(members[self.work.route_of[members] == UNPLANNED], np.int64)

    def tour(self, best: bool = False) -> Tour:
        return self._written[: write_tour(self.work, best, self._written)].copy()

    def shares(self, best: bool = False) -> Ints:
        return np.array(self.work.shares[BEST if best else KEPT])

    def best(self) -> Solution | None:
        """The best valid plan since loading, if there was one."""
        if self.state["best_objective"] >= WALL:
            return None
        levels = self.day.level[required(self.day, self.unplanned())]
        missing = np.bincount(levels.astype(np.int64), minlength=len(self.work.missing))
        return Solution(
            tuple(missing.tolist()), float(self.state["best_objective"]), self.tour(True), self.shares(True)
        )


def required(day: ProblemData, stops: Array) -> Array:
    """Those of these stops that no courier takes."""
    return np.asarray(stops[day.courier[stops] >= WALL])


def courier_cost(day: ProblemData, unplanned: Array) -> float:
    prices = day.courier[unplanned]
    return float(prices[prices < WALL].sum())


def guides_of(day: ProblemData, plans: Sequence[Solution]) -> Guides:
    """Plans as the kernels read them. Every depot is numbered as the first."""
    stops = len(day.neighbours)
    tours = np.full((len(plans), max(len(plan.tour) for plan in plans) + 2), -1, np.int32)
    for tour, plan in zip(tours, plans, strict=True):
        tour[: len(plan.tour)] = plan.tour
    nodes = np.where(tours < 0, stops, np.minimum(tours, stops))
    begins = np.maximum.accumulate(np.where(tours < 0, np.arange(tours.shape[1]), 0), axis=1)
    links, guide = np.full((len(plans), 3, stops + 1), -1, np.int32), np.arange(len(plans))[:, None]
    for row, values in ((layout.BEFORE, nodes[:, :-2]), (layout.AFTER, nodes[:, 2:]), (layout.BEGINS, begins[:, 1:-1])):
        links[guide, row, nodes[:, 1:-1]] = values
    return Guides(tours, links, np.array([plan.objective for plan in plans]))


def _room(day: ProblemData) -> tuple[int, int]:
    """How many routes a plan can have, and how many positions each needs."""
    rules, stops = day.rules, len(day.neighbours)
    on_trip = np.full(len(day.vehicle_types), stops)
    for dimension in range(rules["dimensions"]):
        smallest_first = np.cumsum(np.sort(day.demand[:stops, dimension] * (day.parts["count"][:stops] == 1)))
        on_trip = np.minimum(on_trip, np.searchsorted(smallest_first, day.capacity[:, dimension], "right"))
    trips = day.vehicle_types["max_trips"]
    width = int(np.max(np.minimum((on_trip + 2) * trips, stops) + trips)) + 4
    slots = min(int(day.vehicle_types["count"].sum()), stops)
    most = _MOST_POSITIONS if rules["timed"] or rules["reloads"] else 10 * _MOST_POSITIONS
    width = min(width, max(most // slots, _LONG_ROUTE))
    return min(slots, max(most // width, 1)), width

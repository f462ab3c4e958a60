"""Set partitioning over a pool of feasible routes, by HiGHS. Costs are in typical legs.

Each stop is covered once, by a route or its courier, within the fleet. Reduced costs pick at most 1,200 pooled routes
for the integer model. Visits stay divided as they are in the best plan.
"""

from typing import Any, NamedTuple

import numpy as np

from solvers.arrays import Array, Ints
from solvers.linear.programme import Programme
from solvers.routing.firefly.fireflies import Firefly
from solvers.routing.kernel_data import Tour, routes_of
from solvers.routing.kernels.layout import WALL, ProblemData
from solvers.routing.search_state import HARD_LIMITS, NO_TOUR, SearchState, Solution, courier_cost
from solvers.stopping import Clock

_MOST_KEPT = 30_000
_MOST_RELAXED = 3000  # routes in the linear programme, whose prices choose
_WIDTHS = (400, 700, 1200)  # those in the integer one, while time lasts: a narrow one is solved far sooner
# Plain branching finds a partition several times sooner than HiGHS's heuristics, cuts and strong branching do.
_PLAIN_BRANCHING: dict[str, Any] = {
    "mip_max_nodes": 3000,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")},
}


class _Seen(NamedTuple):
    company: float  # the cost of the cheapest plan that had these stops together
    objective: float
    route: Tour


class RoutePool:
    """Keeps the cheapest order of each set of stops on each kind of vehicle."""

    def __init__(self, day: ProblemData, stops: Array) -> None:
        self.day, self.stops = day, stops
        self._seen: dict[int, _Seen] = {}
        # A route's key is the sum of these. Kinds are negative in a tour, and so count from the end.
        self._keys = np.random.default_rng(0).integers(2**63, size=len(day.demand) + len(day.vehicle_types))
        self._keys[len(day.neighbours) : len(day.demand)] = 0
        self._carriers = np.repeat(np.arange(len(day.parts)), day.parts["lines"])
        self._share_keys = np.random.default_rng(1).integers(2**63, size=len(self._carriers))

    def _keys_with(self, shares: Ints) -> Ints:
        """The nodes' keys, which differ with what a stop carries."""
        keys = self._keys.copy()
        np.add.at(keys, self._carriers, shares * self._share_keys)
        return keys

    def gather(self, firefly: Firefly) -> None:
        """Take in its valid routes."""
        tour, routes = firefly.tour, firefly.routes
        bounds = np.append(np.flatnonzero(tour < 0), len(tour))
        keys, ends = np.add.reduceat(self._keys_with(firefly.shares)[tour], bounds[:-1]).tolist(), bounds.tolist()
        company, objectives = float(routes["penalised_cost"].sum()), routes["objective"].tolist()
        company += courier_cost(self.day, firefly.unplanned)
        for index in np.flatnonzero(routes["penalised_cost"] == routes["objective"]).tolist():
            old = self._seen.get(keys[index])
            if old is None or objectives[index] < old.objective - 1e-9:
                route = tour[ends[index] : ends[index + 1]].copy()
                self._seen[keys[index]] = _Seen(min(company, old.company) if old else company, objectives[index], route)
            elif company < old.company:
                self._seen[keys[index]] = _Seen(company, old.objective, old.route)
        if len(self._seen) > _MOST_KEPT:
            self._seen = dict(sorted(self._seen.items(), key=lambda item: item[1].company)[: _MOST_KEPT // 3])

    def recombine(self, best: Solution, clock: Clock, seconds: float) -> Solution:
        """The best plan that the most promising routes make, or ``best`` itself, which must serve every stop."""
        ends, vehicle_types = clock.seconds + seconds, self.day.vehicle_types
        usable = list(self._seen.values())
        if len(best.shares):
            keys = self._keys_with(best.shares)
            usable = [seen for key, seen in self._seen.items() if keys[seen.route].sum() == key]
        promising = sorted(usable, key=lambda seen: seen.company)[:_MOST_RELAXED]
        # Fractions of vehicles make a poor bound where vehicles differ or cost money, so those in use are tried first.
        differ = len(vehicle_types) > 1 or vehicle_types["per_day"].any() or vehicle_types["per_trip"].any()
        for width in _WIDTHS:
            for same_fleet in (True, False) if differ else (False,):
                if clock.seconds < ends and not clock.reason():
                    until = ends - 0.4 * same_fleet * (ends - clock.seconds)
                    best = self._partition(best, promising, width, same_fleet, clock, until)
            if width >= len(promising):
                break
        return best

    def _partition(
        self, best: Solution, others: list[_Seen], width: int, same_fleet: bool, clock: Clock, ends: float
    ) -> Solution:
        """Set partitioning over the plan's own routes, and those of the others that a linear programme favours."""
        search_state, unit = SearchState(self.day, 0), best.objective / len(self.stops) or 1.0
        search_state.load(best.tour, HARD_LIMITS, shares=best.shares)
        stops = np.union1d(self.stops, best.tour[(best.tour >= 0) & (best.tour < len(self.day.neighbours))])
        own = [
            _Seen(0, *pair)
            for pair in zip(search_state.routes["objective"].tolist(), routes_of(best.tour), strict=True)
        ]
        used = np.bincount(search_state.routes["kind"], minlength=len(self.day.vehicle_types))
        fleet = (used, used) if same_fleet else (0 * used, self.day.vehicle_types["count"])
        programme = self._programme(stops, own + others, unit, *fleet)
        relaxed = programme.solve(clock, ends - clock.seconds, relaxed=True, presolve="off")
        gap = best.objective / unit - relaxed.cost
        if not relaxed.is_finished or gap < 1e-7 or clock.reason():
            return best
        extra = relaxed.reduced_costs[len(own) : len(own) + len(others)]
        routes = own + [others[index] for index in np.argsort(extra, kind="stable")[:width] if extra[index] < gap]
        start = dict(enumerate([float(column < len(own)) for column in range(len(routes))] + used.tolist()))
        handed = np.isin(self._optional(stops), best.tour, invert=True)
        start |= dict(enumerate(handed.astype(float).tolist(), len(start)))
        programme = self._programme(stops, routes, unit, *fleet)
        found = programme.solve(clock, ends - clock.seconds, start, **_PLAIN_BRANCHING)
        if found.values is None:
            return best
        chosen = np.flatnonzero(found.values[: len(routes)] > 0.5)
        tour = np.concatenate([NO_TOUR, *(routes[column].route for column in chosen)])
        search_state.load(tour, HARD_LIMITS, np.setdiff1d(self.stops, tour), shares=best.shares)
        plan = search_state.best()
        return plan if plan and plan.beats(best) else best

    def _optional(self, stops: Array) -> Array:
        """Those that a courier may take: they have a price, and are not divided."""
        firsts, parts = np.unique(self.day.parts["first"][stops], return_counts=True)
        return np.asarray(firsts[(parts == 1) & (self.day.courier[firsts] < WALL)])

    def _programme(self, stops: Array, routes: list[_Seen], unit: float, least: Array, most: Array) -> Programme:
        """A column for each route, then for the number of vehicles of each kind, and then for each courier."""
        programme = Programme()
        row_of = {stop: programme.row((), 1, 1) for stop in stops.tolist()}
        row_of |= {-1 - kind: programme.row((), 0, 0) for kind in range(len(most))}
        for seen in routes:
            column = programme.column(cost=seen.objective / unit, whole=True)
            for node in seen.route.tolist():
                if node in row_of:
                    programme.enter(row_of[node], column, 1.0)
        for kind, (low, high) in enumerate(zip(least.tolist(), most.tolist(), strict=True)):
            programme.enter(row_of[-1 - kind], programme.column(high, low=low, whole=True), -1.0)
        for stop in self._optional(stops).tolist():
            programme.enter(row_of[stop], programme.column(cost=self.day.courier[stop] / unit), 1.0)
        return programme

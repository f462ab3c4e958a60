"""Set partitioning over a pool of feasible routes, by HiGHS. Costs are in typical legs.

Each stop is covered once, by a route or its courier, within the fleet. Reduced costs pick at most 2,000 pooled routes
for the integer model. Visits stay divided as they are in the best plan.
"""

from collections.abc import Callable
from functools import partial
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
_WIDTHS = (500, 1000, 2000)  # those in the integer one, while time lasts: a narrow one is solved far sooner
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
        if not len(shares):
            return self._keys
        keys = self._keys.copy()
        np.add.at(keys, self._carriers, shares * self._share_keys)
        return keys

    def gather(self, firefly: Firefly) -> None:
        """Take in its valid routes, and those that it has sighted."""
        routes, keys = firefly.routes, self._keys_with(firefly.shares)
        company = float(routes["penalised_cost"].sum()) + courier_cost(self.day, firefly.unplanned)
        objectives = np.where(routes["penalised_cost"] == routes["objective"], routes["objective"], np.inf)
        self._add(firefly.tour, keys, np.column_stack([objectives, np.full(len(routes), company)]))
        if firefly.sighted and not len(firefly.shares):
            self._add(firefly.sighted[0], keys, firefly.sighted[1])

    def _add(self, tour: Tour, node_keys: Ints, costs: Array) -> None:
        if not len(tour):
            return
        bounds = np.append(np.flatnonzero(tour < 0), len(tour))
        keys, ends = np.add.reduceat(node_keys[tour], bounds[:-1]).tolist(), bounds.tolist()
        for key, begin, end, (objective, company) in zip(keys, ends, ends[1:], costs.tolist(), strict=False):
            old = self._seen.get(key)
            if objective < (old.objective - 1e-9 if old else WALL):
                self._seen[key] = _Seen(
                    min(company, old.company) if old else company, objective, tour[begin:end].copy()
                )
            elif old and company < old.company:
                self._seen[key] = _Seen(company, old.objective, old.route)
        if len(self._seen) > _MOST_KEPT:
            self._seen = dict(sorted(self._seen.items(), key=lambda item: item[1].company)[: _MOST_KEPT // 3])

    def recombination(self, best: Solution, clock: Clock, seconds: float) -> Callable[[], Solution]:
        """A job that finds the best plan that the most promising routes so far make, or else gives ``best``.

        That must serve every stop. The pool may gather more while another thread does the job.
        """
        return partial(self._recombine, dict(self._seen), best, clock, seconds)

    def _recombine(self, pooled: dict[int, _Seen], best: Solution, clock: Clock, seconds: float) -> Solution:
        ends, vehicle_types = clock.seconds + seconds, self.day.vehicle_types
        usable = list(pooled.values())
        if len(best.shares):
            keys = self._keys_with(best.shares)
            usable = [seen for key, seen in pooled.items() if keys[seen.route].sum() == key]
        promising = sorted(usable, key=lambda seen: seen.company)[:_MOST_RELAXED]
        # Fractions of vehicles make a poor bound where vehicles differ or cost money, so those in use are tried first.
        differ = len(vehicle_types) > 1 or vehicle_types["per_day"].any() or vehicle_types["per_trip"].any()
        for same_fleet in (True, False) if differ else (False,):
            if clock.seconds < ends and not clock.cancelled:
                until = ends - 0.3 * same_fleet * (ends - clock.seconds)
                best = self._partition(best, promising, same_fleet, clock, until)
        return best

    def _partition(self, best: Solution, others: list[_Seen], same_fleet: bool, clock: Clock, ends: float) -> Solution:
        """Set partitioning over the plan's own routes, and those of the others that a linear programme favours."""
        search_state, unit = SearchState(self.day, 0), best.objective / len(self.stops) or 1.0
        stops = np.union1d(self.stops, best.tour[(best.tour >= 0) & (best.tour < len(self.day.neighbours))])
        own, used = _routes_in(search_state, best)
        fleet = (used, used) if same_fleet else (0 * used, self.day.vehicle_types["count"])
        programme = self._programme(stops, own + others, unit, *fleet)
        relaxed = programme.solve(clock, ends - clock.seconds, relaxed=True, presolve="off")
        if not relaxed.is_finished:
            return best
        extra = relaxed.reduced_costs[len(own) : len(own) + len(others)]
        for width in _WIDTHS:
            gap = best.objective / unit - relaxed.cost
            if gap < 1e-7 or clock.seconds >= ends or clock.cancelled:
                break
            routes = own + [others[index] for index in np.argsort(extra, kind="stable")[:width] if extra[index] < gap]
            start = dict(enumerate([float(column < len(own)) for column in range(len(routes))] + used.tolist()))
            handed = np.isin(self._optional(stops), best.tour, invert=True)
            start |= dict(enumerate(handed.astype(float).tolist(), len(start)))
            programme = self._programme(stops, routes, unit, *fleet)
            found = programme.solve(clock, ends - clock.seconds, start, **_PLAIN_BRANCHING)
            is_last = len(routes) < len(own) + width
            if found.values is not None:
                chosen = np.flatnonzero(found.values[: len(routes)] > 0.5)
                tour = np.concatenate([NO_TOUR, *(routes[column].route for column in chosen)])
                search_state.load(tour, HARD_LIMITS, np.setdiff1d(self.stops, tour), shares=best.shares)
                if (plan := search_state.best()) and plan.beats(best):
                    best, (own, used) = plan, _routes_in(search_state, plan)
            if is_last:
                break
        return best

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


def _routes_in(search_state: SearchState, plan: Solution) -> tuple[list[_Seen], Array]:
    """Its routes, priced; and how many vehicles of each kind they use."""
    search_state.load(plan.tour, HARD_LIMITS, shares=plan.shares)
    routes = search_state.routes
    priced = [_Seen(0, *pair) for pair in zip(routes["objective"].tolist(), routes_of(plan.tour), strict=True)]
    return priced, np.bincount(routes["kind"], minlength=len(search_state.day.vehicle_types))

"""The valid routes that the swarm has seen, and the best plan that can be put together from them."""

from typing import NamedTuple

import numpy as np

from solvers.linear.programme import Programme
from solvers.routing.kernels.layout import Array, Day
from solvers.routing.packing import Tour, routes_of
from solvers.routing.workspace import HARD_LIMITS, Outcome, Workspace
from solvers.stopping import Clock

_MOST_KEPT = 30_000
_MOST_RELAXED = 3000  # routes in the linear programme, whose prices choose
_MOST_WHOLE = 1200  # those in the integer one
_MOST_NODES = 300


class _Seen(NamedTuple):
    company: float  # the cost of the cheapest plan that had these stops together
    worth: float
    route: Tour


class Pool:
    """Keeps the cheapest order of each set of stops on each kind of vehicle."""

    def __init__(self, day: Day, stops: Array) -> None:
        self.day, self.stops = day, stops
        self._seen: dict[int, _Seen] = {}
        # A route's key is the sum of these. Kinds are negative in a tour, and so count from the end.
        self._keys = np.random.default_rng(0).integers(2**63, size=len(day.demand) + len(day.kinds))
        self._keys[len(day.neighbours) : len(day.demand)] = 0

    def gather(self, tour: Tour, routes: Array) -> None:
        """Take in a plan's valid routes. ``routes`` are their ROUTE records."""
        bounds = np.append(np.flatnonzero(tour < 0), len(tour))
        keys, ends = np.add.reduceat(self._keys[tour], bounds[:-1]).tolist(), bounds.tolist()
        company, worths = float(routes["cost"].sum()), routes["worth"].tolist()
        for index in np.flatnonzero(routes["cost"] == routes["worth"]).tolist():
            old = self._seen.get(keys[index])
            if old is None or worths[index] < old.worth - 1e-9:
                route = tour[ends[index] : ends[index + 1]].copy()
                self._seen[keys[index]] = _Seen(min(company, old.company) if old else company, worths[index], route)
            elif company < old.company:
                self._seen[keys[index]] = _Seen(company, old.worth, old.route)
        if len(self._seen) > _MOST_KEPT:
            self._seen = dict(sorted(self._seen.items(), key=lambda item: item[1].company)[: _MOST_KEPT // 3])

    def recombine(self, best: Outcome, clock: Clock, seconds: float) -> Outcome | None:
        """Set partitioning over the most promising routes and those of ``best``, which must serve every stop."""
        ends, workspace = clock.seconds + seconds, Workspace(self.day, 0)
        workspace.load(best.tour, HARD_LIMITS)
        own = [_Seen(0, *pair) for pair in zip(workspace.routes["worth"].tolist(), routes_of(best.tour), strict=True)]
        others = sorted(self._seen.values(), key=lambda seen: seen.company)[:_MOST_RELAXED]
        unit = best.worth / len(self.stops) or 1.0
        relaxed = self._programme(own + others, unit).solve(clock, seconds, relaxed=True, presolve="off")
        gap = best.worth / unit - relaxed.cost
        if not relaxed.is_finished or gap < 1e-7 or clock.reason():
            return None
        extra = relaxed.reduced_costs[len(own) :]
        routes = own + [others[index] for index in np.argsort(extra, kind="stable")[:_MOST_WHOLE] if extra[index] < gap]
        start = {column: float(column < len(own)) for column in range(len(routes))}
        found = self._programme(routes, unit).solve(
            clock, ends - clock.seconds, start, mip_max_nodes=_MOST_NODES, mip_allow_restart=False
        )
        if found.values is None:
            return None
        tour = np.concatenate([routes[column].route for column in np.flatnonzero(found.values > 0.5)])
        workspace.load(tour, HARD_LIMITS)
        return workspace.best()

    def _programme(self, routes: list[_Seen], unit: float) -> Programme:
        programme = Programme()
        row_of = {stop: programme.row((), 1, 1) for stop in self.stops.tolist()}
        row_of |= {
            -1 - kind: programme.row((), 0, count) for kind, count in enumerate(self.day.kinds["count"].tolist())
        }
        for seen in routes:
            column = programme.column(cost=seen.worth / unit, whole=True)
            for node in seen.route.tolist():
                if node in row_of:
                    programme.enter(row_of[node], column, 1.0)
        return programme

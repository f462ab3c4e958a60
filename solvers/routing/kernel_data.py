"""A problem as the kernels' arrays, in ticks and typical legs, and their giant tours as routes again."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Floats, Ints
from solvers.routing.encoding import divisions, fleet
from solvers.routing.encoding.hours import hours_of, is_intricate, is_timed, windows_of
from solvers.routing.encoding.loads import Loads
from solvers.routing.encoding.matrices import bar_early_collections, build_tables, local_order
from solvers.routing.kernels.layout import FEATURES, NO_WAY, WALL, ProblemData
from solvers.routing.kernels.tours import find_neighbours
from solvers.routing.problem import RELOAD, Problem, Quantities, Route
from solvers.routing.rules import PENALTIES

Tour = NDArray[np.int32]  # for each route: -1 - its kind, then its nodes

FAR_FIRST = 0  # the row of ProblemData.orders that sorts so
_NEIGHBOURS = 100
_WAITING, _LATENESS = 0.2, 1.0  # a minute of each between two neighbours, in minutes of driving
_DISSATISFACTION_WEIGHT = 1e7  # typical legs for one customer's satisfaction: enough to put it before any cost
_IMPATIENCE = 1e-6  # typical legs for the time of one, at least: of equal plans the one with less waiting is better
_DEAREST = 1e9  # typical legs for a courier or a preference; dearer ones would drown the rest in rounding


@dataclass(frozen=True)
class Packed:
    """A day, with what is needed to read its answers."""

    problem: Problem
    day: ProblemData
    visits: Ints  # the visit that each stop is, or is a part of
    kinds: list[fleet.Kind]
    money: float  # of one unit of cost
    ticks_per_minute: float

    @property
    def stops(self) -> int:
        return len(self.visits)

    def routes(self, tour: Tour, shares: Ints | None = None) -> tuple[Route, ...]:
        """A tour as routes. Without ``shares`` nothing is divided."""
        visit = [*self.visits.tolist(), *[RELOAD] * (len(self.day.demand) - self.stops)]
        carried: dict[int, Quantities | None] = {}
        if shares is not None:
            for stop in np.intersect1d(tour, np.flatnonzero(self.day.parts["count"] > 1)).tolist():
                own = shares[divisions.shares_of(self.day, stop)]
                carried[stop] = divisions.quantities_of(self.problem.visits[visit[stop]], own)
        found = []
        for route in routes_of(tour):
            kind, nodes = self.kinds[-1 - route[0]], route[1:].tolist()
            parts = tuple(map(carried.get, nodes)) if any(map(carried.get, nodes)) else ()
            found.append(Route(kind.vehicle, tuple(visit[node] for node in nodes), parts, kind.number))
        return tuple(sorted(found, key=lambda route: (route.vehicle, route.visits)))

    def tour(self, routes: Sequence[Route]) -> tuple[Tour, Ints]:
        """The reverse of ``routes``, for a valid plan. A visit in more parts than it has stops is left out."""
        day, shares, nodes = self.day, divisions.whole_shares(self.day), []
        firsts, spare = np.unique(self.visits, return_index=True)[1], day.vehicle_types["count"].copy()
        calls, made = Counter(visit for route in routes for visit in route.visits), Counter[int]()
        for route in sorted(routes, key=lambda route: not route.number):
            own: list[int] = []
            for trip in route.calls:
                own.append(RELOAD)
                for visit, quantities in trip:
                    if calls[visit] <= day.parts["count"][firsts[visit]]:
                        own.append(stop := firsts[visit] + made[visit])
                        made[visit] += 1
                        if calls[visit] > 1 and quantities:
                            pieces = divisions.pieces_in(self.problem.visits[visit], quantities)
                            shares[divisions.shares_of(day, stop)] = pieces
            free = [at for at, kind in enumerate(self.kinds) if kind.vehicle == route.vehicle and spare[at]]
            if free and own:
                changes = day.surcharge[[stop for stop in own if stop != RELOAD]].sum(axis=0)
                number = route.number if any(self.kinds[at].number == route.number for at in free) else 0
                kind = min(free, key=lambda at: (bool(route.number) and self.kinds[at].number != number, changes[at]))
                spare[kind] -= 1
                nodes += [-1 - kind, *(day.vehicle_types["depot"][kind] if at == RELOAD else at for at in own[1:])]
        return without(day, np.array(nodes, np.int32), np.zeros(0, np.int64)), shares


def routes_of(tour: Tour) -> list[Tour]:
    return np.split(tour, np.flatnonzero(tour < 0))[1:]


def without(day: ProblemData, tour: Tour, stops: Ints) -> Tour:
    """The tour less every part of these stops' visits, and less the trips and routes that are then empty."""
    first, last = day.parts["first"], len(day.neighbours)
    tour = tour[~np.isin(tour, np.flatnonzero(np.isin(first, first[stops])))]
    is_stop = (tour >= 0) & (tour < last)
    tour = tour[(tour < last) | np.append(is_stop[1:], False)]
    tour = tour[(tour < last) | (np.roll(tour, 1) >= 0)]
    return np.asarray(tour[(tour >= 0) | np.append(tour[1:] >= 0, False)])


def pack(problem: Problem, pulse: Callable[[], None] = lambda: None) -> Packed:
    """Pack a problem that has a visit and a vehicle. ``pulse`` is called often, and may raise to give up."""
    kinds = fleet.kinds_of(problem)
    vehicles = [problem.vehicles[kind.vehicle] for kind in kinds]
    order = local_order(problem.networks[0], np.array([visit.place for visit in problem.visits]))
    counts = divisions.most_parts(problem)[order]
    visits = [problem.visits[index] for index in np.repeat(order, counts)]
    depots = sorted({place for each in vehicles for place in (each.depot, each.end_depot) if place is not None})
    stops, nodes = len(visits), len(visits) + len(depots) + 1
    loads, intricate = Loads(problem, vehicles), is_intricate(problem, vehicles)
    timed = intricate or loads.peaks > 0 or is_timed(problem, vehicles)
    places = np.array([*(visit.place for visit in visits), *depots])
    tables = build_tables(problem.networks, places, timed, problem.deliveries_first, pulse)
    parts, lines, line_load = divisions.divisions_of(
        [problem.visits[index] for index in order], counts, nodes, loads, tables.per_minute
    )
    is_first = parts["first"] == np.arange(nodes)
    demand, hours = loads.of(visits, nodes) * is_first[:, None], hours_of(visits, nodes, tables.per_minute)
    allowed = fleet.allowed_calls(problem, kinds, visits, nodes)
    surcharge = fleet.change_costs(problem, kinds, visits, nodes) + problem.split_cost * ~is_first[:, None]
    courier = np.array([np.inf if visit.courier is None else visit.courier for visit in visits], np.float64)
    # What a courier can take is served whatever happens, so it makes way for all else.
    urgency = np.where(np.isfinite(courier), np.inf, [-visit.priority for visit in visits])
    ranks, level = np.unique(urgency, return_inverse=True)
    vehicle_types = fleet.vehicle_types_of(problem, kinds, stops, depots, tables, loads.cold_scale)
    vehicle_types["family"] = fleet.families_of(vehicle_types, allowed, surcharge)
    rules = np.zeros((), FEATURES)
    for name, value in {
        "stops": stops,
        "nowhere": nodes - 1,
        "dimensions": loads.dimensions,
        "classes": demand.shape[1] - loads.dimensions,
        "levels": len(ranks),
        "symmetric": all(network.is_symmetric for network in problem.networks) and not problem.deliveries_first,
        "timed": timed,
        "reloads": vehicle_types["max_trips"].max() > 1,
        "restricted": not allowed.all(),
        "mixed": len(set(vehicle_types["family"])) < len(vehicle_types),
        "cabin_of_each_class": problem.cabin_of_each_class,
        "intricate": intricate,
        "peaks": loads.peaks,
        "confirms": intricate or loads.peaks > 0,
        "tallies": surcharge.any() or len(lines) > 0 or any(vehicle.max_stops < stops for vehicle in vehicles),
        "couriers": np.isfinite(courier).any(),
        "splits": len(lines) > 0,
        "deliveries_first": problem.deliveries_first,
        "dissatisfaction_weight": _DISSATISFACTION_WEIGHT * (problem.objective == "satisfaction"),
        "split_cost": problem.split_cost,
        "crowding": min(stops / len(order), 4),
    }.items():
        rules[name] = value
    day = ProblemData(
        rules=rules,
        vehicle_types=vehicle_types,
        distance=tables.distance,
        duration=tables.duration,
        hours=hours,
        demand=demand,
        capacity=loads.capacity,
        load_scale=loads.scale(demand[:stops][is_first[:stops]]),
        allowed=allowed,
        alone=np.zeros((stops, len(vehicle_types))),
        level=level.astype(np.float64),
        neighbours=np.zeros((stops, min(stops, int(_NEIGHBOURS * rules["crowding"]))), np.uint16),
        orders=np.zeros((0, stops)),
        windows=windows_of(visits, hours, tables.per_minute),
        surcharge=surcharge,
        courier=courier,
        parts=parts,
        lines=lines,
        line_load=line_load,
    )
    for first in range(0, stops, 200):
        find_neighbours(day, first, min(first + 200, stops), np.zeros(day.neighbours.shape[1]))
        pulse()
    money, orders = _rescale_costs(day), _insertion_orders(day)
    if timed and not rules["reloads"]:  # with several trips, stops of very different times share a route
        _rank_by_time_too(day)
    if problem.deliveries_first:
        bar_early_collections(tables, visits)
    return Packed(problem, replace(day, orders=orders), np.repeat(order, counts), kinds, money, tables.per_minute)


def _rescale_costs(day: ProblemData) -> float:
    """Make a typical leg cost 1, so that the search is the same in any currency. Returns the money in that unit."""
    types, rules, stops = day.vehicle_types, day.rules, len(day.neighbours)
    here = np.arange(stops)[:, None]
    near = day.neighbours[:, 1 : 1 + int(10 * rules["crowding"])]
    near = near if day.parts["first"][stops - 1] else types["depot"][None, :]
    distance, duration = day.distance[0][here, near], day.duration[0][here, near]
    usable = (distance > 0) & (distance < NO_WAY)
    leg, driving = (max(float(table[usable].mean()), 1.0) if usable.any() else 1e4 for table in (distance, duration))
    running = float(np.mean(types["per_distance"] * leg + types["per_time"] * driving))
    has_courier = np.isfinite(day.courier)
    others = (types["per_overtime"] * driving, day.courier[has_courier], day.surcharge)
    fixed = float(np.mean(types["per_day"] + types["per_trip"])) or max(each.max(initial=0.0) for each in others)
    money = running or 1e-4 * fixed or 1.0
    for name in fleet.RATES:
        types[name] = [float(f"{rate / money:.11e}") for rate in types[name]]
    paid = (types["starts"] - types["reload"] - types["began"]) * types["under_way"]  # a route's duration has it too
    types["per_day"] -= paid * types["per_time"] + np.maximum(paid - types["overtime_after"], 0) * types["per_overtime"]
    for prices in (day.surcharge, day.courier, rules["split_cost"]):
        prices[...] = np.minimum(prices / money, _DEAREST)
    day.courier[:] = np.where(has_courier, day.courier + rules["dissatisfaction_weight"], WALL)
    rules["slowness"] = driving / leg
    rules["pause"] = driving + day.hours["service"][0, :stops].mean()
    # Of two plans that cost the same the shorter is better, and a search needs that slope even if km are free.
    types["per_distance"] = np.maximum(types["per_distance"], (1e-7 if running else 1) / leg)
    types["per_time"] = np.maximum(types["per_time"], rules["timed"] * _IMPATIENCE / rules["pause"])
    typical = {"stops": 1.0, "minutes": rules["pause"], "km": leg}
    rules["step"] = [penalty.step * typical[penalty.unit] for penalty in PENALTIES]
    return money * bool(running or fixed)


def _rank_by_time_too(day: ProblemData) -> None:
    """Put back those neighbours whose windows would mean waiting or lateness either way round (Vidal et al. 2013)."""
    here, near = np.arange(len(day.neighbours))[:, None], day.neighbours[:, 1:]
    opens, closes, service = (day.hours[name][0] for name in ("opens", "closes", "service"))

    def proximity(one: Ints, other: Ints) -> Floats:
        later = service[one] + day.duration[0][one, other]
        waiting, lateness = opens[other] - closes[one] - later, opens[one] + later - closes[other]
        misfit = _WAITING * np.maximum(waiting, 0) + _LATENESS * np.maximum(lateness, 0)
        return np.asarray(day.distance[0][one, other] + misfit / day.rules["slowness"])

    order = np.argsort(np.minimum(proximity(here, near), proximity(near, here)), axis=1, kind="stable")
    near[:] = np.take_along_axis(near, order, axis=1)


def _insertion_orders(day: ProblemData) -> Floats:
    """Far first, near first, large first and so on. An order is repeated to be chosen more often."""
    stops = len(day.neighbours)
    size = day.demand[:stops] @ day.load_scale
    away = day.distance[0][day.vehicle_types["depot"], :stops].min(axis=0).astype(np.float64)
    orders = [-away, -away, away] + [-size] * 4
    hours = day.hours[0, :stops]
    if np.ptp(hours["closes"]) or np.ptp(hours["opens"]):
        orders += [hours["closes"] - hours["opens"], hours["opens"], -hours["closes"]] * 2
    return np.array(orders)

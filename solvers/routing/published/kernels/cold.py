"""The discrete firefly algorithm of Lu and Wang (2018). Equations and algorithms are numbered as there.

Each vehicle makes one trip, never waits, and leaves at its start of day.
"""

import math
from dataclasses import dataclass

from solvers.arrays import Array
from solvers.bundle import Bundle
from solvers.compiling import inline, kernel
from solvers.rng import RngState, below, uniform
from solvers.routing.kernels.duration_segment import dissatisfaction_at
from solvers.routing.kernels.evaluation import excess_load, next_start
from solvers.routing.kernels.layout import NO_LIMIT, ProblemData


@dataclass(frozen=True, eq=False)
class Cold(Bundle):
    """Routes are linked lists over the stops, closed by one more node for each vehicle. The last row is for trials."""

    fleet: Array  # the kind of each vehicle
    stops: Array  # those to be served, cluster by cluster
    cluster: Array  # [stop]: where its cluster begins and ends in ``stops``
    after: Array  # [firefly, node]
    before: Array  # [firefly, node]
    vehicle: Array  # [firefly, stop], or -1
    load: Array  # [firefly, vehicle, dimension]
    arrival: Array  # [firefly, stop], in ticks
    light: Array  # [firefly]: total satisfaction, less a charge for each stop left out


@inline
def _link(day: ProblemData, swarm: Cold, firefly: int, stop: int, vehicle: int, behind: int) -> None:
    after, before = swarm.after[firefly], swarm.before[firefly]
    after[stop], before[stop] = after[behind], behind
    before[after[behind]] = stop
    after[behind], swarm.vehicle[firefly, stop] = stop, vehicle
    for dimension in range(day.demand.shape[1]):
        swarm.load[firefly, vehicle, dimension] += day.demand[stop, dimension]


@inline
def _unlink(day: ProblemData, swarm: Cold, firefly: int, stop: int) -> None:
    after, before = swarm.after[firefly], swarm.before[firefly]
    after[before[stop]], before[after[stop]] = after[stop], before[stop]
    for dimension in range(day.demand.shape[1]):
        swarm.load[firefly, swarm.vehicle[firefly, stop], dimension] -= day.demand[stop, dimension]


@inline
def _fits(day: ProblemData, swarm: Cold, firefly: int, stop: int, vehicle: int) -> bool:
    return excess_load(day, swarm.fleet[vehicle], swarm.load[firefly, vehicle], stop) == 0


@inline
def _shine(day: ProblemData, swarm: Cold, firefly: int) -> None:
    """Work out the arrival times and the light intensity (equation 16)."""
    stops = day.rules.stops
    light = -float(stops * len(swarm.stops))
    for vehicle in range(len(swarm.fleet)):
        kind = day.vehicle_types[swarm.fleet[vehicle]]
        clock, here, stop = max(kind.starts, kind.usual_start), kind.depot, swarm.after[firefly, stops + vehicle]
        while stop < stops:
            clock = next_start(day, kind, here, clock, day.duration[kind.table, here, stop], stop, 0.0)
            swarm.arrival[firefly, stop] = clock
            light += stops + 1 - dissatisfaction_at(day.hours[kind.timetable, stop], clock)
            here, stop = stop, swarm.after[firefly, stop]
    swarm.light[firefly] = light


@inline
def _nearest(day: ProblemData, swarm: Cold, firefly: int, vehicle: int, other_cluster: bool) -> int:
    """The nearest waiting stop that fits, or -1; if asked, in a cluster that no earlier vehicle has begun with."""
    stops, kind = day.rules.stops, day.vehicle_types[swarm.fleet[vehicle]]
    last = swarm.before[firefly, stops + vehicle]
    duration, nearest, shortest = day.duration[kind.table, last if last < stops else kind.depot], -1, NO_LIMIT
    for stop in swarm.stops:
        if swarm.vehicle[firefly, stop] < 0 and duration[stop] < shortest and _fits(day, swarm, firefly, stop, vehicle):
            taken = False
            for earlier in range(vehicle if other_cluster else 0):
                first = swarm.after[firefly, stops + earlier]
                taken |= first < stops and swarm.cluster[first, 0] == swarm.cluster[stop, 0]
            if not taken:
                nearest, shortest = stop, duration[stop]
    return nearest


@kernel
def start_structured(day: ProblemData, swarm: Cold, firefly: int, rng: RngState, share: float, first: bool) -> bool:
    """One round of Algorithm 1: each vehicle takes its nearest stop with that probability. True while any can."""
    stops, any_can = day.rules.stops, False
    for vehicle in range(len(swarm.fleet)):
        stop = -1
        for attempt in range(2 if first else 1):  # there may be fewer clusters than vehicles
            if stop < 0:
                stop = _nearest(day, swarm, firefly, vehicle, first and attempt == 0)
        any_can |= stop >= 0
        if stop >= 0 and (first or uniform(rng) <= share):
            _link(day, swarm, firefly, stop, vehicle, swarm.before[firefly, stops + vehicle])
    if not any_can:
        _shine(day, swarm, firefly)
    return any_can


@kernel
def start_random(day: ProblemData, swarm: Cold, firefly: int, rng: RngState, shuffled: Array) -> None:
    """Each stop in turn goes last on a random vehicle that has room."""
    stops, vehicles = day.rules.stops, len(swarm.fleet)
    for stop in shuffled:
        first = below(rng, vehicles)
        for offset in range(vehicles):
            vehicle = (first + offset) % vehicles
            if _fits(day, swarm, firefly, stop, vehicle):
                _link(day, swarm, firefly, stop, vehicle, swarm.before[firefly, stops + vehicle])
                break
    _shine(day, swarm, firefly)


@inline
def _copy(swarm: Cold, source: int, target: int) -> None:
    for node in range(swarm.after.shape[1]):
        swarm.after[target, node], swarm.before[target, node] = swarm.after[source, node], swarm.before[source, node]
    for stop in range(swarm.vehicle.shape[1]):
        swarm.vehicle[target, stop], swarm.arrival[target, stop] = (
            swarm.vehicle[source, stop],
            swarm.arrival[source, stop],
        )
    for vehicle in range(swarm.load.shape[1]):
        for dimension in range(swarm.load.shape[2]):
            swarm.load[target, vehicle, dimension] = swarm.load[source, vehicle, dimension]
    swarm.light[target] = swarm.light[source]


@kernel
def move(day: ProblemData, swarm: Cold, firefly: int, rng: RngState, insertions: int) -> None:
    """Equation 38: put random stops beside others of their cluster, and keep the result if it is brighter."""
    trial = len(swarm.light) - 1
    _copy(swarm, firefly, trial)
    for _ in range(insertions):
        stop = swarm.stops[below(rng, len(swarm.stops))]
        first, last = swarm.cluster[stop, 0], swarm.cluster[stop, 1]
        target = swarm.stops[first + below(rng, last - first)]
        source, vehicle = swarm.vehicle[trial, stop], swarm.vehicle[trial, target]
        if target != stop and vehicle >= 0 and (source == vehicle or _fits(day, swarm, trial, stop, vehicle)):
            if source >= 0:
                _unlink(day, swarm, trial, stop)
            _link(day, swarm, trial, stop, vehicle, swarm.before[trial, target] if uniform(rng) <= 0.5 else target)
    _shine(day, swarm, trial)
    if swarm.light[trial] > swarm.light[firefly]:
        _copy(swarm, trial, firefly)


@kernel
def attract(day: ProblemData, swarm: Cold, brighter: int, rng: RngState, gamma_ticks: float) -> None:
    """Lines 15 to 19 of Algorithm 3: each dimmer firefly moves, the more the further it is from this one."""
    for firefly in range(len(swarm.light) - 1):
        if swarm.light[brighter] > swarm.light[firefly]:
            r = 0.0
            for stop in swarm.stops:
                r += abs(swarm.arrival[firefly, stop] - swarm.arrival[brighter, stop])  # equation 36
            insertions = math.ceil(min(r / gamma_ticks, 20 * len(swarm.stops)))  # equation 37; more would add nothing
            move(day, swarm, firefly, rng, insertions)

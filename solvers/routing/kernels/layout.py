"""The arrays that kernels work on.

Nodes are the stops, then the depots, then one node that stands for "nowhere": it has no load, and is no distance
from anywhere. A route that does not return ends there. Distances, times and loads are whole numbers of ticks, held
exactly, and costs are in units of a typical leg.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.indexing import ForwardBundle
from solvers.rng import RngState

Array = NDArray[Any]
Record = Any  # one element of a structured array, whose fields compiled code reads as attributes

NEVER = 1e15  # a time or limit that is not reached
NO_WAY = 2**31 - 1  # the distance of a leg that cannot be driven
WALL = 1e14  # no valid change costs this much
HARD = 1e32  # a weight under which any violation costs more than WALL
UNPLANNED, ELSEWHERE = -1, -2  # a stop's route, when it has none, or one in another workspace


def _record(whole: str = "", real: str = "") -> np.dtype[np.void]:
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields, align=True)


# What a day has, so that it pays only for the rules that it uses. A unit of dissatisfaction costs sorrow_weight.
# Any violation counts as at least a step, or a gram too many would need an enormous weight. slowness is the
# time of a typical leg over its distance, and pause the time of a typical leg and stop.
RULES = _record(
    "stops nowhere dimensions classes levels symmetric timed reloads restricted mixed cabin_of_each_class",
    "sorrow_weight slowness pause load_step late_step far_step",
)
# Kinds of one family differ only in capacity and rates, so a route can change between them without being driven again.
KIND = _record(
    "count depot end table timetable family max_trips cabins",
    "cabin_volume per_day per_trip per_distance per_time starts usual_start ends depot_closes reload"
    " max_duration max_distance",
)
HOURS = _record(real="opens closes service ready satisfied_until fading")
# worth is money and dissatisfaction; cost adds the weighted violations: overload, late and far.
ROUTE = _record(
    "kind size trips barred", "distance duration sorrow overload late far worth cost load_weight late_weight far_weight"
)
# Summaries of the route up to and from a position, the start of service there, and at a depot when its trip is ready.
TIMING = _record(
    real="head_duration head_late head_earliest head_latest tail_duration tail_late tail_earliest tail_latest"
    " starts ready"
)
STATE = _record("slots room members touched removed changed stamp hard wide broken", "worth best_worth")
STYLE = _record(  # see solvers.routing.sisr_params
    "near",
    "mean_removed longest_string split keep blink wide exchange reverse rekind reopen clear focus attraction adoption"
    " tolerance rate common",
)


@dataclass(frozen=True, eq=False)
class ProblemData(ForwardBundle):
    """The problem, read by all threads."""

    rules: Record  # RULES
    kinds: Array  # KIND of each vehicle type
    distance: Array  # [table, from, to]
    duration: Array  # [table, from, to]
    hours: Array  # HOURS [timetable, node]
    demand: Array  # [node, dimension]; the temperature classes follow the dimensions
    capacity: Array  # [kind, dimension]; for a class, its compartment
    load_scale: Array  # [dimension]: makes a typical stop's load 1
    allowed: Array  # [stop, kind]
    alone: Array  # [stop, kind]: the worth of a route to this stop only, or WALL if it would break a limit
    level: Array  # [stop]: 0 for the highest priority
    neighbours: Array  # [stop, rank]: itself, then the nearest stops
    orders: Array  # [order, stop]: keys by which stops are sorted for insertion


@dataclass(frozen=True, eq=False)
class Routes(ForwardBundle):
    """A plan. Each slot holds a route: its depot, ``size`` nodes, and its end. A depot among them is a reload."""

    info: Array  # ROUTE of each slot
    nodes: Array  # [slot, position]
    legs: Array  # [slot, position]: the distance to the next position
    drives: Array  # likewise the time, on timed days
    load: Array  # [slot, position at which the trip starts, dimension]
    timing: Array  # TIMING [slot, position], on timed days


@dataclass(frozen=True, eq=False)
class Work(ForwardBundle):
    """One thread's workspace."""

    state: Record  # STATE
    style: Record  # STYLE
    chance: RngState
    now: Routes  # the plan being changed
    kept: Routes  # the plan before this step
    best: Array  # [slot, position]: kind, size and nodes of the best valid plan
    route_of: Array  # [node]
    spare: Array  # [kind]: vehicles not in use
    members: Array  # the stops that this workspace may move
    touched: Array  # slots changed in this step
    changed: Array  # slots changed since the best plan was noted
    marks: Array  # [purpose, slot]: see below
    removed: Array  # stops waiting to be inserted
    missing: Array  # [level]: the change in unplanned stops in this step
    buffer: Array  # nodes on their way from one route to another
    guesses: Array  # [position]: about how much dissatisfaction a stop would add there
    guide: Array  # [row, stop]: the nodes on either side of it in a brighter firefly, and its kind of vehicle there


TOUCHED, CHANGED, SEEN = range(3)  # the rows of Work.marks
BEFORE, AFTER, VEHICLE = range(3)  # the rows of Work.guide

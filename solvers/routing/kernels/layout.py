"""The arrays that kernels work on.

Nodes are the stops, then the depots, then one node that stands for "nowhere": it has no load, and is no distance
from anywhere. A route that does not return ends there. Distances, times and loads are whole numbers of ticks, held
exactly, and costs are in units of a typical leg. A ``kind`` is an index into ``vehicle_types``, or that record.

A visit that may be split has several stops side by side, one for each part that it could have. The first stands for
the visit. The others are on no route, and carry nothing, until it is divided.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from solvers.arrays import Array
from solvers.indexing import ForwardBundle
from solvers.rng import RngState
from solvers.routing.rules import PENALTY_COUNT

Record = Any  # one element of a structured array, whose fields compiled code reads as attributes

NO_LIMIT = 1e15  # a time or limit that is not reached
NO_WAY = 2**31 - 1  # the distance of a leg that cannot be driven
WALL = 1e14  # no valid change costs this much
BARRED = 1e300  # dearer than any allowance
HARD = 1e32  # a weight under which any violation costs more than WALL
UNPLANNED, ELSEWHERE = -1, -2  # a stop's route, when it has none, or one in another region


def _record(whole: str = "", real: str = "", by_penalty: str = "") -> np.dtype[np.void]:
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype([*fields, *((name, "f8", PENALTY_COUNT) for name in by_penalty.split())], align=True)


# What a day has, so that it pays only for the rules that it uses. slowness is the time of a typical leg over its
# distance, pause the time of a typical leg and stop, and step the least that each violation counts as.
# An intricate day has breaks, midday closings or days under way. peaks counts the dimensions in which goods are both
# delivered and collected. On a day with either, an insertion is first estimated and then confirmed. tallies says that
# a route has surcharges or a limit on stops. crowding is the stops for each visit.
FEATURES = _record(
    "stops nowhere dimensions classes levels symmetric timed reloads restricted mixed cabin_of_each_class"
    " intricate peaks confirms tallies couriers splits deliveries_first",
    "dissatisfaction_weight slowness pause split_cost crowding",
    "step",
)
# Kinds of one family differ only in capacity and rates, so a route can change between them without being driven again.
VEHICLE_TYPE = _record(
    "count depot end table timetable family max_trips cabins under_way",
    "cabin_volume per_day per_trip per_distance per_time starts usual_start ends depot_closes reload max_duration"
    " overtime_after per_overtime break_duration break_from break_to break_after began",
    "most",  # of each total that a route may reach
)
HOURS = _record(real="opens closes service ready satisfied_until fading")
# objective is money, surcharges and dissatisfaction; penalised_cost adds each violation times its weight. barred counts
# breaches of rules that have no penalty, and are never accepted. pause is the time that a break adds to the duration.
# room is the most that it could still take in the first dimension, if that is plain.
ROUTE = _record(
    "kind size trips barred",
    "distance duration dissatisfaction objective penalised_cost surcharge pause room",
    "violation weight",
)
# Summaries of the route up to and from a position, the start of service there, and at a depot when its trip is ready.
TIMING = _record(
    real="head_duration head_warp head_earliest head_latest tail_duration tail_warp tail_earliest tail_latest"
    " starts ready"
)
# Something that a vehicle does, after some driving. Its windows are those of its node, if that is a stop.
EVENT = _record("node", "driving duration opens closes")
# Of a stop: its visit's first stop and how many it has, the same of its lines, and where its own shares of them are.
# service is the time that a call takes whatever it carries.
PART = _record("first count line lines share", "service")
LINE = _record("pieces", "service")
# A trip with room for a share of the goods that wait, and how many such trips there are.
OFFER = _record("slot start at kind own_trip uses", "cost share")
# handed is this step's change in what couriers are paid, and boldness the multiple of a courier's price up to which a
# stop is inserted all the same. at_random is a visit to be divided blindly in this step, and turn varies the order in
# which lines are loaded. With partly, a visit keeps the parts that find a place though the rest finds none.
# blinks and trusts say that an insertion passes over some places, and that it leaves estimates unconfirmed. Another
# thread may set halt, to end a flight early. focus and sighted count what Work's arrays of those names hold. crowded is
# the objective of the last plan that was not noted as the best, being too near a brighter firefly.
STATE = _record(
    "slots room members touched removed changed stamp hard wide broken at_random turn partly"
    " blinks trusts halt steps focus sighted",
    "objective best_objective handed boldness crowded",
)
SISR_PARAMS = _record(  # see solvers.routing.sisr_params
    "near most_taken apart mending stray_stops stray_steps",
    "mean_removed longest_string split keep blink wide exchange reverse change_vehicle reopen clear focus"
    " tolerance rate common recalled bold boldest divide sweep dwell hopeless stray stray_heat subsidy",
    "least_weight",
)


@dataclass(frozen=True, eq=False)
class _KnownBundle(ForwardBundle):
    """Remembers its numba type. That is the same for every day, and takes milliseconds to derive from the records."""

    _types: ClassVar[dict[Any, Any]] = {}

    @cached_property
    def _numba_type_(self) -> Any:
        members = self._members().values()
        forms = ((each.dtype, each.ndim) if isinstance(each, np.ndarray) else each._numba_type_ for each in members)
        if (key := (type(self), *forms)) not in self._types:
            self._types[key] = super()._numba_type_
        return self._types[key]


@dataclass(frozen=True, eq=False)
class ProblemData(_KnownBundle):
    """The problem, read by all threads. Where visits are split, each has its own demand, hours and alone."""

    rules: Record  # FEATURES
    vehicle_types: Array  # VEHICLE_TYPE of each vehicle type
    distance: Array  # [table, from, to]
    duration: Array  # [table, from, to]
    hours: Array  # HOURS [timetable, node]
    demand: Array  # [node, dimension]: delivered, collected and peak dimensions, and then the temperature classes
    capacity: Array  # [kind, dimension]; for a class, its compartment
    load_scale: Array  # [dimension]: makes a typical stop's load 1
    allowed: Array  # [stop, kind]
    alone: Array  # [stop, kind]: the objective of a route to this stop only; WALL if it breaks a limit
    level: Array  # [stop]: 0 for the highest priority
    neighbours: Array  # [stop, rank]: itself, then the nearest stops
    orders: Array  # [order, stop]: keys by which stops are sorted for insertion
    windows: Array  # [timetable, stop, window, opens or closes]; those that it lacks open at NO_LIMIT
    surcharge: Array  # [node, kind]: for a preference that a call goes against
    courier: Array  # [stop]: the cost of handing it over; WALL if it cannot be
    parts: Array  # PART of each stop
    lines: Array  # LINE of each line of the visits that may be split
    line_load: Array  # [line, dimension]: that of all its pieces


@dataclass(frozen=True, eq=False)
class Routes(_KnownBundle):
    """A plan. Each slot holds a route: its depot, ``size`` nodes, and its end. A depot among them is a reload."""

    info: Array  # ROUTE of each slot
    nodes: Array  # [slot, position]
    legs: Array  # [slot, position]: the distance to the next position
    drives: Array  # likewise the time, on timed days
    load: Array  # [slot, position at which the trip starts, dimension]
    timing: Array  # TIMING [slot, position], on timed days
    events: Array  # EVENT: on intricate days, those of the route that is being scheduled,
    labels: Array  # and [head or tail, event, label]: the duration segments up to it and from it,
    counts: Array  # [head or tail, event]: and how many of those there are
    crowded: Array  # [0]: whether a label was ever dropped for want of room


@dataclass(frozen=True, eq=False)
class Work(_KnownBundle):
    """One thread's arrays."""

    state: Record  # STATE
    params: Record  # SISR_PARAMS
    rng: RngState
    now: Routes  # the plan being changed
    kept: Routes  # the plan before this step
    best: Array  # [slot, position]: kind, size and nodes of the best valid plan
    route_of: Array  # [node]
    spare: Array  # [kind]: vehicles not in use
    members: Array  # the stops that this thread may move
    touched: Array  # slots changed in this step
    changed: Array  # slots changed since the best plan was noted
    marks: Array  # [purpose, slot]: see below
    removed: Array  # stops waiting to be inserted
    missing: Array  # [level]: the change in unplanned stops in this step
    buffer: Array  # nodes on their way from one route to another
    guesses: Array  # [position]: about how much dissatisfaction a stop would add there
    focus: Array  # the stops round which ruins begin; if there are none, all members
    pull: Array  # [guide]: how strongly each attracts this firefly, cumulative
    sighted: Array  # valid routes met on the way, as a giant tour,
    sighted_costs: Array  # and [position at which one begins]: its objective, and that of the plan that it was in
    trial: Routes  # one slot, in which a change is tried out
    shares: Array  # [NOW, KEPT or BEST, share]: the pieces of each line that each stop carries
    waiting: Array  # [line]: the pieces that have no place yet, of the visit that is being inserted
    offers: Array  # OFFER


@dataclass(frozen=True, eq=False)
class Guides(_KnownBundle):
    """The plans of the swarm, read by all threads."""

    tours: Array  # [guide, position]: a giant tour, and after it a negative number
    links: Array  # [guide, row, stop]: the nodes on either side of it, and where its route begins in the tour, or -1
    objective: Array  # [guide]


TOUCHED, CHANGED, SEEN = range(3)  # the rows of Work.marks
NOW, KEPT, BEST = range(3)  # the rows of Work.shares
BEFORE, AFTER, BEGINS = range(3)  # the rows of Guides.links

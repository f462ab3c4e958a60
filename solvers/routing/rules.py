"""Each routing rule, declared once: the fields that state it and, for a limit that the search may break, its penalty.

The checker does not use this module, so that it stays an independent judge. Importing it loads no kernel.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from solvers.routing.problem import Problem


class Penalty(NamedTuple):
    """A violation that the search may incur at an adaptive price. Several rules may share one."""

    unit: Literal["stops", "minutes", "km"]  # a load counts in typical stops
    step: float  # the least that a violation counts as, in typical stops or legs, or a gram would need a huge weight
    first_weight: float  # typical legs for one step
    limit: str = ""  # for a limit on a route's total: its field of VehicleType,
    spent: str = ""  # and the attribute of CheckedTrip by which a locked trip uses it up


PENALTIES = (
    Penalty("stops", 0.01, 0.1),
    Penalty("minutes", 0.03, 0.3),
    Penalty("km", 0.1, 1.0, limit="max_km", spent="km"),
    Penalty("stops", 0.5, 2.0, limit="max_stops", spent="stops"),
)
EXCESS_LOAD, TIME_WARP, EXCESS_DISTANCE, EXCESS_STOPS = range(PENALTY_COUNT := len(PENALTIES))


class Rule(NamedTuple):
    """Something that a problem may ask for, and an algorithm may not know."""

    words: str  # as a refusal names it
    fields: str = ""  # of Problem, Visit, VehicleType or Hours, with spaces between
    test: "Callable[[Problem], bool] | None" = None  # of use; by default, whether a field differs from its default

    def is_used(self, problem: "Problem") -> bool:
        return self.test(problem) if self.test else any(map(problem.sets, self.fields.split()))


def _splits(problem: "Problem") -> bool:
    return problem.split != "never" and any(each.lines for each in problem.visits)


RULES = {
    "fleet": Rule("vehicles and stops", "networks vehicles visits place count depot network", lambda _: True),
    "capacity": Rule("capacities", "load capacity"),
    "temperature": Rule("temperature classes", "cold compartments cabins cabin_volume cabin_of_each_class"),
    "rates": Rule("costs of vehicles", "per_day per_trip per_km per_hour"),
    "clock": Rule("times of departure and unloading", "starts usual_start service hours timetable"),
    "curves": Rule("times of satisfaction", "satisfied_until dissatisfied_from"),
    "clusters": Rule("clusters", "cluster"),
    "open_routes": Rule("vehicles that do not return", "returns"),
    "windows": Rule("opening hours", "opens closes"),
    "release": Rule("times at which goods are ready", "ready"),
    "shifts": Rule("ends of shifts or depot hours", "ends depot_closes"),
    "max_minutes": Rule("limits on hours", "max_minutes"),
    "max_km": Rule("limits on km", "max_km"),
    "reloads": Rule("several trips a vehicle", "max_trips reload", lambda problem: problem.sets("max_trips")),
    "access": Rule("stores that admit only some vehicles", "allowed"),
    "priorities": Rule("priorities", "priority", lambda problem: len({each.priority for each in problem.visits}) > 1),
    "satisfaction": Rule("the aim of satisfaction", "objective"),
    "closings": Rule("midday closings", "closed"),
    "returns": Rule("returns", "collect", lambda problem: any(any(each.collect) for each in problem.visits)),
    "backhauls": Rule("deliveries before collections", "deliveries_first"),
    "breaks": Rule(
        "breaks",
        "break_minutes break_from break_to break_after",
        lambda problem: any(each.has_break for each in problem.vehicles if each.count),
    ),
    "max_stops": Rule("limits on stops", "max_stops"),
    "overtime": Rule("overtime", "overtime_after per_overtime_hour", lambda problem: problem.sets("per_overtime_hour")),
    "end_depots": Rule("days that end away from the depot", "end_depot"),
    "under_way": Rule("days that are under way", "began"),
    "couriers": Rule("couriers", "courier"),
    "usual": Rule("usual vehicles", "change_cost", lambda problem: bool(problem.change_cost) and problem.sets("usual")),
    "numbering": Rule("particular vehicles", "usual previous numbers stands_for"),
    "splitting": Rule("splitting that the search chooses", "split split_cost lines", _splits),
    "balance": Rule("balanced days", "balance_allowance"),
    "cost": Rule("the aim of lowest cost (it seeks satisfaction)", test=lambda problem: problem.objective == "cost"),
    "gaps": Rule("missing distances", test=lambda problem: not all(each.is_complete for each in problem.networks)),
}

"""The rules that the published algorithms know nothing of. They refuse a day that has any, rather than ignore it."""

import math

from solvers.routing.problem import Problem


class Unsupported(ValueError):
    """The algorithm cannot honour a rule of this problem."""


def refuse_other_rules(problem: Problem, algorithm: str) -> None:
    vehicles = [vehicle for vehicle in problem.vehicles if vehicle.count]
    hours = [each for visit in problem.visits for each in visit.hours]
    cold = algorithm != "firefly-classic"
    rules = {
        "opening hours": any(each.opens or math.isfinite(each.closes) for each in hours),
        "times at which goods are ready": any(each.ready for each in hours),
        "ends of shifts or depot hours": any(math.isfinite(min(v.ends, v.depot_closes)) for v in vehicles),
        "limits on hours or km": any(math.isfinite(min(v.max_minutes, v.max_km)) for v in vehicles),
        "several trips a vehicle": any(vehicle.max_trips > 1 for vehicle in vehicles),
        "stores that admit only some vehicles": any(visit.allowed is not None for visit in problem.visits),
        "priorities": len({visit.priority for visit in problem.visits}) > 1,
        "the aim of satisfaction": not cold and problem.objective == "satisfaction",
        "the aim of lowest cost (it seeks satisfaction)": cold
        and algorithm != "greedy"
        and problem.objective == "cost",
        "missing distances": cold and not all(network.is_complete for network in problem.networks),
    }
    if found := [name for name, present in rules.items() if present]:
        raise Unsupported(f"The published algorithm {algorithm} cannot honour this day's rules: {'; '.join(found)}.")

"""Constraint violations as sentences, and infeasibility diagnosis for an order that is on no trip.

An order is diagnosed by checking a route to it alone with each type of vehicle. Figures are the checker's.
"""

from collections.abc import Sequence

from app.planning.delivery.consignments import Consignment
from app.planning.delivery.portions import Item, call_of, pieces
from app.planning.delivery.routing_day import RoutingDay
from app.records import display
from app.records.loads import DIMENSIONS
from app.records.results.stops import Reason, Unplanned, total_load
from solvers.routing.checker import Violation, cabins_needed, check_route
from solvers.routing.parts import part_of
from solvers.routing.problem import Quantities, Route, Visit

_REASONS: tuple[Reason, ...] = ("unreachable", "no_vehicle", "too_large", "window", "fleet_full")

_ADVICE = {
    "no_way": "Give the store and the depot a position, or type the distance between them.",
    "access": "Let another vehicle call at this store, or make one of its vehicles available.",
    "unequipped": "Give a vehicle cabins, or a compartment of that class.",
    "closes": "Start a shift earlier, or ask the store to take goods later.",
    "depot": "Keep the depot open longer.",
    "ends": "Lengthen a shift, or add a vehicle on a later one.",
    "hours": "Allow a vehicle a longer day.",
    "km": "Allow a vehicle a longer distance.",
    "break": "Let a vehicle work longer before its break is due.",
    "stops": "Allow a vehicle more stops.",
    "sequence": "Give the trip a delivery to make first.",
}


def describe(day: RoutingDay, violation: Violation) -> str:
    """A broken limit, with its figures."""
    actual, limit = violation.actual, violation.limit
    vehicle = day.vehicles[violation.vehicle].name
    store = "the depot" if violation.visit is None else day.consignments[violation.visit].store.name
    match violation.rule:
        case "no_way":
            return f"{vehicle} has no known way to {store}."
        case "access":
            return f"{store} does not admit {vehicle}."
        case "load":
            return f"{_amount(day, violation, actual)}; {vehicle} holds {_amount(day, violation, limit)}."
        case "cabins" if not limit:
            return f"{vehicle} has no cold space for these goods, or too little."
        case "cabins":
            return f"The cold goods need more than the {display.count(int(limit), 'cabin')} of {vehicle}."
        case "closes":
            return f"{store}: arrival {display.clock(actual)}, closes {display.clock(limit)}."
        case "depot":
            return f"{vehicle} would be at the depot at {display.clock(actual)}; it closes {display.clock(limit)}."
        case "ends":
            return f"{vehicle} would finish at {display.clock(actual)}; its shift ends {display.clock(limit)}."
        case "hours":
            return f"{vehicle} would be out for {display.duration(actual)}; its limit is {display.duration(limit)}."
        case "km":
            return f"{vehicle} would drive {display.km(actual)}; its limit is {display.km(limit)}."
        case "trips":
            return f"{vehicle} would make {actual:.0f} trips; its limit is {limit:.0f}."
        case "fleet":
            return f"{vehicle} is used {actual:.0f} times; there are {limit:.0f}."
        case "twice":
            return f"{store} is served twice."
        case "shut":
            return f"{store} is shut {_when_shut(day, store)}."
        case "break":
            worked, most = display.duration(actual), display.duration(limit)
            return f"{vehicle} would work for {worked} without a break; its limit is {most}."
        case "stops":
            return f"{vehicle} would make {display.count(int(actual), 'stop')}; its limit is {limit:.0f}."
        case "sequence":
            return f"{vehicle} would collect at {store} before its deliveries are made."
        case "parts":
            return f"The order of {store} may not be divided in this way."


def _when_shut(day: RoutingDay, store: str) -> str:
    return "on this day" if store in day.shut else "at the time that its order asks for"


def explain(day: RoutingDay, item: Item, consignment: Consignment) -> Unplanned:
    """Why a visit, or a part of one, is on no trip. ``consignment`` has its goods.

    Each type of vehicle is sent to the store alone, with one piece of each line in turn if the order may be split.
    Of the line that does worst, the one that gets furthest gives the reason.
    """
    problem, hopeless = day.problem, []
    visit, quantities = call_of(item)
    tried: list[Quantities | None] = [piece for _, piece in pieces(problem, item)]
    for part in tried or [quantities]:
        goods, obstacles = part_of(problem.visits[visit], part), []
        for vehicle in (at for at, kind in enumerate(problem.vehicles) if kind.count):
            violations = check_route(problem, Route.of(vehicle, [[(visit, part)]])).violations
            if not violations:
                break
            first = min(violations, key=lambda each: (_stage(day, goods, each), each.rule != "shut"))
            obstacles.append((_stage(day, goods, first), first, goods))
        else:
            hopeless.append(max(obstacles, key=lambda each: (each[0], _nearness(each[1]))))
    if not hopeless:
        return _fleet_full(consignment)
    stage, nearest, goods = min(hopeless, key=lambda each: (each[0], _nearness(each[1])))
    message, advice = _words(day, consignment, goods, _REASONS[stage], nearest)
    return _unplanned(consignment, _REASONS[stage], message, advice)


def _fleet_full(consignment: Consignment) -> Unplanned:
    """The entry for goods that some vehicle could deliver, were it not taken up by others."""
    load = display.describe_load(consignment.load) or display.describe_load(total_load(consignment.goods, returns=True))
    message = f"No vehicle that could take it has the room or the time left{f' for {load}' if load else ''}."
    advice = "Add a vehicle, allow another trip or a longer shift, or raise this order's priority."
    return _unplanned(consignment, "fleet_full", message, advice)


def _unplanned(consignment: Consignment, reason: Reason, message: str, advice: str) -> Unplanned:
    return Unplanned(
        store=consignment.store.name,
        reason=reason,
        message=message,
        advice=advice,
        load=consignment.load,
        part=consignment.part,
        window=consignment.window,
        goods=consignment.goods,
    )


def _stage(day: RoutingDay, visit: Visit, violation: Violation) -> int:
    if violation.rule == "cabins":
        return 1 if _unequipped(day, visit, violation.vehicle) else 2
    return {"no_way": 0, "access": 1, "load": 2}.get(violation.rule, 3)


def _nearness(violation: Violation) -> tuple[bool, float]:
    """Greater for the vehicle that comes closer to meeting its limit."""
    return violation.rule != "access", violation.limit / violation.actual if violation.actual else 0.0


def _unequipped(day: RoutingDay, visit: Visit, vehicle: int) -> Sequence[str]:
    """The classes that the vehicle cannot carry together, however little there were of each."""
    kind, cold = day.problem.vehicles[vehicle], visit.cold
    lacking = [
        name
        for name, volume, fixed in zip(day.classes, cold, kind.compartments, strict=True)
        if not fixed and (volume or (day.problem.cabin_of_each_class and kind.cabins))
    ]
    return lacking if len(lacking) > kind.cabins else []


def _words(
    day: RoutingDay, consignment: Consignment, visit: Visit, reason: Reason, violation: Violation
) -> tuple[str, str]:
    store, kind = consignment.store, day.problem.vehicles[violation.vehicle]
    if violation.rule == "no_way":
        is_out_of_reach = violation.visit is not None or kind.end_depot is None
        return _no_way(day, kind.depot if is_out_of_reach else kind.end_depot or 0, visit.place)
    if violation.rule == "access":
        admitted = ", ".join(store.allowed_vehicles) or "vehicles that it names"
        return f"It admits only {admitted}, and none can go there today.", _ADVICE["access"]
    if reason == "no_vehicle":
        classes = " and ".join(_unequipped(day, visit, violation.vehicle))
        return f"No vehicle that may call there can carry {classes} goods.", _ADVICE["unequipped"]
    if reason == "too_large":
        splits = day.settings.split_orders
        advice = "Order it in smaller units" if splits else "Turn on splitting in the settings"
        return _too_large(day, visit, violation), f"{advice}, or add a larger vehicle."
    if violation.rule == "shut":
        change = "Move the order to another day" if store.name in day.shut else "Change the order's time"
        return f"The store is shut {_when_shut(day, store.name)}.", f"{change}, or change the store's hours."
    if violation.rule == "closes":
        figures = f"earliest arrival {display.clock(violation.actual)}, closes {display.clock(violation.limit)}"
        return f"Too late even alone: {figures}.", _ADVICE["closes"]
    return f"Even with this stop alone, {describe(day, violation)}", _ADVICE[violation.rule]


def _no_way(day: RoutingDay, *ends: int) -> tuple[str, str]:
    depot, store = (day.places[end] for end in ends)
    if day.survey and all(day.survey.places[end].latitude is not None for end in ends):
        if lost := [name for name in (store, depot) if name in day.survey.off_the_map()]:
            return f"{lost[0]} is off the map.", "Correct its position, use a larger extract, or type its distances."
        advice = "Check its position and the vehicles' heights and weights, or type its distances."
        return f"There is no way by road from {depot} to {store} and back.", advice
    return f"There is no distance between {depot} and {store}.", _ADVICE["no_way"]


def _too_large(day: RoutingDay, visit: Visit, violation: Violation) -> str:
    if violation.rule == "load":
        restricted = visit.allowed is not None
        vehicle = "the largest vehicle that may call there" if restricted else "the largest vehicle"
        amount = _amount(day, violation, violation.actual)
        what = f"{amount} to collect" if violation.actual > float(visit.load[violation.dimension or 0]) else amount
        return (
            f"{what}{' in one piece' * bool(visit.lines)}; {vehicle} holds {_amount(day, violation, violation.limit)}."
        )
    kind, cold = day.problem.vehicles[violation.vehicle], visit.cold
    if kind.cabins:
        return f"Its cold goods need {display.number(violation.actual)} cabins; the largest vehicle has {kind.cabins}."
    each = cabins_needed(day.problem, kind, cold).index(violation.actual)
    volume, room = display.number(cold[each], 3), display.number(kind.compartments[each], 3)
    return f"{volume} m³ of {day.classes[each]} goods; the largest compartment holds {room} m³."


def _amount(day: RoutingDay, violation: Violation, amount: float) -> str:
    names, dimension = day.dimensions, violation.dimension or 0
    return f"{display.number(amount, 6)} {DIMENSIONS[names[dimension]] if dimension < len(names) else 'units'}"

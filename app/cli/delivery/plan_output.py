"""Serialises a delivery plan as JSON, and formats it as text.

In JSON, distances are in km and money is in the plan's currency. Each time is given as hh:mm, and as minutes from the
midnight that starts the plan's date.
"""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from app.records import display
from app.records.columns import MINUTES_A_DAY
from app.records.loads import DIMENSIONS, Capacity, Load
from app.records.results import stop_text
from app.records.results.balance import price_of_balance
from app.records.results.plan import COST_LABELS, Hold, Plan, Trip
from app.records.results.stops import Consigned, Goods, Stop, total_load


def as_json(plan: Plan) -> dict[str, Any]:
    """The public form of a plan. Names may be added, but none renamed or removed."""
    return {
        "total_cost": plan.costs.total,
        "distance_km": round(plan.km, 3),
        "satisfaction": None if plan.satisfaction is None else round(plan.satisfaction, 4),
        "date": plan.date and plan.date.isoformat(),
        "currency": plan.currency,
        "objective": plan.objective,
        "costs": asdict(plan.costs),
        "baseline_cost": plan.baseline_cost,
        "usual_cost": plan.usual_cost,
        "trips": [_trip(trip) for trip in plan.trips],
        "longest_day_minutes": round(plan.longest_day, 2),
        "unbalanced": plan.unbalanced
        and {"total_cost": plan.unbalanced[0], "longest_day_minutes": round(plan.unbalanced[1], 2)},
        "by_courier": [{"store": each.store, "cost": each.cost, **_consigned(each)} for each in plan.by_courier],
        "unplanned": [
            {
                "store": u.store,
                "reason": u.reason,
                "message": u.message,
                "advice": u.advice,
                **_consigned(u),
                "load": _load(u.load),
            }
            for u in plan.unplanned
        ],
        "clusters": {point.name: point.cluster for point in plan.points if point.cluster},
        "violations": plan.violations,
        "warnings": plan.warnings,
        "algorithm": plan.search.algorithm,
        "seed": plan.search.seed,
        "seconds": round(plan.search.seconds, 3),
        "stopped_by": plan.search.stopped_by,
        "proven_optimal": plan.search.proven_optimal,
        "more_time_may_pay": plan.search.is_improving,
    }


def driven_as_json(plan: Plan, driven: Plan) -> dict[str, Any]:
    """The JSON of ``driven``, the routes of today. The saving is null unless they deliver the same as ``plan``."""
    whole = as_json(driven)
    names = ("total_cost", "distance_km", "satisfaction", "costs", "trips", "by_courier", "violations")
    return {name: whole[name] for name in names} | {
        "not_served": [each.store for each in driven.unplanned],
        "saving": None if plan.driven_cost is None else plan.driven_cost - plan.costs.total,
    }


def _trip(trip: Trip) -> dict[str, Any]:
    return {
        "vehicle": trip.vehicle,
        "vehicle_number": trip.vehicle_number,
        "trip_number": trip.number,
        "label": trip.label,
        "depot": trip.depot,
        "driver": trip.driver_name,
        **_times(departs=trip.departs, ends=trip.ends),
        "has_left": trip.has_left,
        "returns_to_depot": trip.returns,
        "ends_at": trip.places[-1],
        "breaks": [_times(**each._asdict()) for each in trip.breaks],
        "distance_km": round(trip.km, 3),
        "cost": trip.costs.total,
        "costs": asdict(trip.costs),
        "load": _load(trip.load),
        "collected": _load(trip.collected),
        "amount_due": trip.amount_due,
        "capacity": _load(trip.capacity),
        "fill": None if trip.fill is None else round(trip.fill, 4),
        "stops": [_stop(stop) | {"streets": trip.course(leg).streets} for leg, stop in enumerate(trip.stops)],
        "holds": [_hold(hold) for hold in trip.holds],
    }


def _stop(stop: Stop) -> dict[str, Any]:
    return {
        "store": stop.store,
        **_times(arrives=stop.arrives, starts=stop.starts, departs=stop.leaves),
        "wait_minutes": round(stop.waits, 2),
        **_times(earliest=stop.earliest, latest=stop.latest, opens=stop.opens, closes=stop.closes),
        "may_miss_closing": stop.may_miss_closing,
        "distance_km": round(stop.km, 3),
        "satisfaction": None if stop.satisfaction is None else round(stop.satisfaction, 4),
        **_consigned(stop),
        **{name: getattr(stop, name) for name in ("address", "notes", "contact", "phone")},
    }


def _consigned(stop: Consigned) -> dict[str, Any]:
    return {
        "load": _load(total_load(stop.goods)),
        "collected": _load(stop.collected),
        "goods": list(map(_goods, stop.goods)),
        "amount_due": stop.amount_due,
        "part": stop.part,
    }


def _goods(goods: Goods) -> dict[str, Any]:
    return {name: getattr(goods, name) for name in ("product", "quantity", "number", "kind", "note", "amount_due")}


def _hold(hold: Hold) -> dict[str, Any]:
    return {
        "label": hold.label,
        "temperature_class": hold.temperature_class,
        "litres": hold.litres,
        "capacity_litres": hold.capacity_litres,
        "contents": [{"store": store, "litres": litres} for store, litres in hold.contents],
    }


def _times(**times: float | None) -> dict[str, Any]:
    """Each as a time of day, and as minutes from the first midnight, which also tells the day."""
    fields: dict[str, Any] = {}
    for name, minute in times.items():
        fields[name] = None if minute is None else "{:02}:{:02}".format(*divmod(int(minute + 0.5) % MINUTES_A_DAY, 60))
        fields[f"{name}_minute"] = None if minute is None else round(minute, 2)
    return fields


def _load(load: Load | Capacity) -> dict[str, Any]:
    return {name: getattr(load, name) for name in DIMENSIONS}


def summary(plan: Plan) -> str:
    """The plan for a person at a terminal."""
    return "\n".join([*(line for trip in plan.trips for line in _trip_lines(plan, trip)), *_total_lines(plan)])


def driven_summary(plan: Plan, driven: Plan) -> str:
    """The cost and the faults of ``driven``, the routes of today, as text to follow the summary of ``plan``."""
    lines = [f"Driven today: {display.money(driven.costs.total, driven.currency)}; {_counts(driven)}"]
    lines += [f"  Breaks a limit: {violation}" for violation in driven.violations]
    lines += [f"  On no route: {each.store}" for each in driven.unplanned]
    if plan.driven_cost is None:
        lines.append("  No saving is given, as these routes and the plan deliver different orders.")
    return "\n".join(lines)


def _counts(plan: Plan) -> str:
    return f"{display.count(len(plan.trips), 'trip')}, {display.count(len(plan.stops), 'stop')}, {display.km(plan.km)}"


def _trip_lines(plan: Plan, trip: Trip) -> Iterator[str]:
    facts = (
        f"{display.clock(trip.departs)} to {display.clock(trip.ends)}",
        display.km(trip.km),
        display.describe_load(trip.load),
        "" if trip.fill is None else f"{display.percent(trip.fill)} full",
        display.money(trip.costs.total, plan.currency),
    )
    who = f"{trip.label} ({trip.driver_name})" if trip.driver_name else trip.label
    yield f"{who}, from {trip.depot}: {', '.join(filter(None, facts))}"
    for at, stop in enumerate(trip.stops):
        yield from _break_lines(trip, at)
        returns = ", ".join(stop_text.item(each) for each in stop.goods if each.is_return)
        delivered = ", ".join(stop_text.item(each) for each in stop.goods if not each.is_return)
        notes = (
            ", ".join(stop.numbers),
            f"collect {display.money(stop.amount_due, plan.currency)}" if stop.amount_due else "",
            "part {} of {} of the order".format(*stop.part) + f": {delivered}" * bool(delivered) if stop.part else "",
            f"take back {returns}" if returns else "",
            f"waits {display.duration(stop.waits)}" if stop.waits >= 0.5 else "",
            f"leaves {display.clock(stop.leaves)}" if stop.leaves - stop.arrives >= 0.5 else "",
            f"between {display.clock(stop.earliest)} and {display.clock(stop.latest)}"
            if stop.latest > stop.earliest
            else "",
            "may miss closing" if stop.may_miss_closing else "",
            "" if stop.satisfaction is None else f"{display.percent(stop.satisfaction)} satisfied",
        )
        remark = ", ".join(filter(None, notes))
        yield f"  {display.clock(stop.arrives)}  {stop.store}" + (f"  ({remark})" if remark else "")
    yield from _break_lines(trip, len(trip.stops))
    if trip.ends_at:
        yield f"  {display.clock(trip.ends)}  Ends at {trip.ends_at}"
    for hold in trip.holds:
        fill = f"{display.number(hold.litres)} of {display.number(hold.capacity_litres)} litres"
        yield f"  {hold.label}: " + (f"{hold.temperature_class}, {fill}" if hold.temperature_class else "empty")
    yield ""


def _break_lines(trip: Trip, before: int) -> Iterator[str]:
    for each in trip.breaks_before(before):
        yield f"  {display.clock(each.starts)}  Break, until {display.clock(each.ends)}"


def _total_lines(plan: Plan) -> Iterator[str]:
    costs, currency = plan.costs, plan.currency
    for each in plan.by_courier:
        yield f"By courier: {stop_text.title(each)}, {display.money(each.cost, currency)}"
    for left in plan.unplanned:
        yield f"Not planned: {stop_text.title(left)}. {left.message} {left.advice}"
    for violation in plan.violations:
        yield f"Breaks a limit: {violation}"
    counts = _counts(plan)
    proof = " (proven best)" if plan.search.proven_optimal else ""
    yield f"Total{f' for {plan.date}' if plan.date else ''}: {display.money(costs.total, currency)}{proof}; {counts}"
    for name, label in COST_LABELS.items():
        if getattr(costs, name):
            yield f"  {label}: {display.money(getattr(costs, name), currency)}"
    if balance := price_of_balance(plan):
        yield balance
    if plan.satisfaction is not None:
        yield f"Satisfaction: {display.number(plan.satisfaction)} of {len(plan.stops)}"
    for other, what in (
        (plan.driven_cost, "The routes driven today"),
        (plan.usual_cost, "What you pay today"),
        (plan.baseline_cost, "Always the nearest store next"),
    ):
        if other is not None:
            difference = display.money(abs(other - costs.total), currency)
            verdict = f"saves {difference}" if other >= costs.total else f"costs {difference} more"
            yield f"{what}: {display.money(other, currency)}; this plan {verdict}"
    if plan.search.is_improving:
        yield "The plan was still getting better when its time ran out. A larger --seconds may pay."

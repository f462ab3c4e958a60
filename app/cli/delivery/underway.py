"""``kunang plan --now``: planning again from the saved plan, once some of it is on the road."""

import argparse
import re

from app.records import display
from app.records.days.departures import left_by, made_by, minute_of, with_breakdown, with_left
from app.records.faults import InputError
from app.records.record import fold
from app.records.results.plan import Plan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """--now, --broke-down and --made."""
    group = parser.add_argument_group("a day under way, from a project's saved plan")
    group.add_argument("--now", type=_clock, metavar="HH:MM", help="trips that left before then stay as they are")
    group.add_argument("--broke-down", metavar="VEHICLE", help="such as 'Van 2': it is out of service from then")
    group.add_argument("--made", metavar="STORE", action="append", help="a stop that it made (default: by the time)")


def check(arguments: argparse.Namespace) -> None:
    """Raise InputError if the flags do not go together."""
    if (arguments.broke_down and arguments.now is None) or (arguments.made and not arguments.broke_down):
        raise InputError("--made needs --broke-down, and --broke-down needs --now.")
    if arguments.now is not None and (arguments.saved or arguments.routes):
        raise InputError("--now plans again from the saved plan, and takes neither --saved nor --routes.")


def at_present(plan: Plan, arguments: argparse.Namespace) -> tuple[Plan, list[str]]:
    """The saved ``plan`` with what the flags say of it, and warnings of what was assumed. Raises InputError."""
    now = minute_of(plan, arguments.now)
    warnings = [f"This plan runs past midnight, so the time now is taken as {display.clock(now)}."] * (
        now != arguments.now
    )
    if back := [x.label for at, x in enumerate(plan.trips) if x.has_left and at not in left_by(plan, now)]:
        names = ", ".join(back)
        warnings.append(
            f"The time is put back, so these trips no longer count as having left, and may change: {names}."
        )
    if not arguments.broke_down:
        return with_left(plan, left_by(plan, now), now), warnings
    wanted = fold(arguments.broke_down)
    own = [
        at
        for at, x in enumerate(plan.trips)
        if wanted in (fold(x.vehicle_label), fold(f"{x.vehicle} {x.vehicle_number}"))
    ]
    if not own:
        names = ", ".join(dict.fromkeys(trip.vehicle_label for trip in plan.trips))
        raise InputError(f'"{arguments.broke_down}" has no trip in the saved plan. Its vehicles are: {names}.')
    at = max(left_by(plan, now).intersection(own), default=own[0])
    trip, named = plan.trips[at], {fold(name): name for name in arguments.made or ()}
    if unknown := named.keys() - {fold(stop.store) for stop in trip.stops} - {"none"}:
        stores = ", ".join(stop.store for stop in trip.stops)
        raise InputError(f'"{named[min(unknown)]}" is no stop of {trip.label}. Name any of {stores}, or none.')
    made = (
        {place for place, stop in enumerate(trip.stops) if fold(stop.store) in named} if named else made_by(trip, now)
    )
    if not named:
        stores = ", ".join(trip.stops[place].store for place in sorted(made)) or "none"
        warnings.append(f"By its times, {trip.label} had made these stops: {stores}. If not, name them with --made.")
    return with_breakdown(plan, at, made, now), warnings


def _clock(text: str) -> float:
    if not (found := re.fullmatch(r"([01]?\d|2[0-3])[:.]([0-5]\d)", text.strip())):
        raise argparse.ArgumentTypeError(f'"{text}" is not a time of day. Write it as 08:05.')
    return 60.0 * int(found[1]) + int(found[2])

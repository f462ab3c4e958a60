"""The fleets of a study: every combination of the counts to try. Importing this loads no solver."""

import math
import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Vehicle
from app.records.faults import Fault, InputError
from app.records.record import fold

MOST_OF_A_KIND = 1000
MOST_FLEETS = 500

Counts = tuple[int, ...]  # how many of each vehicle, in the order of their names

_RANGE = re.compile(r"\s*([0-9]{1,30})\s*(?:\.\.\s*([0-9]{1,30})\s*)?")


class Range(NamedTuple):
    """The counts to try of the ``vehicle`` with this name: from ``least`` to ``most``, both included."""

    vehicle: str
    least: int
    most: int


class Candidates(NamedTuple):
    """The ``vehicles`` in the order of their names, the names of those that are ``tried``, and the ``fleets``.

    ``today`` is the fleet that is owned now. It is among the ``fleets`` only if the ranges hold it.
    """

    vehicles: tuple[Vehicle, ...]
    tried: tuple[str, ...]
    fleets: tuple[Counts, ...]
    today: Counts


def range_of(text: str) -> Range:
    """Read "Van=2..5" or "Van=3". The name ends at the last "=", so it may hold any sign. Raises InputError."""
    name, _, counts = text.rpartition("=")
    if not (name.strip() and (found := _RANGE.fullmatch(counts))):
        raise InputError(Fault('Write a vehicle and its counts, as "Van=2..5" or "Van=3".', "--try", value=text))
    return Range(name.strip(), int(found[1]), int(found[2] or found[1]))


def count_fleets(ranges: Sequence[Range]) -> int:
    """How many fleets the ranges make. Raises InputError if one runs backwards, or if they pass a limit."""
    for name, least, most in ranges:
        if least > most:
            raise InputError(f"The counts of {name} run from {least} down to {most}. Give the smaller first.")
        if most > MOST_OF_A_KIND:
            raise InputError(f"At most {display.exact(MOST_OF_A_KIND)} of {name} can be tried.")
    if (fleets := math.prod(most - least + 1 for _, least, most in ranges)) > MOST_FLEETS:
        many, limit = display.exact(fleets), display.exact(MOST_FLEETS)
        raise InputError(f"These ranges make {many} fleets, and the limit is {limit}. Narrow them.")
    return fleets


def owned(vehicle: Vehicle) -> int:
    """How many of it today's fleet has."""
    return 0 if vehicle.archived else vehicle.count


def candidates_of(data: Dataset, ranges: Sequence[Range]) -> Candidates:
    """A vehicle of ``data`` that is in none of the ``ranges`` keeps its count in every fleet. Raises InputError."""
    count_fleets(ranges)
    vehicles = tuple(sorted(data[Vehicle], key=lambda vehicle: vehicle.name))
    names = {fold(each.name): each.name for each in vehicles}
    spans: dict[str, range] = {}
    for given, least, most in ranges:
        if not (name := names.get(fold(given))):
            known = display.some_of(list(names.values()), 20) or "none"
            raise InputError(Fault(f"There is no such vehicle. There are: {known}.", Vehicle.table, value=given))
        if name in spans:
            raise InputError(f"{name} has two ranges. Give it one.")
        spans[name] = range(least, most + 1)
    fleets = product(*(spans.get(each.name, (owned(each),)) for each in vehicles))
    return Candidates(vehicles, tuple(spans), tuple(fleets), tuple(map(owned, vehicles)))

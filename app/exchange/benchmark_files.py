"""VRPLIB and Solomon instances to routing problems, and routes to VRPLIB solution files.

VRPLIB extends TSPLIB (Reinelt 1991); the other layout is that of Solomon (1987). The package vrplib parses both.
Distances, times and loads stay in the file's own units.
"""

import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from vrplib.parse import parse_solomon, parse_vrplib

from app.files import write_whole
from app.records.faults import Fault, InputError
from solvers.arrays import Floats
from solvers.routing.network import Network, Rounding, rounded
from solvers.routing.problem import MOST_VISITS, RELOAD, Hours, Problem, Route, VehicleType, Visit

LARGEST_FILE = 64 * 2**20
_MOST_VEHICLES = 200_000
_MOST_DEPOTS = 1000
_UNSUPPORTED = ("pickup_and_delivery", "mutually_exclusive_group")
_OWN_ROUNDING: dict[str, Rounding | None] = {"EUC_2D": None, "FLOOR_2D": "floor", "CEIL_2D": "ceil"}


@dataclass(frozen=True)
class Benchmark:
    """A problem whose places are the file's nodes, numbered from 0 as in its solution.

    The first ``depots`` nodes are depots. ``warnings`` name what the file has and the problem does not use.
    """

    problem: Problem
    numbers: tuple[tuple[int, ...], ...]  # the file's vehicles of each type, from 0
    depots: int
    warnings: tuple[str, ...] = ()


def read_benchmark(path: Path, rounding: Rounding) -> Benchmark:
    """Read a file of either kind. Sections mean what PyVRP makes of them, in the file's own units.

    ``rounding`` applies to distances, times, loads, prizes and fixed costs. A FLOOR_2D or CEIL_2D file rounds its
    distances as it says. A backhaul is a return, and a prize is a courier's price. Raises InputError.
    """
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise ValueError(f"It is larger than the limit of {LARGEST_FILE // 2**20} MB.")
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
        text = "\n".join(text.splitlines()).replace("\N{NO-BREAK SPACE}", " ")
        return _Reader(_parse(text), rounding).benchmark()
    except OSError as error:
        raise InputError(Fault(f"It cannot be read: {error.strerror}.", path.name)) from error
    except ValueError as error:
        raise InputError(Fault(str(error), path.name)) from error


def write_solution(path: Path, benchmark: Benchmark, routes: Sequence[Route], cost: float) -> None:
    """Write ``routes`` and their ``cost`` as a .sol file. Raises InputError if it cannot be written.

    Route k is vehicle k's, so empty routes are listed when vehicles differ. A reload is written as the depot's node.
    """
    problem, waiting = benchmark.problem, [iter(numbers) for numbers in benchmark.numbers]
    driven = {}
    for route in routes:
        depot = problem.vehicles[route.vehicle].depot
        places = (depot if visit == RELOAD else problem.visits[visit].place for visit in route.visits)
        driven[next(waiting[route.vehicle])] = "".join(f" {place}" for place in places)
    listed = sum(map(len, benchmark.numbers)) if len(benchmark.numbers) > 1 else len(driven)
    lines = [f"Route #{number + 1}:{driven.get(number, '')}" for number in range(listed)]
    write_whole(path, "\n".join([*lines, f"Cost: {cost:.12g}", ""]).encode())


def _parse(text: str) -> dict[str, Any]:
    stated = re.search(r"^\s*DIMENSION\s*:\s*(\d{1,18})", text, re.MULTILINE)
    if stated and int(stated[1]) > MOST_VISITS + _MOST_DEPOTS:
        raise ValueError(f"It has {int(stated[1]):,} places. A day may have at most {MOST_VISITS:,} stops.")
    solomon = not stated and "CUST NO." in text
    if not (stated or solomon):
        raise ValueError("This is not a project, a workbook, or a VRPLIB or Solomon file.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            fields = dict((parse_solomon if solomon else parse_vrplib)(text, compute_edge_weights=False))
    except (RuntimeError, ValueError, TypeError, LookupError, ArithmeticError) as error:
        raise ValueError(f"It does not follow the {'Solomon' if solomon else 'VRPLIB'} format: {error}") from error
    return fields | _solomon_columns(text) if solomon else fields


def _solomon_columns(text: str) -> dict[str, Any]:
    """vrplib reads these as whole numbers, and silently takes anything else for -1."""
    lines = [line.split() for line in text.partition("CUST NO.")[2].splitlines()[1:] if line.strip()]
    rows = _numbers(lines, "The customer table")
    if rows.ndim != 2 or rows.shape[1] != 7:
        raise ValueError("Each line of the customer table must have seven numbers.")
    sections = {"node_coord": rows[:, 1:3], "demand": rows[:, 3], "time_window": rows[:, 4:6]}
    return {"dimension": len(rows), "edge_weight_type": "EUC_2D", "service_time": rows[:, 6], **sections}


def _numbers(values: Any, what: str) -> Floats:
    try:
        numbers = np.asarray(values, np.float64)
    except (ValueError, OverflowError):
        raise ValueError(f"{what} has a line of another length, or something that is not a number.") from None
    if not (np.abs(numbers) <= 1e15).all():
        raise ValueError(f"{what} has a number that is too large.")
    return numbers


class _Reader:
    """Validates the fields that vrplib parsed, and notes in ``used`` those that went into the problem."""

    def __init__(self, fields: dict[str, Any], rounding: Rounding) -> None:
        self.fields, self.rounding, self.used = fields, rounding, {"name", "comment", "type", "dimension", "depot"}
        self.size = self._count("dimension", 0, MOST_VISITS + _MOST_DEPOTS)
        depots = _numbers(fields.get("depot", [0]), "DEPOT_SECTION")
        self.depots = depots.size
        if not 0 < self.depots < self.size or not np.array_equal(depots, np.arange(self.depots)):
            raise ValueError("The depots must be the first nodes, and at least one customer must follow.")
        if self.size - self.depots > MOST_VISITS:
            raise ValueError(f"It has {self.size - self.depots:,} stops. A day may have at most {MOST_VISITS:,}.")
        for name in _UNSUPPORTED:
            if name in fields:
                raise ValueError(f"Kunang does not plan days with a {name.upper()}_SECTION.")
        self.fleet = self._count("vehicles", self.size - self.depots, _MOST_VEHICLES)
        self.windows = self._rounded("time_window", self.size, (0, math.inf), columns=2)

    def benchmark(self) -> Benchmark:
        demand = self._rounded("linehaul" if "linehaul" in self.fields else "demand", self.size, 0, columns=None)
        service, ready = self._rounded("service_time", self.size, 0), self._rounded("release_time", self.size, 0)
        collect = self._rounded("backhaul", self.size, 0, columns=demand.shape[1])
        prize = self._rounded("prize", self.size, 0)
        if (backward := np.flatnonzero(self.windows[:, 0] > self.windows[:, 1])).size:
            raise ValueError(f"The time window of node {backward[0] + 1} ends before it starts.")
        groups = self._vehicles(demand.shape[1])
        restricted = "vehicles_allowed_clients" in self.fields
        visits = tuple(
            Visit(
                place=node,
                load=tuple(Decimal(str(amount)) for amount in demand[node]),
                collect=tuple(Decimal(str(amount)) for amount in collect[node]) if collect[node].any() else (),
                courier=float(prize[node]) or None,
                service=float(service[node]),
                hours=(Hours(opens=float(opens), closes=float(closes), ready=float(ready[node])),),
                allowed=frozenset(i for i, (_, nodes) in enumerate(groups) if node in nodes) if restricted else None,
            )
            for node, (opens, closes) in enumerate(self.windows[self.depots :], self.depots)
        )
        vehicles = tuple(replace(vehicle, count=len(numbers)) for (vehicle, _), numbers in groups.items())
        in_turn = self.fields.get("type") == "VRPB" and bool(collect.any())
        problem = Problem(networks=(self._network(),), vehicles=vehicles, visits=visits, deliveries_first=in_turn)
        unused = self.fields.keys() - self.used - {"node_coord_type", "display_data_type", "edge_weight_format"}
        notes = tuple(f"{name.upper()} is not used." for name in sorted(unused))
        return Benchmark(problem, tuple(map(tuple, groups.values())), self.depots, notes)

    def _network(self) -> Network:
        self.used |= {"edge_weight", "edge_weight_type"}
        grid = self._values("node_coord", self.size, 0, 2, signed=True) if "node_coord" in self.fields else None
        if "edge_weight" in self.fields and self.fields.get("edge_weight_type") == "EXPLICIT":
            km = rounded(self._values("edge_weight", self.size, 0, self.size), self.rounding)
            known = np.column_stack([*np.indices(km.shape).reshape(2, -1), km.ravel(), np.full(km.size, np.nan)])
            return Network(size=self.size, known=known, grid=grid)
        if grid is None or (kind := str(self.fields.get("edge_weight_type"))) not in _OWN_ROUNDING:
            raise ValueError(f"It needs an EXPLICIT table, or coordinates of type {', '.join(_OWN_ROUNDING)}.")
        return Network(size=self.size, grid=grid, rounding=_OWN_ROUNDING[kind] or self.rounding)

    def _vehicles(self, dimensions: int) -> dict[tuple[VehicleType, frozenset[int]], list[int]]:
        """The numbers of the vehicles that are alike, and that may serve the same nodes."""
        fleet = self.fleet
        capacity = self._rounded("capacity", fleet, math.inf, columns=dimensions)
        depot = self._values("vehicles_depot", fleet, 1) - 1
        fixed = self._rounded("vehicles_fixed_cost", fleet, 0)
        per_km = self._values("vehicles_unit_distance_cost", fleet, 1)
        max_km = self._rounded("vehicles_max_distance", fleet, math.inf)
        max_minutes = self._rounded("vehicles_max_duration", fleet, math.inf)
        most_reloads = self._values("vehicles_max_reloads", fleet, self.size)
        reloads, allowed = self._nodes("vehicles_reload_depot"), self._nodes("vehicles_allowed_clients")
        groups: dict[tuple[VehicleType, frozenset[int]], list[int]] = {}
        for number in range(fleet):
            if (home := int(depot[number])) not in range(self.depots):
                raise ValueError(f"VEHICLES_DEPOT_SECTION gives vehicle {number + 1} a node that is not a depot.")
            if reloads[number] and home not in reloads[number]:
                raise ValueError(f"Vehicle {number + 1} reloads away from its own depot, which Kunang does not plan.")
            vehicle = VehicleType(
                depot=home,
                capacity=tuple(None if math.isinf(limit) else Decimal(str(limit)) for limit in capacity[number]),
                per_day=float(fixed[number]),
                per_km=float(per_km[number]),
                starts=float(self.windows[home, 0]),
                ends=float(self.windows[home, 1]),
                max_km=float(max_km[number]),
                max_minutes=float(max_minutes[number]),
                max_trips=1 + int(most_reloads[number]) * bool(reloads[number]),
            )
            groups.setdefault((vehicle, allowed[number]), []).append(number)
        return groups

    def _count(self, name: str, default: int, most: int) -> int:
        self.used.add(name)
        count = self.fields.get(name, default)
        if not isinstance(count, int) or not 0 < count <= most:
            raise ValueError(f"{name.upper()} must be a whole number from 1 to {most:,}.")
        return count

    def _nodes(self, name: str) -> list[frozenset[int]]:
        """A set of nodes for each vehicle."""
        self.used.add(name)
        rows = self.fields.get(name, [()] * self.fleet)
        if isinstance(rows, int | float | str) or len(rows) != self.fleet:
            raise ValueError(f"{name.upper()}_SECTION must have a line for each of the {self.fleet} vehicles.")
        return [frozenset(int(node) - 1 for node in _numbers(row, name.upper()).flat) for row in rows]

    def _rounded(self, name: str, rows: int, default: Any, columns: int | None = 0) -> Floats:
        return rounded(self._values(name, rows, default, columns), self.rounding)

    def _values(self, name: str, rows: int, default: Any, columns: int | None = 0, signed: bool = False) -> Floats:
        """A value for each row, from a section or one for all. ``columns`` is 0 for a flat array, None for any."""
        self.used.add(name)
        shape = (rows,) if columns == 0 else (rows, columns or 1)
        if name not in self.fields:
            return np.broadcast_to(np.asarray(default, np.float64), shape)
        values = _numbers(self.fields[name], name.upper())
        if values.ndim and len(values) != rows:
            raise ValueError(f"{name.upper()}_SECTION has {len(values)} lines where {rows} are due.")
        if not signed and (values < 0).any():
            raise ValueError(f"{name.upper()} has a negative value: {values.min():g}.")
        if values.ndim == 0 and name not in ("time_window", "node_coord", "edge_weight"):
            return np.broadcast_to(values, shape)
        if values.ndim and columns is None:
            return values.reshape(rows, -1)
        if values.size != math.prod(shape):
            raise ValueError(f"Each line of {name.upper()}_SECTION must have {columns or 1} values after its number.")
        return values.reshape(shape)

"""A run: one day planned with one fleet. It carries all that it needs, so a worker reads no project and no map."""

import hashlib
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from pathlib import Path

import solvers
from app.planning.delivery.options import Options
from app.planning.delivery.planner import plan_routes
from app.planning.delivery.routing_day import RoutingDay
from app.planning.fleet.fleets import Counts
from app.records.faults import InputError
from solvers.routing.solver import warm_up

_PLANNER = ("solvers/routing", "app/planning/delivery", "app/planning/fleet")


@dataclass(frozen=True, slots=True)
class Run:
    """A ``day`` that was built with one of each vehicle that the fleet has, and the fleet's ``counts``.

    ``options`` are the search's, and ``edition`` is that of the program which asks.
    """

    day: RoutingDay
    counts: Counts
    options: Options
    edition: str


@dataclass(frozen=True, slots=True)
class Answer:
    """What a run found with its ``fleet``: the vehicles ``used``, the ``cost``, and how many stops are ``unplanned``.

    ``obstacles`` say why stops are left out, where that is not for want of room in the fleet.
    """

    fleet: Counts
    used: Counts
    cost: Decimal
    unplanned: int
    obstacles: tuple[str, ...] = ()


@cache
def edition() -> str:
    """A digest of the planner's source, so that answers of two versions are never mixed."""
    root = Path(solvers.__file__).resolve().parents[1]
    sources = sorted(file.read_text(encoding="utf-8") for part in _PLANNER for file in (root / part).rglob("*.py"))
    return hashlib.sha256("".join(sources).encode()).hexdigest()


def answer(run: Run) -> Answer:
    """Carry out the ``run``, on a worker. Raises InputError."""
    if run.edition != edition():
        raise InputError("A worker has another version of Kunang. Install this one on every computer of the cluster.")
    day = run.day
    if not any(run.counts):
        prices = [each.store.courier_cost for each in day.consignments]
        return Answer(run.counts, run.counts, sum(filter(None, prices), Decimal(0)), prices.count(None))
    _load_kernels()
    kinds = tuple(replace(kind, count=count) for kind, count in zip(day.problem.vehicles, run.counts, strict=True))
    vehicles = [replace(each, count=count) for each, count in zip(day.vehicles, run.counts, strict=True)]
    plan, _ = plan_routes(replace(day, problem=replace(day.problem, vehicles=kinds), vehicles=vehicles), run.options)
    units = [name for name, _ in {trip.unit for trip in plan.trips}]
    return Answer(
        fleet=run.counts,
        used=tuple(units.count(each.name) for each in vehicles),
        cost=plan.costs.total,
        unplanned=len({(each.store, each.window) for each in plan.unplanned}),
        obstacles=tuple(f"{each.store}: {each.message}" for each in plan.unplanned if each.reason != "fleet_full"),
    )


@cache
def _load_kernels() -> None:
    """Once in each process, or its first run would spend its seconds on that."""
    warm_up()

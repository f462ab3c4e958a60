"""An adapter from a benchmark's routing problem to a RoutingDay, so that its plan is shown like any other."""

from collections.abc import Sequence
from decimal import Decimal

from app.planning.delivery.consignments import Consignment, Line
from app.planning.delivery.routing_day import RoutingDay, points_of
from app.planning.roads.geography import map_points
from app.records.delivery import Store, Vehicle
from app.records.loads import Load
from app.records.results.stops import Goods
from app.records.settings import Settings
from solvers.routing.problem import Problem, Visit


def benchmark_day(problem: Problem, depots: int, warnings: Sequence[str] = ()) -> RoutingDay:
    """Stores are named by their numbers in a solution file. The first dimension of load is shown as units.

    The first ``depots`` places are depots. ``warnings`` go on to the plan.
    """
    network = problem.networks[0]
    names = [f"Depot {place}" if place < depots else str(place) for place in range(network.size)]
    positions, is_sketch, _ = map_points(network)
    vehicles = [
        Vehicle(
            name="Vehicle" if len(problem.vehicles) == 1 else f"Type {number}",
            units=None if kind.capacity[0] is None else Decimal(kind.capacity[0]),
            cost_per_km=Decimal(str(kind.per_km)),
            day_cost=Decimal(str(kind.per_day)),
        )
        for number, kind in enumerate(problem.vehicles, 1)
    ]
    return RoutingDay(
        problem=problem,
        date=None,
        settings=Settings(),
        places=names,
        vehicles=vehicles,
        consignments=[_consignment(names[visit.place], visit) for visit in problem.visits],
        dimensions=("units",),
        points=points_of(names, positions, depots, [None] * (network.size - depots)),
        is_sketch=is_sketch,
        warnings=tuple(warnings),
    )


def _consignment(name: str, visit: Visit) -> Consignment:
    units = {"delivery": visit.load[0]} if any(visit.load) or not visit.collect else {}
    units |= {"return": visit.collect[0]} if visit.collect else {}
    lines = tuple(
        Line(Goods(product=None, quantity=Decimal(1), load=Load(units=Decimal(amount)), kind=kind))
        for kind, amount in units.items()
    )
    price = None if visit.courier is None else Decimal(str(visit.courier))
    return Consignment(Store(name=name, courier_cost=price), lines)

"""Which vehicle drives which route, as an assignment problem: the least cost, and then the most stops kept."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from solvers.linear.programme import Programme
from solvers.routing.checker import check_route
from solvers.routing.problem import RELOAD, Problem, Route, VehicleId
from solvers.stopping import Clock, StoppingCriteria

_MOST_CHECKS = 1000  # of routes on other types; with more, a route is tried only on those that its stops name
_STOP_KEPT = 1e-9  # of the plan's cost: too little to outweigh any money


def numbered(problem: Problem, routes: Sequence[Route], start: Sequence[Route], is_held: bool) -> tuple[Route, ...]:
    """Valid ``routes`` on particular vehicles, if any visit has a usual or previous one.

    Where they are ``is_held``, each stays on its type, and on the vehicle that has its stops in ``start``.
    """
    if not routes or not any(visit.usual or visit.previous for visit in problem.visits):
        return tuple(routes)
    held = {visit: (each.vehicle, each.number) for each in start if is_held and each.number for visit in each.visits}
    present = [check_route(problem, route) for route in routes]
    longest, unit = max(each.minutes for each in present), _STOP_KEPT * (sum(each.cost for each in present) or 1.0)
    programme, choices = Programme(), list[Route]()
    rows: dict[VehicleId, int] = {}  # of each vehicle, and with number 0 of each type
    for route, now in zip(routes, present, strict=True):
        indices, once = [at for at in route.visits if at != RELOAD], programme.row((), 1, 1)
        usual = Counter(wanted for at in indices if (wanted := problem.visits[at].usual))
        previous = Counter(wanted for at in indices if (wanted := problem.visits[at].previous))
        fixed, options = Counter(held[at] for at in indices if at in held), []
        for index, vehicle in enumerate(problem.vehicles):
            origin = index if vehicle.stands_for is None else vehicle.stands_for
            named = {number for kind, number in (*usual, *previous) if kind == origin}
            is_tried = not is_held and (bool(named) or len(routes) * len(problem.vehicles) <= _MOST_CHECKS)
            if not (index == route.vehicle or (is_tried and vehicle.count)):
                continue
            then = now if index == route.vehicle else check_route(problem, replace(route, vehicle=index))
            is_longer = problem.balance_allowance is not None and then.minutes > longest
            displeases = problem.objective == "satisfaction" and then.satisfaction < now.satisfaction
            if then.violations or is_longer or displeases:
                continue
            named |= {number for kind, number in fixed if kind == index}
            for number in (0, *sorted(each for each in named if each in vehicle.own_numbers)):
                usuals, kept = (
                    sum(many for wanted, many in wishes.items() if problem.is_vehicle(wanted, index, number))
                    for wishes in (usual, previous)
                )
                cost = (then.cost - now.cost - problem.change_cost * usuals) / unit
                cost -= kept + 0.01 * usuals + 0.001 * (index == route.vehicle)
                options.append((-fixed[index, number] if fixed else cost, index, number))
        for cost, index, number in options:
            column = programme.column(cost=cost)
            programme.enter(once, column, 1.0)
            for key in {(index, 0), (index, number)}:
                if key not in rows:
                    rows[key] = programme.row((), 0, 1 if key[1] else problem.vehicles[index].count)
                programme.enter(rows[key], column, 1.0)
            choices.append(replace(route, vehicle=index, number=number))
    values = programme.solve(Clock(StoppingCriteria()), 60.0, relaxed=True).values  # a network flow: it comes out whole
    chosen = routes if values is None else [each for each, value in zip(choices, values, strict=True) if value > 0.5]
    return _with_numbers(problem, chosen)


def _with_numbers(problem: Problem, routes: Sequence[Route]) -> tuple[Route, ...]:
    """Give each route that has no number the first that is free."""
    taken = {(route.vehicle, route.number) for route in routes}
    free = [iter(each.own_numbers) for each in problem.vehicles]

    def number_of(route: Route) -> int:
        return route.number or next(each for each in free[route.vehicle] if (route.vehicle, each) not in taken)

    given = (replace(route, number=number_of(route)) for route in routes)
    return tuple(sorted(given, key=lambda route: (route.vehicle, route.number)))

"""Vehicle reassignment for a mixed fleet: a route takes a spare vehicle, or swaps with another route."""

from solvers.compiling import inline, routine
from solvers.routing.kernels.editing import set_kind, touch
from solvers.routing.kernels.evaluation import excess_load, money, price
from solvers.routing.kernels.layout import ProblemData, Work
from solvers.routing.rules import EXCESS_LOAD


@routine
def refit(day: ProblemData, work: Work, slot: int, swaps: bool) -> None:
    """Move a route to the vehicle of its family that drives it cheapest: a spare one, or another route's."""
    state, info = work.state, work.now.info
    route = info[slot]
    if route.trips != 1:
        return
    present, family = route.kind, day.vehicle_types[route.kind].family
    paid = _cost_as(day, work, slot, present)
    gain, chosen, partner = 1e-9, present, -1
    for kind in range(len(day.vehicle_types)):
        if day.vehicle_types[kind].family != family or (
            paid - money(day.vehicle_types[kind], route) <= gain and not route.violation[EXCESS_LOAD]
        ):
            continue
        saving = paid - _cost_as(day, work, slot, kind)
        if saving <= gain:
            continue
        if work.spare[kind] > 0:
            gain, chosen, partner = saving, kind, -1
        elif swaps:
            for other in range(state.slots):
                if info[other].kind == kind and info[other].trips == 1:
                    net = saving + _cost_as(day, work, other, kind) - _cost_as(day, work, other, present)
                    if net > gain:
                        gain, chosen, partner = net, kind, other
    if partner >= 0:
        touch(work, partner)
        _change(day, work, partner, present)
    if chosen != present:
        _change(day, work, slot, chosen)


@inline
def _cost_as(day: ProblemData, work: Work, slot: int, kind: int) -> float:
    route, excess = work.now.info[slot], excess_load(day, kind, work.now.load[slot, 0], day.rules.nowhere)
    return float(money(day.vehicle_types[kind], route) + excess * route.weight[EXCESS_LOAD])


@inline
def _change(day: ProblemData, work: Work, slot: int, kind: int) -> None:
    set_kind(work, slot, kind)
    route = work.now.info[slot]
    route.violation[EXCESS_LOAD] = excess_load(day, kind, work.now.load[slot, 0], day.rules.nowhere)
    price(day, route)

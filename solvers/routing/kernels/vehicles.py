"""Gives routes the vehicles that suit them best."""

from solvers.compiling import inline, routine
from solvers.routing.kernels.editing import set_kind, touch
from solvers.routing.kernels.evaluation import money, overload, price
from solvers.routing.kernels.layout import ProblemData, Work


@routine
def refit(day: ProblemData, work: Work, slot: int, swaps: bool) -> None:
    """Move a route to the vehicle of its family that drives it cheapest: a spare one, or another route's."""
    state, info = work.state, work.now.info
    route = info[slot]
    if route.trips != 1:
        return
    present, family = route.kind, day.kinds[route.kind].family
    paid = _cost_as(day, work, slot, present)
    gain, chosen, partner = 1e-9, present, -1
    for kind in range(len(day.kinds)):
        if day.kinds[kind].family != family or (paid - money(day.kinds[kind], route) <= gain and not route.overload):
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
    route, excess = work.now.info[slot], overload(day, kind, work.now.load[slot, 0], day.rules.nowhere)
    return float(money(day.kinds[kind], route) + excess * route.load_weight)


@inline
def _change(day: ProblemData, work: Work, slot: int, kind: int) -> None:
    set_kind(work, slot, kind)
    route = work.now.info[slot]
    route.overload = overload(day, kind, work.now.load[slot, 0], day.rules.nowhere)
    price(day, route)

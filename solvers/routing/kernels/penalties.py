"""Adjusts the charges for broken limits, so that a plan hovers at the edge of what is allowed.

Each route has weights of its own: one near the depot gains little by an overload, and one far away gains much.
"""

from solvers.compiling import inline, routine
from solvers.routing.kernels.evaluation import is_broken, price
from solvers.routing.kernels.layout import ProblemData, Work

_LEAST, _MOST = 1e-3, 1e10  # typical legs for a step of violation


@routine
def update_penalties(day: ProblemData, work: Work) -> None:
    """Raise the weight of each limit that a route breaks and lower the rest, until ``tolerance`` routes break one."""
    rules, state, style, info = day.rules, work.state, work.style, work.now.info
    routes = overloaded = late = far = 0
    for slot in range(state.slots):
        routes += int(info[slot].size > 0)
        overloaded += int(info[slot].overload > 0)
        late += int(info[slot].late > 0)
        far += int(info[slot].far > 0)
    share = min(style.tolerance / max(routes, 1), 0.3)
    fall = -style.rate * share / (1 - share)
    for slot in range(state.slots):
        route, kept = info[slot], work.kept.info[slot]
        if route.size == 0:
            continue
        route.load_weight = _adjusted(work, route.load_weight, route.overload, overloaded, fall, rules.load_step)
        route.late_weight = _adjusted(work, route.late_weight, route.late, late, fall, rules.late_step)
        route.far_weight = _adjusted(work, route.far_weight, route.far, far, fall, rules.far_step)
        if is_broken(route):
            price(day, route)
        kept.load_weight, kept.late_weight, kept.far_weight = route.load_weight, route.late_weight, route.far_weight
        kept.cost = route.cost


@inline
def _adjusted(work: Work, weight: float, violation: float, broken: int, fall: float, step: float) -> float:
    style = work.style
    own = style.rate if violation > 0 else fall
    common = style.common * min(broken / style.tolerance - 1, 2.0)
    return float(min(max(weight * (1 + own + common), _LEAST / step), _MOST / step))

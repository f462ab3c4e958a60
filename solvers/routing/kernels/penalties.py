"""Adaptive penalties, one weight for each route and each of PENALTIES. Costs are in typical legs.

A weight rises while its limit is broken, and else falls. Each route has its own, as one near the depot gains little by
excess load, and one far away gains much.
"""

from solvers.compiling import routine
from solvers.routing.kernels.evaluation import is_broken, price
from solvers.routing.kernels.layout import ProblemData, Work
from solvers.routing.rules import EXCESS_STOPS, PENALTY_COUNT

_MOST = 1e10  # typical legs for a step of violation


@routine
def update_penalties(day: ProblemData, work: Work) -> None:
    """Raise the weight of each limit that a route breaks and lower the rest, until ``tolerance`` routes break one."""
    rules, state, params, info = day.rules, work.state, work.params, work.now.info
    routes = 0
    for slot in range(state.slots):
        routes += int(info[slot].size > 0)
    share = min(params.tolerance / max(routes, 1), 0.3)
    fall = -params.rate * share / (1 - share)
    for penalty in range(PENALTY_COUNT):
        if penalty == EXCESS_STOPS and not rules.tallies:
            continue
        broken, least, most = 0, params.least_weight[penalty] / rules.step[penalty], _MOST / rules.step[penalty]
        for slot in range(state.slots):
            broken += int(info[slot].violation[penalty] > 0)
        common = params.common * min((broken - params.tolerance) / max(params.tolerance, 0.5), 2.0)
        for slot in range(state.slots):
            if info[slot].size > 0:
                own = params.rate if info[slot].violation[penalty] > 0 else fall
                weight = min(max(info[slot].weight[penalty] * (1 + own + common), least), most)
                info[slot].weight[penalty] = work.kept.info[slot].weight[penalty] = weight
    for slot in range(state.slots):
        if is_broken(info[slot]):
            price(day, info[slot])
            work.kept.info[slot].penalised_cost = info[slot].penalised_cost

"""A firefly's flight: annealing alone, or moves toward other fireflies, each mended by annealing round its seams."""

from solvers.compiling import inline, scalar_kernel
from solvers.rng import below, uniform
from solvers.routing.kernels.annealing import Temperatures, anneal, close_up, judge
from solvers.routing.kernels.editing import return_to_best
from solvers.routing.kernels.evaluation import evaluate_route, is_broken
from solvers.routing.kernels.layout import BARRED, Guides, ProblemData, Work
from solvers.routing.kernels.operators.attraction import take_routes, unshared_stop
from solvers.routing.kernels.operators.recreate import recreate, sort_waiting

_ANY_COST = 1e200
_MOVE_STEPS = 4  # what a move counts as, before it is mended
_SPELLS = 3  # of mending, each cooler than the last


@scalar_kernel
def fly(
    day: ProblemData, work: Work, guides: Guides, steps: int, for_money: float, for_satisfaction: float, cooling: float
) -> bool:
    """Take about that many steps at these temperatures: toward the guides if there are any, from a valid plan.

    Stops that wait already are inserted instead, at any cost, and the answer is whether all could be. One kernel does
    all three, as another would compile the insertion again.
    """
    state, heat = work.state, (for_money, for_satisfaction)
    if state.removed:
        return recreate(day, work, _ANY_COST)
    if len(guides.objective) == 0:
        anneal(day, work, guides, steps, heat, cooling)
        return True
    while state.steps < steps and not state.halt:
        state.steps += _MOVE_STEPS
        if _move(day, work, guides, heat):
            if _mend(day, work, guides, heat):
                _note_sightings(work)
            return_to_best(day, work)
        state.focus = 0
    return True


@inline
def _move(day: ProblemData, work: Work, guides: Guides, heat: Temperatures) -> bool:
    """Move toward a guide, or else at random, and set the focus. Returns whether the plan is to be mended."""
    state, guide = work.state, 0
    draw = uniform(work.rng) * work.pull[len(guides.objective) - 1]
    while work.pull[guide] < draw:
        guide += 1
    stop = -1 if uniform(work.rng) < work.params.stray else unshared_stop(day, work, guides, guide)
    if stop < 0:
        seed = work.members[below(work.rng, state.members)]
        for rank in range(min(work.params.stray_stops, day.neighbours.shape[1])):
            _add_to_focus(day, work, day.neighbours[seed, rank])
        steps, factor = state.focus * work.params.stray_steps, work.params.stray_heat
        anneal(day, work, guides, steps, (heat[0] * factor, heat[1] * factor), 1.5 / factor)
        return True
    fits = take_routes(day, work, guides, guide, stop)
    close_up(day, work)
    for index in range(state.touched):
        evaluate_route(day, work.now, work.touched[index])
    _add_to_focus(day, work, stop)
    for index in range(state.removed):
        _add_to_focus(day, work, work.removed[index])
    sort_waiting(day, work)
    state.wide, state.boldness = True, 1.0
    return judge(day, work, guides, fits and recreate(day, work, _ANY_COST), BARRED)


@inline
def _add_to_focus(day: ProblemData, work: Work, stop: int) -> None:
    work.focus[work.state.focus] = day.parts[stop].first
    work.state.focus += 1


@inline
def _mend(day: ProblemData, work: Work, guides: Guides, heat: Temperatures) -> bool:
    """Anneal round the focus, while there is hope of bettering the best plan. Returns whether there was any."""
    state, params = work.state, work.params
    steps, scale = (
        (state.focus + 2) * params.mending // _SPELLS,
        max(heat[0], heat[1] * day.rules.dissatisfaction_weight),
    )
    for left in range(_SPELLS, 0, -1):
        anneal(day, work, guides, steps, (heat[0] * left / 2, heat[1] * left / 2), 1.0)
        if _penalised_cost(work) > state.best_objective + params.hopeless * scale * (left - 1):
            return left < _SPELLS
    return True


@inline
def _penalised_cost(work: Work) -> float:
    total = float(work.state.objective)
    for slot in range(work.state.slots):
        total += work.kept.info[slot].penalised_cost - work.kept.info[slot].objective
    return total


@inline
def _note_sightings(work: Work) -> None:
    """Write down the valid routes that the best plan lacks, while there is room."""
    state, company = work.state, _penalised_cost(work)
    for index in range(state.changed):
        slot = work.changed[index]
        route = work.kept.info[slot]
        if route.size and not is_broken(route) and state.sighted + route.size < len(work.sighted):
            work.sighted[state.sighted] = -1 - route.kind
            work.sighted_costs[state.sighted, 0], work.sighted_costs[state.sighted, 1] = route.objective, company
            for at in range(1, route.size + 1):
                work.sighted[state.sighted + at] = work.kept.nodes[slot, at]
            state.sighted += route.size + 1

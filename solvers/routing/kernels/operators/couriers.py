"""Optional stops, as in prize-collecting routing: those that a courier has are offered a place again in each step.

Stops that pay their way only together would never be inserted one by one. So a bold step inserts each even at a few
times its price, and may start a route for them. It is judged by its true cost like any other.
"""

from solvers.compiling import routine
from solvers.rng import below, uniform
from solvers.routing.kernels.editing import call_up
from solvers.routing.kernels.layout import UNPLANNED, WALL, ProblemData, Work

_SEED_TRIES = 4  # to find a seed that is on a route, where most are not
_NEW_ROUTE_STOPS = 40


@routine
def recall(day: ProblemData, work: Work, seed: int) -> tuple[int, int]:
    """Let some handed-over stops near a seed wait for a place. Returns the seed, and one to start a route or -1."""
    state, params, rng = work.state, work.params, work.rng
    opens_route = work.route_of[seed] == UNPLANNED and day.courier[seed] < WALL and uniform(rng) < params.reopen
    for _ in range(0 if opens_route else below(rng, _SEED_TRIES + 1)):
        if work.route_of[seed] == UNPLANNED and day.courier[seed] < WALL:
            seed = int(work.members[below(rng, state.members)])
    state.boldness = 1 + uniform(rng) * (params.boldest - 1) if uniform(rng) < params.bold else 1.0
    wanted = 1 + below(rng, _NEW_ROUTE_STOPS if opens_route else int(2 * params.recalled))
    for rank in range(day.neighbours.shape[1]):
        stop = day.neighbours[seed, rank]
        if work.route_of[stop] == UNPLANNED and day.courier[stop] < WALL and day.parts[stop].first == stop:
            call_up(day, work, stop)
            wanted -= 1
            if wanted == 0:
                break
    return seed, seed if opens_route else -1

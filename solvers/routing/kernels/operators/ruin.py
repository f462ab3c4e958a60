"""Slack induction by string removals (Christiaens and Vanden Berghe 2020)."""

from solvers.compiling import inline, routine
from solvers.rng import below, uniform
from solvers.routing.kernels.editing import position_of, take_out, touch
from solvers.routing.kernels.layout import SEEN, ProblemData, Work


@routine
def ruin(day: ProblemData, work: Work, seed: int, mean_trip: float) -> None:
    """Take a string of stops out of each of a few routes near the seed."""
    state, params = work.state, work.params
    longest = min(params.longest_string, mean_trip)
    strings = int(uniform(work.rng) * (4 * params.mean_removed / (1 + longest) - 1)) + 1
    state.stamp += 1
    for rank in range(day.neighbours.shape[1]):
        stop = day.neighbours[seed, rank]
        slot = work.route_of[stop]
        if slot < 0 or work.marks[SEEN, slot] == state.stamp:
            continue
        if work.now.info[slot].trips <= 1:  # a route of several trips may lose a string from each
            work.marks[SEEN, slot] = state.stamp
        touch(work, slot)
        _cut_string(day, work, slot, position_of(work, stop), longest)
        strings -= 1
        if strings == 0:
            break


@inline
def _cut_string(day: ProblemData, work: Work, slot: int, at: int, longest: float) -> None:
    """Take out a string through a position. A split string leaves some stops in its middle."""
    params, rng, size = work.params, work.rng, work.now.info[slot].size
    length = min(int(uniform(rng) * min(size, longest)) + 1, size)
    spared = 0
    if 1 < length < size and uniform(rng) < params.split:
        spared = min(1 + int(uniform(rng) / (1 - params.keep)), size - length)
    reach = length + spared
    lowest = max(1, at - reach + 1)
    first = lowest + below(rng, min(at, size - reach + 1) - lowest + 1)
    gap = 1 + below(rng, length - 1) if spared else length
    for index in range(length):
        take_out(day, work, work.now.nodes[slot, first + index + (spared if index >= gap else 0)])


@inline
def clear_route(day: ProblemData, work: Work, slot: int) -> None:
    touch(work, slot)
    for at in range(1, work.now.info[slot].size + 1):
        take_out(day, work, work.now.nodes[slot, at])

"""The goods that each part of a split visit carries. Its load and service time follow from its shares."""

import numpy as np

from solvers.arrays import Array
from solvers.compiling import inline, routine
from solvers.routing.kernels.evaluation import excess_load
from solvers.routing.kernels.layout import NOW, ProblemData, Work

_NOISE = 0.05  # of a tick: more than a product of floats is out by


@inline
def copy_shares(day: ProblemData, work: Work, stop: int, source: int, target: int) -> None:
    """Those of all the parts of the visit that this stop is the first of."""
    part = day.parts[stop]
    for share in range(part.share, part.share + part.count * part.lines):
        work.shares[target, share] = work.shares[source, share]


@routine
def _add(day: ProblemData, stop: int, line: int, pieces: int, sign: float) -> None:
    share = pieces / day.lines[line].pieces
    for dimension in range(day.demand.shape[1]):
        day.demand[stop, dimension] += sign * np.floor(day.line_load[line, dimension] * share + _NOISE)
    for timetable in range(len(day.hours)):
        day.hours[timetable, stop].service += sign * np.ceil(day.lines[line].service * share)


@routine
def weigh(day: ProblemData, work: Work, stop: int) -> None:
    """Work out a part's load and service time from its shares."""
    part = day.parts[stop]
    if part.lines == 0:
        return
    for dimension in range(day.demand.shape[1]):
        day.demand[stop, dimension] = 0.0
    for timetable in range(len(day.hours)):
        day.hours[timetable, stop].service = part.service
    for line in range(part.lines):
        if work.shares[NOW, part.share + line]:
            _add(day, stop, part.line + line, work.shares[NOW, part.share + line], 1.0)


@routine
def carry(day: ProblemData, work: Work, stop: int, line: int, pieces: int) -> None:
    """Let a part carry so many pieces of one of its lines."""
    part = day.parts[stop]
    if work.shares[NOW, part.share + line]:
        _add(day, stop, part.line + line, work.shares[NOW, part.share + line], -1.0)
    work.shares[NOW, part.share + line] = pieces
    if pieces:
        _add(day, stop, part.line + line, pieces, 1.0)


@inline
def size_of(day: ProblemData, stop: int) -> float:
    """Its load in all dimensions together, in typical stops."""
    size = 0.0
    for dimension in range(day.demand.shape[1]):
        size += day.demand[stop, dimension] * day.load_scale[dimension]
    return size


@routine
def fill(day: ProblemData, work: Work, stop: int, kind: int, load: Array) -> float:
    """Give a part as much of the waiting goods as fits on a trip with this load, line by line. Returns its size.

    On some turns it first takes the same share of every line, as heavy and bulky goods fill a vehicle best together.
    """
    part, turn, even = day.parts[stop], work.state.turn, 0.0
    if part.lines > 1 and turn % 3 == 2:
        for line in range(part.lines):
            carry(day, work, stop, line, work.waiting[line])
        even = 1.0
        for dimension in range(day.rules.dimensions):
            even = min(
                even, max(day.capacity[kind, dimension] - load[dimension], 0.0) / (day.demand[stop, dimension] + 1)
            )
    for line in range(part.lines):
        carry(day, work, stop, line, 0)
    for step in range(0 if even > 0 else part.lines, 2 * part.lines):
        line = (step + turn // 3) % part.lines
        most = int(work.waiting[line] * even) if step < part.lines else work.waiting[line]
        _top_up(day, work, stop, line, most, kind, load)
    return size_of(day, stop)


@routine
def _top_up(day: ProblemData, work: Work, stop: int, line: int, most: int, kind: int, load: Array) -> None:
    """Raise a part's pieces of one line toward ``most``: by division in each dimension, and by bisection for cabins."""
    part = day.parts[stop]
    fits, pieces, more = work.shares[NOW, part.share + line], day.lines[part.line + line].pieces, float(most)
    for dimension in range(day.rules.dimensions):
        room = day.capacity[kind, dimension] - load[dimension] - day.demand[stop, dimension]
        more = min(more, max(room + 1, 0.0) * pieces / (day.line_load[part.line + line, dimension] + 1e-9))
    tried = min(fits + int(more), most)
    too_many = tried + 1
    while tried > fits:
        carry(day, work, stop, line, tried)
        if excess_load(day, kind, load, stop) > 0:
            too_many = tried
        else:
            fits = tried
        tried = (fits + too_many) // 2
    if work.shares[NOW, part.share + line] != fits:
        carry(day, work, stop, line, fits)

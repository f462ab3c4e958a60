"""Edge-based movement on a closed tour of all stops and the depot (Jati, Manurung and Suyanto 2013).

A tour is a permutation of 0 to n - 1. The brighter firefly is given by each node's successor in it.
"""

from solvers.arrays import Array
from solvers.compiling import inline, kernel
from solvers.rng import RngState, below
from solvers.routing.kernels.operators.perturbation import reverse


@inline
def _shared(successor: Array, a: int, b: int) -> bool:
    return bool(successor[a] == b or successor[b] == a)


@kernel
def unshared_edges(tour: Array, successor: Array) -> int:
    """A, the number of edges that one tour has and the other lacks."""
    count = 0
    for at in range(len(tour)):
        count += not _shared(successor, tour[at - 1], tour[at])
    return count


@kernel
def move_toward(tour: Array, successor: Array, rng: RngState, position: Array, moved: Array) -> None:
    """Write to ``moved`` the tour with one more of the brighter one's edges. There must be one that it lacks."""
    n = len(tour)
    for at in range(n):
        position[tour[at]] = at
    x = below(rng, n)
    while (position[x] - position[successor[x]]) % n in (1, n - 1):
        x = below(rng, n)
    y = successor[x]
    if below(rng, 2):  # either segment may be the one that moves
        x, y = y, x
    x_step, x_length = _segment(tour, successor, position[x])
    y_step, y_length = _segment(tour, successor, position[y])
    for index in range(x_length):
        moved[x_length - 1 - index] = tour[(position[x] + index * x_step) % n]
    for index in range(y_length):
        moved[x_length + index] = tour[(position[y] + index * y_step) % n]
    joined = length = x_length + y_length
    for index in range(1, n - x_length + 1):  # the rest keep their order
        at = (position[x] - index * x_step) % n
        if (at - position[y]) * y_step % n >= y_length:
            moved[length] = tour[at]
            length += 1
    if below(rng, 2):  # the segment that moves may go before the other or after it
        reverse(moved, 0, joined - 1)


@inline
def _segment(tour: Array, successor: Array, at: int) -> tuple[int, int]:
    """The direction and the length of the stretch of shared edges that starts at a position."""
    n = len(tour)
    step = 1 if _shared(successor, tour[at], tour[(at + 1) % n]) else -1
    length = 1
    while _shared(successor, tour[at], tour[(at + step) % n]):
        at, length = (at + step) % n, length + 1
    return step, length

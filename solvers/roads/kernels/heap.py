"""An indexed binary min-heap with decrease-key, for Dijkstra's algorithm."""

from solvers.compiling import routine
from solvers.roads.kernels.layout import NONE, Heap


@routine
def push(heap: Heap, vertex: int, key: int) -> None:
    """Add a vertex, or lower its key."""
    at = heap.slot[vertex] + 0
    if at == NONE:
        at = heap.size[0]
        heap.size[0] += 1
    while at > 0 and heap.key[(at - 1) >> 1] > key:
        above = (at - 1) >> 1
        heap.vertex[at], heap.key[at] = heap.vertex[above], heap.key[above]
        heap.slot[heap.vertex[at]] = at
        at = above
    heap.vertex[at], heap.key[at], heap.slot[vertex] = vertex, key, at


@routine
def pop(heap: Heap) -> int:
    """Remove and return the vertex with the least key. The heap must not be empty."""
    least: int = heap.vertex[0] + 0
    size = heap.size[0] - 1
    heap.size[0] = size
    vertex, key, at = heap.vertex[size], heap.key[size], 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        below += heap.key[below + 1] < heap.key[below]  # one past the end still holds ``key``, which ends the loop
        if heap.key[below] >= key:
            break
        heap.vertex[at], heap.key[at] = heap.vertex[below], heap.key[below]
        heap.slot[heap.vertex[at]] = at
        at = below
    heap.vertex[at], heap.key[at], heap.slot[vertex] = vertex, key, at
    heap.slot[least] = NONE
    return least

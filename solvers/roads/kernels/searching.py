"""Upward Dijkstra search, bucket scans for many-to-many tables (Knopp et al. 2007), and shortcut unpacking."""

from solvers.arrays import Array
from solvers.compiling import inline, kernel, routine
from solvers.roads.kernels.heap import pop, push
from solvers.roads.kernels.layout import FAR, IN, NONE, OUT, Links, Search


@routine
def reset(search: Search) -> None:
    """Clear the last search, in time proportional to what it saw."""
    for at in range(search.seen_count[0]):
        search.weight[search.seen[at]], search.heap.slot[search.seen[at]] = FAR, NONE
    search.seen_count[0] = search.heap.size[0] = 0


@inline
def relax(search: Search, vertex: int, weight: int, parent: int) -> None:
    """Reach a vertex from ``parent`` at this total weight, if that is less than before."""
    if weight < search.weight[vertex]:
        if search.weight[vertex] == FAR:
            search.seen[search.seen_count[0]] = vertex
            search.seen_count[0] += 1
        search.weight[vertex], search.parent[vertex] = weight, parent
        push(search.heap, vertex, weight)


@inline
def find(links: Links, of_list: int, other: int) -> int:
    """Where a list's link to or from that vertex is, or NONE."""
    for at in range(links.start[of_list], links.start[of_list] + links.count[of_list]):
        if links.other[at] == other:
            return at
    return NONE


@kernel
def search_upward(links: Links, search: Search, side: int, vertices: Array, weights: Array) -> int:
    """Search up from these vertices, along the links or against them. Returns how many vertices were seen."""
    reset(search)
    for seed in range(len(vertices)):
        relax(search, vertices[seed], weights[seed], NONE)
    while search.heap.size[0]:
        vertex = pop(search.heap)
        weight, first = search.weight[vertex], links.start[2 * vertex + side]
        for at in range(first, first + links.count[2 * vertex + side]):
            relax(search, links.other[at], weight + links.weight[at], vertex)
    seen: int = search.seen_count[0]
    return seen


@kernel
def scan_buckets(search: Search, bucket: Array, targets: Array, weights: Array, row: Array) -> None:
    """Lower each target's weight in the row to that by way of a vertex which both it and this search have seen."""
    for seen in range(search.seen_count[0]):
        vertex = search.seen[seen]
        weight = search.weight[vertex]
        for at in range(bucket[vertex], bucket[vertex + 1]):
            row[targets[at]] = min(row[targets[at]], weight + weights[at])


@kernel
def unpack(links: Links, stack: Array, depth: int, path: Array) -> int:
    """Expand a route's shortcuts. Its vertices are on the stack, last one lowest. Returns the path's length."""
    depth, length = depth - 1, 1
    path[0] = stack[depth]
    while depth:
        here, there = path[length - 1], stack[depth - 1]
        at = find(links, 2 * here + OUT, there)
        middle = links.middle[find(links, 2 * there + IN, here) if at == NONE else at]
        if middle == NONE:
            path[length] = there
            depth, length = depth - 1, length + 1
        else:
            stack[depth] = middle
            depth += 1
    return length

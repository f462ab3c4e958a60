"""Node contraction with witness searches and lazy priority updates (Geisberger et al. 2008).

A contracted vertex keeps its links, which all lead up, and leaves its neighbours' lists. A vertex with too many pairs
of neighbours is never contracted. Those form a core that is searched plainly, which keeps the work of building in
proportion to the network even where that is a featureless grid.
"""

from solvers.compiling import inline, kernel, routine
from solvers.roads.kernels.heap import pop, push
from solvers.roads.kernels.layout import IN, NONE, OUT, Contraction
from solvers.roads.kernels.searching import find, relax, reset

MOST_PAIRS = 200
_WITNESS_STEPS = 60
_UNIT = 1000  # of priority


@kernel
def contract_some(state: Contraction, steps: int) -> bool:
    """Contract the least important vertices. Returns False if the links' arrays must grow first."""
    links, queue = state.links, state.queue
    for _ in range(steps):
        if not queue.size[0]:
            break
        vertex = pop(queue)
        leaving, entering = links.count[2 * vertex + OUT], links.count[2 * vertex + IN]
        if leaving * entering > MOST_PAIRS:
            continue
        added = _find_shortcuts(state, vertex)
        priority = _UNIT * state.level[vertex] + 4 * _UNIT * added // max(leaving + entering, 1)
        if queue.size[0] and priority > queue.key[0]:
            push(queue, vertex, priority)
        elif state.used[0] + _room_needed(state, added) > len(links.other):
            push(queue, vertex, priority)
            return False
        else:
            _contract(state, vertex, added)
    return True


@routine
def _find_shortcuts(state: Contraction, vertex: int) -> int:
    """List the routes through the vertex for which no other, as good, is quickly found."""
    links, search, added = state.links, state.search, 0
    first, entering = links.start[2 * vertex + OUT], links.start[2 * vertex + IN]
    last, heaviest = first + links.count[2 * vertex + OUT], 0
    for at in range(first, last):
        state.is_wanted[links.other[at]], heaviest = True, max(heaviest, links.weight[at])
    for before in range(entering, entering + links.count[2 * vertex + IN]):
        source, weight = links.other[before], links.weight[before]
        _seek_witnesses(state, source, vertex, weight + heaviest, last - first)
        for at in range(first, last):
            if search.weight[links.other[at]] > weight + links.weight[at]:
                state.shortcuts[added, 0], state.shortcuts[added, 1] = source, links.other[at]
                state.shortcuts[added, 2] = weight + links.weight[at]
                added += 1
    for at in range(first, last):
        state.is_wanted[links.other[at]] = False
    return added


@inline
def _seek_witnesses(state: Contraction, source: int, avoided: int, limit: int, wanted: int) -> None:
    links, search = state.links, state.search
    reset(search)
    relax(search, source, 0, NONE)
    for _ in range(_WITNESS_STEPS):
        if not wanted or not search.heap.size[0]:
            break
        vertex = pop(search.heap)
        wanted -= state.is_wanted[vertex]
        weight, first = search.weight[vertex], links.start[2 * vertex + OUT]
        for at in range(first, first + links.count[2 * vertex + OUT]):
            if links.other[at] != avoided and weight + links.weight[at] <= limit:
                relax(search, links.other[at], weight + links.weight[at], vertex)


@inline
def _room_needed(state: Contraction, added: int) -> int:
    """Enough for every list that gains a link to move."""
    needed = 0
    for row in range(added):
        for side in range(2):
            needed += 2 * (state.links.count[2 * state.shortcuts[row, side] + side] + added) + 2
    return needed


@inline
def _contract(state: Contraction, vertex: int, added: int) -> None:
    links = state.links
    state.is_contracted[vertex] = True
    for side in range(2):
        first = links.start[2 * vertex + side]
        for at in range(first, first + links.count[2 * vertex + side]):
            neighbour = links.other[at]
            state.level[neighbour] = max(state.level[neighbour], state.level[vertex] + 1)
            theirs = 2 * neighbour + 1 - side
            gap = find(links, theirs, vertex)
            links.count[theirs] -= 1
            _move(state, links.start[theirs] + links.count[theirs], gap)
    for row in range(added):
        for side in range(2):
            of_list, other = 2 * state.shortcuts[row, side] + side, state.shortcuts[row, 1 - side]
            at = find(links, of_list, other)
            if at == NONE:
                at = _append(state, of_list)
            links.other[at], links.weight[at], links.middle[at] = other, state.shortcuts[row, 2], vertex


@inline
def _append(state: Contraction, of_list: int) -> int:
    links = state.links
    count = links.count[of_list]
    if count == state.room[of_list]:
        for step in range(count):
            _move(state, links.start[of_list] + step, state.used[0] + step)
        links.start[of_list], state.room[of_list] = state.used[0], 2 * count + 2
        state.used[0] += 2 * count + 2
    links.count[of_list] += 1
    at: int = links.start[of_list] + count
    return at


@inline
def _move(state: Contraction, source: int, target: int) -> None:
    links = state.links
    links.other[target], links.weight[target] = links.other[source], links.weight[source]
    links.middle[target] = links.middle[source]

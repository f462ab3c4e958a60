"""Contraction hierarchies (Geisberger et al. 2008): shortest paths in any directed graph with whole weights.

Tables use the bucket-based many-to-many search of Knopp et al. (2007). Weights are in the caller's unit.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solvers.arrays import Array
from solvers.cores import usable_cores
from solvers.roads.basics import Pulse, quiet, ranges
from solvers.roads.clipping import pbf
from solvers.roads.kernels.contracting import MOST_PAIRS, contract_some
from solvers.roads.kernels.layout import FAR, IN, NONE, OUT, Contraction, Heap, Links, Search
from solvers.roads.kernels.searching import scan_buckets, search_upward, unpack

Seeds = tuple[Array, Array]  # vertices, and the weight from a source to each or from each to a target

_STEPS_A_BATCH = 2000


def contract(size: int, tails: Array, heads: Array, weights: Array, pulse: Pulse = quiet) -> Links:
    """The hierarchy of a graph of ``size`` vertices, whose link i leads from ``tails[i]`` to ``heads[i]``.

    No two links may join the same vertices in the same direction.
    """
    tails, heads, weights = (each[tails != heads] for each in (tails, heads, weights))
    lists = np.concatenate([2 * tails + OUT, 2 * heads + IN])
    order, count = np.argsort(lists, kind="stable"), np.bincount(lists, minlength=2 * size).astype(np.int32)
    others, both = np.concatenate([heads, tails])[order].astype(np.int32), np.tile(weights, 2)[order].astype(np.int64)
    links = Links(np.cumsum(count, dtype=np.int64) - count, count, others, both, np.full(len(both), NONE, np.int32))
    # All start equal, and each gets its true priority when it first comes up. Shuffled, or chains form.
    vertices = np.random.default_rng(0).permutation(size).astype(np.int32)
    queue = Heap(vertices, np.zeros(size, np.int64), np.argsort(vertices).astype(np.int32), np.array([size], np.int64))
    state = Contraction(
        links=links,
        room=count.copy(),
        used=np.array([len(both)], np.int64),
        queue=queue,
        level=np.zeros(size, np.int64),
        is_contracted=np.zeros(size, np.bool_),
        is_wanted=np.zeros(size, np.bool_),
        shortcuts=np.empty((MOST_PAIRS, 3), np.int64),
        search=Search.over(size),
    )
    while queue.size[0]:
        pulse(f"Preparing the roads: {1 - queue.size[0] / size:.0%}")
        if not contract_some(state, _STEPS_A_BATCH):
            state = replace(state, links=_resized(state.links, np.arange(len(state.links.other) * 3 // 2 + 1000)))
    count[2 * np.flatnonzero(~state.is_contracted) + IN] = 0  # only the search from the source crosses the core
    kept = _resized(state.links, ranges(links.start, count)[1])
    return replace(kept, start=np.cumsum(count, dtype=np.int64) - count)


def _resized(links: Links, kept: Array) -> Links:
    other, weight, middle = (each.take(kept, mode="clip") for each in (links.other, links.weight, links.middle))
    return replace(links, other=other, weight=weight, middle=middle)


def table(links: Links, sources: Sequence[Seeds], targets: Sequence[Seeds], pulse: Pulse = quiet) -> Array:
    """The least weight from each source to each target, or FAR, worked out on all cores."""
    size, weights = len(links.count) // 2, np.full((len(sources), len(targets)), FAR, np.int64)
    if not weights.size:
        return weights
    searches = [Search.over(size) for _ in range(min(usable_cores(), len(sources) // 32 + 1))]
    seen: list[Array] = [np.empty(0)] * len(targets)
    climbed = list(seen)

    def from_targets(share: int) -> None:
        search = searches[share]
        for target in range(share, len(targets), len(searches)):
            seen[target] = search.seen[: search_upward(links, search, IN, *targets[target])].copy()
            climbed[target] = search.weight[seen[target]]

    def from_sources(share: int) -> None:
        for source in range(share, len(sources), len(searches)):
            pulse(f"Finding the fastest routes: {source / len(sources):.0%}")
            search_upward(links, searches[share], OUT, *sources[source])
            scan_buckets(searches[share], bucket, owners, to_owners, weights[source])

    with ThreadPoolExecutor(len(searches)) as pool:
        list(pool.map(from_targets, range(len(searches))))
        vertices = np.concatenate(seen)
        order = np.argsort(vertices, kind="stable")
        bucket = np.concatenate([[0], np.cumsum(np.bincount(vertices, minlength=size))]).astype(np.int64)
        owners = np.repeat(np.arange(len(targets), dtype=np.uint32), list(map(len, seen)))[order]
        to_owners = np.concatenate(climbed)[order]
        list(pool.map(from_sources, range(len(searches))))
    return weights


class PathFinder:
    """Bidirectional upward search with shortcut unpacking: gives whole paths, one at a time."""

    def __init__(self, links: Links) -> None:
        size = len(links.count) // 2
        self._links, self._forward, self._backward = links, Search.over(size), Search.over(size)
        self._stack, self._path = np.empty(2 * size + 2, np.int64), np.empty(2 * size + 2, np.int64)

    def path(self, source: Seeds, target: Seeds) -> tuple[int, Array]:
        """The least weight and the vertices on the way, or FAR and none."""
        search_upward(self._links, self._forward, OUT, *source)
        seen = self._backward.seen[: search_upward(self._links, self._backward, IN, *target)]
        totals = self._forward.weight[seen] + self._backward.weight[seen]
        if totals.min(initial=FAR) >= FAR:
            return FAR, self._path[:0]
        top = int(seen[totals.argmin()])
        corners = [*reversed(_descent(self._backward, top)), *_descent(self._forward, top)[1:]]
        self._stack[: len(corners)] = corners
        return int(totals.min()), self._path[: unpack(self._links, self._stack, len(corners), self._path)].copy()


def _descent(search: Search, vertex: int) -> list[int]:
    vertices = [vertex]
    while (parent := int(search.parent[vertices[-1]])) != NONE:
        vertices.append(parent)
    return vertices


def seeds_by_owner(owners: Array, vertices: Array, weights: Array, count: int) -> list[Seeds]:
    """Cut seeds that are sorted by their owners into one set for each."""
    vertices, weights = vertices.astype(np.int64), weights.astype(np.int64)
    return [(vertices[a:b], weights[a:b]) for a, b in pairwise(np.searchsorted(owners, np.arange(count + 1)))]


def warm_up() -> None:
    """Compile every kernel of the roads."""
    one = np.ones(1, np.int64)
    links = contract(2, one - 1, one, one)
    table(links, [(one - 1, one)], [(one, one)])
    PathFinder(links).path((one - 1, one), (one, one))
    pbf.Fields.of(pbf.field(1, pbf.packed([1]))).values()

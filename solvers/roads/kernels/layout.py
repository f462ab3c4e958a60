"""Adjacency arrays, heap and search state of the contraction hierarchy's kernels. Weights are whole numbers."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solvers.arrays import Array
from solvers.bundle import Bundle

FAR = 2**62 - 1  # the weight of no way; two of them still add up without overflow
OUT, IN = 0, 1
NONE = -1


@dataclass(frozen=True, eq=False)
class Links(Bundle):
    """Each vertex's links. Those that leave vertex v are list ``2 * v + OUT``, and those that enter, ``2 * v + IN``."""

    start: Array
    count: Array
    other: Array  # the vertex at the far end
    weight: Array
    middle: Array  # the vertex that a shortcut skips, or NONE


@dataclass(frozen=True, eq=False)
class Heap(Bundle):
    """Vertices by key, least first."""

    vertex: Array
    key: Array
    slot: Array  # where each vertex stands, or NONE
    size: Array

    @classmethod
    def over(cls, vertices: int) -> Self:
        slots = np.full(vertices, NONE, np.int32)
        return cls(np.empty_like(slots), np.empty(vertices, np.int64), slots, np.zeros(1, np.int64))


@dataclass(frozen=True, eq=False)
class Search(Bundle):
    """One thread's state of Dijkstra's algorithm."""

    heap: Heap
    weight: Array
    parent: Array
    seen: Array  # the vertices whose weight is not FAR
    seen_count: Array

    @classmethod
    def over(cls, vertices: int) -> Self:
        parent, seen = np.empty(vertices, np.int32), np.empty(vertices, np.int32)
        return cls(Heap.over(vertices), np.full(vertices, FAR, np.int64), parent, seen, np.zeros(1, np.int64))


@dataclass(frozen=True, eq=False)
class Contraction(Bundle):
    """A hierarchy that is being built."""

    links: Links
    room: Array  # how long each list may grow before it must move
    used: Array  # how much of the links' arrays is taken
    queue: Heap
    level: Array
    is_contracted: Array
    is_wanted: Array  # the vertices that a witness search is looking for
    shortcuts: Array  # rows of from, to and weight
    search: Search

"""Route colours, convex hulls and arrowheads, which the map on screen and the map on paper share."""

import math
from collections.abc import Sequence
from itertools import pairwise

XY = tuple[float, float]

_FAR = 3  # times the stores' own span

# After Okabe and Ito's palette, with each colour brought to a contrast of 3:1 against both white and near-black.
ROUTE_COLOURS = ("#1F77C4", "#D55E00", "#009E73", "#C4659A", "#B58900", "#3A9BCB", "#8062D6", "#7D7D7D")


def in_focus(everything: Sequence[XY], stores: Sequence[XY]) -> Sequence[XY]:
    """What a map shows at first: ``everything``, unless a far depot would shrink the ``stores`` to a dot."""
    whole, own = (_span(points) for points in (everything, stores))
    return stores if len(set(stores)) > 2 and whole > _FAR * own else everything


def _span(points: Sequence[XY]) -> float:
    return max((max(axis) - min(axis) for axis in zip(*points, strict=True)), default=0.0)


def hull(points: Sequence[XY]) -> list[XY]:
    """The convex hull, by Andrew's monotone chain. Unlike scipy's, it takes one point or points in a line."""

    def chain(ordered: Sequence[XY]) -> list[XY]:
        kept: list[XY] = []
        for x, y in ordered:
            while len(kept) > 1:
                (ax, ay), (bx, by) = kept[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                kept.pop()
            kept.append((x, y))
        return kept

    return chain(sorted(points)) + chain(sorted(points, reverse=True))


def arrowhead(line: Sequence[XY], size: float, shortest: float) -> list[XY]:
    """The corners of an arrow a little past the middle of a line on a map; none if the line is too short for it.

    ``size`` is half the arrow's length, and ``shortest`` the least line that gets one, both in the line's unit.
    """
    steps = [(math.dist(start, end), start, end) for start, end in pairwise(line)]
    length = sum(step for step, _, _ in steps)
    left = 0.58 * length
    for step, (ax, ay), (bx, by) in steps if length >= shortest else ():
        if left < step:
            x, y = ax + (bx - ax) * left / step, ay + (by - ay) * left / step
            dx, dy = size * (bx - ax) / step, size * (by - ay) / step
            return [(x + dx, y + dy), (x - dx - 0.8 * dy, y - dy + 0.8 * dx), (x - dx + 0.8 * dy, y - dy - 0.8 * dx)]
        left -= step
    return []

"""Non-dominated filtering, and greedy thinning by least hypervolume contribution, for three objectives.

Points are minimised, and scaled so that the reference point is (1, 1, 1).
"""

from solvers.arrays import Floats, Ints
from solvers.compiling import kernel, routine


@routine
def _contribution(points: Floats, kept: Ints, near: Ints, own: int) -> float:
    """What only this point dominates."""
    x, y, z = points[own, 0], points[own, 1], points[own, 2]
    far_x, far_y, far_z, count = 1.0, 1.0, 1.0, 0
    for at in range(len(points)):
        if kept[at] and at != own:
            a, b, c = points[at, 0], points[at, 1], points[at, 2]
            far_x = min(far_x, a) if b <= y and c <= z else far_x
            far_y = min(far_y, b) if a <= x and c <= z else far_y
            far_z = min(far_z, c) if a <= x and b <= y else far_z
    for at in range(len(points)):
        if kept[at] and at != own and points[at, 0] < far_x and points[at, 1] < far_y and points[at, 2] < far_z:
            near[count] = at
            count += 1
    volume = 0.0
    while z < far_z:  # slab by slab, each with a staircase of the neighbours below it
        area, left, top, next_z = 0.0, x, far_y, far_z
        for turn in range(count):
            at = near[turn]
            if points[at, 2] > z:
                next_z = min(next_z, points[at, 2])
            else:
                right = max(points[at, 0], x)
                area += (right - left) * (top - y)
                left, top = right, min(top, max(points[at, 1], y))
        volume += (area + (far_x - left) * (top - y)) * (next_z - z)
        z = next_z
    return volume


@kernel
def mark_undominated(points: Floats, kept: Ints) -> None:
    """The points are in lexical order. Of equal ones the first is kept."""
    for own in range(len(points)):
        kept[own] = 1
        for at in range(own - 1, -1, -1):
            if points[at, 1] <= points[own, 1] and points[at, 2] <= points[own, 2]:
                kept[own] = 0
                break


@kernel
def thin(points: Floats, kept: Ints, near: Ints, volumes: Floats, size: int) -> None:
    """Clear ``kept`` for the least useful points, which are in lexical order. One marked 2 always stays.

    A point's own volume only grows as others go, so only the smallest needs working out again.
    """
    for own in range(len(points)):
        volumes[own] = 2.0 if kept[own] == 2 else _contribution(points, kept, near, own)
    left, fresh = len(points), -1
    while left > size:
        least = 0
        for own in range(len(points)):
            least = own if volumes[own] < volumes[least] else least
        if least == fresh:
            kept[least], volumes[least], left = 0, 3.0, left - 1
        else:
            volumes[least], fresh = _contribution(points, kept, near, least), least

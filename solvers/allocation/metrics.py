"""Diversity and spacing of a front: equations 36 and 37 of Soufi Neyestani, Jolai and Golmakani (2015).

A point is a row of aims to be minimised: cost, value negated, and defects. The paper measures in each aim's own unit,
where cost drowns the rest. Here an aim is a share of its extent on a front, so neither figure has a unit.
"""

import numpy as np

from solvers.arrays import Floats


def undominated(points: Floats) -> Floats:
    """The distinct ``points`` that no other equals or beats in every aim."""
    points = np.unique(points, axis=0)
    return points[[(points <= point).all(axis=1).sum() == 1 for point in points]]


def scaled(points: Floats, reference: Floats) -> Floats:
    """``points``, with each aim running from 0 to 1 over ``reference``. One that is level there runs over both."""
    extent, both = np.ptp(reference, axis=0), np.ptp(np.vstack([points, reference]), axis=0)
    shares: Floats = (points - reference.min(axis=0)) / np.where(extent > 0, extent, np.where(both > 0, both, 1))
    return shares


def diversity(points: Floats, reference: Floats) -> float:
    """Generational distance from ``points`` to the best front known, ``reference``. It is 0 if all lie on that."""
    return float(np.linalg.norm(_distances(points, reference, reference).min(axis=1)) / len(points))


def spacing(points: Floats, reference: Floats) -> float | None:
    """The deviation of each of ``points``' distance to its nearest neighbour, on the scale of ``reference``.

    It is 0 if they are evenly spread, and None for fewer than three, which always are.
    """
    if len(points) < 3:
        return None
    return float(np.sort(_distances(points, points, reference), axis=1)[:, 1].std(ddof=1))


def _distances(points: Floats, others: Floats, reference: Floats) -> Floats:
    both = scaled(np.vstack([points, others]), reference)
    distances: Floats = np.linalg.norm(both[: len(points), None] - both[len(points) :], axis=2)
    return distances

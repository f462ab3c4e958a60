"""A day's geometry: its network in km and minutes, map points by projection or scaling, and k-means clusters."""

import math
from collections.abc import Sequence

import numpy as np

from app.records.dataset import Dataset
from app.records.delivery import Distance, Place
from app.records.positions import Projection
from solvers.arrays import Floats
from solvers.routing.network import Network

_LANDMARKS = 80
_MOST_CLUSTERS = 8


def network_of(data: Dataset, places: Sequence[Place]) -> Network:
    """A typed distance holds both ways unless the way back is typed too. Times are the graded mean of a triangle."""
    index = {place.name: number for number, place in enumerate(places)}
    typed = {
        (index[leg.origin], index[leg.destination]): (leg.km, leg.minutes)  # no minutes become NaN
        for leg in data[Distance]
        if leg.origin in index and leg.destination in index
    }
    legs = {(b, a): leg for (a, b), leg in typed.items()} | typed
    settings = data.settings
    return Network(
        size=len(places),
        known=np.array([(*pair, *leg) for pair, leg in legs.items()], np.float64).reshape(-1, 4),
        degrees=_positions(places, "latitude", "longitude"),
        grid=_positions(places, "x_km", "y_km"),
        detour_factor=float(settings.detour_factor),
        speed_kmh=float(settings.speed_kmh),
        time_factor=float(settings.travel_time_low + 4 + settings.travel_time_high) / 6,
    )


def map_points(network: Network) -> tuple[Floats, bool, Projection | None]:
    """Each place in km east and north, NaN if nothing places it; whether this is only a sketch; and any projection."""
    projected, projection = _projected(network.degrees)
    known = [points for points in (projected, network.grid) if points is not None]
    points = min(known, key=lambda each: np.isnan(each).sum(), default=np.full((network.size, 2), np.nan))
    projection, points = projection if points is projected else None, points.copy()
    placed = ~np.isnan(points[:, 0])
    if len(network.known) and 2 * placed.sum() <= network.size:
        return _sketch(network), True, None
    anchors = np.flatnonzero(placed)
    for place in np.flatnonzero(~placed) if len(network.known) else ():  # among its nearest, by typed distance
        km, _ = network.legs(place, anchors)
        nearest = np.argsort(km)[:3]
        if np.isfinite(km[nearest[0]]):
            points[place] = np.average(points[anchors[nearest]], axis=0, weights=1 / (km[nearest] + 0.01))
    return points, False, projection


def clusters_of(typed: Sequence[str | None], points: Floats) -> list[str | None]:
    """A blank joins the nearest store with a cluster. If none has one, k-means finds them from the points."""
    clusters, placed = list(typed), np.flatnonzero(~np.isnan(points[:, 0])).tolist()
    if named := [store for store in placed if typed[store]]:
        for store in placed:
            clusters[store] = typed[store] or typed[named[np.hypot(*(points[named] - points[store]).T).argmin()]]
    elif placed:
        for store, label in zip(placed, _k_means(points[placed]), strict=True):
            clusters[store] = typed[store] or str(label + 1)
    return clusters


def _k_means(points: Floats) -> list[int]:
    from scipy.cluster.vq import kmeans, vq  # slow to import, and most days need no clusters

    count = min(max(round(math.sqrt(len(points) / 3)), 1), _MOST_CLUSTERS)
    centres, _ = kmeans(points, count, iter=10, seed=1)
    return [int(label) for label in vq(points, centres[np.argsort(centres[:, 0])])[0]]


def _positions(places: Sequence[Place], first: str, second: str) -> Floats | None:
    points = np.array([(getattr(place, first), getattr(place, second)) for place in places], np.float64)
    return None if np.isnan(points).all() else points


def _projected(degrees: Floats | None) -> tuple[Floats | None, Projection | None]:
    if degrees is None:
        return None, None
    latitudes, longitudes = degrees[~np.isnan(degrees[:, 0])].T
    projection = Projection(float(np.median(latitudes)), float(longitudes[0]))
    return np.array(list(map(projection.flat, degrees.tolist()))), projection


def _sketch(network: Network) -> Floats:
    """Landmark multidimensional scaling (de Silva and Tenenbaum 2004) on the shortest ways through the table."""
    from scipy.sparse import csgraph, csr_array

    a, b, km, _ = network.known.T
    graph = csr_array((km + 1e-9, (a.astype(np.int32), b.astype(np.int32))), shape=(network.size, network.size))
    _, part = csgraph.connected_components(graph, directed=False)
    points, left = np.full((network.size, 2), np.nan), 0.0
    for members in (np.flatnonzero(part == each) for each in np.flatnonzero(np.bincount(part) > 1)):
        chosen = np.unique(np.linspace(0, len(members) - 1, _LANDMARKS).astype(int))
        squares = csgraph.dijkstra(graph, directed=False, indices=members[chosen])[:, members] ** 2
        centring = np.eye(len(chosen)) - 1 / len(chosen)
        values, vectors = np.linalg.eigh(-centring @ squares[:, chosen] @ centring / 2)
        axes = vectors[:, [-1, -2]] / np.sqrt(np.where(values[[-1, -2]] > 1e-9, values[[-1, -2]], np.inf))
        laid_out = -(squares - squares[:, chosen].mean(axis=1, keepdims=True)).T @ axes / 2
        laid_out[:, 0] += left - laid_out[:, 0].min()  # parts with no way between them stand side by side
        points[members], left = laid_out, 1.2 * laid_out[:, 0].max()
    return points

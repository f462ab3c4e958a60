"""Tables and paths on drawn networks, against a plain search that shares nothing with them."""

import heapq
import math
import random
from collections import defaultdict
from itertools import pairwise, product

import numpy as np
import pytest

from solvers.roads import contraction_hierarchy, graph
from solvers.roads.basics import to_ecef
from solvers.roads.kernels.layout import FAR
from tests.roads.maps import Map, positions

pytestmark = pytest.mark.kernels


def dijkstra(start, onward):
    least, queue = {}, [(0, start)]
    while queue:
        weight, state = heapq.heappop(queue)
        if state not in least:
            least[state] = weight
            for other, step in onward(state):
                heapq.heappush(queue, (weight + step, other))
    return least


@pytest.mark.parametrize(("size", "links"), [(1, 0), (6, 5), (40, 70), (150, 400), (70, 1500)])
@pytest.mark.parametrize("seed", range(4))
def test_any_directed_graph(size, links, seed):
    """The densest leaves a core that is not contracted. Few different weights make many ties."""
    rng = random.Random(seed)
    heaviest = (3, 10**9)[seed % 2]
    weights = {(rng.randrange(size), rng.randrange(size)): rng.randint(1, heaviest) for _ in range(links)}
    leaving = defaultdict(list)
    for (tail, head), weight in weights.items():
        leaving[tail].append((head, weight))
    rows = np.array([(*ends, weight) for ends, weight in weights.items()], np.int64).reshape(-1, 3)
    built = contraction_hierarchy.contract(size, *rows.T)
    seeds = [(np.array([vertex]), np.zeros(1, np.int64)) for vertex in range(size)]
    expected = [dijkstra(vertex, leaving.__getitem__) for vertex in range(size)]
    assert contraction_hierarchy.table(built, seeds, seeds).tolist() == [
        [row.get(v, FAR) for v in range(size)] for row in expected
    ]
    finder = contraction_hierarchy.PathFinder(built)
    for a, b in ((rng.randrange(size), rng.randrange(size)) for _ in range(40)):
        weight, path = finder.path(seeds[a], seeds[b])
        assert weight == expected[a].get(b, FAR)
        if weight < FAR:
            assert (path[0], path[-1], sum(weights[step] for step in pairwise(path.tolist()))) == (a, b, weight)


def drawn_town(rng, side=7):
    """The map, the seconds from each junction to the next, and the runs of junctions that are forbidden."""
    spot = {at: tuple(300 * n + rng.uniform(-90, 90) for n in at) for at in product(range(side), repeat=2)}
    drawn, seconds, ways = Map(), defaultdict(dict), {}
    for (x, y), a in spot.items():
        for b in filter(None, (spot.get((x + 1, y)), spot.get((x, y + 1)))):
            kmh, oneway = rng.choice((10, 30, 45)), rng.choice(("no", "no", "no", "no", "yes", "-1"))
            ways[a, b] = ways[b, a] = drawn.road(a, b, tags=f"maxspeed={kmh}|oneway={oneway}")
            for (start, end), barred in (((a, b), "-1"), ((b, a), "yes")):
                if oneway != barred:
                    seconds[start][end] = math.dist(a, b) * 3.6 / kmh
    forbidden = set()
    for _ in range(30):
        run = [rng.choice(list(spot.values()))]
        for _ in range(rng.choice((2, 2, 3, 4))):
            if onward := [each for each in seconds[run[-1]] if each not in run]:
                run.append(rng.choice(onward))
        if len(run) > 2:
            first, *between, last = (ways[step] for step in pairwise(run))
            drawn.restrict("restriction=no_left_turn", first, between or run[1], last)
            forbidden.add(tuple(run))
    return drawn, seconds, forbidden


@pytest.mark.parametrize("seed", range(6))
def test_a_town_with_one_way_streets_and_turn_restrictions(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(graph, "_turning", lambda _extract, tails, _heads: np.zeros(len(tails)))
    monkeypatch.setattr(graph, "_U_TURNS", (0.0, 0.0, 0.0))
    drawn, seconds, forbidden = drawn_town(random.Random(seed))
    beginnings = {run[:length] for run in forbidden for length in range(1, len(run))}

    def onward(run):
        for end, step in seconds[run[-1]].items():
            endings = [(*run[skipped:], end) for skipped in range(len(run) + 1)]
            if forbidden.isdisjoint(endings):
                yield next((each for each in endings if each in beginnings), (end,)), step

    spots = list(drawn.nodes)
    table = drawn.router(tmp_path).table(positions(*spots))
    on_their_junction = np.flatnonzero(table.gaps_m < 0.1)
    assert len(on_their_junction) > 40
    for a in on_their_junction:
        least = defaultdict(lambda: math.inf)
        for run, weight in dijkstra((spots[a],), onward).items():
            least[run[-1]] = min(least[run[-1]], weight)
        expected = [least[spots[b]] for b in on_their_junction]
        assert table.minutes[a, on_their_junction] * 60 == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("seed", range(3))
def test_each_course_is_as_long_as_the_table_says_and_ends_at_its_places(tmp_path, seed):
    rng = random.Random(seed)
    router = drawn_town(rng, side=4)[0].router(tmp_path)
    places = positions(*((rng.uniform(0, 900), rng.uniform(0, 900)) for _ in range(14)))
    table, pairs = router.table(places), [(a, b) for a in range(14) for b in range(14) if a != b]
    for (a, b), drive in zip(pairs, router.drives(places, pairs), strict=True):
        line = to_ecef(drive.line)
        assert np.linalg.norm(np.diff(line, axis=0), axis=1).sum() == pytest.approx(1000 * table.km[a, b], abs=2)
        gaps = np.linalg.norm(line[[0, -1]] - to_ecef(places[[a, b]]), axis=1)
        assert gaps == pytest.approx(table.gaps_m[[a, b]], abs=0.6)

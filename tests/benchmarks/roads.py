"""How soon an extract is ready, how long a table takes, and how both grow.

    python -m tests.benchmarks.roads FOLDER_OF_EXTRACTS
    python -m tests.benchmarks.roads --towns 30 300

Each file is measured in a process of its own, with an empty cache and the kernels already compiled. "Ready" is from
the file to a truck's finished hierarchy. The table is between 1,000 points near random junctions, snapping included.
The peer is SciPy's Dijkstra on the same graph, timed on 20 sources and scaled to 1,000.
"""

import argparse
import os
import random
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from itertools import product
from multiprocessing import get_context
from pathlib import Path

PLACES, PEER_SOURCES = 1000, 20
SIDE, BLOCK_M, APART_M = 14, 110, 4000  # of a made-up town


def write_towns(count, path):
    """Towns of crooked blocks, some one-way, with main roads between neighbours and every fourth of those faster."""
    from tests.roads.maps import Map

    chance, drawn, across = random.Random(1), Map(), round(count**0.5)
    spots = {
        (town, x, y): (
            APART_M * (town % across) + BLOCK_M * x + chance.uniform(-30, 30),
            APART_M * (town // across) + BLOCK_M * y + chance.uniform(-30, 30),
        )
        for town, x, y in product(range(count), range(SIDE), range(SIDE))
    }
    middle = SIDE // 2
    for (town, x, y), a in spots.items():
        for dx, dy in ((1, 0), (0, 1)):
            is_main, is_fast = (y if dx else x) == middle, (town // across if dx else town % across) % 4 == 0
            b = spots.get((town, x + dx, y + dy))
            if b is None and is_main and (dy or (town + 1) % across):
                b = spots.get((town + dx + dy * across, x * dy, y * dx))
            if b and (is_main or chance.random() < 0.8):
                tags = f"name=Street {town} {y if dx else -x}" + "|oneway=yes" * (not is_main and chance.random() < 0.1)
                bend = ((a[0] + b[0]) / 2 + 5, (a[1] + b[1]) / 2 + 5)
                drawn.road(a, bend, b, tags=tags + f"|highway={'trunk' if is_fast else 'secondary'}" * is_main)
    return drawn.write(path)


def measure(path):
    import numpy as np
    from scipy.sparse import csgraph, csr_array

    from app.planning.roads.road_loading import compile_kernels
    from app.planning.roads.road_service import Roads
    from app.records.delivery import Vehicle
    from solvers.roads import contraction_hierarchy

    def peak_mb():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    def timed(work):
        start = time.perf_counter()
        return work(), time.perf_counter() - start

    compile_kernels()
    contraction_hierarchy.warm_up()
    idle, truck = peak_mb(), Vehicle(name="Truck", height_m=Decimal("3.8"), gross_weight_kg=Decimal(12_000))
    router, ready = timed(lambda: Roads(str(path)).router(truck))
    extract, graph, chance = router.extract, router.graph, np.random.default_rng(1)
    edges = chance.choice(np.flatnonzero(graph.access) >> 1, PLACES)
    places = extract.positions(extract.edge_points[edges, 0]) + chance.uniform(-2e-4, 2e-4, (PLACES, 2))
    _, table = timed(lambda: router.table(places))
    memory, size = peak_mb() - idle, len(graph.arc_of)
    links = csr_array((graph.weights.astype(float), (graph.tails, graph.heads)), shape=(size, size))
    _, peer = timed(lambda: csgraph.dijkstra(links, indices=2 * edges[:PEER_SOURCES]))
    return (
        f"{path.name:24} {path.stat().st_size / 1e6:6.1f} {len(extract.edge_line):9,} {ready:8.2f} {table:8.2f} "
        f"{peer * PLACES / PEER_SOURCES:8.1f} {memory:9.0f} {idle:8.0f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, help="of .osm.pbf files")
    parser.add_argument("--towns", nargs="*", type=int, default=[], help="sizes of made-up networks")
    arguments = parser.parse_args()
    print(f"{'extract':24}     MB     edges  ready s  table s   peer s  added MB  idle MB")
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as apart,
    ):
        os.environ["KUNANG_HOME"] = scratch
        paths = sorted(arguments.folder.glob("*.osm.pbf")) if arguments.folder else []
        paths += [apart.submit(write_towns, n, Path(scratch, f"{n}-towns.osm.pbf")).result() for n in arguments.towns]
        for path in paths:
            print(apart.submit(measure, path).result(), flush=True)


if __name__ == "__main__":
    main()

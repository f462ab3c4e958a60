"""Time and memory from a country's extract to a truck's finished hierarchy, on a made-up country.

    python -m tests.benchmarks.clipping --mb 200 2000

Its towns are 2 km apart, with about 900 nodes a km², and are numbered in no order of place, as real maps are. The 200
stores are within 20 km of the depot. The peer, if it is installed, is `osmium extract`, which cuts out a box of the
same reach and reads nothing.
"""

import argparse
import os
import resource
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from solvers.roads.clipping import pbf
from solvers.roads.clipping.pbf import field, framed, packed, zigzag_deltas

SIDE, HOUSES = 10, 900  # of a town: junctions across, and buildings
BLOCK, APART = 14_000, 180_000  # in 10⁻⁷ degrees
IDS_A_TOWN, BYTES_A_TOWN = 170_000, 17_500
WORDS = [b"", b"highway", b"building", b"yes", b"residential", b"unclassified", b"secondary"]
STRINGS = field(1, b"".join(field(1, word) for word in WORDS))
JUNCTIONS = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)


def nodes_of(town, across, chance):
    """North and east of its junctions, and then of its buildings' corners."""
    junctions = np.column_stack(np.divmod(JUNCTIONS.ravel(), SIDE)) * BLOCK + chance.integers(0, 4000, (SIDE**2, 2))
    corners = chance.integers(0, APART, (HOUSES, 1, 2)) + np.array([(0, 0), (0, 900), (900, 900), (900, 0)])
    corners += chance.integers(0, 400, corners.shape)
    return np.vstack([junctions, corners.reshape(-1, 2)]) + np.array(divmod(town, across)) * APART


def ways(first_id, refs, key, values):
    """One for each row of ``refs``, with one tag. All are short enough for their lengths to take a byte."""
    steps, ids = zigzag_deltas(refs), first_id + np.arange(len(refs))
    size, id_size = ((np.log2(np.maximum(each, 1)).astype(int) // 7 + 1) for each in (steps, ids))
    size = size.sum(axis=1)
    heads = np.broadcast_arrays(26, 9 + id_size + size, 8, ids, 18, 1, WORDS.index(key), 26, 1, values, 66, size)
    return packed(np.column_stack([*heads, steps]).ravel())


def ways_of(town, across, first_nodes):
    first, (row, column), middle = first_nodes[town], divmod(town, across), SIDE // 2
    kinds = np.full((2, SIDE), 4)
    kinds[:, middle] = 5 + (row % 5 == 0), 5 + (column % 5 == 0)
    houses = SIDE**2 + 4 * np.arange(HOUSES)[:, None] + [0, 1, 2, 3, 0]
    parts = [
        ways(first, first + np.vstack([JUNCTIONS, JUNCTIONS.T]), b"highway", kinds.ravel()),
        ways(first + 100, first + houses, b"building", 3),
    ]
    for axis, (street, step, at) in enumerate(((JUNCTIONS[middle], 1, column), (JUNCTIONS.T[middle], across, row))):
        if at + 1 < across:
            link = np.array([[first + street[-1], first_nodes[town + step] + street[0]]])
            parts.append(ways(first + 2000 + axis, link, b"highway", kinds[axis, middle]))
    return b"".join(parts)


def write_country(mb, path):
    """Gives the latitude and longitude of its middle, which are equal."""
    chance, across = np.random.default_rng(1), round((mb * 1e6 / BYTES_A_TOWN) ** 0.5)
    order = chance.permutation(across**2)
    first_nodes = 1 + IDS_A_TOWN * np.argsort(order)
    with path.open("wb") as file:
        file.write(framed(pbf.HEADER, field(4, b"OsmSchema-V0.6") + field(4, b"DenseNodes")))
        for towns in np.array_split(order, len(order) // 2):
            north, east = np.vstack([nodes_of(town, across, chance) for town in towns]).T
            ids = (first_nodes[towns, None] + np.arange(SIDE**2 + 4 * HOUSES)).ravel()
            dense = (field(number, packed(zigzag_deltas(each))) for number, each in ((1, ids), (8, north), (9, east)))
            file.write(framed(pbf.DATA, STRINGS + field(2, field(2, b"".join(dense)))))
        for towns in np.array_split(order, len(order) // 8):
            group = b"".join(ways_of(town, across, first_nodes) for town in towns)
            file.write(framed(pbf.DATA, STRINGS + field(2, group)))
    return across * APART / 2e7


def measure(path, middle):
    from app.planning.roads.road_loading import compile_kernels
    from app.planning.roads.road_service import Roads
    from app.records.delivery import Store, Vehicle

    spots = middle + np.random.default_rng(1).uniform(-0.127, 0.127, (200, 2))
    stores = [Store(name=str(n), latitude=Decimal(a), longitude=Decimal(b)) for n, (a, b) in enumerate(spots)]
    truck, began = Vehicle(name="Truck", height_m=Decimal("3.8")), {}
    compile_kernels()

    def note(doing):
        began.setdefault(doing.partition(":")[0], np.array([time.perf_counter(), time.process_time()]))

    def between(start, end):
        return "{:.0f} s ({:.0f} s of processor)".format(*began[end] - began[start])

    note("start")
    roads = Roads(str(path), note, places=stores)
    roads.router(truck)
    note("ready")
    Roads(str(path), places=stores[:100]).router(truck)
    note("again")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{path.stat().st_size / 1e6:,.0f} MB: clipped in {between('start', 'Reading the extract')}, ready in "
        f"{between('start', 'ready')}, again in {between('ready', 'again')}; at most {peak:,.0f} MB; "
        f"{len(roads.extract.edge_line):,} edges, all streets within {roads.clip.reach_km} km",
        flush=True,
    )
    return 0.127 + roads.clip.reach_km / 111


def peer(path, middle, reach):
    box = ",".join(str(middle + side * reach) for side in (-1, -1, 1, 1))
    start = time.perf_counter()
    child = subprocess.Popen(["osmium", "extract", "-s", "simple", "-b", box, "-O", "-o", f"{path}.pbf", path])
    usage = os.wait4(child.pid, 0)[2]
    print(
        f"    osmium extract: {time.perf_counter() - start:.0f} s ({usage.ru_utime + usage.ru_stime:.0f} s of "
        f"processor); at most {usage.ru_maxrss / 1024:,.0f} MB"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--mb", nargs="+", type=int, default=[2000], help="sizes of extracts, above 100")
    with (
        tempfile.TemporaryDirectory() as scratch,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as apart,
    ):
        os.environ["KUNANG_HOME"] = scratch
        for mb in parser.parse_args().mb:
            middle = apart.submit(write_country, mb, path := Path(scratch, "country.osm.pbf")).result()
            reach = apart.submit(measure, path, middle).result()
            if shutil.which("osmium"):
                peer(path, middle, reach)


if __name__ == "__main__":
    main()

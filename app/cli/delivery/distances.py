"""``kunang distances``: a vehicle's distance matrix in km and minutes, streamed as text or JSON, a leg at a time."""

import argparse
import json
from collections.abc import Iterator

from app.cli import arguments as shared
from app.cli import outputs
from app.cli.delivery.road_arguments import add_roads, roads_of
from app.planning.roads.distances import SOURCES, DistanceTable, Source, distance_table
from app.sources import read_source

_WIDEST_NAME = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add SOURCE, --roads, --vehicle and --json."""
    shared.add_source(parser)
    add_roads(parser)
    parser.add_argument("--vehicle", metavar="NAME", help="whose size and weight count (default: the first)")
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of a table")


def run(arguments: argparse.Namespace) -> None:
    """Print the leg from each place to each other, with where its figures come from. Raises InputError."""
    data, warnings = read_source(arguments.source, arguments.dates, arguments.decimal)
    table = distance_table(data, roads_of(arguments, data), arguments.vehicle)
    warnings += table.warnings
    outputs.warn(warnings)
    for piece in _as_json(table, warnings) if arguments.json else _as_text(table):
        print(piece, end="")


def _legs_from(table: DistanceTable, origin: int) -> Iterator[tuple[int, float, float, Source]]:
    figures = (table.km[origin].round(3), table.minutes[origin].round(2), table.sources[origin])
    for destination, (km, minutes, source) in enumerate(zip(*(each.tolist() for each in figures), strict=True)):
        if destination != origin:
            yield destination, km, minutes, SOURCES[source]


def _as_json(table: DistanceTable, warnings: tuple[str, ...]) -> Iterator[str]:
    """A place at a time, as a million legs would be slow and large as one object."""
    names = list(map(json.dumps, table.names))
    yield f'{{"vehicle": {json.dumps(table.vehicle)}, "warnings": {json.dumps(warnings)}, "legs": ['
    for origin, name in enumerate(names):
        yield ", " * (origin > 0) + ", ".join(
            f'{{"from": {name}, "to": {names[to]}, "km": {km}, "minutes": {minutes}, "source": "{source}"}}'
            if source
            else f'{{"from": {name}, "to": {names[to]}, "km": null, "minutes": null, "source": null}}'
            for to, km, minutes, source in _legs_from(table, origin)
        )
    yield "]}\n"


def _as_text(table: DistanceTable) -> Iterator[str]:
    width = min(max(map(len, ("From", *table.names))), _WIDEST_NAME)
    names = [name.ljust(width) for name in table.names]
    yield f"For {table.vehicle}:\n" if table.vehicle else ""
    yield f"{'From':{width}}  {'To':{width}}  {'km':>9}  {'minutes':>8}  Source\n"
    for origin, name in enumerate(names):
        yield "".join(
            f"{name}  {names[to]}  {km:9,.2f}  {minutes:8,.1f}  {source.replace('_', ' ')}\n"
            if source
            else f"{name}  {names[to]}  {'–':>9}  {'–':>8}  no way\n"
            for to, km, minutes, source in _legs_from(table, origin)
        )

"""--roads, which ``plan`` and ``distances`` share: an OpenStreetMap extract or an OSRM server."""

import argparse
import sys
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from app.records.dataset import Dataset

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads


def add_roads(parser: argparse.ArgumentParser) -> None:
    """Add --roads, which is None if it is not given."""
    about = "an OpenStreetMap extract (.osm.pbf), or the address of an OSRM server (default: the setting roads)"
    parser.add_argument("--roads", metavar="FILE_OR_URL", help=about)


def roads_of(arguments: argparse.Namespace, data: Dataset, cancel: threading.Event | None = None) -> "Roads | None":
    """The roads of the flag, else of the settings. A blank flag means none.

    A file in the settings of ``data`` is looked for beside the source. Setting ``cancel`` stops the work on the roads.
    """
    if not (data.settings.roads if arguments.roads is None else arguments.roads):
        return None
    from app.planning.roads import road_source
    from app.planning.roads.road_service import Roads, project_roads

    pulse = road_source.pulse_of(cancel, _stage_printer())
    if arguments.roads is None:
        beside = arguments.source if arguments.source.is_dir() else arguments.source.parent
        return project_roads(data.settings.roads, beside, pulse)
    if arguments.roads == data.settings.roads:
        road_source.approve(arguments.roads)
    return Roads(arguments.roads, pulse)


def _stage_printer() -> Callable[[str], None]:
    """Prints each stage once, without its running figure."""
    printed: set[str] = set()

    def say(doing: str) -> None:
        if (stage := doing.partition(":")[0]) not in printed:
            printed.add(stage)
            print(f"{stage}…", file=sys.stderr)

    return say

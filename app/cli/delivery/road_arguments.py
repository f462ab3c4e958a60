"""--roads, which ``plan`` and ``distances`` share: an OpenStreetMap extract or an OSRM server."""

import argparse
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from app.records.dataset import Dataset
from app.records.delivery import Depot, Store

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads

_SECONDS_BETWEEN_FIGURES = 10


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

    pulse, places = road_source.pulse_of(cancel, _stage_printer()), (*data[Depot], *data[Store])
    if arguments.roads is None:
        source = arguments.source
        beside = (source if source.is_dir() else source.parent) if isinstance(source, Path) else None
        return project_roads(data.settings.roads, beside, pulse, places=places)
    if arguments.roads == data.settings.roads:
        road_source.approve(arguments.roads)
    return Roads(arguments.roads, pulse, places=places)


def _stage_printer() -> Callable[[str], None]:
    """Prints each stage once, and its running figure only if it lasts."""
    printed: dict[str, float] = {}

    def say(doing: str) -> None:
        stage, now = doing.partition(":")[0], time.monotonic()
        if stage not in printed or now - printed[stage] > _SECONDS_BETWEEN_FIGURES:
            print(f"{doing if stage in printed else stage}…", file=sys.stderr)
            printed[stage] = now

    return say

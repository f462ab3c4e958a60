"""The sample projects. Each is a folder of tables with a sample.toml that describes it."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from app.bundle import DATA


@dataclass(frozen=True, slots=True)
class Sample:
    """A sample project: the ``title`` and ``about`` that the user sees, and the ``folder`` of its tables."""

    key: str  # its folder's name
    title: str
    about: str
    folder: Path
    screen: str  # the title of the sidebar's page to open


def samples() -> tuple[Sample, ...]:
    """Every sample, in the order in which they are offered."""
    found = []
    for file in (DATA / "samples").glob("*/sample.toml"):
        facts = tomllib.loads(file.read_text(encoding="utf-8"))
        sample = Sample(file.parent.name, facts["title"], facts["about"], file.parent, facts["screen"])
        found.append(((facts["order"], sample.key), sample))
    return tuple(sample for _, sample in sorted(found, key=lambda pair: pair[0]))

"""What the user may choose about a search for routes. Importing this loads no kernel."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from solvers.routing import algorithms

# How much of a plan a calculation keeps, beside what is locked: every stop's vehicle and order, every stop's vehicle,
# whatever it finds no better than, or nothing.
Keep = Literal["order", "vehicles", "best", "afresh"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """A key of ALGORITHMS, and what ``solve`` and FireflyParams take. A blank leaves the choice to the algorithm."""

    algorithm: str = "firefly"
    seconds: float | None = None
    seed: int = 1
    threads: int | None = None
    population: int | None = None
    gamma: float | None = None
    generations: int | None = None


class AlgorithmInfo(NamedTuple):
    """An algorithm as the user sees it. The fields after ``about`` are those of the solver's ``Algorithm``."""

    label: str
    about: str
    supports: set[str]
    cold: bool
    population: int | None
    gamma: float | None
    generations: int | None


_UNCHANGED = " It ends when the best plan has not changed for that many generations."
_LABELS = {
    "firefly": ("Firefly (recommended)", "Finds the best plans, and honours every rule."),
    "firefly-classic": (
        "Firefly, as published",
        "The edge-based firefly algorithm of Manik, Nursalim and Suhartono (2017), unaided.",
    ),
    "firefly-cold-1": ("Cold chain, random start", "DFA1 of Lu and Wang (2018)." + _UNCHANGED),
    "firefly-cold-2": ("Cold chain, nearest-store start", "DFA2 of Lu and Wang (2018)." + _UNCHANGED),
    "greedy": ("Greedy", "Lu and Wang's baseline: each vehicle in turn takes its nearest store."),
}

ALGORITHMS = {name: AlgorithmInfo(*_LABELS[name], **each._asdict()) for name, each in algorithms.ALGORITHMS.items()}

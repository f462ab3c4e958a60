"""What the user may choose about a search for routes. Importing this loads no solver."""

from dataclasses import dataclass
from typing import Literal

# How much of a plan a calculation keeps, beside what is locked: every stop's vehicle and order, every stop's vehicle,
# whatever it finds no better than, or nothing.
Keep = Literal["order", "vehicles", "best", "afresh"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """A blank leaves the choice to the algorithm."""

    algorithm: str = "firefly"
    seconds: float | None = None
    seed: int = 1
    threads: int | None = None
    population: int | None = None
    gamma: float | None = None
    generations: int | None = None


@dataclass(frozen=True, slots=True)
class AlgorithmInfo:
    """An algorithm as the user sees it, with its default for each setting that it has."""

    label: str
    about: str
    cold: bool = False
    population: int | None = None
    gamma: float | None = None
    generations: int | None = None


_UNCHANGED = " It ends when the best plan has not changed for that many generations."

ALGORITHMS = {
    "firefly": AlgorithmInfo("Firefly (recommended)", "Finds the best plans, and honours every rule."),
    "firefly-classic": AlgorithmInfo(
        "Firefly, as published",
        "The edge-based firefly algorithm of Manik, Nursalim and Suhartono (2017), unaided.",
        population=20,
        gamma=0.05,
        generations=2000,
    ),
    "firefly-cold-1": AlgorithmInfo(
        "Cold chain, random start", "DFA1 of Lu and Wang (2018)." + _UNCHANGED, True, 20, 50.0, 2000
    ),
    "firefly-cold-2": AlgorithmInfo(
        "Cold chain, nearest-store start", "DFA2 of Lu and Wang (2018)." + _UNCHANGED, True, 20, 50.0, 2000
    ),
    "greedy": AlgorithmInfo("Greedy", "Lu and Wang's baseline: each vehicle in turn takes its nearest store.", True),
}

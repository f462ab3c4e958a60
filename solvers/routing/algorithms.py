"""What each routing algorithm is: the rules that it supports, and its defaults. Importing this loads no kernel."""

from typing import TYPE_CHECKING, NamedTuple

from solvers.routing.rules import RULES

if TYPE_CHECKING:
    from solvers.routing.problem import Problem


class Unsupported(ValueError):
    """The algorithm cannot honour a rule of this problem. The message names each such rule."""


class Algorithm(NamedTuple):
    """An algorithm's reach, and its default for each field of FireflyParams that a user may set."""

    supports: set[str]  # keys of RULES; a problem that uses any other is refused
    cold: bool = False  # whether it is one of Lu and Wang's, which want the visits in clusters
    population: int | None = None
    gamma: float | None = None
    generations: int | None = None


_PLAIN = {"fleet", "capacity", "temperature", "rates", "clock", "curves", "clusters", "open_routes", "numbering"}
_DFA = Algorithm(_PLAIN | {"satisfaction"}, cold=True, population=20, gamma=50.0, generations=2000)

ALGORITHMS = {
    "firefly": Algorithm(set(RULES)),
    "firefly-classic": Algorithm(_PLAIN | {"cost", "gaps"}, population=20, gamma=0.05, generations=2000),
    "firefly-cold-1": _DFA,
    "firefly-cold-2": _DFA,
    "greedy": Algorithm(_PLAIN | {"cost", "satisfaction"}, cold=True),
}


def refuse_other_rules(problem: "Problem", algorithm: str) -> None:
    """Raise Unsupported if the problem uses a rule that the algorithm does not list."""
    supports = ALGORITHMS[algorithm].supports
    if found := [rule.words for name, rule in RULES.items() if name not in supports and rule.is_used(problem)]:
        raise Unsupported(f"The published algorithm {algorithm} cannot honour this day's rules: {'; '.join(found)}.")
    if (
        problem.deliveries_first
        and problem.split != "never"
        and any(any(v.collect) and v.lines for v in problem.visits)
    ):
        raise Unsupported("Collections cannot be split on a day on which all deliveries come first.")

"""The result of a fleet study: what each fleet would have cost over a period, and what it would have left out."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from app.records import display

BASIS = (
    "A short day is one on which a stop is left out. What is left out costs nothing here, so a short fleet can look "
    "cheap. No vehicle is ever off the road here, so allow for a spare. Routes are the best found, so a difference of "
    "about 1% may be chance."
)


@dataclass(frozen=True, slots=True, kw_only=True)
class FleetResult:
    """One fleet over the whole period. ``counts`` are by name, of the vehicles that were tried.

    ``running_cost`` is that of its plans, couriers included. ``owning_cost`` is that of all its vehicles.
    """

    counts: Mapping[str, int]
    running_cost: Decimal
    owning_cost: Decimal
    unplanned_stops: int
    short_dates: tuple[dt.date, ...]  # on which it leaves a stop out
    is_today: bool = False

    @property
    def total_cost(self) -> Decimal:
        """Running and owning together."""
        return self.running_cost + self.owning_cost

    @property
    def short_days(self) -> int:
        """On how many days it leaves a stop out."""
        return len(self.short_dates)

    @property
    def rank(self) -> tuple[int, Decimal, int]:
        """Lower is better: the fewest unplanned stops, then the cheapest, then the smallest."""
        return self.unplanned_stops, self.total_cost, sum(self.counts.values())

    @property
    def name(self) -> str:
        """As "3 × Van, no Truck"."""
        return ", ".join(f"{count} × {name}" if count else f"no {name}" for name, count in self.counts.items())


class FleetColumn(NamedTuple):
    """A column of figures in the table of fleets: its ``title``, and a fleet's ``value`` and its ``text``."""

    title: str
    value: Callable[[FleetResult], Decimal | int]
    text: Callable[[FleetResult], str]


@dataclass(frozen=True, slots=True, kw_only=True)
class FleetStudy:
    """The ``fleets`` that were tried from ``first`` to ``last``, the best first, and ``today``'s, in range or not.

    ``days`` had orders, with so many ``stops`` in all. ``others`` are the vehicles that every fleet has as well.
    ``runs`` is how many searches this study made; other answers came from those, or from an earlier study's.
    """

    first: dt.date
    last: dt.date
    days: int
    stops: int
    currency: str | None
    fleets: tuple[FleetResult, ...]
    today: FleetResult
    others: Mapping[str, int]
    runs: int
    warnings: tuple[str, ...] = ()

    @property
    def listed(self) -> list[FleetResult]:
        """The fleets and today's, the best first. Another must beat today's to stand before it."""
        fleets = [self.today, *(each for each in self.fleets if not each.is_today)]
        return sorted(fleets, key=lambda each: each.rank[:2])

    @property
    def scope(self) -> str:
        """The period and its size in words, and what every fleet has."""
        period = f"{display.day(self.first)} to {display.day(self.last)}"
        others = ", ".join(f"{count} × {name}" for name, count in self.others.items())
        sizes = f"{display.count(self.days, 'day')} with orders, {display.count(self.stops, 'stop')}"
        return f"{period}: {sizes}." + f" Every fleet also has {others}." * bool(others)

    @property
    def advice(self) -> str:
        """What to own, and what that changes from today."""
        best, today, days = self.listed[0], self.today, display.count(self.days, "day")
        serves = "serves every stop"
        if best.unplanned_stops:
            serves = f"leaves out {_shortfall(best)}"
        further = " No fleet that was tried serves every stop." * bool(best.unplanned_stops)
        if best.is_today:
            verdict = f"It {serves}, and no other that was tried does as well for less."
            return f"Keep today's fleet ({best.name}). {verdict}{further}"
        more = best.total_cost - today.total_cost
        amount = f"{display.money(abs(more), self.currency)} {'more than' if more > 0 else 'less than'}"
        cost = f"costs {amount if more else 'the same as'} today's fleet over {days}"
        steps = [(name, count - today.counts[name]) for name, count in best.counts.items()]
        changes = (
            f"{verb} {names}"
            for verb, sign in (("add", 1), ("give up", -1))
            if (names := " and ".join(f"{abs(by)} × {name}" for name, by in steps if by * sign > 0))
        )
        change = ", and ".join(changes)
        gain = f" Today's leaves out {_shortfall(today)}." * (today.unplanned_stops > best.unplanned_stops)
        return f"{change[0].upper()}{change[1:]}. That fleet ({best.name}) {serves}, and {cost}.{gain}{further}"

    @property
    def columns(self) -> list[FleetColumn]:
        """Those that follow a fleet's name, on every screen and paper."""

        def counted(title: str, value: Callable[[FleetResult], int]) -> FleetColumn:
            return FleetColumn(title, value, lambda fleet: display.exact(value(fleet)))

        def priced(title: str, value: Callable[[FleetResult], Decimal]) -> FleetColumn:
            return FleetColumn(title, value, lambda fleet: display.money(value(fleet), self.currency))

        return [
            counted("Short days", lambda fleet: fleet.short_days),
            counted("Stops left out", lambda fleet: fleet.unplanned_stops),
            priced("Running", lambda fleet: fleet.running_cost),
            priced("Owning", lambda fleet: fleet.owning_cost),
            priced("Total cost", lambda fleet: fleet.total_cost),
        ]

    @property
    def marks(self) -> list[tuple[str, FleetResult]]:
        """The fleets that a chart names: today's, and the best."""
        best = self.listed[0]
        return [("Today, and best", best)] if best.is_today else [("Today", self.today), ("Best", best)]

    @property
    def front(self) -> list[FleetResult]:
        """The Pareto front of cost and short days: each has more short days than the last, and costs less."""
        front: list[FleetResult] = []
        for fleet in sorted(self.listed, key=lambda each: (each.short_days, each.total_cost)):
            if not front or fleet.total_cost < front[-1].total_cost:
                front.append(fleet)
        return front


def label_of(fleet: FleetResult) -> str:
    """A fleet's name in a table, where today's is marked."""
    return f"{fleet.name} (today)" if fleet.is_today else fleet.name


def _shortfall(fleet: FleetResult) -> str:
    return f"{display.count(fleet.unplanned_stops, 'stop')} on {display.count(fleet.short_days, 'day')}"

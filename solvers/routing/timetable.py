"""The checker's clock: when a route leaves, which time window each call takes, and where the break falls.

Every place for the break is tried, each with every choice of windows that no earlier choice dominates. Times are
minutes from midnight. Like the checker, this shares no code with the kernels.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.routing.parts import part_of
from solvers.routing.problem import Problem, Quantities, Route, Window

TOLERANCE = 5e-4  # km or minutes, for the rounding of legs; loads have none
_ANY_TIME = (-math.inf, math.inf)


class Call(NamedTuple):
    """A visit as driven. ``km`` and ``driving`` are from the place before."""

    visit: int
    km: float
    driving: float
    arrives: float
    starts: float
    leaves: float
    satisfaction: float
    window: Window = (0.0, math.inf)  # the one of its time windows that it takes
    quantities: Quantities | None = None  # of its lines, if it is a part


class CheckedTrip(NamedTuple):
    """From the depot and back: the calls, the km, and the minutes at which it departs and ends."""

    calls: tuple[Call, ...]
    km: float
    departs: float
    ends: float
    breaks: tuple[Window, ...] = ()  # when each starts and ends; one between two trips is listed with the later

    @property
    def stops(self) -> int:
        return len(self.calls)


def satisfaction(minute: float, satisfied_until: float, dissatisfied_from: float) -> float:
    """The Z-shaped curve of Lu and Wang (2018), equation 15."""
    if minute <= satisfied_until + TOLERANCE:
        return 1.0
    if minute >= dissatisfied_from:
        return 0.0
    x = (minute - satisfied_until) / (dissatisfied_from - satisfied_until)
    return 1 - 2 * x * x if x <= 0.5 else 2 * (1 - x) ** 2


def longest_stretch(began: float, trips: Sequence[CheckedTrip]) -> float:
    """The most minutes without a break, in a day that ``began`` then."""
    edges = [began, *(edge for trip in trips for rest in trip.breaks for edge in rest), trips[-1].ends]
    return max(ends - starts for starts, ends in zip(edges[::2], edges[1::2], strict=True))


# What a vehicle does: the minutes of driving to it, the windows in which it may start, and the minutes that it takes.
# A day is its departure, calls, then for each further trip a reload, a departure and calls, and last its end.
_Event = tuple[float, Sequence[Window], float]


class _Choice(NamedTuple):
    """Windows for the events so far, summed up as times at which the day could begin."""

    unhindered: float  # the first with no wait
    latest: float  # the last that is in time
    unhindered_to_break: float  # the same two, of only the events before the break and only those after it
    latest_from_break: float
    windows: tuple[Window, ...]


class _Plan(NamedTuple):
    begins: float
    windows: Sequence[Window]  # for each event
    rest_before: int = 0  # the event on the way to which the break is taken; 0 for none
    rest_within: Window = _ANY_TIME  # when it may start


class Drive:
    """One route's legs and hours, to be driven in the best way that they allow."""

    def __init__(self, problem: Problem, route: Route) -> None:
        self.vehicle = vehicle = problem.vehicles[route.vehicle]
        self.is_eager, self.calls = problem.objective == "satisfaction", route.calls
        self.is_balanced = problem.balance_allowance is not None
        self.visits = [[part_of(problem.visits[visit], part) for visit, part in trip] for trip in self.calls]
        places = [vehicle.depot]
        for trip in self.visits:
            places += [*(visit.place for visit in trip), vehicle.depot]
        places[-1] = vehicle.depot if vehicle.end_depot is None else vehicle.end_depot
        km, minutes = problem.networks[vehicle.network].legs(places[:-1], places[1:])
        if not vehicle.returns:
            km[-1] = minutes[-1] = 0
        self.km: list[float] = km.tolist()
        self.has_choices = vehicle.has_break or vehicle.began is not None
        self.events = list(self._events(iter(minutes.tolist())))

    def trips(self) -> tuple[CheckedTrip, ...]:
        """The trips in the way that breaks limits least, then is best by the objective, and then waits least."""
        return self._driven(self._best_plan())

    def at_pace(self, pace: float, planned: Sequence[CheckedTrip]) -> tuple[CheckedTrip, ...]:
        """The trips, with each drive taking ``pace`` times as long, and none leaving before it is ``planned`` to."""
        return self._driven(self._best_plan(), pace, planned)

    def _events(self, legs: Iterator[float]) -> Iterator[_Event]:
        vehicle = self.vehicle
        if vehicle.began is not None:
            yield 0.0, [(vehicle.began, vehicle.began)], vehicle.starts - vehicle.reload - vehicle.began
        for number, trip in enumerate(self.visits):
            hours = [visit.hours[vehicle.timetable] for visit in trip]
            if number or vehicle.began is not None:
                yield next(legs) if number else 0.0, [_ANY_TIME], vehicle.reload
            yield 0.0, [(max(vehicle.starts, *(each.ready for each in hours)), vehicle.depot_closes)], 0.0
            for visit, each in zip(trip, hours, strict=True):
                self.has_choices |= bool(each.closed)
                windows = each.windows if each.closed else [_ANY_TIME if each.is_shut else (each.opens, each.closes)]
                yield next(legs), windows, visit.service
        yield next(legs), [_ANY_TIME], 0.0

    def _best_plan(self) -> _Plan:
        if self.has_choices and math.isfinite(sum(self.km)):
            return min(self._plans(), key=self._rank)
        busy, unhindered, latest = 0.0, -math.inf, math.inf  # busy: minutes since leaving, had there been no wait
        for driving, windows, minutes in self.events:
            busy += driving
            unhindered, latest = max(unhindered, windows[0][0] - busy), min(latest, windows[-1][1] - busy)
            busy += minutes
        begins = self._beginning(self.events[0][1][0][0], unhindered, latest, busy, self.vehicle.max_minutes)
        return _Plan(begins, [windows[-1] for _, windows, _ in self.events])

    def _beginning(self, first: float, unhindered: float, latest: float, busy: float, most: float) -> float:
        """As late as shortens the day; for satisfaction, as early as a day of at ``most`` so many minutes allows."""
        earliest = max(first, min(self.vehicle.usual_start, latest))
        shortest = max(earliest, min(unhindered, latest))
        return max(earliest, min(shortest, max(earliest, unhindered) + busy - most)) if self.is_eager else shortest

    def _plans(self) -> Iterator[_Plan]:
        vehicle, first = self.vehicle, self.events[0][1][0][0]
        if vehicle.has_break and math.isfinite(vehicle.break_to):
            yield from self._plans_with(0, first, vehicle.break_to)
            if vehicle.began is None or vehicle.began >= vehicle.break_from:
                yield from self._plans_with(0, max(first, vehicle.break_from), math.inf)
        else:
            yield from self._plans_with(0, first, math.inf)
        for event in range(1, len(self.events) if vehicle.has_break else 0):
            yield from self._plans_with(event, first, math.inf)

    def _plans_with(self, rest_before: int, first: float, last: float) -> Iterator[_Plan]:
        """The ways to drive a day between ``first`` and ``last`` with its break on the way to that event."""
        vehicle, rest = self.vehicle, self.vehicle.break_minutes
        stretch = vehicle.break_after if vehicle.has_break else math.inf
        within = (vehicle.break_from, vehicle.break_to) if math.isinf(stretch) else _ANY_TIME
        choices, busy, busy_to_break = [_Choice(first, math.inf, -math.inf, math.inf, ())], 0.0, 0.0
        for event, (driving, windows, minutes) in enumerate(self.events):
            if event == rest_before > 0:
                busy_to_break = busy
                choices = [
                    _Choice(max(ready, within[0] - busy - driving), min(latest, within[1] - busy), ready, after, taken)
                    for ready, latest, _, after, taken in choices
                    if ready + busy <= within[1] + TOLERANCE
                ]
                if not choices:
                    return
                busy += rest
            busy += driving
            choices = _extended(choices, windows, busy, event >= rest_before > 0 and math.isfinite(stretch))
            busy += minutes
        ends = min(last, vehicle.ends, vehicle.depot_closes if vehicle.comes_home else math.inf)
        most = min(vehicle.max_minutes, 2 * stretch + rest if rest_before else stretch)
        for unhindered, latest, to_break, from_break, taken in choices:
            latest = min(latest, max(ends - busy, unhindered))
            begins = self._beginning(first, unhindered, latest, busy, most)
            if rest_before and math.isfinite(stretch):
                begins = max(begins, min(to_break + busy_to_break - stretch, to_break, latest))
                back = max(begins, unhindered) + busy
                in_time = from_break + busy_to_break + self.events[rest_before][0]
                within = (min(back - rest - stretch, begins + stretch, in_time), begins + stretch)
            if max(begins, unhindered) + busy <= last + TOLERANCE:
                yield _Plan(begins, taken, rest_before, within)

    def _rank(self, plan: _Plan) -> tuple[float, ...]:
        vehicle, trips = self.vehicle, self._driven(plan)
        calls, ends = [call for trip in trips for call in trip.calls], trips[-1].ends
        minutes, rest = ends - plan.begins, vehicle.break_minutes * bool(plan.rest_before)
        excesses = (
            *(call.starts - call.window[1] for call in calls),
            (ends if vehicle.comes_home else trips[-1].departs) - vehicle.depot_closes,
            ends - vehicle.ends,
            minutes - vehicle.max_minutes,
            longest_stretch(plan.begins, trips) - vehicle.break_after if vehicle.has_break else 0.0,
        )
        figures = (
            sum(excess for excess in excesses if excess > TOLERANCE),
            -sum(call.satisfaction for call in calls) * self.is_eager,
            vehicle.pay(minutes),
            minutes * self.is_balanced,
            max(vehicle.usual_start - plan.begins, 0.0),
            plan.begins if self.is_eager else minutes - rest,
            ends,
            -plan.rest_before * math.isfinite(vehicle.break_after),  # the later, the more of the day may follow it
        )
        return tuple(round(figure, 6) for figure in figures)

    def _driven(self, plan: _Plan, pace: float = 1.0, planned: Sequence[CheckedTrip] = ()) -> tuple[CheckedTrip, ...]:
        vehicle, events, windows, km = self.vehicle, self.events, plan.windows, iter(self.km)
        now, event, breaks = plan.begins, 0, list[Window]()

        def reach() -> tuple[float, float]:
            """When the vehicle arrives at the next event, and when that starts."""
            nonlocal now, event
            driving, _, minutes = events[event]
            arrives = free = now + pace * driving
            if event == plan.rest_before > 0:
                rests = max(min(max(arrives, plan.rest_within[0]), plan.rest_within[1]), now)
                breaks.append((rests, rests + vehicle.break_minutes))
                free = max(arrives, rests) + vehicle.break_minutes
                arrives = free if rests < arrives else arrives
            starts = max(free, windows[event][0])
            now, event = starts + minutes, event + 1
            return arrives, starts

        for _ in range(0 if vehicle.began is None else 2):
            reach()
        trips: list[CheckedTrip] = []
        for trip, visits in zip(self.calls, self.visits, strict=True):
            reach()
            if event > 1 and not self.is_eager and plan.rest_before != event:  # better to wait here than at a door
                now = max(now, min(windows[event][0] - events[event][0], vehicle.depot_closes))
            now = max(now, planned[len(trips)].departs) if planned else now
            departs, calls = now, []
            for (index, part), visit in zip(trip, visits, strict=True):
                hours, driving, window = visit.hours[vehicle.timetable], events[event][0], windows[event]
                arrives, starts = reach()
                happiness = satisfaction(starts, hours.satisfied_until, hours.dissatisfied_from)
                calls.append(Call(index, next(km), driving, arrives, starts, now, happiness, window, part))
            arrives, starts = reach()
            ends = starts if event == len(events) else arrives
            own = tuple(each for each in breaks if each[0] < ends)
            breaks[:] = breaks[len(own) :]
            trips.append(CheckedTrip(tuple(calls), sum(call.km for call in calls) + next(km), departs, ends, own))
        return tuple(trips)


def _extended(choices: list[_Choice], windows: Sequence[Window], busy: float, after_break: bool) -> list[_Choice]:
    """The choices with one more event, ``busy`` minutes into the day. If none is in time, the last window is taken."""
    in_time = [(each, window) for each in choices for window in windows if each[0] + busy <= window[1] + TOLERANCE]
    kept: list[_Choice] = []
    for (unhindered, latest, to_break, from_break, taken), window in in_time or [(choices[0], windows[-1])]:
        unhindered, latest = max(unhindered, window[0] - busy), min(latest, window[1] - busy)
        from_break = min(from_break, window[1] - busy) if after_break else from_break
        for other in kept:
            if other[0] <= unhindered and other[1] >= latest and other[2] <= to_break and other[3] >= from_break:
                break
        else:
            kept.append(_Choice(unhindered, latest, to_break, from_break, (*taken, window)))
    return kept

"""The routing problem that a plan's locks leave open, and the way back from its answer to the whole day.

A locked trip is taken out, with what it uses of its vehicle. A vehicle with a locked stop becomes a type of its own,
which alone is admitted there, and the stop comes before all others. The parts of a split order that are free to move
are one visit again, for the search to divide anew.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, islice
from typing import NamedTuple

from app.planning.delivery.options import Keep
from app.planning.delivery.portions import Item, Portion, as_visit, division_of, together, visit_in
from app.planning.delivery.presplit import chooses_parts
from app.planning.workbench.draft import Draft, Run, Trips
from solvers.routing.checker import Report
from solvers.routing.problem import MOST_VISITS, Problem, Quantities, Route, VehicleType


class Share(NamedTuple):
    """A vehicle's day as the algorithm gets it."""

    held: Run  # the trips that it does not see
    kind: VehicleType | None  # what is left of the vehicle, if anything
    trips: Trips = ()  # to go on from; they break no limit


class OpenPart:
    """``problem`` is what is open, ``start`` its routes to go on from, and ``handed`` what stays with the courier.

    It is made from the whole day's problem and ``draft``, each vehicle's share, the visits that are ``bound`` to their
    vehicles, how much to ``keep``, and the ``algorithm`` that is to solve it.
    """

    def __init__(
        self, problem: Problem, draft: Draft, shares: Sequence[Share], bound: set[Item], keep: Keep, algorithm: str
    ) -> None:
        self._whole, self._draft, self._shares = problem, draft, shares
        self._types = len(problem.vehicles)
        self._own = [s for s in shares if s.kind and (s.held.trips or any(bound.intersection(t) for t in s.trips))]
        own_type = {share.held[:2]: index for index, share in enumerate(self._own, self._types)}
        self._taken = {*own_type, *draft.broken_down, *(share.held[:2] for share in shares if share.held.trips)}
        origins = [*range(self._types), *(share.held.vehicle for share in self._own)]

        served, on_board = draft.served, {visit: s.held[:2] for s in shares for trip in s.trips for visit in trip}
        held = {visit for share in shares for visit in share.held.visits}
        self.handed = frozenset(each for each in draft.handed if each in draft.pinned or keep in ("order", "vehicles"))
        self._hidden = held | (draft.pinned - served) | self.handed
        self._pinned = draft.pinned - served.difference(on_board, held)  # less those whose vehicle has gone
        rigid = set(on_board) if keep == "order" else bound
        self._members, self._serials = self._gather(served, rigid)

        before = {visit_in(visit): run[:2] for run in reversed(draft.runs) for visit in run.visits}
        if keep in ("order", "vehicles"):  # a stop that had to come off has no claim against those that stay
            before = {visit_in(visit): vehicle for visit, vehicle in on_board.items()}
        top = max((visit.priority for visit in problem.visits), default=0) + 1
        visits = []
        for member in self._members:
            visit = as_visit(problem, member)
            lines = () if member in rigid else tuple(line for line in visit.lines if line.quantity)
            courier = None if member in rigid else visit.courier
            visit = replace(visit, lines=lines, courier=courier, previous=before.get(visit_in(member)))
            if member in bound:
                visit = replace(visit, allowed=frozenset({own_type[on_board[member]]}), priority=top)
            elif visit.allowed is not None:
                visit = replace(visit, allowed=frozenset(at for at, of in enumerate(origins) if of in visit.allowed))
            visits.append(visit)
        # Only visits that may be split have lines, and what is left of one may still be, though a vehicle holds it.
        has_rests = chooses_parts(algorithm) and any(isinstance(each, Portion) for each in self._members)
        split = "when_cheaper" if has_rests else problem.split
        self.problem = replace(problem, vehicles=tuple(self._kinds()), visits=tuple(visits), split=split)

        index = {member if member in rigid else visit_in(member): at for at, member in enumerate(self._members)}
        self.start = [
            Route.of(
                own_type.get(share.held[:2], share.held.vehicle),
                [
                    [self._call(each, index[each if each in rigid else visit_in(each)]) for each in t]
                    for t in share.trips
                ],
                share.held.number,
            )
            for share in shares
            if share.trips
        ]

    def _gather(self, served: set[Item], rigid: set[Item]) -> tuple[list[Item], Counter[int]]:
        """The visits of the open problem, and for each split order the last serial among the parts that are kept."""
        parts: dict[int, list[Portion]] = defaultdict(list)
        for each in sorted(each for each in (*served, *self._draft.loose) if isinstance(each, Portion)):
            parts[each.visit].append(each)
        members, serials = list[Item](), Counter[int]()
        for visit in range(len(self._whole.visits)):
            if visit not in parts:
                members += [visit] * (visit not in self._hidden)
                continue
            kept = [each for each in parts[visit] if each in rigid or each in self._hidden]
            serials[visit] = max((each.serial for each in kept), default=0)
            members += [each for each in kept if each in rigid]
            if free := [each._replace(serial=serials[visit] + 1) for each in parts[visit] if each not in kept]:
                members.append(together(free))
        return members, serials

    def _kinds(self) -> Iterator[VehicleType]:
        """Each type without the vehicles that are set apart, and then those."""
        taken = Counter(vehicle for vehicle, _ in self._taken)
        for at, kind in enumerate(self._whole.vehicles):
            spare = min(max(kind.count - taken[at], 0), MOST_VISITS)
            in_use = sorted(share.held.number for share in self._shares if share.trips and share.held.vehicle == at)
            unused = (number for number in count(1) if number not in in_use)
            numbers = tuple(sorted(islice((n for n in chain(in_use, unused) if (at, n) not in self._taken), spare)))
            yield replace(kind, count=spare, numbers=() if numbers == tuple(range(1, spare + 1)) else numbers)
        for share in self._own:
            assert share.kind
            yield replace(share.kind, numbers=(share.held.number,), stands_for=share.held.vehicle)

    def _call(self, item: Item, at: int) -> tuple[int, Quantities | None]:
        """An item of the draft as a call at the open visit ``at``."""
        member = self._members[at]
        if not isinstance(item, Portion):
            return at, None
        has = member.quantities if isinstance(member, Portion) else item.whole
        own = tuple(quantity for quantity, most in zip(item.quantities, has, strict=True) if most)
        return at, None if item.quantities == has else own

    def _item(self, item: Item) -> Item:
        """An item of the open problem as one of the whole day."""
        member = self._members[visit_in(item)]
        if not isinstance(item, Portion) or item.quantities == item.whole:
            return member
        if not isinstance(member, Portion):
            return item._replace(visit=member)
        given = iter(item.quantities)
        quantities = tuple(next(given) if each else 0 for each in member.quantities)
        return member._replace(quantities=quantities, serial=self._serials[member.visit] + item.serial)

    def joined(self, report: Report) -> Draft:
        """The whole day, given the checker's report of a plan for the open part. Vehicles stay in the draft's order."""
        runs = {share.held[:2]: share.held for share in self._shares if share.held.trips}
        division = division_of(self.problem, report)
        carried, alike = iter(division.carried), []
        for route in report.routes:
            trips = tuple(
                tuple(self._item(next(carried) if call.quantities else call.visit) for call in trip.calls)
                for trip in route.trips
            )
            if route.vehicle < self._types:
                alike.append(Run(route.vehicle, route.number, trips))
            else:
                held = self._own[route.vehicle - self._types].held
                runs[held[:2]] = held._replace(trips=held.trips + trips)
        runs |= {run[:2]: run for run in _numbered(alike, self._draft, self._taken)}
        order = {run[:2]: at for at, run in enumerate(self._draft.runs)}
        loose = (*(self._draft.loose & self._hidden), *map(self._item, division.left))
        return replace(
            self._draft,
            runs=tuple(sorted(runs.values(), key=lambda run: (order.get(run[:2], len(order)), run[:2]))),
            pinned=self._pinned,
            handed=self.handed.union(visit_in(self._members[at]) for at in report.by_courier),
            loose=frozenset(each for each in loose if isinstance(each, Portion)),
        )


def _numbered(runs: Sequence[Run], before: Draft, taken: set[tuple[int, int]]) -> Iterator[Run]:
    """Of vehicles that are alike, each run with no number goes to the one that had most of its stops before."""
    driver = {visit_in(visit): run[:2] for run in before.runs for visit in run.visits}
    calls = ((at, visit_in(visit)) for at, run in enumerate(runs) for visit in run.visits)
    shared = Counter((at, driver[visit]) for at, visit in calls if visit in driver)
    numbers = {at: run.number for at, run in enumerate(runs) if run.number}
    taken = taken | {run[:2] for run in runs}
    for (at, (vehicle, number)), _ in shared.most_common():
        if vehicle == runs[at].vehicle and at not in numbers and (vehicle, number) not in taken:
            numbers[at] = number
            taken.add((vehicle, number))
    for at, run in enumerate(runs):
        number = numbers.get(at) or next(each for each in count(1) if (run.vehicle, each) not in taken)
        taken.add((run.vehicle, number))
        yield run._replace(number=number)

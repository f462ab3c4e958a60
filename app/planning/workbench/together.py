"""Moves of several stops at once, as a row of relocations: to a trip by cheapest insertion, or to a gap in order."""

import math
from collections.abc import Sequence

from app.planning.delivery.portions import Item, visit_in
from app.planning.delivery.presenting.violation_text import describe
from app.planning.workbench.bench import Bench
from app.planning.workbench.draft import HANDED_OVER, Draft, Slot
from app.planning.workbench.offers import Offer, Offers, worse

_MOST_PLACED_TWICE = 12


class JointOffers:
    """As ``Offers``, for these ``visits`` together. If one of them cannot go, none does."""

    def __init__(self, bench: Bench, draft: Draft, visits: Sequence[Item]) -> None:
        self._bench, self._draft, self._visits = bench, draft, visits

    def at(self, slot: Slot | None) -> Offer:
        """In their order from this slot on, or with None off the plan."""
        draft, place = self._draft, slot
        for visit in self._visits:
            if not (offer := Offers(self._bench, draft, visit).at(place)).is_possible and offer.draft is draft:
                return offer._replace(draft=self._draft)
            draft = offer.draft
            if place and place != HANDED_OVER:
                here = _found(draft, visit, place)
                place = here._replace(before=(here.before or 0) + 1)
        return self._offer(slot, draft)

    def in_trip(self, vehicle: int, number: int, trip: int) -> Offer:
        """Each at its best place in a vehicle's ``trip``. A few are placed again once all are there."""
        draft, slot = self._draft, Slot(vehicle, number, trip, None)
        place, is_new = slot, trip >= len(draft.run(vehicle, number).trips)
        for visit in [*self._visits] * (2 if len(self._visits) <= _MOST_PLACED_TWICE else 1):
            if draft is not self._draft and not isinstance(visit, int) and visit not in {*draft.served, *draft.loose}:
                continue  # it has joined another part
            if (
                not (offer := Offers(self._bench, draft, visit).in_trip(*place[:3])).is_possible
                and offer.draft is draft
            ):
                return offer._replace(draft=self._draft)
            draft, place = offer.draft, _found(offer.draft, visit, place)
        return self._offer(slot if is_new else slot._replace(before=0), draft)

    def _offer(self, slot: Slot | None, draft: Draft) -> Offer:
        bench = self._bench
        before, after = (each.report(bench.day.problem, bench.checked) for each in (self._draft, draft))
        broken = tuple(describe(bench.day, each) for each in worse(before.violations, after.violations))
        cost = after.cost - before.cost if math.isfinite(after.cost) else math.inf
        return Offer(slot, draft, cost, after.satisfaction - before.satisfaction, broken)


def _found(draft: Draft, visit: Item, near: Slot) -> Slot:
    """Where a visit that was just moved is. A part may have joined another of its order."""
    trips = draft.run(*near[:2]).trips
    calls = (
        (t, at) for t, trip in enumerate(trips) for at, each in enumerate(trip) if visit_in(each) == visit_in(visit)
    )
    return draft.slot_of(visit) or Slot(*near[:2], *min(calls, key=lambda call: abs(call[0] - near.trip)))

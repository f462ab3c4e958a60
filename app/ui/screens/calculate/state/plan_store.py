"""The repository of a day's saved plans: the one being worked on, named copies, and the routes driven today."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from app.records import display
from app.records.dataset import Dataset
from app.records.days.basis import basis_of
from app.records.days.upkeep import DRIVEN, NAMED_PLAN, PLAN, DrivenRoutes, kept_up
from app.records.faults import InputError
from app.records.record import Record
from app.records.results.plan import Plan
from app.storage.edits import ResultEdit, edit_of
from app.storage.errors import ChangedElsewhere, replaced_elsewhere
from app.ui.core.document import Document


class _Kept(NamedTuple):
    saved: Plan
    data: Dataset
    plan: Plan


class PlanStore:
    """Plans come out with today's names. Each change is one undoable step, and raises InputError if it is refused."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._unsaved: dict[dt.date, Plan] = {}
        self._kept: _Kept | None = None

    def days(self) -> set[dt.date]:
        return set(map(dt.date.fromisoformat, self._document.result_names(PLAN)))

    def plan(self, day: dt.date) -> Plan | None:
        """It stays one object until it or the tables change."""
        data, kept = self._document.data, self._kept
        if not (saved := self._unsaved.get(day) or self._document.result(PLAN, day.isoformat(), Plan)):
            return None
        if not (kept and kept.saved is saved and kept.data is data):
            kept = self._kept = _Kept(saved, data, kept_up(saved, data))
        return kept.plan

    def unsaved(self) -> list[Plan]:
        """Those that are shown although they could not be saved."""
        return list(self._unsaved.values())

    def times_replaced(self, day: dt.date) -> int:
        """How often another desk's plan for the day has been taken in."""
        return self._document.times_replaced(PLAN, day.isoformat())

    def put(self, plan: Plan, text: str | None, *, is_edit: bool = False, seen: int | None = None) -> None:
        """Save a day's plan. The one before stays as a version, unless both come of editing by hand.

        ``text`` follows "Undo"; with None, it only completes the last step. A plan that the file refuses can still be
        shown and printed. If another window has saved one meanwhile, that stays, and this becomes a named copy.
        ``seen`` is what ``times_replaced`` gave when the work on it began.
        """
        assert plan.date
        self._unsaved.pop(plan.date, None)
        is_edit_again = is_edit and bool(self._kept and self._kept.saved.search.by_hand)
        if is_edit:  # it was made from the tables as they are
            self._kept = _Kept(plan, self._document.data, plan)
        try:
            if seen not in (None, self.times_replaced(plan.date)):
                raise replaced_elsewhere(PLAN, str(plan.date))
            if text is None:
                self._document.save_result(PLAN, plan.date.isoformat(), plan)
            else:
                self._document.change_result(text, PLAN, plan.date.isoformat(), plan, Plan, keeps=not is_edit_again)
        except ChangedElsewhere:
            self.keep(plan.date, name := f"From this window, {dt.datetime.now():%H:%M:%S}", plan)
            cause = "Another window saved a plan for this day first, and that is shown."
            raise ChangedElsewhere(f"{cause} Yours is under Plans, as “{name}”.") from None
        except InputError as error:
            self._unsaved[plan.date] = plan
            raise InputError(f"This plan is not saved, but you can print it. {error}") from error

    def change_beneath(self, day: dt.date, text: str, rows: Sequence[Record]) -> None:
        """Save rows that follow from the day's plan. If that is up to date, it stays so, in the same step."""
        data, plan = self._document.data.with_orders([day]), self.plan(day)
        saved, results = self._document.result(PLAN, day.isoformat(), Plan), []
        if (
            plan
            and not plan.is_past
            and day not in self._unsaved
            and plan.fingerprint == basis_of(data, day).fingerprint
        ):
            plan = plan.resting_on(basis_of(edit_of(data, rows, ()).applied_to(data), day))
            results.append(ResultEdit(PLAN, day.isoformat(), saved, plan))
        self._document.change(text, rows, results=results)

    def names(self, day: dt.date) -> list[str]:
        """The names of the day's copies."""
        saved = (name.partition(" ") for name in self._document.result_names(NAMED_PLAN))
        return [name for date, _, name in saved if date == day.isoformat()]

    def versions(self, day: dt.date) -> dict[str, int]:
        """The numbers of the plan's earlier versions by their titles, the latest first."""
        found = ((each.number, each.saved_at.astimezone()) for each in self._document.versions(PLAN, day.isoformat()))
        return {f"Version {number}, saved {display.day(at.date())} at {at:%H:%M}": number for number, at in found}

    def copy(self, day: dt.date, name: str) -> Plan | None:
        """A named copy, or an earlier version by its title."""
        plan = self._document.peek(NAMED_PLAN, f"{day} {name}", Plan)
        if not plan and (version := self.versions(day).get(name)):
            plan = self._document.peek(PLAN, day.isoformat(), Plan, version)
        return plan and kept_up(plan, self._document.data)

    def keep(self, day: dt.date, name: str, plan: Plan | None) -> None:
        """Save a named copy, or with None delete it."""
        text = f"{'keep' if plan else 'delete'} the plan “{name}”"
        self._document.change_result(text, NAMED_PLAN, f"{day} {name}", plan, Plan)

    def driven(self, day: dt.date) -> str:
        """The routes driven today, as typed but with today's names. Blank if there are none."""
        routes = self._document.result(DRIVEN, day.isoformat(), DrivenRoutes)
        return routes.text_for(self._document.data) if routes else ""

    def likeliest_driven(self, day: dt.date) -> str:
        """Routes seldom change, so a day with none starts from the last same weekday, or else from the nearest day."""
        days = map(dt.date.fromisoformat, self._document.result_names(DRIVEN))
        return self.driven(min(days, key=lambda each: ((each - day).days % 7 != 0, abs(each - day)), default=day))

    def keep_driven(self, day: dt.date, text: str) -> None:
        routes = DrivenRoutes.of(text, self._document.data) if text else None
        self._document.change_result("enter the routes driven today", DRIVEN, day.isoformat(), routes, DrivenRoutes)

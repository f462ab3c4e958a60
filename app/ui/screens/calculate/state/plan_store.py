"""The repository of a day's saved plans: the one being worked on, named copies, and the routes driven today."""

import datetime as dt

from app.records.faults import InputError
from app.records.results.plan import Plan
from app.ui.core.document import Document

PLAN = "plan"  # the kind of saved result; its name is the date
_COPY = "named plan"  # the date, a space, and the name
_DRIVEN = "driven routes"  # the date; the result is the text as typed


class PlanStore:
    """Each change is one undoable step, and raises InputError if the file refuses it."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._unsaved: dict[dt.date, Plan] = {}

    def days(self) -> set[dt.date]:
        return set(map(dt.date.fromisoformat, self._document.result_names(PLAN)))

    def plan(self, day: dt.date) -> Plan | None:
        return self._unsaved.get(day) or self._document.result(PLAN, day.isoformat(), Plan)

    def put(self, plan: Plan, text: str | None) -> None:
        """Save a day's plan.

        ``text`` follows "Undo"; with None, it only completes the last step. A plan that the file refuses can still be
        shown and printed.
        """
        assert plan.date
        self._unsaved.pop(plan.date, None)
        try:
            if text is None:
                self._document.save_result(PLAN, plan.date.isoformat(), plan)
            else:
                self._document.change_result(text, PLAN, plan.date.isoformat(), plan, Plan)
        except InputError:
            self._unsaved[plan.date] = plan
            raise

    def names(self, day: dt.date) -> list[str]:
        """The names of the day's copies."""
        saved = (name.partition(" ") for name in self._document.result_names(_COPY))
        return [name for date, _, name in saved if date == day.isoformat()]

    def copy(self, day: dt.date, name: str) -> Plan | None:
        return self._document.result(_COPY, f"{day} {name}", Plan)

    def keep(self, day: dt.date, name: str, plan: Plan | None) -> None:
        """Save a named copy, or with None delete it."""
        text = f"{'keep' if plan else 'delete'} the plan “{name}”"
        self._document.change_result(text, _COPY, f"{day} {name}", plan, Plan)

    def driven(self, day: dt.date) -> str:
        """The routes driven today, as typed. Blank if there are none."""
        return self._document.result(_DRIVEN, day.isoformat(), str) or ""

    def likeliest_driven(self, day: dt.date) -> str:
        """Routes seldom change, so a day with none starts from the last same weekday, or else from the nearest day."""
        days = map(dt.date.fromisoformat, self._document.result_names(_DRIVEN))
        return self.driven(min(days, key=lambda each: ((each - day).days % 7 != 0, abs(each - day)), default=day))

    def keep_driven(self, day: dt.date, text: str) -> None:
        self._document.change_result("enter the routes driven today", _DRIVEN, day.isoformat(), text or None, str)

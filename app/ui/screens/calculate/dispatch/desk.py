"""Gives out the drivers' papers: asks about what looks wrong, notes who got which, and says whose are outdated."""

from collections.abc import Collection

from PySide6.QtWidgets import QWidget

from app.planning.delivery.concerns import ACCEPTED, accepted_in, concerns_of
from app.records.days.crew import Unit
from app.records.days.day import closed_days
from app.records.faults import InputError
from app.records.papers.issued import ISSUED, Issued, Stale, after_issuing, issued_for, stale_papers
from app.records.results.plan import Plan
from app.ui.common import dialogs
from app.ui.core.context import AppContext


class PapersDesk:
    """What it notes is outside the undo stack, as undoing takes back no paper."""

    def __init__(self, context: AppContext) -> None:
        self._context, self._document = context, context.document
        self._last: tuple[Plan, Issued | None, list[Stale]] | None = None

    def is_closed(self, plan: Plan) -> bool:
        """Whether its day is, and so keeps its papers as they were."""
        return plan.date in closed_days(self._document.data)

    def issued(self, plan: Plan) -> Issued | None:
        return issued_for(self._document.data, plan)

    def stale(self, plan: Plan) -> list[Stale]:
        """None on a day that is over."""
        issued = None if plan.is_past or self.is_closed(plan) else self.issued(plan)
        if not (self._last and self._last[0] is plan and self._last[1] == issued):
            self._last = plan, issued, stale_papers(plan, issued)
        return self._last[2]

    def looks_right(self, parent: QWidget, plan: Plan) -> bool:
        """Ask only if something looks wrong that the user has not yet passed."""
        accepted = accepted_in(self._document.data)
        if not (concerns := concerns_of(plan, self._document.data, accepted)):
            return True
        text = "\n".join([*(f"• {each.text}" for each in concerns), "", "If you go on, you are not asked this again."])
        if goes_on := dialogs.confirm(parent, "Before the papers go out, this looks wrong:", text, "Go on anyway"):
            self._save(ACCEPTED, ACCEPTED, accepted.with_all(concerns))
        return goes_on

    def note(self, plan: Plan, units: Collection[Unit], *, takes_back: bool = True) -> None:
        """These vehicles have got their papers. See ``after_issuing``."""
        if not (plan.is_past or self.is_closed(plan)):
            self._save(ISSUED, str(plan.date), after_issuing(plan, self.issued(plan), units, takes_back=takes_back))

    def _save(self, kind: str, name: str, result: object) -> None:
        try:
            self._document.save_result(kind, name, result)
        except InputError as error:
            self._context.said.emit(f"Kunang cannot note what has been printed. {error}")

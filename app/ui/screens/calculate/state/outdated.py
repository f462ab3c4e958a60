"""A plan that its day has moved on from: what has changed, and the same trips with the orders as they are now."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from app.records.days.changes import changes_to
from app.records.faults import InputError
from app.records.results.plan import BY_HAND, Plan
from app.ui.core.context import AppContext
from app.ui.screens.calculate.state.open_day import OpenDay

if TYPE_CHECKING:
    from app.planning.workbench.bench import Bench

_REPRICE = "price the plan with the day's changes"


class Outdated(QObject):
    """Nothing here is saved. The saved plan stands until the user edits what is shown, or calculates."""

    repriced = Signal()

    def __init__(self, context: AppContext, day: OpenDay, parent: QObject) -> None:
        super().__init__(parent)
        self._context, self._day = context, day
        self._of: tuple[object, ...] = ()
        self._plan: Plan | None = None
        self.changes: list[str] = []

    def follow(self, saved: Plan) -> Plan:
        """The plan to show for this saved one. One that is past is shown as it was."""
        data, bench = self._context.document.data, self._day.bench
        now = (saved, data, bench, self._day.fingerprint)
        if not self._of or any(old is not new for old, new in zip(self._of, now, strict=True)):
            self._of, self._plan = now, None
            self._context.jobs.abandon(_REPRICE)
            self.changes = [] if self._day.fingerprint in ("", saved.fingerprint) else changes_to(saved, data)
            if bench and bench.fingerprint != saved.fingerprint and not saved.is_past:
                self._context.jobs.start(_REPRICE, partial(_repriced, bench, saved), self._take)
        return self._plan or saved

    @property
    def is_repriced(self) -> bool:
        """Whether the plan to show has the changes in it."""
        return self._plan is not None

    def _take(self, plan: Plan | None) -> None:
        self._plan = plan
        self.repriced.emit()


def _repriced(bench: "Bench", saved: Plan, _handle: object) -> Plan | None:
    try:
        return bench.with_courses(bench.plan_of(bench.draft_of(saved), BY_HAND))
    except InputError:  # a stop can no longer be reached, which has no price
        return None

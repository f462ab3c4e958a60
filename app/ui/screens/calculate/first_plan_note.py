"""The banner above the first plan that is shown while the engine is compiled, and the call to improve on that."""

import datetime as dt

from PySide6.QtCore import Signal

from app.records.results.plan import FIRST_PLAN, Plan
from app.ui.core.context import AppContext
from app.ui.widgets.basics import Banner

_WAITING = (
    "This is a quick first plan. The route planner is being prepared, this once, and will then find a better one."
)
_KEPT = "This is a quick first plan, and stays as you printed it. Calculate finds a better one."
_READY = "This is a quick first plan. Click Calculate for a better one."


class FirstPlanNote(Banner):
    """``due`` is emitted once the engine is ready, if the first plan is shown and has not been edited or printed."""

    due = Signal()

    def __init__(self, context: AppContext) -> None:
        super().__init__("note")
        self._context = context
        self._owed: set[dt.date | None] = set()  # the days whose first plans are to be improved on
        self._printed: set[dt.date | None] = set()

    def found(self, plan: Plan) -> None:
        """A search has ended in this plan."""
        self._printed.discard(plan.date)
        (self._owed.add if plan.search.algorithm == FIRST_PLAN else self._owed.discard)(plan.date)

    def printed(self, plan: Plan | None) -> None:
        """Drivers may have this plan now, so it must not change by itself."""
        if plan and plan.date in self._owed:
            self._owed.remove(plan.date)
            self._printed.add(plan.date)
            self.follow(plan)

    def follow(self, plan: Plan | None) -> None:
        """The plan that is shown, if any."""
        if not plan or plan.search.algorithm != FIRST_PLAN:
            self.say("")
        elif plan.date not in self._owed:
            self.say(_KEPT if plan.date in self._printed else _READY)
        elif self._context.is_compiling:
            self.say(_WAITING)
        else:
            self._owed.remove(plan.date)
            self.say(_READY)
            self.due.emit()

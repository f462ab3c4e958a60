"""The menu of a day's other plans: named copies, the routes driven today, and the algorithms' trials."""

import datetime as dt
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QInputDialog, QLineEdit, QMenu, QWidget

from app.planning.workbench.usual import with_usual_vehicles
from app.records import display
from app.records.results.plan import Plan
from app.ui.common import dialogs
from app.ui.core.context import AppContext
from app.ui.screens.calculate.dialogs.side_by_side import DRIVEN, ON_SCREEN, SideBySide
from app.ui.screens.calculate.state.open_day import OpenDay
from app.ui.screens.calculate.state.plan_store import PlanStore
from app.ui.screens.roads.access import RoadAccess

_LONGEST_NAME = 80


class PlansMenu(QMenu):
    """Opens the dialogs that keep and compare plans. ``shown`` gives the day on screen and its plan."""

    taken = Signal(object, str)  # another Plan to work on, and what follows "Undo"

    def __init__(
        self,
        parent: QWidget,
        context: AppContext,
        plan_store: PlanStore,
        open_day: OpenDay,
        shown: Callable[[], tuple[dt.date | None, Plan | None]],
    ) -> None:
        super().__init__(parent)
        self._screen, self._context, self._plan_store = parent, context, plan_store
        self._open_day, self._shown = open_day, shown
        self.addAction("Keep a copy of this plan as…", self.ask_name)
        self._compare = self.addAction("Compare or open plans…", self.compare)
        self.addSeparator()
        self.addAction("Make these the stores' usual vehicles", self.set_usual_vehicles)
        self.addAction("The routes driven today…", self.ask_driven)
        self.addAction("Compare algorithms…", self.try_algorithms)
        self.aboutToShow.connect(self._enable)

    def ask_name(self) -> None:
        day, plan = self._shown()
        if day and plan:
            names = self._plan_store.names(day)
            dialog = QInputDialog(self._screen)
            dialog.setWindowTitle("Keep a copy")
            dialog.setLabelText("A name for this plan:")
            dialog.setTextValue(next(name for n in range(len(names) + 1) if (name := f"Plan {n + 1}") not in names))
            for field in dialog.findChildren(QLineEdit):
                field.setAccessibleName("Name of the plan")
            dialog.textValueSelected.connect(partial(self._keep, day, plan))
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()

    def compare(self) -> None:
        day, plan = self._shown()
        others = {title: each for title, each in ((ON_SCREEN, plan), (DRIVEN, self._open_day.driven)) if each}
        if day and others:
            dialog = SideBySide(self._screen, self._plan_store, day, others, self._open_day.fingerprint)
            dialog.taken.connect(self.taken)
            dialog.open()

    def set_usual_vehicles(self) -> None:
        """Give each store the vehicle that it has in the plan on screen, in one step that can be undone."""
        document, (day, plan) = self._context.document, self._shown()
        if not (day and plan) or not (stores := with_usual_vehicles(document.data, plan)):
            self._context.said.emit("Every store on this plan already has its vehicle as the usual one.")
            return
        self._plan_store.change_beneath(day, "set the usual vehicles", stores)
        done = f"Set the usual vehicle of {display.count(len(stores), 'store')}."
        advice = "They keep it where that costs nothing. To keep it at a price, see Preferences under Settings."
        self._context.said.emit(done if document.data.settings.change_cost else f"{done} {advice}")

    def ask_driven(self) -> None:
        from app.ui.screens.calculate.dialogs.driven import DrivenDialog

        day, plan = self._shown()
        if day and RoadAccess.of(self._context.document).approved(self._screen):
            self._open_day.follow(day, self._plan_store.driven(day), None)
            self._open_day.want()
            text = self._plan_store.likeliest_driven(day)
            dialog = DrivenDialog(self._screen, self._context, self._open_day, day, text, plan)
            dialog.entered.connect(partial(self._plan_store.keep_driven, day))
            dialog.open()

    def try_algorithms(self) -> None:
        from app.ui.screens.calculate.dialogs.trials import TrialsDialog  # its chart is slow to import

        if day := self._shown()[0]:
            TrialsDialog(self._screen, self._context, day).open()

    def _enable(self) -> None:
        day = self._shown()[0]
        self._compare.setEnabled(
            bool(self._open_day.driven or (day and (self._plan_store.names(day) or self._plan_store.versions(day))))
        )

    def _keep(self, day: dt.date, plan: Plan, typed: str) -> None:
        name = " ".join(typed.split())[:_LONGEST_NAME] or "Unnamed"
        name += " (copy)" * (name in (ON_SCREEN, DRIVEN))
        question = f"There is a plan called “{name}” for this day."
        if name not in self._plan_store.names(day) or dialogs.confirm(self._screen, question, "", "Replace it"):
            self._plan_store.keep(day, name, plan)
            self._context.said.emit(f"Kept as “{name}”. Compare or open it under Plans.")

"""Scenario comparison: two of a day's plans side by side, with their maps and the differences in their figures."""

import datetime as dt
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from statistics import fmean
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QWidget

from app.planning.workbench.comparing import changes, serve_the_same
from app.records import display
from app.records.results.plan import Plan
from app.ui.map.view import RouteMap
from app.ui.screens.calculate.state.plan_store import PlanStore
from app.ui.widgets.basics import STRETCH, Banner, button, column, label, row
from app.ui.widgets.inputs import ChoiceInput
from app.ui.widgets.tables import Heading, Table

ON_SCREEN, DRIVEN = "The plan on screen", "The routes driven today"

Amount = Decimal | float

_ALONE = "This day has one plan so far. To compare, keep a copy under Plans, then change the plan."


class _Measure(NamedTuple):
    title: str
    of: Callable[[Plan], Amount | None]
    spell: Callable[[Amount], str] | None = display.number  # None for money


def _cost_a_stop(plan: Plan) -> Decimal | None:
    served = len(plan.stops) + len(plan.by_courier)
    return round(plan.costs.total / served, 2) if served else None


_MEASURES = (
    _Measure("Total cost", lambda plan: plan.costs.total, None),
    _Measure("Cost a stop", _cost_a_stop, None),
    _Measure("Distance", lambda plan: round(plan.km, 1), display.km),
    _Measure("Time", lambda plan: round(plan.minutes), display.duration),
    _Measure("Vehicles", lambda plan: plan.vehicles_used),
    _Measure("Trips", lambda plan: len(plan.trips)),
    _Measure(
        "Mean fill",
        lambda plan: round(fmean(fills), 2) if (fills := [t.fill for t in plan.trips if t.fill is not None]) else None,
        display.percent,
    ),
    _Measure("Satisfaction", lambda plan: plan.satisfaction),
    _Measure("Stops", lambda plan: len(plan.stops)),
    _Measure("Longest day", lambda plan: round(plan.longest_day), display.duration),
    _Measure("By courier", lambda plan: len(plan.by_courier) or None),
    _Measure("Not planned", lambda plan: len(plan.unplanned)),
    _Measure("Limits broken", lambda plan: len(plan.violations)),
)


class _Side:
    def __init__(self, name: str, take: Callable[["_Side"], None], delete: Callable[["_Side"], None]) -> None:
        self.choice, self.map = ChoiceInput({}), RouteMap()
        self.choice.setAccessibleName(name)
        self.choice.setSizeAdjustPolicy(ChoiceInput.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.map.picked.connect(self.map.select)
        self.take_button = button("Work on this one", partial(take, self))
        self.delete_button = button("Delete", partial(delete, self))
        self.layout = column(self.choice, self.map, row(self.take_button, self.delete_button, STRETCH))
        self.layout.setStretch(1, 1)


class SideBySide(QDialog):
    """``others`` are the plans that are not named copies, by their titles."""

    taken = Signal(object, str)  # the Plan to work on, and what follows "Undo"

    def __init__(
        self, parent: QWidget, plan_store: PlanStore, day: dt.date, others: dict[str, Plan], fingerprint: str
    ) -> None:
        """``fingerprint`` is that of the day's present inputs, by which outdated plans are known. It may be blank."""
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Plans for {display.day(day)}")
        self._plan_store, self._day, self._others, self._fingerprint = plan_store, day, others, fingerprint
        self.sides = [_Side(name, self._take, self._delete) for name in ("Left plan", "Right plan")]
        self.table, self.verdict = Table("Figures", self), label(wrap=True)
        self.caveat = Banner("warning")
        self.table.setFixedWidth(400)
        figures = column(self.table, self.verdict)
        body = row(self.sides[0].layout, figures, self.sides[1].layout, spacing=12)
        for stretched in (0, 2):
            body.setStretch(stretched, 1)
        figures.addLayout(row(STRETCH, button("Close", self.reject), STRETCH))
        self.setLayout(column(self.caveat, body, margin=16))
        self.resize(1180, 560)
        for side in self.sides:
            side.choice.finished.connect(self._show)
        self._offer()

    def _offer(self) -> None:
        names = [*self._others, *self._plan_store.names(self._day), *self._plan_store.versions(self._day)]
        for side, name in zip(self.sides, (names[min(1, len(names) - 1)], names[0]), strict=True):
            side.choice.offer({each: each for each in names})
            side.choice.put(name)
        self._show()

    def _plan(self, side: _Side) -> Plan:
        plan = self._others.get(side.choice.typed()) or self._plan_store.copy(self._day, side.choice.typed())
        assert plan
        return plan

    def _show(self) -> None:
        left, right = plans = [self._plan(side) for side in self.sides]
        for side, plan in zip(self.sides, plans, strict=True):
            side.map.show_plan(plan)
            side.take_button.setEnabled(side.choice.typed() != ON_SCREEN)
            side.delete_button.setEnabled(side.choice.typed() in self._plan_store.names(self._day))

        def spelt(measure: _Measure, value: Amount | None, plan: Plan) -> str:
            return (
                "" if value is None else measure.spell(value) if measure.spell else display.money(value, plan.currency)
            )

        def difference(measure: _Measure) -> str:
            first, second = measure.of(left), measure.of(right)
            if first is None or second is None or first == second or left.currency != right.currency:
                return ""
            return ("+" if second > first else "−") + spelt(measure, abs(float(second) - float(first)), right)

        headings: list[Heading[_Measure]] = [
            Heading("", lambda measure: measure.title),
            Heading("Left", lambda measure: spelt(measure, measure.of(left), left), numeric=True),
            Heading("Right", lambda measure: spelt(measure, measure.of(right), right), numeric=True),
            Heading("Difference", difference, numeric=True),
        ]
        self.table.fill(headings, [each for each in _MEASURES if any(each.of(plan) is not None for plan in plans)])
        self.verdict.setText(
            _ALONE if self.sides[0].choice.count() == 1 else f"From left to right: {changes(left, right)}"
        )
        old = [side.choice.typed() for side, plan in zip(self.sides, plans, strict=True) if self._is_outdated(plan)]
        unlike = "" if serve_the_same(left, right) else "They deliver different orders, so the difference is no saving."
        self.caveat.say(f"“{old[0]}” is out of date: the day has changed since it was priced." if old else unlike)

    def _is_outdated(self, plan: Plan) -> bool:
        return bool(self._fingerprint) and plan.fingerprint != self._fingerprint

    def _take(self, side: _Side) -> None:
        self.accept()
        self.taken.emit(self._plan(side), f"work on “{side.choice.typed()}”")

    def _delete(self, side: _Side) -> None:
        self._plan_store.keep(self._day, side.choice.typed(), None)
        if self._others or self._plan_store.names(self._day):
            self._offer()
        else:
            self.reject()

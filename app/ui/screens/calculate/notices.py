"""The banners above a plan, and the menu of how much a re-optimisation may change."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from app.records import display
from app.records.results.plan import Plan
from app.ui.common import dialogs
from app.ui.screens.calculate.views.plan_view import PlanView
from app.ui.widgets.basics import Banner, button

REPRICE = "reprice"

_MOST_CHANGES = 2
_LONGER = 3  # times the last search

_LEVELS = {
    "order": "Fit in what is missing, and move nothing else",
    "vehicles": "Keep each stop on its vehicle",
    "best": "Change whatever is not locked\tF6",
    REPRICE: "Only price the same trips again",
}


class ChangeMenu(QMenu):
    """The levels of re-optimisation, from inserting what is missing to changing all that is not locked."""

    chosen = Signal(str)  # a Keep, or REPRICE

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.levels = {keep: self.addAction(text, partial(self.chosen.emit, keep)) for keep, text in _LEVELS.items()}


def menu_button(text: str, menu: Callable[[], QMenu], icon: str = "") -> QPushButton:
    """A button that pops up a menu. ``menu`` is called at each click, so the menu can be made later."""
    made: QPushButton = button(text, lambda: menu().popup(made.mapToGlobal(made.rect().bottomLeft())), icon=icon)
    return made


class Notices:
    """By priority: the day is closed, or its plan is out of date, breaks a limit, leaves orders out or was hurried."""

    def __init__(
        self,
        view: PlanView,
        menu: ChangeMenu,
        ask_departures: Callable[[], None],
        allow_trip: Callable[[], None],
        search_longer: Callable[[float], None],
    ) -> None:
        self._view, self._menu = view, menu
        self.update_button = menu_button("Fit the changes in…", lambda: menu)
        self._changes: Sequence[str] = ()
        self._all_button = button("See all", self._list_changes)
        tip = "Say so first, or late goods may be put on a trip that is on the road"
        self.left_button = button("Some have left…", ask_departures, tip=tip)
        self.outdated = Banner("warning", self._all_button, self.left_button, self.update_button)
        self.closed = Banner("note")
        self.broken = Banner("danger", button("See all", partial(self._open, view.notes)))
        why = button("See why", partial(self._open, view.unplanned))
        self.trip_button = button("Allow another trip", allow_trip, tip="From now on, and calculate again")
        self.left_out = Banner("warning", why, self.trip_button, menu_button("Fit in…", lambda: menu))
        self._longer_seconds = 0.0
        self.longer_button = button("Search longer", lambda: search_longer(self._longer_seconds))
        self.hurried = Banner("note", self.longer_button)
        self.banners = (self.outdated, self.broken, self.left_out, self.closed, self.hurried)

    def show(self, plan: Plan | None, changes: Sequence[str] = (), *, is_closed: bool = False) -> None:
        """As few at a time as may be, as the lists need the room. ``changes`` are those since the plan was made."""
        texts = ["", "", "", ""]
        self._changes = changes
        self._all_button.setVisible(len(changes) > _MOST_CHANGES)
        if plan and changes:
            more = f" And {display.number(len(changes) - _MOST_CHANGES)} more." * (len(changes) > _MOST_CHANGES)
            texts[0] = f"This plan is out of date. {'. '.join(changes[:_MOST_CHANGES])}.{more}"
        if plan and plan.violations:
            more = f" And {display.number(len(plan.violations) - 1)} more." * (len(plan.violations) > 1)
            texts[1] = f"This plan breaks a limit. {plan.violations[0]}{more}"
        elif plan and not changes and (waiting := [each for each in plan.unplanned if not each.locked]):
            verb = ("is" if len(waiting) == 1 else "are") + " not" if plan.search.by_hand else "could not be"
            texts[2] = f"{display.count(len(waiting), 'order')} {verb} planned."
        cures = sorted({each.another_trip for each in plan.unplanned if each.another_trip}) if plan else []
        self.trip_button.setVisible(bool(cures))
        texts[2] += f" {display.some_of(cures, 2)} would have time for another trip." if texts[2] and cures else ""
        if is_closed:
            texts = ["", "", "", " ".join(["This day is closed, and its plan stays as it was.", *changes[:1]])]
        texts.append(self._offer_more_time(plan) if plan and not any(texts) else "")
        for banner, text in zip(self.banners, texts, strict=True):
            banner.say(text)
        self._menu.levels[REPRICE].setVisible(bool(changes))

    def _offer_more_time(self, plan: Plan) -> str:
        if not plan.search.is_improving:
            return ""
        self._longer_seconds = max(round(_LONGER * plan.search.seconds), 1)
        self.longer_button.setText(f"Search {display.number(self._longer_seconds)} s more")
        return "The plan was still getting better when its time ran out."

    def _list_changes(self) -> None:
        dialogs.tell(self._view, "What has changed since this plan was made", "\n".join(self._changes))

    def _open(self, page: QWidget) -> None:
        self._view.overview.setCurrentWidget(page)
        page.setFocus()

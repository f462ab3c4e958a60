"""The banners above a plan, and the menu of how much a re-optimisation may change."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from app.records import display
from app.records.results.plan import Plan
from app.ui.screens.calculate.views.plan_view import PlanView
from app.ui.widgets.basics import Banner, button

REPRICE = "reprice"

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
    """Three banners, by priority: the plan is out of date, breaks a limit, or leaves orders out."""

    def __init__(self, view: PlanView, menu: ChangeMenu) -> None:
        self._view, self._menu = view, menu
        self.update_button = menu_button("Fit the changes in…", lambda: menu)
        self.outdated = Banner("warning", self.update_button)
        self.broken = Banner("danger", button("See all", partial(self._open, view.notes)))
        why = button("See why", partial(self._open, view.unplanned))
        self.left_out = Banner("warning", why, menu_button("Fit in…", lambda: menu))
        self.banners = (self.outdated, self.broken, self.left_out)

    def show(self, plan: Plan | None, is_outdated: bool = False) -> None:
        """One at a time, as the lists need the room."""
        texts = ["", "", ""]
        if plan and is_outdated:
            texts[0] = "This plan is out of date: something has changed since it was made."
        elif plan and plan.violations:
            more = f" And {display.number(len(plan.violations) - 1)} more." * (len(plan.violations) > 1)
            texts[1] = f"This plan breaks a limit. {plan.violations[0]}{more}"
        elif plan and (waiting := [each for each in plan.unplanned if not each.locked]):
            verb = ("is" if len(waiting) == 1 else "are") + " not" if plan.search.by_hand else "could not be"
            texts[2] = f"{display.count(len(waiting), 'order')} {verb} planned."
        for banner, text in zip(self.banners, texts, strict=True):
            banner.say(text)
        self._menu.levels[REPRICE].setVisible(is_outdated)

    def _open(self, page: QWidget) -> None:
        self._view.overview.setCurrentWidget(page)
        page.setFocus()

"""The Home page: a checklist of the steps to a plan, the samples, and recent projects."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QPushButton, QWidget

from app.exchange.samples import Sample, samples
from app.planning.delivery.day import days_to_plan, missing
from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import Order, StandingOrder
from app.records.days.archive import in_use
from app.records.days.day import closed_days, order_dates, orders_on
from app.records.days.upkeep import planned_days
from app.records.delivery import Depot, Distance, Place, Product, Store, Vehicle
from app.records.faults import Fault
from app.records.record import Record
from app.storage.address import Address
from app.ui.common import theme, value_text
from app.ui.core.context import AppContext
from app.ui.pages import PAGES
from app.ui.screens.base import Screen
from app.ui.screens.history import HistoryCard
from app.ui.screens.store_costs import StoreCostsCard
from app.ui.widgets.basics import (
    STRETCH,
    Banner,
    button,
    clear,
    column,
    framed,
    label,
    picture,
    row,
    scrolled,
    set_role,
)

_SIDE_WIDTH = 420
_NUMBERED = "mdi6.numeric-{}-circle-outline"
_DROP = "Or drop them on this window (Ctrl+I)"
_NO_CURRENCY = "Until then, amounts have no sign and are rounded to two decimals"
_BUYING = {"Quotes": "Compare quotes", "Allocation": "Plan purchases ahead", "Pricing": "Set your prices"}


class _Step(NamedTuple):
    kind: type[Record]
    title: str
    advice: str


_STEPS = (
    _Step(Depot, "Enter your depot", "Where the vehicles load."),
    _Step(Store, "Enter the stores", "With their positions, or the distances between them."),
    _Step(Vehicle, "Enter the vehicles", "What each one holds and costs."),
    _Step(Product, "Enter the products", "With their size or weight. Skip this if orders give the load."),
    _Step(Order, "Enter a day's orders", "How much of what goes to each store."),
)


class _StepRow(QWidget):
    def __init__(self, icon: str, title: str, action: QPushButton) -> None:
        super().__init__()
        self._icon = icon
        self._mark = picture("mdi6.check-circle", "link", 28)
        self.status = label(role="muted", wrap=True)
        self.action = action
        action.setFixedWidth(104)
        layout = row(self._mark, column(label(title, "strong"), self.status, spacing=1), action, spacing=12)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def show_state(self, done: bool, status: str) -> None:
        self._mark.setIcon(theme.icon("mdi6.check-circle", "link") if done else theme.icon(self._icon, "faint"))
        self.status.setText(status)


class HomeScreen(Screen):
    """Ticks each step whose table is complete, and highlights the next."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        about = "Follow the steps, or try a sample. Everything you type is saved at once."
        super().__init__(context, parent, "Welcome", about)
        go = context.page_wanted.emit
        self.steps = {
            step.kind.table: _StepRow(
                _NUMBERED.format(number), step.title, button(step.kind.table.capitalize(), partial(go, step.kind.table))
            )
            for number, step in enumerate(_STEPS, 1)
        }
        self.last_step = _StepRow(
            _NUMBERED.format(len(_STEPS) + 1), "Calculate and print", button("Calculate", self._calculate)
        )
        self.currency_button = button("Set your currency", partial(go, "Settings"), role="link", tip=_NO_CURRENCY)
        heading = row(label("Plan a day's deliveries", "heading"), STRETCH, self.currency_button)
        self.unloading_button = button("Change it", partial(go, "service_minutes"), role="link")
        self.unloading = Banner("note", self.unloading_button)
        steps = column(heading, *self.steps.values(), self.unloading, self.last_step, spacing=9, margin=16)

        self.sample_buttons: dict[str, QPushButton] = {}
        offers = column(label("Try a sample", "heading"), spacing=5, margin=16)
        sections = {page.title: page.section for page in PAGES}
        for section, group in groupby(samples(), lambda sample: sections[sample.screen]):
            offers.addWidget(label(section.upper(), "section"))
            for sample in group:
                offers.addLayout(self._sample_row(sample))
        offers.addStretch(1)
        self.recent = column(spacing=0)
        self._projects = framed(column(label("Your projects", "heading"), self.recent, margin=16), "card")
        side = framed(column(self._projects, framed(offers, "card"), spacing=14))
        side.setFixedWidth(_SIDE_WIDTH)

        opener = context.opener
        ways = row(
            button("New project…", opener.ask_new, icon="mdi6.plus"),
            button("Open…", opener.ask_open, icon="mdi6.folder-open-outline", tip="Ctrl+O"),
            button("Import spreadsheets…", context.import_export.ask_import, icon="mdi6.table-arrow-left", tip=_DROP),
        )
        self.header.addLayout(ways)
        buying = column(label("Buy, and set prices", "heading"), spacing=8, margin=16)
        for page in (page for page in PAGES if page.title in _BUYING):
            job = _StepRow(page.icon, _BUYING[page.title], button(page.title, partial(go, page.title)))
            job.show_state(False, page.about)
            buying.addWidget(job)
        buying.addStretch(1)
        self.history = HistoryCard(self.document)
        self.store_costs = StoreCostsCard(self.document)
        left = column(self.history, framed(steps, "card"), self.store_costs, framed(buying, "card"), spacing=14)
        left.setStretch(3, 1)
        self.body.addWidget(scrolled(framed(row(left, side, spacing=14))), 1)

    def refresh(self) -> None:
        day = self._day()
        if day:
            self.document.turn_to(day)
        gaps = missing(self.data.with_rows(Store, in_use(self.data, Store)), day)
        notes = [*gaps, *_unplaced(self.data)]
        for step in _STEPS:
            counted = _orders_counted(self.data, day) if step.kind is Order else _counted(self.data, step.kind)
            gap = next((gap.message for gap in notes if gap.table == step.kind.table), None)
            status = f"{counted}. {gap or ''}" if counted else f"None yet. {step.advice}"
            self.steps[step.kind.table].show_state(bool(counted) and not gap, status.strip())
        ready = "Ready: one click gives the routes, their cost and the drivers' sheets."
        if planned := day in planned_days(self.data):
            ready = f"There is a saved plan for {display.day(day or dt.date.today())}."
        self.last_step.show_state(planned and not gaps, "First complete the steps above." if gaps else ready)
        next_step = self.steps.get(gaps[0].table or "") if gaps else self.last_step
        for each in (*self.steps.values(), self.last_step):
            set_role(each.action, "primary" if each is next_step else "")
        self.currency_button.setVisible(not self.data.settings.currency)
        self.unloading.say(_unloading_question(self.data, has_plans=bool(planned_days(self.data))))
        self._list_recent()
        self.history.refresh()
        self.store_costs.refresh()

    def _calculate(self) -> None:
        self.context.day = self._day() or self.context.day
        self.context.page_wanted.emit("calculate")

    def _day(self) -> dt.date | None:
        """The one that the steps are for: that of Orders and Calculate if it has orders, or else the likeliest."""
        chosen, closed = self.context.day, closed_days(self.data)
        if chosen and chosen not in closed and chosen in days_to_plan(self.data, chosen):
            return chosen
        days = [day for day in days_to_plan(self.data, dt.date.today()) if day not in closed]
        return value_text.likeliest_day(days) if days else None

    def _sample_row(self, sample: Sample) -> QLayout:
        opening = partial(self.context.opener.open_sample, sample)
        action = self.sample_buttons[sample.key] = button(sample.title, opening, role="link")
        action.setAccessibleName(f"Open the sample {sample.title}")
        action.setCursor(Qt.CursorShape.PointingHandCursor)
        about = label(sample.about, "hint", wrap=True)
        about.setIndent(4)
        return column(action, about, spacing=0)

    def _list_recent(self) -> None:
        clear(self.recent)
        paths = self.context.preferences.recent_projects()
        for path in paths:
            is_shared = isinstance(path, Address)
            name, icon = (path.name, "mdi6.server") if is_shared else (path.stem, "mdi6.file-outline")
            text = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _SIDE_WIDTH - 170)
            text += "  (open now)" if path == self.document.location else ""
            reopen = partial(self.context.opener.open, path)
            self.recent.addWidget(button(text, reopen, icon=icon, role="quiet", tip=str(path)))
        self._projects.setVisible(bool(paths))


def _counted(data: Dataset, kind: type[Record]) -> str:
    """Blank if there are none but archived ones."""
    rows = in_use(data, kind)
    return display.count(sum(getattr(row, "count", 1) for row in rows), kind.noun) if rows else ""


def _orders_counted(data: Dataset, day: dt.date | None) -> str:
    parts = []
    if day:
        orders = len({line.order_key for line in orders_on(data, day)})
        parts.append(f"{display.count(orders, 'open order')} for {display.day(day)}")
    if (days := len(order_dates(data))) > 1:
        parts.append(f"{display.count(days, 'day')} in all")
    return "; ".join(filter(None, [*parts, _counted(data, StandingOrder)]))


def _unloading_question(data: Dataset, *, has_plans: bool) -> str:
    """Asked until the first plan, and for as long as some stop takes no time for want of an answer."""
    minutes = data.settings.service_minutes
    if all(store.service_minutes is not None for store in in_use(data, Store)):
        return ""
    if minutes is not None:
        return "" if has_plans else f"Unloading takes {display.exact(minutes)} minutes at each stop. Is that right?"
    by_size = data.settings.minutes_per_unit or data.settings.minutes_per_tonne
    return "" if by_size else "Plans allow no time for unloading. Is that right?"


def _unplaced(data: Dataset) -> Iterator[Fault]:
    """Places that cannot be driven to yet, or whose position is in doubt. They do not stop a plan."""
    measured = {leg.origin for leg in data[Distance]} | {leg.destination for leg in data[Distance]}
    for kind in (Depot, Store):
        places: Sequence[Place] = in_use(data, kind)
        lost = [p.name for p in places if p.latitude is None and p.x_km is None and p.name not in measured]
        if lost:
            who = f"{lost[0]} needs" if len(lost) == 1 else f"{lost[0]} and {display.number(len(lost) - 1)} more need"
            yield Fault(f"{who} a position, or km in the table of distances.", kind.table)
        if doubted := [place.name for place in places if place.former_address]:
            yield Fault(f"The address has changed, so check the position of {display.some_of(doubted, 2)}.", kind.table)

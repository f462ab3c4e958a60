"""The needs: typed, or taken from the coming orders, and sent out as a request for quotes."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal

from app.planning.purchasing.award import BuyOptions
from app.planning.purchasing.purchase import book_for
from app.planning.purchasing.stock import MOST_DAYS, late_arrivals, needs_to_cover, unsettled
from app.records import display, notation
from app.records.columns import Kind
from app.records.faults import InputError
from app.records.purchasing import Need
from app.ui.common import dialogs
from app.ui.core.context import AppContext
from app.ui.screens.shared.controls import Entry, refusal_of, values_of
from app.ui.screens.shared.editor import BuyingEditor
from app.ui.widgets.basics import STRETCH, Banner, button, column, label, row
from app.ui.widgets.panel import Panel

_USUAL_COVER = dt.timedelta(7)


class Needs(Panel):
    """The table of needs, under its tools. ``options`` gives the order date and the period on show."""

    taken = Signal()  # the needs now come from the orders

    def __init__(self, context: AppContext, options: Callable[[], BuyOptions]) -> None:
        super().__init__(context)
        self.setObjectName(Need.table)
        self._options = options
        advice = "Choose a product in the form, and type how many. Or take them from the orders."
        self.table, self.note = BuyingEditor(context, Need, "mdi6.basket-outline", advice), Banner("note")
        self.until = Entry("Until", Kind.DATE)
        self.until.title.hide()
        self.until.setFixedWidth(130)
        tip = "The open deliveries and the safety stock, less stock and what is on order"
        self.cover_button = button("Take from the orders", self._cover, icon="mdi6.truck-outline", tip=tip)
        tip = "A workbook for each supplier. Import it when it comes back filled in"
        self.request_button = button("Request quotes…", self._request, icon="mdi6.email-outline", tip=tip)
        tools = row(self.cover_button, label("up to"), self.until, STRETCH, self.request_button)
        layout = column(tools, self.note, self.table)
        layout.setStretchFactor(self.table, 1)
        self.setLayout(layout)

    def refresh(self) -> None:
        self.note.say("")
        self.until.input.setPlaceholderText(notation.current().short_date(self._usual_last()))
        self.request_button.setEnabled(bool(self.data[Need]))

    def take_focus(self) -> None:
        self.table.take_focus()

    def _first(self) -> dt.date:
        return min(self._options().date or dt.date.today(), dt.date.max - _USUAL_COVER)

    def _usual_last(self) -> dt.date:
        """A week on, or the day that Orders has open, if that is later."""
        first, day = self._first(), self.context.day
        return max(first + _USUAL_COVER, day if day and (day - first).days < MOST_DAYS else first)

    def _cover(self) -> None:
        """Replace the needs that have no period."""
        self.table.editor.flush()
        if (typed := values_of({"last": self.until})) is None:
            return
        last = typed.get("last", self._usual_last())
        try:
            needs = needs_to_cover(self.data, self._first(), last)
        except InputError as error:
            self.note.say(refusal_of(error))
            return
        if (doubts := unsettled(self.data, self._first(), last)) and not dialogs.confirm(
            self, "The stock may be out of date.", doubts[0], "Take the needs anyway"
        ):
            return
        old = {need.product: need for need in self.data[Need] if not need.period}
        new = [replace(need, id=old.pop(need.product, need).id) for need in needs]
        if new or old:
            self.document.change("take the needs from the orders", new, old.values())
        if new:
            what = display.count(len(new), "product")
            self.context.said.emit(f"The orders up to {display.day(last)} need {what}. Undo with Ctrl+Z.")
            self.taken.emit()
        else:
            enough = f"Nothing needs buying: stock and what is on order cover the orders up to {display.day(last)}."
            self.note.say(display.first_lines([enough, *late_arrivals(self.data, (), self._first(), last)], 4))

    def _request(self) -> None:
        from app.exchange.exporter.request_sheets import write_requests

        data, options = self.data, self._options()
        if folder := dialogs.folder_to_open(self, "Save a request for each supplier in"):
            self.context.jobs.start(
                f"write {folder}",
                lambda _: write_requests(data, [*book_for(data, options.period, options.date).needs.values()], folder),
                partial(self._requested, folder),
                on_error=self._not_requested,
            )

    def _requested(self, folder: Path, paths: list[Path]) -> None:
        self.note.say(f"Saved {display.count(len(paths), 'request')} in {folder}. Import each when it comes back.")

    def _not_requested(self, error: Exception) -> None:
        dialogs.tell(self, "The requests could not be saved.", refusal_of(error))

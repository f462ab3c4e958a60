"""The card on Home with what each store costs to serve, and how many deliveries failed."""

import datetime as dt
from contextlib import suppress

from PySide6.QtWidgets import QFrame

from app.planning.closing.cost_to_serve import Outline, StoreCost, latest_costs
from app.records import display
from app.records.days.day import CLOSED_DAY, closed_days
from app.records.delivery import Store
from app.records.faults import InputError
from app.ui.core.document import Document
from app.ui.widgets.basics import column, label, set_tip
from app.ui.widgets.tables import Heading, Table

_ROWS_IN_VIEW = 5


class StoreCostsCard(QFrame):
    """A row for each store, the dearest first, over the last closed days. Hidden until there is one."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._outlines: dict[dt.date, tuple[int, Outline | None]] = {}  # each with its version
        self.setProperty("role", "card")
        self.table, self.summary = Table("What each store costs to serve", self), label(role="muted", wrap=True)
        set_tip(self.summary, "A trip's cost is shared among its stops: half by distance from the depot, half by load.")
        self.setLayout(column(label(self.table.accessibleName(), "heading"), self.summary, self.table, margin=18))

    def refresh(self) -> None:
        data = self._document.data
        currency, names = data.settings.currency, {store.id: store.name for store in data[Store]}
        days, costs = latest_costs(closed_days(data), self._read, currency)
        headings: list[Heading[StoreCost]] = [
            Heading("Store", lambda each: names.get(each.store, "(removed)")),
            Heading("Days", lambda each: display.exact(each.days), numeric=True),
            Heading("Cost a day", lambda each: display.money_each(each.cost, each.days, currency), numeric=True),
            Heading("In all", lambda each: display.money(each.cost, currency), numeric=True),
            Heading("Orders", lambda each: display.exact(each.orders), numeric=True),
            Heading("Failed", lambda x: display.exact(x.failed), True, lambda x: "danger" if x.failed else None),
        ]
        self.table.fill(headings, costs)
        failed, orders = sum(each.failed for each in costs), sum(each.orders for each in costs)
        period = f"the last {display.exact(days)} closed days" if days > 1 else "the last closed day"
        deliveries = display.count(orders, "delivery", "deliveries")
        self.summary.setText(f"In {period}, {display.exact(failed)} of {deliveries} failed.")
        rows = self.table.verticalHeader().defaultSectionSize() * min(len(costs), _ROWS_IN_VIEW)
        self.table.setFixedHeight(rows + self.table.horizontalHeader().sizeHint().height() + 4)
        self.setVisible(bool(costs))

    def _read(self, day: dt.date) -> Outline | None:
        version = self._document.version(CLOSED_DAY, str(day))
        if self._outlines.get(day, (0, None))[0] != version:
            self._outlines[day] = version, None
            with suppress(InputError):  # its own page says so
                self._outlines[day] = version, self._document.peek(CLOSED_DAY, str(day), Outline)
        return self._outlines[day][1]

"""The forms of order lines and of standing orders, which keep an order whole and the past as it was."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Any

from app.records import display
from app.records.dated.orders import Order, StandingOrder, number_key
from app.records.days.archive import lines_of_the_past
from app.records.days.day import closed_days
from app.records.days.upkeep import planned_days
from app.records.record import Record, column_of
from app.ui.common import dialogs, value_text
from app.ui.common.drafts import Changes, Refused
from app.ui.core.context import AppContext
from app.ui.screens.orders import edits
from app.ui.screens.orders.book import OrderBook
from app.ui.screens.orders.listing import key_of
from app.ui.widgets.record_form import Pairs
from app.ui.widgets.table_editor import TableEditor

_OF_THE_ORDER = ("number", "date", "store", "status")


class OrderLines(TableEditor):
    """Each of the day's own lines with all its fields."""

    one_at_a_time = _OF_THE_ORDER

    def __init__(self, context: AppContext, book: Callable[[], OrderBook]) -> None:
        advice = "Choose a store in the form. A line needs no product if you give its load."
        super().__init__(context, Order, "mdi6.clipboard-list-outline", advice)
        self.setObjectName("order lines")
        self._book = book
        self.editor.consequences = self._consequences

    def rows(self) -> Sequence[Record]:
        return self._book().orders

    def refresh(self) -> None:
        self.editor.presets = {"date": value_text.typed(column_of(Order, "date"), self._book().day)}
        super().refresh()
        self.editor.refresh()

    def deletion(self, records: Sequence[Record]) -> Changes:
        ids = {record.id for record in records}
        days = {line.ordered_for for line in records if isinstance(line, Order)} - closed_days(self.data)
        data = self.data.with_orders(days)
        kept = [line for line in data[Order] if line.id not in ids]
        before, after = (
            sum(line.id is None for day in days for line in edits.lines_with(data, day, own))
            for own in (data[Order], kept)
        )
        back = after - before
        note = f"{display.count(back, StandingOrder.noun)} will count again. To skip one, cancel its line instead."
        return Changes((), records, note if back else "")

    def _consequences(self, pairs: Pairs) -> Changes:
        if len(pairs) != 1:
            return Changes([new for _, new in pairs])
        old, new = pairs[0]
        assert isinstance(new, Order)
        if not isinstance(old, Order):
            self._check_number(new, ())
            return Changes([new])
        shared = {name: getattr(new, name) for name in _OF_THE_ORDER if getattr(new, name) != getattr(old, name)}
        if not shared:
            return Changes([new])
        others = [] if self.is_adding and not old.number else self._others(old, shared)
        if "number" in shared or "store" in shared:
            self._check_number(new, [old, *others])
        if others:
            # One number at two stores would be no order at all.
            answers = ["The whole order", *(["Only this line"] * (not (new.number and shared.keys() == {"store"})))]
            whose = f"Order {old.number}" if old.number else f"The order of {old.store}"
            labels = " and ".join(column_of(Order, name).label.lower() for name in shared)
            heading = f"{whose} has {display.count(len(others), 'more line')}."
            if (answer := dialogs.choose(self, heading, f"What gets the new {labels}?", answers)) is None:
                return Changes()
            others = [] if answer else [line.changed(**shared) for line in others]
        if "date" not in shared or self.is_adding:
            return Changes([new, *others], note=f"Moved to {display.day(new.date)}." * ("date" in shared))
        stored = {line.id: line for line in self._book().lines}
        unmoved = [x.changed(date=old.date, first_date=stored.get(x.id, old).first_date) for x in (new, *others)]
        changes = edits.moved(self.data, unmoved, new.date)
        return changes._replace(note=f"Moved {display.count(len(others) + 1, 'line')} to {display.day(new.date)}.")

    def _others(self, line: Order, shared: dict[str, Any]) -> list[Order]:
        """The rest of a line's order, as far as the change would reach it."""
        lines = [each for each in self._book().lines if key_of(each) == key_of(line) and each.id != line.id]
        if "status" in shared:
            return [each for each in lines if each.status == line.status]
        return [each for each in lines if each.number or each.status != "cancelled"]

    def _check_number(self, line: Order, own: Sequence[Order]) -> None:
        if not line.number:
            return
        key, ids = number_key(line.number), {each.id for each in own}
        lines = self.data.with_orders(numbers=[line.number])[Order]
        others = [x for x in lines if x.number and number_key(x.number) == key and x.id not in ids]
        if others and all((other.store, other.date) != (line.store, line.date) for other in others):
            where = f"{others[0].store} on {display.day(others[0].date)}"
            raise Refused("number", f"Order {others[0].number} is for {where}. Give this one another number.")


class StandingOrders(TableEditor):
    """A change holds from today on: past days with a plan keep what they had, as lines of their own."""

    def __init__(self, context: AppContext, book: Callable[[], OrderBook]) -> None:
        advice = "What a store gets every week. Choose the store, the days and the product in the form."
        super().__init__(context, StandingOrder, "mdi6.repeat", advice, always=["days", "product", "quantity"])
        self._book = book
        self.editor.consequences = self._consequences

    def refresh(self) -> None:
        today, shown = dt.date.today(), self._book().day
        start = today if any(shown <= day < today for day in planned_days(self.data)) else min(today, shown)
        self.editor.presets = {"from_date": value_text.typed(column_of(StandingOrder, "from_date"), start)}
        super().refresh()
        self.editor.refresh()

    def deletion(self, records: Sequence[Record]) -> Changes:
        standing = [record for record in records if isinstance(record, StandingOrder)]
        return Changes(lines_of_the_past(self.data, standing, dt.date.today()), records)

    def _consequences(self, pairs: Pairs) -> Changes:
        today = dt.date.today()
        days = sorted(day for day in planned_days(self.data) if day < today)
        save: list[Record] = []
        before, is_dated = [], False
        for old, new in pairs:
            assert isinstance(new, StandingOrder)
            if isinstance(old, StandingOrder) and not self.is_adding:
                before.append(old)
                is_running = new.from_date == old.from_date and (new.until_date or today) >= today
                if is_running and any(map(new.holds_on, days)):
                    new, is_dated = new.changed(from_date=today), True
            save.append(new)
        past = lines_of_the_past(self.data, before, today)
        return Changes([*save, *past], note="This holds from today. Past plans keep what they had." * is_dated)

"""What a day's saved plan says of its orders: which trips have each, and on a past day what each line weighed."""

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from functools import cached_property

from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.upkeep import PLAN, kept_up, renamed_plan
from app.records.delivery import Product
from app.records.faults import InputError
from app.records.loads import DIMENSIONS, ZERO, Load, load_of
from app.records.results.plan import Plan
from app.records.results.stops import Goods, goods_key
from app.ui.core.document import Document


class SavedDay:
    """Each answer is worked out when it is first asked for, so it holds until the document next changes."""

    def __init__(self, document: Document, day: dt.date, products: Mapping[str, Product]) -> None:
        """``products`` are by name."""
        self._document, self._day, self._products = document, day, products
        self._data: Dataset = document.data

    @cached_property
    def trips(self) -> dict[Hashable, list[str]] | None:
        """The labels of the trips that have each order, by its key. None if the day has no plan."""
        if not self._plan:
            return None
        return renamed_plan(kept_up(self._plan, self._data), self._data).trips_by_order()

    def load(self, lines: Iterable[Order]) -> Load:
        """Their total. On a past day, a product weighs what it did in the plan."""
        return sum(map(self._load, lines), Load())

    def _load(self, line: Order) -> Load:
        if self._goods and line.product:
            alike = self._goods.get(goods_key(line.store, line), [])
            goods = [each for each in alike if each.line == line.id] or alike
            if quantity := sum((each.quantity for each in goods), ZERO):
                then = sum((each.load for each in goods), Load())
                own = ((getattr(line, name), getattr(then, name)) for name in DIMENSIONS)
                return Load(*(total * line.quantity / quantity if given is None else given for given, total in own))
        return load_of(line, self._products.get(line.product or ""))

    @cached_property
    def _plan(self) -> Plan | None:
        with suppress(InputError):  # Calculate says so when that day is opened
            return self._document.result(PLAN, self._day.isoformat(), Plan)
        return None

    @cached_property
    def _goods(self) -> dict[Hashable, list[Goods]]:
        """Those of a plan that is past, by store, number, product and kind."""
        found: dict[Hashable, list[Goods]] = defaultdict(list)
        if self._day < dt.date.today() and self._plan and self._plan.is_past:
            plan = renamed_plan(self._plan, self._data)
            for stop in (*plan.stops, *plan.off_trips):
                for each in stop.goods:
                    found[goods_key(stop.store, each)].append(each)
        return found

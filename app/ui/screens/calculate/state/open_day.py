"""The derived state of the day on screen, worked out in the background whenever its data changes."""

import datetime as dt
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from app.planning.delivery.underway import Underway
from app.planning.roads import road_source
from app.records.dataset import Dataset
from app.records.days.basis import basis_of
from app.records.days.upkeep import details_on
from app.records.faults import InputError
from app.records.results.plan import Plan
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle, as_refusal
from app.ui.screens.calculate.state.gc_tuning import freeze_imports
from app.ui.screens.roads.access import RoadAccess

if TYPE_CHECKING:
    from app.planning.workbench.bench import Bench

_COMPARE, _PREPARE = "compare the plan with its inputs", "prepare the day for editing"


class OpenDay(QObject):
    """The inputs' fingerprint, the bench for editing, and the priced baseline. Each is blank until it is known."""

    changed = Signal()

    def __init__(self, context: AppContext, parent: QObject) -> None:
        super().__init__(parent)
        self._context = context
        self._following: tuple[Dataset, dt.date, str, Underway | None] | None = None
        self._earlier: Bench | None = None  # used again if nothing that it depends on has changed
        self._inputs: tuple[str, object] | None = None  # all that it depends on
        self._is_wanted = False
        self.fingerprint = ""
        self.bench: Bench | None = None
        self.driven: Plan | None = None  # the routes driven today, priced for this day
        self.obstacle = ""  # why there is no bench

    def follow(self, day: dt.date, driven: str, plan: Plan | None) -> None:
        """Start again if the data, the day, the text of the routes ``driven`` or what has left of ``plan`` is new."""
        data, underway = self._context.document.data, Underway.of(plan)
        if self._following and self._following[0] is data and self._following[1:] == (day, driven, underway):
            return
        self._following, self._earlier = (data, day, driven, underway), self.bench or self._earlier
        self.fingerprint, self.bench, self.driven, self.obstacle = "", None, None, ""
        self._context.jobs.abandon(_PREPARE)
        self._context.jobs.start(
            _COMPARE, lambda _: (basis_of(data, day).fingerprint, (details_on(data, day), underway)), self._compared
        )

    def want(self) -> None:
        """The user is about to edit. Merely looking at a plan contacts no server."""
        self._is_wanted = True
        if self.fingerprint and not self.bench and not self._context.jobs.is_running(_PREPARE):
            self._prepare()

    def _compared(self, inputs: tuple[str, object]) -> None:
        self._earlier = self._earlier if inputs == self._inputs else None
        self.fingerprint, self._inputs = inputs[0], inputs
        roads = self._context.document.data.settings.roads
        if self._is_wanted or not (roads and road_source.is_server(roads)):
            self._prepare()
        self.changed.emit()

    def _prepare(self) -> None:
        access, earlier = RoadAccess.of(self._context.document), self._earlier
        if self._following and not access.awaits_approval:
            work = partial(_prepare, *self._following, earlier, access)
            self._context.jobs.start(_PREPARE, work, self._prepared, on_error=self._failed)

    def _prepared(self, found: "tuple[Bench, Plan | None]") -> None:
        (self.bench, self.driven), self.obstacle, self._earlier = found, "", None
        freeze_imports()
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        self.obstacle = str(as_refusal(error))
        self.changed.emit()


def _prepare(
    data: Dataset,
    day: dt.date,
    driven: str,
    underway: Underway | None,
    bench: "Bench | None",
    access: RoadAccess,
    handle: Handle,
) -> "tuple[Bench, Plan | None]":
    # These bring numba, which is slow to import. It is loaded here so that the first edit does not wait for it.
    from app.exchange.importer.driven_routes import typed_routes
    from app.planning.workbench import offers  # noqa: F401
    from app.planning.workbench.bench import Bench
    from app.planning.workbench.driven import price_driven

    bench = bench or Bench(data, day, access.roads(handle), underway=underway)
    if driven and not underway:
        with suppress(InputError):  # the dialog of the routes shows what is wrong with them
            return bench, bench.with_courses(price_driven(bench, typed_routes(driven, data, day)))
    return bench, None

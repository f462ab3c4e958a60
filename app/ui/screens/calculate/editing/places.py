"""The dialog of a stop's cheapest insertions, and the words for a move."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from app.records import display
from app.records.results.plan import COURIER, Plan
from app.records.results.stops import Consigned
from app.ui.widgets.basics import STRETCH, button, column, label, row
from app.ui.widgets.tables import Heading, WrappedTable

if TYPE_CHECKING:
    from app.planning.workbench.bench import Bench
    from app.planning.workbench.draft import Draft
    from app.planning.workbench.offers import Offer

_FEW = 5


def where(plan: Plan, bench: "Bench", offer: "Offer", stop: Consigned) -> tuple[str, str]:
    """The trip, and the place in it."""
    if (slot := offer.slot) is None:
        return "Not planned", ""
    if offer.is_handover:
        return COURIER, "all its parts" if stop.part else ""
    name = bench.day.vehicles[slot.vehicle].name
    own = [trip for trip in plan.trips if trip.unit == (name, slot.number)]
    if not own:
        return name, "a vehicle of its own"
    if slot.before is None:
        return own[0].vehicle_label, "a new trip" + (f" before trip {slot.trip + 1}" if slot.trip < len(own) else "")
    if any(each.key[:2] == stop.key[:2] and each is not stop for each in own[slot.trip].stops):
        return own[slot.trip].label, "joined with the part that is there"
    earlier = [each.store for each in own[slot.trip].stops[: slot.before] if each is not stop]
    return own[slot.trip].label, f"after {earlier[-1]}" if earlier else "first"


def change(plan: Plan, offer: "Offer") -> str:
    """A move's change in cost and in satisfaction, in words."""
    if not offer.is_possible:
        return "It cannot go there."
    cost = display.money(round(abs(offer.cost), 0 if abs(offer.cost) >= 10_000 else 2), plan.currency)
    words = "The same cost" if abs(offer.cost) < 0.005 else f"{cost} {'more' if offer.cost > 0 else 'less'}"
    if plan.satisfaction is not None and abs(offer.satisfaction) >= 0.005:
        words += (
            f", satisfaction {'up' if offer.satisfaction > 0 else 'down'} {display.number(abs(offer.satisfaction))}"
        )
    return words


class PlacesDialog(QDialog):
    """Lists a stop's insertions. Those that break no limit come first. Enter takes the one selected."""

    chosen = Signal(object)  # an Offer

    def __init__(
        self,
        parent: QWidget,
        plan: Plan,
        bench: "Bench",
        draft: "Draft",
        stop: Consigned,
        offers: "Sequence[Offer]",
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Best place for this stop")
        self._offers = offers

        def place(offer: "Offer") -> str:
            return "where it is now" if offer.draft.places == draft.places else where(plan, bench, offer, stop)[1]

        self._headings: list[Heading[Offer]] = [
            Heading("Trip", lambda offer: where(plan, bench, offer, stop)[0]),
            Heading("Place", place),
            Heading("Change", lambda offer: change(plan, offer), numeric=True),
            Heading(
                "Limits",
                lambda offer: " ".join(offer.broken[:2]) + " …" * (len(offer.broken) > 2) or "Breaks none",
                tone=lambda offer: "danger" if offer.broken else "muted",
            ),
        ]
        self.table = WrappedTable("Places", self)
        self.table.activated.connect(self._take)
        self.every = QCheckBox("Show every trip", self)
        self.every.setVisible(len(offers) > _FEW)
        self.every.toggled.connect(self._list)
        move = button("Move it there", self._take, role="primary")
        move.setEnabled(bool(offers))
        heading = label(f"Where {stop.store} can go" if offers else f"No vehicle can reach {stop.store}", "heading")
        buttons = row(self.every, STRETCH, button("Cancel", self.reject), move)
        self.setLayout(column(heading, self.table, buttons, spacing=10, margin=16))
        self.resize(780, 320)
        self._list()
        self.table.setFocus()

    def _list(self) -> None:
        self.table.fill(self._headings, self._offers if self.every.isChecked() else self._offers[:_FEW])
        self.table.pick(0 if self._offers else None)

    def _take(self) -> None:
        if rows := self.table.selected_rows():
            self.accept()
            self.chosen.emit(self._offers[rows[0]])

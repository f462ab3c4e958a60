"""A plan's headline figures."""

from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from app.records import display
from app.records.plan import Plan
from app.ui.widgets.basics import clear, column, framed, label, row


class Figure(NamedTuple):
    title: str
    value: str
    note: str


def figures_of(plan: Plan) -> list[Figure]:
    stops, total = plan.stops, plan.costs.total
    vehicles = len({(trip.vehicle, trip.vehicle_number) for trip in plan.trips})
    each = (
        f"{display.money(round(total / len(stops), 0 if total > 1000 * len(stops) else 2), plan.currency)} a stop"
        if stops
        else ""
    )
    figures = [Figure("Total cost", display.money(total, plan.currency), each), *_saving(plan)]
    if (satisfaction := plan.satisfaction) is not None:
        scored = sum(stop.satisfaction is not None for stop in stops)
        note = f"{display.number(satisfaction)} out of {scored:,}"
        figures.append(Figure("Satisfaction", display.percent(satisfaction / scored), note))
    time = display.duration(sum(trip.ends - trip.departs for trip in plan.trips))
    fleet = f"{display.count(len(stops), 'stop')}, {display.count(vehicles, 'vehicle')}"
    return [
        *figures,
        Figure("Distance", display.km(plan.km), f"{time} in all"),
        Figure("Trips", f"{len(plan.trips):,}", fleet),
    ]


def _saving(plan: Plan) -> list[Figure]:
    # What the user pays today is for the whole day, so it is no measure for a plan that leaves stores out.
    usual = None if plan.unplanned else plan.usual_cost
    before = usual or plan.baseline_cost
    if not before:
        return []
    saving = before - plan.costs.total
    against = "what you pay today" if usual else "“nearest store next”"
    share = f"{display.percent(abs(saving) / before)} {'below' if saving > 0 else 'above'}" if saving else "The same as"
    title = "Extra cost" if saving < 0 else "Saving"
    return [Figure(title, display.money(abs(saving), plan.currency), f"{share} {against}")]


class FigureStrip(QWidget):
    """Figures side by side, each on a card."""

    def __init__(self) -> None:
        super().__init__()
        self._row = row(spacing=10)
        self.setLayout(self._row)

    def show_figures(self, figures: list[Figure]) -> None:
        clear(self._row)
        for figure in figures:
            texts = column(
                label(figure.title, "hint"), label(figure.value, "figure"), label(figure.note, "hint"), spacing=0
            )
            texts.setContentsMargins(14, 7, 14, 7)
            self._row.addWidget(framed(texts, "card"), 1)

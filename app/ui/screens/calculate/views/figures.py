"""A plan's key performance indicators: cost, saving, satisfaction, distance and trips."""

from typing import NamedTuple

from PySide6.QtWidgets import QLabel, QWidget

from app.records import display
from app.records.results.plan import Plan
from app.ui.widgets.basics import column, framed, label, row


class Figure(NamedTuple):
    """The three lines of one card, as text."""

    title: str
    value: str
    note: str


def figures_of(plan: Plan, *, with_saving: bool = True) -> list[Figure]:
    """The saving is against what is paid today if that is comparable, and else against nearest neighbour."""
    stops, total = plan.stops, plan.costs.total
    vehicles = len({trip.unit for trip in plan.trips})
    served = len(stops) + len(plan.by_courier)
    each = f"{display.money_each(total, served, plan.currency)} a stop" if served else ""
    figures = [Figure("Total cost", display.money(total, plan.currency), each), *(_saving(plan) if with_saving else ())]
    if (satisfaction := plan.satisfaction) is not None:
        scored = sum(stop.satisfaction is not None for stop in stops)
        note = f"{display.number(satisfaction)} out of {display.number(scored)}"
        figures.append(Figure("Satisfaction", display.percent(satisfaction / scored), note))
    time = display.duration(sum(trip.ends - trip.departs for trip in plan.trips))
    fleet = f"{display.count(len(stops), 'stop')}, {display.count(vehicles, 'vehicle')}"
    return [
        *figures,
        Figure("Distance", display.km(plan.km), f"{time} in all"),
        Figure("Trips", display.number(len(plan.trips)), fleet),
    ]


def _saving(plan: Plan) -> list[Figure]:
    # What the user pays today is for the whole day, so it is no measure for a plan that leaves stores out.
    today = None if plan.unplanned and plan.driven_cost is None else plan.cost_today
    before, against = today if today and today[0] else (plan.baseline_cost, "“nearest store next”")
    if not before:
        return []
    saving = before - plan.costs.total
    share = f"{display.percent(abs(saving) / before)} {'below' if saving > 0 else 'above'}" if saving else "The same as"
    title = "Extra cost" if saving < 0 else "Saving"
    return [Figure(title, display.money(abs(saving), plan.currency), f"{share} {against}")]


class FigureStrip(QWidget):
    """Figures side by side, each on a card."""

    def __init__(self) -> None:
        super().__init__()
        self._row = row(spacing=10)
        self._cards: list[tuple[QWidget, list[QLabel]]] = []
        self.setLayout(self._row)

    def show_figures(self, figures: list[Figure]) -> None:
        while len(self._cards) < len(figures):
            labels = [label(role=role) for role in ("hint", "figure", "hint")]
            texts = column(*labels, spacing=0)
            texts.setContentsMargins(14, 7, 8, 7)
            self._cards.append((framed(texts, "card"), labels))
            self._row.addWidget(self._cards[-1][0], 1)
        for at, (card, labels) in enumerate(self._cards):
            card.setVisible(at < len(figures))
            for part, text in zip(labels, figures[at] if at < len(figures) else ("", "", ""), strict=True):
                part.setText(text)

"""Key figures on cards, as they stand above every result."""

from decimal import Decimal
from typing import NamedTuple

from PySide6.QtWidgets import QLabel, QWidget

from app.records import display
from app.ui.widgets.basics import column, framed, label, row


class Figure(NamedTuple):
    """The three lines of one card, as text."""

    title: str
    value: str
    note: str


def saving_figure(before: Decimal, after: Decimal, currency: str | None, against: str) -> Figure:
    """``against`` names what costs ``before``."""
    saving = before - after
    share = display.percent(abs(saving) / before) if before else ""
    relation = f"{share} {'below' if saving > 0 else 'above'}".strip() if saving else "The same as"
    title = "Extra cost" if saving < 0 else "Saving"
    return Figure(title, display.money(abs(saving), currency), f"{relation} {against}")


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

"""Controls that the buyer's pages share: loose fields and advanced settings."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton, QWidget

from app.records import display
from app.records.columns import Column, Kind
from app.ui.common import value_text
from app.ui.core.jobs import as_refusal
from app.ui.widgets.basics import STRETCH, button, column, label
from app.ui.widgets.form import Field
from app.ui.widgets.inputs import ChoiceInput, TextInput

_MOST_FAULTS_SHOWN = 4


class Entry(Field):
    """A typed value that belongs to no table. A blank is None, and may show in grey what then holds."""

    input: TextInput

    def __init__(self, title: str, kind: Kind, usual: object = "", **details: Any) -> None:
        declared = Column(
            attribute=title, header=title, label=title, kind=kind, required=False, default=None, **details
        )
        super().__init__(declared)
        shown = display.number(usual) if isinstance(usual, float) else str(usual)
        self.input.setPlaceholderText(value_text.typed(declared, usual) if isinstance(usual, dt.date) else shown)

    def value(self) -> Any:
        """Raises ValueError, having marked the field, if the text cannot be read."""
        self.mark("")
        try:
            return value_text.read(self.declared, self.input.typed())
        except ValueError as error:
            self.mark(str(error))
            raise

    def show_value(self, value: Any) -> None:
        self.input.put(value_text.typed(self.declared, value))
        self.mark("")


def values_of(entries: Mapping[str, Entry]) -> dict[str, Any] | None:
    """What is typed in those that are not blank or hidden, or None if any is wrong."""
    values, is_sound = {}, True
    for name, entry in entries.items():
        try:
            if not entry.isHidden() and (value := entry.value()) is not None:
                values[name] = value
        except ValueError:
            is_sound = False
    return values if is_sound else None


def search_options(algorithm: ChoiceInput, entries: Mapping[str, Entry]) -> dict[str, Any] | None:
    """As ``values_of``, in the plain numbers that a solver takes, and with the ``algorithm``."""
    if (values := values_of(entries)) is None:
        return None
    plain = {name: value if isinstance(value, int) else float(value) for name, value in values.items()}
    return {"algorithm": algorithm.typed(), **plain}


def captioned(title: str, control: QWidget) -> QWidget:
    """The control under a title, which is also its accessible name."""
    control.setAccessibleName(title)
    holder = QWidget()
    holder.setLayout(column(label(title), control, STRETCH, spacing=3))
    return holder


def chooser() -> ChoiceInput:
    """For users' names, which may be of any length."""
    made = ChoiceInput({})
    made.setSizeAdjustPolicy(ChoiceInput.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    made.setMinimumContentsLength(10)
    return made


def offer_names(control: ChoiceInput, names: Sequence[str]) -> None:
    """Keep the choice if it is still among them."""
    chosen = control.typed()
    control.offer({name: name for name in names})
    control.put(chosen if chosen in names else next(iter(names), ""))


def refusal_of(error: Exception, *, with_places: bool = False) -> str:
    """The first causes of a refusal, and if asked where each lies. Any other error is raised again."""
    causes = [str(fault) if with_places else fault.message for fault in as_refusal(error).faults]
    return display.first_lines(causes, _MOST_FAULTS_SHOWN)


class Advanced(QFrame):
    """The algorithm and its settings, ``across`` to a line. ``published`` ones show only for the second algorithm."""

    def __init__(
        self, algorithms: dict[str, str], seconds: object, published: Mapping[str, Entry], across: int
    ) -> None:
        super().__init__()
        self.algorithm = ChoiceInput(algorithms)
        self._published = published
        self.entries = {
            "seconds": Entry("Time", Kind.NUMBER, seconds, unit="seconds", above=0, most=86_400),
            "seed": Entry("Seed", Kind.WHOLE, 1, most=2**31 - 1),
            **published,
        }
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.addWidget(captioned("Algorithm", self.algorithm), 0, 0, 1, 2)
        for place, entry in enumerate(self.entries.values(), 2):
            self.grid.addWidget(entry, *divmod(place, across))
        for place in range(across):
            self.grid.setColumnStretch(place, 1)
        self.algorithm.currentIndexChanged.connect(self._show_settings)
        self._show_settings()
        self.hide()

    def toggle_button(self) -> QPushButton:
        """A new button that shows and hides this."""
        return button("Advanced", lambda: self.setVisible(self.isHidden()), icon="mdi6.tune-variant", role="quiet")

    def options(self) -> dict[str, Any] | None:
        """What is set, or None after marking the fields that are wrong."""
        return search_options(self.algorithm, self.entries)

    def _show_settings(self) -> None:
        for entry in self._published.values():
            entry.setVisible(self.algorithm.currentIndex() > 0)

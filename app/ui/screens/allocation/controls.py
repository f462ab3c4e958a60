"""The buyer's side of the page: how cautious to be, and which plan to take."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QGridLayout, QSlider, QWidget

from app.planning.allocation.front import ALGORITHMS, MOST_POPULATION, quality
from app.planning.allocation.horizon import figure_at
from app.records import display
from app.records.columns import Kind
from app.records.dataset import Dataset
from app.records.purchasing import Need
from app.records.results.schedule import PRESETS, Front, Preference, caution_in_words
from app.ui.screens.shared.controls import Advanced, Entry
from app.ui.widgets.basics import STRETCH, button, column, label, row, set_tip
from solvers.allocation.problem import published

_AIMS = ("Low cost", "Good suppliers", "Few defects")
_PUBLISHED = {
    "generations": ("Generations", Kind.WHOLE, {"least": 1, "most": 10**9}),
    "population": ("Population", Kind.WHOLE, {"least": 2, "most": MOST_POPULATION}),
    "keep": ("Share that flies", Kind.SHARE, {"most": 1}),
    "inertia": ("Inertia ω", Kind.NUMBER, {"most": 1}),
    "cognitive": ("Own pull c1", Kind.NUMBER, {"most": 100}),
    "social": ("Leader's pull c2", Kind.NUMBER, {"most": 100}),
    "crossover": ("Crossover", Kind.SHARE, {"most": 1}),
    "mutation": ("Mutation", Kind.SHARE, {"most": 1}),
}


class Slider(QSlider):
    """From 0 to 100. ``name`` is for screen readers."""

    def __init__(self, name: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self.setRange(0, 100)
        self.setSingleStep(5)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the page must not change what is on it

    def put(self, value: int) -> None:
        self.blockSignals(True)
        self.setValue(value)
        self.blockSignals(False)


class Caution(QWidget):
    """The feasibility degree."""

    settled = Signal(object)  # on this degree

    def __init__(self) -> None:
        super().__init__()
        self.slider, self.words = Slider("Caution, from lean to cautious"), label(role="hint", wrap=True)
        self._data = Dataset()
        set_tip(self.slider, "Lean counts on low demand and punctual suppliers; cautious on high demand and late ones.")
        self.setLayout(column(row(label("Lean"), self.slider, label("Cautious")), self.words, spacing=2))
        self.slider.valueChanged.connect(self._moved)
        self.slider.sliderReleased.connect(self._moved)

    def show_data(self, data: Dataset) -> None:
        self._data = data
        if not self.slider.isSliderDown():
            self.slider.put(round(data.settings.feasibility_degree * 100))
            self._describe(data.settings.feasibility_degree)

    def _moved(self) -> None:
        self._describe(degree := Decimal(self.slider.value()) / 100)
        if not self.slider.isSliderDown():
            self.settled.emit(degree)

    def _describe(self, degree: Decimal) -> None:
        likely = sum(need.quantity for need in self._data[Need])
        planned = sum((figure_at(need, "quantity", degree) for need in self._data[Need]), Decimal(0))
        more = planned / likely - 1 if likely else Decimal(0)
        figure = display.number(abs(more) * 100, 1)
        than = "" if figure == "0" else f"{figure}% {'more' if more > 0 else 'less'} than "
        self.words.setText(f"{caution_in_words(degree)} ({display.percent(degree)}): buys for {than}the likely need.")


class Chooser(QWidget):
    """Four ready choices, and a slider for how much each aim matters."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.buttons = {name: button(each.label, partial(self._press, name)) for name, each in PRESETS.items()}
        self.sliders = [Slider(f"How much it matters: {aim.lower()}") for aim in _AIMS]
        presets, weights = QGridLayout(), QGridLayout()
        for place, each in enumerate(self.buttons.values()):
            each.setCheckable(True)
            presets.addWidget(each, *divmod(place, 2))
        for place, (aim, slider) in enumerate(zip(_AIMS, self.sliders, strict=True)):
            weights.addWidget(label(aim), place, 0)
            weights.addWidget(slider, place, 1)
            slider.valueChanged.connect(self._slid)
        self.setLayout(column(presets, row(label("Or say what matters most", "hint"), STRETCH), weights))
        self.put(PRESETS["balanced"].preference)

    @property
    def preference(self) -> Preference:
        return Preference(*(slider.value() for slider in self.sliders))

    def put(self, preference: Preference) -> None:
        for slider, weight in zip(self.sliders, preference, strict=True):
            slider.put(weight)
        self.mark(preference)

    def mark(self, preference: Preference | None) -> None:
        for name, each in self.buttons.items():
            each.setChecked(PRESETS[name].preference == preference)

    def _press(self, name: str) -> None:
        self.put(PRESETS[name].preference)
        self.changed.emit()

    def _slid(self) -> None:
        self.mark(self.preference)
        self.changed.emit()


class SwarmOptions(Advanced):
    """The algorithm, MOPSOGA's settings, and the paper's two measures of the front on show."""

    def __init__(self) -> None:
        entries = {name: Entry(title, kind, "", **limits) for name, (title, kind, limits) in _PUBLISHED.items()}
        super().__init__(ALGORITHMS, "automatic", entries, 2)
        self.quality = label(role="hint", wrap=True)
        set_tip(self.quality, "Spacing is 0 for evenly spread plans. Diversity is 0 if no search found a better plan.")
        self.grid.addWidget(self.quality, self.grid.rowCount(), 0, 1, 2)

    def show_quality(self, fronts: Sequence[Front]) -> None:
        """Measure the last of ``fronts``, which are searches of one problem, against them all."""
        spacing, diversity = quality(fronts[-1], fronts[:-1]) if fronts else (None, None)
        lines = [] if spacing is None else [f"Spacing {display.fixed(spacing, 4)}. Lower is more even."]
        if diversity is not None:
            searches = display.exact(len(fronts))
            lines.append(
                f"Diversity {display.fixed(diversity, 4)}. Lower is nearer to the best plans of {searches} searches."
            )
        elif fronts:
            lines.append("For diversity, find plans again with another algorithm or seed.")
        self.quality.setText("\n".join(lines))

    def adapt(self, quotes: int) -> None:
        """Show in grey what the paper has for a problem of this size."""
        for name, value in published(quotes).items():
            entry = self.entries[name]
            entry.input.setPlaceholderText(
                display.percent(value) if entry.declared.kind is Kind.SHARE else display.number(value, 6)
            )

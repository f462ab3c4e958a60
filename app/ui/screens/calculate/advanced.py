"""The solver's options: algorithm, time limit in seconds, seed, threads and firefly parameters. All have defaults."""

from PySide6.QtWidgets import QFrame

from app.planning.delivery.options import ALGORITHMS, Options
from app.records.columns import Kind
from app.ui.screens.shared.controls import Entry, search_options
from app.ui.widgets.basics import STRETCH, column, label, row
from app.ui.widgets.inputs import ChoiceInput


class AdvancedOptions(QFrame):
    """The form of a search's ``Options``. A blank field means the default, which it shows in grey."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.algorithm = ChoiceInput({})
        self.algorithm.setAccessibleName("Algorithm")
        self.algorithm.finished.connect(self._show_algorithm)
        self.fields = {
            "seconds": Entry("Time", Kind.NUMBER, unit="seconds", above=0, most=86_400),
            "seed": Entry("Seed", Kind.WHOLE, most=2**31 - 1),
            "threads": Entry("Threads", Kind.WHOLE, least=1, most=64),
            "population": Entry("Fireflies", Kind.WHOLE, least=2, most=1000),
            "gamma": Entry("Absorption γ", Kind.NUMBER, most=1000),
            "generations": Entry("Generations", Kind.WHOLE, least=1, most=1_000_000),
        }
        self._about = label(role="hint", wrap=True)
        for field in self.fields.values():
            field.setFixedWidth(116)
        chooser = column(label("Algorithm"), self.algorithm, STRETCH, spacing=3)
        self.setLayout(
            column(row(chooser, *self.fields.values(), STRETCH, spacing=10), self._about, spacing=4, margin=12)
        )

    def offer(self, cold_chain: bool) -> None:
        """List the algorithms, those for cold goods only if there are some."""
        chosen = self.algorithm.typed()
        labels = {name: info.label for name, info in ALGORITHMS.items() if cold_chain or not info.cold}
        self.algorithm.offer(labels)
        self.algorithm.put(chosen if chosen in labels else Options().algorithm)
        self._show_algorithm()

    def options(self) -> Options | None:
        """What is set, or None after marking the fields that are wrong."""
        typed = search_options(self.algorithm, self.fields)
        return None if typed is None else Options(**typed)

    def _show_algorithm(self) -> None:
        info = ALGORITHMS[self.algorithm.typed()]
        self._about.setText(info.about)
        general = {"seconds": "automatic", "seed": Options().seed, "threads": "all cores"}
        for name, field in self.fields.items():
            default = general[name] if name in general else getattr(info, name)
            field.setVisible(default is not None)
            field.input.setPlaceholderText(str(default))

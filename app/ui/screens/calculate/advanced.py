"""The solver's options: algorithm, time limit in seconds, seed, threads and firefly parameters. All have defaults."""

from typing import Any

from PySide6.QtWidgets import QFrame

from app.planning.delivery.options import ALGORITHMS, Options
from app.records.columns import Column, Kind
from app.ui.common import value_text
from app.ui.widgets.basics import STRETCH, column, label, row
from app.ui.widgets.form import Field
from app.ui.widgets.inputs import ChoiceInput, TextInput


def _option(name: str, title: str, kind: Kind, **details: Any) -> Column:
    return Column(attribute=name, header=name, label=title, kind=kind, required=False, default=None, **details)


_OPTIONS = (
    _option("seconds", "Time", Kind.NUMBER, unit="seconds", above=0, most=86_400),
    _option("seed", "Seed", Kind.WHOLE, most=2**31 - 1),
    _option("threads", "Threads", Kind.WHOLE, least=1, most=64),
    _option("population", "Fireflies", Kind.WHOLE, least=2, most=1000),
    _option("gamma", "Absorption γ", Kind.NUMBER, most=1000),
    _option("generations", "Generations", Kind.WHOLE, least=1, most=1_000_000),
)


class AdvancedOptions(QFrame):
    """The form of a search's ``Options``. A blank field means the default, which it shows in grey."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.algorithm = ChoiceInput({})
        self.algorithm.setAccessibleName("Algorithm")
        self.algorithm.finished.connect(self._show_algorithm)
        self.fields = {option.attribute: Field(option) for option in _OPTIONS}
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
        values: dict[str, Any] = {}
        sound = True
        for name, field in self.fields.items():
            field.mark("")
            try:
                if not field.isHidden() and (value := value_text.read(field.declared, field.input.typed())) is not None:
                    values[name] = value if field.declared.kind is Kind.WHOLE else float(value)
            except ValueError as error:
                field.mark(str(error))
                sound = False
        return Options(algorithm=self.algorithm.typed(), **values) if sound else None

    def _show_algorithm(self) -> None:
        info = ALGORITHMS[self.algorithm.typed()]
        self._about.setText(info.about)
        general = {"seconds": "automatic", "seed": Options().seed, "threads": "all cores"}
        for name, field in self.fields.items():
            default = general[name] if name in general else getattr(info, name)
            field.setVisible(default is not None)
            assert isinstance(field.input, TextInput)
            field.input.setPlaceholderText(str(default))

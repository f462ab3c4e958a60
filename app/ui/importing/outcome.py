"""The result of an import's dry run: its changes and warnings, or its validation errors."""

import re
from collections.abc import Mapping, Sequence, Sized

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from app.exchange.importer.reader import AmbiguityError, Reading
from app.exchange.parsing.values import Answers
from app.records import display
from app.records.faults import Fault, InputError
from app.records.record import Record
from app.ui.common import theme
from app.ui.common.prompts import QUESTIONS
from app.ui.importing.choices import Choice
from app.ui.widgets.basics import STRETCH, column, label, row
from app.ui.widgets.tables import Heading, WrappedTable

Note = tuple[bool, str]  # whether it is a warning, and its text

_FLAGS = re.compile(r", with --.*")  # the dialog asks instead
_ICONS = {False: ("mdi6.check-circle", "link"), True: ("mdi6.alert-outline", "warning")}
_FAULT_HEADINGS: tuple[Heading[Fault], ...] = (
    Heading("Sheet", lambda fault: fault.table or "", icon=lambda _: theme.icon("mdi6.alert-circle", "danger")),
    Heading("Row", lambda fault: display.exact(fault.row) if fault.row else "", numeric=True),
    Heading("Column", lambda fault: fault.column or ""),
    Heading("Value", lambda fault: (fault.value or "")[:30]),
    Heading("What is wrong", lambda fault: _FLAGS.sub(", in the list above.", fault.message)),
)


class Outcome(QWidget):
    """Lists the result, and asks what the reader could not decide. ``answered`` calls for another dry run."""

    answered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.heading = label(role="strong")
        self.table = WrappedTable("What the import does")
        self.questions: dict[str, Choice[str | None]] = {}
        for name, (question, answers) in QUESTIONS.items():
            choice = self.questions[name] = Choice(question, 26)
            choice.offer([(question, None), *answers.items()], None)
            choice.activated.connect(self.answered)
            choice.hide()
        self.batch_button = QPushButton(self, autoDefault=False)
        self.batch_button.hide()
        self.batch_button.setProperty("role", "primary")
        self.add_unknown = QCheckBox(self)
        self.add_unknown.hide()
        self.add_unknown.clicked.connect(self.answered)
        top = row(self.heading, STRETCH, self.add_unknown, self.batch_button, *self.questions.values())
        self.setLayout(column(top, self.table, spacing=4))

    @property
    def answers(self) -> Answers:
        return Answers(**{name: choice.value for name, choice in self.questions.items()})

    def show_reading(self, reading: Reading, notes: Sequence[str]) -> None:
        """``notes`` are listed as warnings, before the reading's own."""
        self.batch_button.hide()
        warnings = [*notes, *reading.warnings]
        lines = [
            *((False, str(change)) for change in reading.changes),
            *reading.orders.sentences(),
            *((True, text) for text in warnings),
        ]
        heading = "Ready to import." if reading.saved or reading.deleted else "There is nothing new to import."
        self.heading.setText(heading + (f" {display.count(len(warnings), 'note')} to read." if warnings else ""))
        self.table.horizontalHeader().hide()
        only: Heading[Note] = Heading("", lambda line: line[1], icon=lambda line: theme.icon(*_ICONS[line[0]]))
        self.table.fill([only], lines)

    def offer_unknown_names(self, unknown: Mapping[type[Record], Sized]) -> None:
        """Offer to add the names that match no row, which are given by table."""
        counts = [display.count(len(names), f"unknown {kind.noun}") for kind, names in unknown.items()]
        self.add_unknown.setText(f"Add the {' and '.join(counts)} to the project")
        self.add_unknown.setVisible(bool(counts))

    def offer_batch(self, heading: str) -> None:
        """Offer to keep the rows of just one value of the column with this heading."""
        self.batch_button.setText(f"Rows repeat for each {heading[:30].replace('&', '&&')}: keep just one")
        self.batch_button.show()

    def show_error(self, error: InputError) -> None:
        self.batch_button.hide()
        for name in error.questions if isinstance(error, AmbiguityError) else ():
            self.questions[name].show()
        self.heading.setText(f"{display.count(len(error.faults), 'thing')} to put right before anything is imported.")
        self.table.horizontalHeader().show()
        self.table.fill(_FAULT_HEADINGS, error.faults)

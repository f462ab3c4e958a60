"""The result of an import's dry run: what was understood, its changes and warnings, or its validation errors."""

import re
from collections.abc import Mapping, Sequence, Sized

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QPushButton, QTabWidget, QWidget

from app.exchange.cells.table import Findings
from app.exchange.importer.order_changes import FATES, OrderChange
from app.exchange.importer.reader import AmbiguityError, Reading
from app.exchange.parsing.values import Answers
from app.records import display
from app.records.delivery import Depot, Place
from app.records.faults import Fault, InputError
from app.records.record import Record
from app.ui.common import theme
from app.ui.common.prompts import QUESTIONS
from app.ui.importing.choices import Choice
from app.ui.importing.repair_bar import RepairBar
from app.ui.map.pins import Pin, PinMap
from app.ui.widgets.basics import STRETCH, column, framed, label, row, set_tip
from app.ui.widgets.tables import Heading, Table, WrappedTable

Note = tuple[bool, str]  # whether it is a warning, and its text

_RESULT, _ORDERS, _LEFT_OUT = range(3)
_ASKING = ('"?', "status?")  # how the warnings end that a click can answer
_MAP_WIDTH = 270
_FLAGS = re.compile(r", with --.*")  # the dialog asks instead
_ICONS = {False: ("mdi6.check-circle", "link"), True: ("mdi6.alert-outline", "warning")}
_ROW: Heading[Fault] = Heading("Row", lambda fault: display.exact(fault.row) if fault.row else "", numeric=True)
_WRONG: Heading[Fault] = Heading("What is wrong", lambda fault: _FLAGS.sub(", in the list above.", fault.message))
_FAULT_HEADINGS: tuple[Heading[Fault], ...] = (
    Heading("Sheet", lambda fault: fault.table or "", icon=lambda _: theme.icon("mdi6.alert-circle", "danger")),
    _ROW,
    Heading("Column", lambda fault: fault.column or ""),
    Heading("Value", lambda fault: (fault.value or "")[:30]),
    _WRONG,
)
_ORDER_HEADINGS: tuple[Heading[OrderChange], ...] = (
    Heading("Order", lambda order: order.name),
    Heading("Day", lambda order: display.day(order.date)),
    Heading("It is", lambda order: order.fate.capitalize()),
    Heading(
        "On a saved plan",
        lambda order: ", ".join(order.trips),
        tone=lambda order: None if order.fate == "unchanged" else "warning",
    ),
)


def is_question(fault: Fault) -> bool:
    """Whether a fault only asks how dates or numbers are written."""
    return bool(_FLAGS.search(fault.message))


class Outcome(QWidget):
    """Lists the result, and asks what the reader could not decide. ``answered`` calls for another dry run."""

    answered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.faults: Sequence[Fault] = ()
        self._doubts: dict[str, Fault] = {}  # by their warnings
        self.heading, self.understood = label(role="strong"), label(role="strong", wrap=True)
        self.table, self.bar = WrappedTable("What the import does"), RepairBar()
        self.orders, self.left_out = Table("The orders"), WrappedTable("The rows that are left out")
        self.map, self.saved = PinMap(), label(role="muted")
        self.questions: dict[str, Choice[str | None]] = {}
        for name, (question, answers) in QUESTIONS.items():
            choice = self.questions[name] = Choice(question, 26)
            choice.offer([(question, None), *answers.items()], None)
            choice.activated.connect(self.answered)
        self.batch_button, self.leave_all_button = (QPushButton(self, autoDefault=False) for _ in range(2))
        self.undo_button = QPushButton("Take back my corrections", self, autoDefault=False)
        self.save_button = QPushButton("Save these rows as a file…", self, autoDefault=False)
        self.batch_button.setProperty("role", "primary")
        self.add_unknown, self.add_beside = QCheckBox(self), QCheckBox("Add beside the orders that are there", self)
        set_tip(self.add_beside, "For a second order of the same goods. Without this, the file corrects those orders.")
        for tick in (self.add_unknown, self.add_beside):
            tick.clicked.connect(self.answered)
        self.tabs = QTabWidget(self, documentMode=True)
        self.for_all = framed(row(self.leave_all_button, self.undo_button))  # which the dialog puts in its foot
        self._lay_out()

    @property
    def answers(self) -> Answers:
        return Answers(**{name: choice.value for name, choice in self.questions.items()})

    @property
    def chosen(self) -> Fault | str | None:
        """The selected message: a fault if it is about a place in a sheet, and else its text."""
        for picked in (self.table.source.rows[at] for at in self.table.selected_rows()):
            return picked if isinstance(picked, Fault) else self._doubts.get(picked[1], picked[1])
        return None

    def pick_first(self) -> None:
        """Select the first message that something can be done about."""
        rows = enumerate(self.table.source.rows)
        found = (at for at, x in rows if isinstance(x, Fault) or x[1] in self._doubts or x[1].endswith(_ASKING))
        self.table.pick(next(found, None))

    def show_chosen(self) -> None:
        self.table.scrollTo(self.table.currentIndex())

    def show_reading(self, reading: Reading, notes: Sequence[str], findings: Findings) -> None:
        """``notes`` are listed as warnings, before the reading's own. ``findings`` are those of the reading."""
        self.batch_button.hide()
        self.faults, self._doubts = (), {str(fault): fault for fault in findings.doubts}
        for name in findings.left_open:
            self.questions[name].show()
        warnings = [*notes, *reading.warnings]
        lines = [
            *([(False, " ".join(map(str, reading.changes)))] if reading.changes else ()),
            *reading.orders.sentences(),
            *((True, text) for text in warnings),
        ]
        heading = "Ready to import." if reading.has_news else "There is nothing new to import."
        self.heading.setText(heading + (f" {display.count(len(warnings), 'note')} to read." if warnings else ""))
        self.table.horizontalHeader().hide()
        only: Heading[Note] = Heading(
            "", lambda line: _FLAGS.sub(", above.", line[1]), icon=lambda line: theme.icon(*_ICONS[line[0]])
        )
        self.table.fill([only], lines)
        orders = sorted(reading.orders.orders, key=lambda order: FATES.index(order.fate))
        self._show_understood(reading.understood, reading.whereabouts, orders)
        self.add_beside.setVisible(self.add_beside.isChecked() or any(order.fate != "new" for order in orders))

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
        self.faults = error.faults
        for name in error.questions if isinstance(error, AmbiguityError) else ():
            self.questions[name].show()
        self.heading.setText(f"{display.count(len(error.faults), 'thing')} to put right before anything is imported.")
        self.table.horizontalHeader().show()
        self.table.fill(_FAULT_HEADINGS, error.faults)
        self._show_understood("", (), ())
        self.tabs.setCurrentIndex(_RESULT)

    def show_repairs(self, left_out: Sequence[Fault], faulty_rows: int, *, has_any: bool) -> None:
        """``faulty_rows`` counts those that could yet be left out, and ``has_any`` says if anything is corrected."""
        self.left_out.fill((Heading("Sheet", lambda fault: fault.table or ""), _ROW, _WRONG), left_out)
        self._name_tab(_LEFT_OUT, "Left out", len(left_out))
        self.saved.setText("")
        self.leave_all_button.setText(f"Leave out all {display.exact(faulty_rows)} rows")
        self.leave_all_button.setVisible(faulty_rows > 1)
        self.undo_button.setVisible(has_any)

    def _lay_out(self) -> None:
        self.tabs.addTab(framed(column(self.table, self.bar, spacing=4)), "Result")
        self.tabs.addTab(self.orders, "")
        self.tabs.addTab(framed(column(self.left_out, row(self.save_button, self.saved, STRETCH), spacing=4)), "")
        self.map.setFixedWidth(_MAP_WIDTH)
        self.map.setMinimumHeight(120)
        offers = (self.add_beside, self.add_unknown, self.batch_button, *self.questions.values())
        for part in (*offers, self.understood, self.map, self.leave_all_button, self.undo_button):
            part.hide()
        for tab in (_ORDERS, _LEFT_OUT):
            self._name_tab(tab, "", 0)
        left = column(row(self.heading, STRETCH, *offers), self.understood, self.tabs, spacing=4)
        left.setStretchFactor(self.tabs, 1)
        self.setLayout(row(left, self.map, spacing=10))

    def _name_tab(self, tab: int, title: str, count: int) -> None:
        self.tabs.setTabText(tab, f"{title} ({display.exact(count)})")
        self.tabs.setTabVisible(tab, count > 0)
        self.tabs.tabBar().setVisible(any(map(self.tabs.isTabVisible, (_ORDERS, _LEFT_OUT))))

    def _show_understood(self, text: str, places: Sequence[Place], orders: Sequence[OrderChange]) -> None:
        self.understood.setText(text)
        self.understood.setVisible(bool(text))
        self.orders.fill(_ORDER_HEADINGS, orders)
        self._name_tab(_ORDERS, "Orders", len(orders))
        on_earth, on_grid = _pins(places, "latitude", "longitude"), _pins(places, "x_km", "y_km")
        self.map.setVisible(any(not pin.is_depot for pin in (*on_earth, *on_grid)))
        self.map.projection = None  # so that the view fits these places
        self.map.show_pins(on_earth)
        self.map.show_grid(on_grid)


def _pins(places: Sequence[Place], first: str, second: str) -> list[Pin]:
    return [
        Pin(place.name, (float(getattr(place, first)), float(getattr(place, second))), isinstance(place, Depot))
        for place in places
        if getattr(place, first) is not None
    ]

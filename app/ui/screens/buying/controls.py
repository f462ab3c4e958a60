"""Controls that the buyer's pages share: loose fields, advanced settings, and printing."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from PySide6.QtWidgets import QBoxLayout, QFrame, QGridLayout, QWidget

from app.records import display
from app.records.columns import Column, Kind
from app.records.faults import InputError
from app.ui import dialogs, folders, wording
from app.ui.jobs import Handle
from app.ui.screens.calculate.printing import PrintControls
from app.ui.widgets.basics import STRETCH, button, column, label
from app.ui.widgets.form import Field
from app.ui.widgets.inputs import ChoiceInput, TextInput
from app.ui.workspace import Workspace

if TYPE_CHECKING:
    from app.exchange.writing import Page

Paper = Literal["A4", "Letter"]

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
        self.input.setPlaceholderText(wording.typed(declared, usual) if isinstance(usual, dt.date) else shown)

    def value(self) -> Any:
        """Raises ValueError, having marked the field, if the text cannot be read."""
        self.mark("")
        try:
            return wording.read(self.declared, self.input.typed())
        except ValueError as error:
            self.mark(str(error))
            raise

    def show_value(self, value: Any) -> None:
        self.input.put(wording.typed(self.declared, value))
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


def captioned(title: str, control: QWidget) -> QWidget:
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


def refusal_of(error: Exception) -> str:
    """The first causes of a refusal. Any other error is raised again."""
    if not isinstance(error, InputError):
        raise error
    return display.first_lines([fault.message for fault in error.faults], _MOST_FAULTS_SHOWN)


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

    def options(self) -> dict[str, Any] | None:
        """What is set, or None after marking the fields that are wrong."""
        if (values := values_of(self.entries)) is None:
            return None
        plain = {name: value if isinstance(value, int) else float(value) for name, value in values.items()}
        return {"algorithm": self.algorithm.typed(), **plain}

    def _show_settings(self) -> None:
        for entry in self._published.values():
            entry.setVisible(self.algorithm.currentIndex() > 0)


class Printout(NamedTuple):
    name: str
    write: Callable[[Path, Paper], tuple[str, ...]]  # in the background; gives warnings


class ReportControls(PrintControls):
    """Saves or prints whatever ``printout`` gives. With ``pages``, it also exports the same result to Excel."""

    def __init__(
        self,
        workspace: Workspace,
        printout: Callable[[], Printout | None],
        pages: Callable[[], list["Page"]] | None = None,
    ) -> None:
        super().__init__(workspace, lambda: None)
        self._printout, self._pages = printout, pages
        self.export_button.hide()  # its exports are of routes
        layout = self.layout()
        if pages and isinstance(layout, QBoxLayout):
            self.excel_button = button("Excel…", self._export, icon="mdi6.table-arrow-right", tip="Export to Excel")
            layout.insertWidget(0, self.excel_button)

    def save(self) -> None:
        if printout := self._printout():
            near = self.document.path.parent if self.document.path else Path.home()
            suggestion = Path(self.workspace.preferences.text("pdf_folder", str(near))) / f"{printout.name}.pdf"
            if path := dialogs.file_to_save(self, "Save as a PDF", suggestion, "PDF (*.pdf)"):
                self.workspace.preferences.setValue("pdf_folder", str(path.parent))
                self._start(printout, path, then_open=False)

    def open_to_print(self) -> None:
        if printout := self._printout():
            name = f"{printout.name} ({dt.datetime.now():%H.%M.%S}).pdf"
            self._start(printout, folders.printouts() / name, then_open=True)

    def _export(self) -> None:
        if self._pages and (printout := self._printout()):
            self.workspace.transfer.ask_excel(printout.name, self._pages().copy)

    def _start(self, printout: Printout, path: Path, *, then_open: bool) -> None:
        paper: Paper = "Letter" if self.paper.typed() == "Letter" else "A4"

        def work(_: Handle) -> tuple[str, ...]:
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(f'"{path.parent}" cannot be made: {error.strerror}.') from error
            return printout.write(path, paper)

        self.workspace.said.emit("Writing the PDF…")
        self.workspace.jobs.start(f"write {path}", work, partial(self._written, path, then_open), on_error=self._failed)

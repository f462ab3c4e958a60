"""The application context: the shared services that are injected into every screen."""

import datetime as dt
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from PySide6.QtCore import QObject, Signal

from app.records.columns import Column
from app.records.record import Record
from app.storage.address import Location
from app.ui.core.document import Document
from app.ui.core.jobs import Handle, Jobs
from app.ui.core.preferences import Preferences

if TYPE_CHECKING:
    from app.exchange.exporter.writer import Worksheet
    from app.exchange.samples import Sample

_COMPILE, _COMPILE_OTHERS = "compile", "compile the others"


class OpensProjects(Protocol):
    """What screens use of ``ProjectOpener``, which stands in a layer above them."""

    def ask_new(self) -> None: ...
    def ask_open(self) -> None: ...
    def open(self, path: Location) -> None: ...
    def open_sample(self, sample: "Sample") -> None: ...


class ImportsAndExports(Protocol):
    """What screens use of ``ImportExport``, which stands in a layer above them."""

    def ask_import(self) -> None: ...
    def take_files(self, paths: Sequence[Path]) -> None: ...
    def take_text(self, text: str, kind: type[Record] | None = None, columns: Sequence[Column] = ()) -> None: ...
    def ask_excel(self, name: str, sheets: Callable[[], list["Worksheet"]]) -> None: ...


class AppContext(QObject):
    """The open project, the job runner, and the ways in which a screen speaks to the window."""

    page_wanted = Signal(str)  # a title in the sidebar, or the name of a table
    said = Signal(str)  # a passing note for the status bar
    compiling_changed = Signal()

    opener: OpensProjects  # set by the window
    import_export: ImportsAndExports  # likewise

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.jobs = Jobs(self)
        self.preferences = Preferences(self)
        self.day: dt.date | None = None  # the delivery day that Orders and Calculate share; None until one is chosen

    @property
    def locale_name(self) -> str:
        """The name of the locale that the user picked; blank for the desktop's."""
        return self.preferences.text("region")

    @property
    def is_compiling(self) -> bool:
        return self.jobs.is_running(_COMPILE)

    def compile_engine(self) -> None:
        """In the background, compile what this computer has not yet: first routing, for which Calculate waits."""
        from app.planning import warm_up

        def work(handle: Handle) -> None:
            warm_up.compile_engine(handle.cancel)

        if warm_up.is_compiled():
            self._compile_others()
        elif not self.is_compiling:
            self.jobs.start(_COMPILE, work, self._compiled, on_error=self._compiled, lasting=True)
            self.compiling_changed.emit()

    def _compiled(self, error: Exception | None) -> None:
        self.compiling_changed.emit()
        if error:
            raise error
        self._compile_others()

    def _compile_others(self) -> None:
        from app.planning import warm_up

        if not all(map(warm_up.is_compiled, warm_up.ENGINES)):
            self.jobs.start(_COMPILE_OTHERS, lambda job: warm_up.compile_all(job.cancel), lambda _: None, lasting=True)

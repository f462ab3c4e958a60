"""Choosing the road network: an OpenStreetMap extract or an OSRM server, with progress and cancel."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QProgressBar

from app.planning.roads import road_source
from app.records.dataset import Dataset
from app.records.delivery import Depot, Store
from app.records.faults import InputError
from app.ui.common import dialogs
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.widgets.basics import STRETCH, Banner, button, column, framed, label, row, set_tip
from app.ui.widgets.inputs import TextInput
from app.ui.widgets.panel import Panel

_KINDS = "OpenStreetMap extracts (*.pbf *.osm);;All files (*)"
_NO_ROADS = f"For real roads and address search, get a free street map of up to 2 GB. {road_source.WHERE_TO_GET}"
_CLIPPED = "Streets and addresses are kept within {km} km of your places, and main roads beyond."


class RoadsChooser(Panel):
    """The setting changes only once the roads have been read and found to fit the project."""

    def __init__(self, context: AppContext, *, narrow: bool = False) -> None:
        """``narrow`` puts the buttons beneath the text."""
        super().__init__(context)
        self._job = f"choose the roads {id(self)}"
        self.state = label(role="muted", wrap=True)
        self.extract_button = button("Choose a street map…", self._ask_for_extract, icon="mdi6.map-outline")
        self.server_button = button("Use a server…", self._ask_for_server, tip="OSRM, for a region too large to read")
        self.remove_button = button("No roads", self._remove, tip="Go back to straight lines")
        self.cancel_button = button("Cancel", self._cancel)
        self._bar = QProgressBar(self, minimum=0, maximum=0, textVisible=False)
        self._bar.setFixedWidth(120)
        self.address = TextInput()
        self.address.setPlaceholderText("http://127.0.0.1:5050")
        self.address.setAccessibleName("Address of the OSRM server")
        self.address.returnPressed.connect(self._connect)
        note = label("The positions of your depots and stores are sent to this address.", "hint")
        self._server = framed(column(row(self.address, button("Connect", self._connect)), note, spacing=3))
        self._server.hide()
        self.refusal = Banner("danger")
        buttons = (self.extract_button, self.server_button, self.remove_button, self._bar, self.cancel_button)
        top = column(self.state, row(*buttons, STRETCH)) if narrow else row(self.state, *buttons)
        top.setStretchFactor(self.state, int(not narrow))
        self.setLayout(column(top, self._server, self.refusal))

    def refresh(self) -> None:
        busy, source = self.context.jobs.is_running(self._job), self.data.settings.roads
        for part in (self.extract_button, self.server_button):
            part.setVisible(not busy)
        for other in (self._bar, self.cancel_button):
            other.setVisible(busy)
        self.remove_button.setVisible(bool(source) and not busy)
        if not busy:
            self.state.setText(f"Roads are from {road_source.name_of(source)}." if source else _NO_ROADS)
            set_tip(self.state, source or "")

    def use(self, source: str) -> None:
        """Try an extract's path or a server's address in the background, and save it if it works."""
        self.refusal.say("")
        self._server.hide()
        self.state.setText("Asking the server…" if road_source.is_server(source) else "Reading the street map…")
        self.context.jobs.start(
            self._job,
            partial(_prepare, source, self.data),
            partial(self._ready, source),
            on_progress=lambda doing: self.state.setText(f"{doing}…"),
            on_error=partial(self._failed, source),
        )
        self.refresh()
        self.cancel_button.setFocus()

    def _ask_for_extract(self) -> None:
        folder = Path(self.context.preferences.text("roads_folder", str(Path.home() / "Downloads")))
        if path := dialogs.file_to_open(self, "Choose an OpenStreetMap extract", folder, _KINDS):
            self.context.preferences.setValue("roads_folder", str(path.parent))
            self.use(str(path.absolute()))

    def _ask_for_server(self) -> None:
        self._server.setVisible(not self._server.isVisible())
        if road_source.is_server(source := self.data.settings.roads or ""):
            self.address.put(source)
        self.address.setFocus()

    def _connect(self) -> None:
        if address := self.address.text().strip():
            self.use(address if road_source.is_server(address) else f"http://{address}")

    def _cancel(self) -> None:
        self.context.jobs.abandon(self._job)
        self.refresh()

    def _remove(self) -> None:
        self.refusal.say("")
        self.document.change("stop using the roads", [replace(self.data.settings, roads=None)])

    def _ready(self, source: str, notes: tuple[str, ...]) -> None:
        road_source.approve(source)
        self.refresh()
        if source != self.data.settings.roads:
            self.document.change("choose the roads", [replace(self.data.settings, roads=source)])
        else:
            self.document.changed.emit()  # the file may be a newer edition
        self.context.said.emit(" ".join(("The roads are ready.", *notes)))

    def _failed(self, source: str, error: Exception) -> None:
        self.refresh()
        if not isinstance(error, InputError):
            raise error
        self._server.setVisible(road_source.is_server(source))
        self.refusal.say(f"{error} The project is as it was.")


def _prepare(source: str, data: Dataset, handle: Handle) -> tuple[str, ...]:
    from app.planning.roads.road_service import Roads, try_out

    pulse = road_source.pulse_of(handle.cancel, handle.report)
    roads = Roads(source, pulse, apart=True, places=(*data[Depot], *data[Store]))
    kept = [_CLIPPED.format(km=roads.clip.reach_km)] if roads.clip else []
    return (*kept, *try_out(roads, data)[:1])

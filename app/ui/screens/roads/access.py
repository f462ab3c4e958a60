"""Access to the road network from background jobs, and the user's consent before another computer is contacted."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Self

from PySide6.QtWidgets import QWidget

from app.planning.roads import road_source
from app.records.delivery import Depot, Place, Store
from app.ui.common import dialogs
from app.ui.core.document import Document
from app.ui.core.jobs import Handle

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads
    from solvers.roads.extract import Extract


@dataclass(frozen=True)
class RoadAccess:
    """A frozen value for a job to take along. Its work reports texts, and raises InputError.

    ``setting`` is an extract's path or a server's address. ``beside`` is the project's folder. A large extract is
    clipped to the ``places``, which do not make it another source.
    """

    setting: str | None
    beside: Path | None
    places: tuple[Place, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, document: Document) -> Self:
        data, beside = document.data, document.path.parent if document.path else None
        return cls(data.settings.roads, beside, (*data[Depot], *data[Store]))

    @property
    def awaits_approval(self) -> bool:
        return bool(self.setting and road_source.needs_approval(self.setting))

    @property
    def has_extract(self) -> bool:
        return bool(self.setting and not road_source.is_server(self.setting) and not self.awaits_approval)

    def approved(self, parent: QWidget) -> bool:
        """Ask before first contacting a computer that came with the project."""
        if self.setting and self.awaits_approval:
            sent = " The positions of your depots and stores would be sent there." * road_source.is_server(self.setting)
            text = f"This project takes its roads from {self.setting}.{sent}"
            if not dialogs.confirm(parent, "Contact another computer?", text, "Use it"):
                return False
            road_source.approve(self.setting)
        return True

    def roads(self, handle: Handle) -> "Roads | None":
        """The road service, or None if the project has no roads. It can be slow, so call it in a job."""
        if not self.setting:
            return None
        from app.planning.roads.road_service import project_roads

        pulse = road_source.pulse_of(handle.cancel, handle.report)
        return project_roads(self.setting, self.beside, pulse, apart=True, places=self.places)

    def extract(self, handle: Handle) -> "Extract | None":
        """The street map, or None if the roads are not from an approved extract. Call it in a job."""
        if not self.setting or not self.has_extract:
            return None
        from app.planning.roads.road_loading import load_extract

        pulse = road_source.pulse_of(handle.cancel, handle.report)
        source = road_source.located(self.setting, self.beside)
        extract = load_extract(source, pulse, apart=True, places=self.places).extract
        _ = extract.bounds, extract.words  # worked out here rather than at the first painting
        return extract

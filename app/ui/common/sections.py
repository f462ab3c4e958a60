"""Progressive disclosure: which sections of the forms a project shows, going by what it uses."""

from app.planning.delivery.day import has_cold_chain
from app.records.columns import UNSEEN
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.record import Record
from app.records.settings import Settings

_SETTINGS_OF_OTHER_PAGES = frozenset({"Roads", "Purchasing", "Allocation", "Pricing"})
_COLD_CHAIN = frozenset({"Cold chain", "Satisfaction", "Uncertain traffic"})


def hidden_sections(data: Dataset, kind: type[Record]) -> frozenset[str]:
    """The groups of a table's columns to leave out. A product's temperature class is the way into the cold chain."""
    hidden = frozenset((UNSEEN,) if data.settings.roads else (UNSEEN, "Roads"))
    if kind is Settings:
        hidden = _SETTINGS_OF_OTHER_PAGES
    return hidden if kind is Product or has_cold_chain(data) else hidden | _COLD_CHAIN

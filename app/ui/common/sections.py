"""Progressive disclosure: which sections of the forms a project shows, going by what it uses, and which are folded."""

from app.planning.delivery.day import has_cold_chain
from app.records.columns import UNSEEN
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.record import Record
from app.records.settings import Settings

_SETTINGS_OF_OTHER_PAGES = frozenset({"Roads", "Purchasing", "Allocation", "Pricing"})
_COLD_CHAIN = frozenset({"Cold chain", "Satisfaction", "Uncertain traffic"})
# By table, the sections that always stand open, besides the first. Any other is folded.
_OPEN = {
    "depots": {"Position", "Hours"},
    "stores": {"Position", "Hours", "Satisfaction"},
    "vehicles": {"Capacity", "Costs", "Working day", "Cold chain", "Roads"},
    "orders": {"Load of its own"},
    "suppliers": {"Order and freight", "Allocation and pricing"},
    "quotes": {"Discounts", "Dates", "Quality"},
    "needs": {"Over several periods"},
    "settings": {"Delivery", *_COLD_CHAIN, *_SETTINGS_OF_OTHER_PAGES},
}


def is_folded(kind: type[Record], group: str) -> bool:
    """Whether a section shows only its heading, until it is opened or has a value or a fault."""
    return bool(group) and group not in _OPEN.get(kind.table, ())


def hidden_sections(data: Dataset, kind: type[Record]) -> frozenset[str]:
    """The groups of a table's columns to leave out. A product's temperature class is the way into the cold chain."""
    hidden = frozenset((UNSEEN,) if data.settings.roads else (UNSEEN, "Roads"))
    if kind is Settings:
        hidden = _SETTINGS_OF_OTHER_PAGES | {UNSEEN}
    return hidden if kind is Product or has_cold_chain(data) else hidden | _COLD_CHAIN

"""What is known before a grid is read: the names in the project and in the other sheets."""

from dataclasses import dataclass, field

from app.exchange.cells.grid import label_of
from app.exchange.cells.table import Table
from app.records import catalog
from app.records.dataset import Dataset
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.purchasing import Supplier
from app.records.record import Record, fold
from app.records.settings import Settings

NAMED = (Depot, Vehicle, Store, Product, Supplier)


@dataclass(slots=True)
class Context:
    """What the project and the other sheets tell of a grid."""

    tables: set[type[Record]] = field(default_factory=set)  # that have a sheet of their own
    day: str = ""  # for orders that have no date
    is_day_asked: bool = False  # the user has named that day, which is not just the one that is open
    names: dict[str, set[str]] = field(default_factory=lambda: {kind.table: set() for kind in NAMED})  # and codes
    depots: set[str] = field(default_factory=set)  # their names alone. All names are folded
    grid_points: list[tuple[str, str]] = field(default_factory=list)  # all that stands under headings X and Y

    def learn_project(self, data: Dataset) -> None:
        """Add the names and codes of a project's rows."""
        self.depots |= {fold(depot.name) for depot in data[Depot]}
        for kind in NAMED:
            texts = (getattr(row, attribute, None) for row in data[kind] for attribute in ("name", "code"))
            self.names[kind.table] |= set(map(fold, filter(None, texts)))

    def learn(self, table: Table) -> None:
        """Add the names and codes in a table."""
        if table.kind is Depot and table.names:
            self.depots |= set(map(label_of, table.names.cells)) - {""}
        for each in table.fields if table.kind in NAMED else ():
            if each.column.attribute in ("name", "code"):
                self.names[table.kind.table] |= set(map(label_of, set(each.cells))) - {""}


def rank_of(kind: type[Record]) -> int:
    """A table's turn to be read, which is after those that it refers to."""
    return (*catalog.TABLES, Settings).index(kind)

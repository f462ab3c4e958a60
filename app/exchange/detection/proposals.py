"""The working state of column mapping: the meanings that are proposed so far, several of which may claim one field."""

from app.exchange.cells.grid import letters
from app.exchange.detection.heading_lists import Meaning
from app.exchange.detection.layout import Layout
from app.exchange.detection.profiling import Sample
from app.records.columns import Column


class Proposals:
    """``meanings`` and ``notes`` by position, for the headings of ``layout`` and the cells of ``sample``."""

    def __init__(self, layout: Layout, sample: Sample) -> None:
        self.layout, self.sample, self.kind = layout, sample, layout.kind
        self.meanings: dict[int, Meaning] = {}
        self.notes: dict[int, str] = {}

    def merit(self, position: int) -> tuple[bool, bool, int, int]:
        """Less is better. A guess yields if its column is empty."""
        meaning = self.meanings[position]
        return meaning.is_spare, meaning.is_inferred and not self.sample.values(position), meaning.rank, position

    def all(self, *attributes: str) -> list[int]:
        """The positions that claim any of these columns, the best first."""
        return sorted((at for at, each in self.meanings.items() if each.column.attribute in attributes), key=self.merit)

    def best(self, *attributes: str) -> int | None:
        """The first of ``all``, if there is any."""
        return next(iter(self.all(*attributes)), None)

    def has(self, *attributes: str) -> bool:
        """Whether any of these columns is claimed."""
        return bool(self.all(*attributes))

    def drop(self, *attributes: str) -> None:
        """Withdraw every claim to these columns."""
        for position in self.all(*attributes):
            del self.meanings[position]

    def refuse(self, position: int, reason: str, *, quietly: bool = False) -> None:
        """Withdraw one column's claim, and unless ``quietly`` note the ``reason``, which is a clause."""
        self.meanings.pop(position, None)
        if not quietly:
            self.notes[position] = f"The column {self.title(position)} is not used: {reason}."

    def guess(self, position: int, column: Column, what: str) -> None:
        """Give a column a meaning by its cells alone, and note ``what`` they hold."""
        self.meanings[position] = Meaning(column, is_inferred=True)
        self.notes[position] = f"The column {self.title(position)} is read as {what}, by what it holds."

    def title(self, position: int) -> str:
        """A column's heading in quotation marks, or else its letter."""
        return f'"{heading}"' if (heading := self.layout.headings[position]) else letters(position)

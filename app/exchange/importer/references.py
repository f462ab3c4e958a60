"""Foreign key resolution: from the name, code or number by which a row cites another, to that row's exact name."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from app.records.namesakes import plain_name
from app.records.record import Record, fold

_NUMBER = re.compile(r"0*(\d+?)(?:[.,]0+)?")


class Directory:
    """Finds a row by its name, else by its code, else by either as a number: spreadsheets turn 007 into 7."""

    def __init__(self, records: Iterable[Record], codes: Mapping[str, str] | None = None) -> None:
        """``records`` are the rows of one table. ``codes`` gives by name the code of a row whose table keeps none."""
        self._names: dict[str, str] = {}
        self._codes: dict[str, str] = {}
        self._numbers: dict[str, set[str]] = {}
        self._coded_numbers: dict[str, set[str]] = {}
        self._namesakes: dict[str, list[str]] = {}
        local = set((codes or {}).values())
        for record in records:
            name = record.key_name
            code = (codes or {}).get(name or "")
            own = None if (own := getattr(record, "code", None)) in local else own
            for known, text in ((self._names, name), (self._codes, code), (self._codes, own)):
                if name and text:
                    known.setdefault(fold(text), name)
                    if number := _NUMBER.fullmatch(text):
                        self._numbers.setdefault(number[1], set()).add(name)
                        if known is self._codes:
                            self._coded_numbers.setdefault(number[1], set()).add(name)
            if name:
                self._namesakes.setdefault(fold(plain_name(record)), []).append(name)

    def find(self, text: str) -> str | None:
        """The exact name, or None if no row or more than one is meant."""
        if len(namesakes := self.namesakes(text)) > 1:
            return None
        found = self._names.get(fold(text)) or self._codes.get(fold(text)) or next(iter(namesakes), None)
        return found or _only(self._numbers, text)

    def by_code(self, text: str) -> str | None:
        """The exact name of the row with this code."""
        return self._codes.get(fold(text)) or _only(self._coded_numbers, text)

    def namesakes(self, text: str) -> list[str]:
        """The exact names of the rows that are called this, but for the code or address that tells them apart."""
        return list(dict.fromkeys(self._namesakes.get(fold(text), ())))

    def rival(self, text: str) -> str | None:
        """The row whose code this is, if it is also the name of another."""
        by_name, by_code = self._names.get(fold(text)), self._codes.get(fold(text))
        return by_code if by_name and by_code != by_name else None

    def resolve(self, value: str | tuple[str, ...] | None) -> Any:
        """A cell's name or names, exactly. What is not known stays as it was typed."""
        if not isinstance(value, tuple):
            return value and (self.find(value) or value)
        names: list[str] = []
        for text in value:
            parts = [self.find(part.strip()) for part in text.split(",")]  # a list typed with commas
            found = self.find(text)
            names += [found] if found else filter(None, parts) if all(parts) else [text]
        return tuple(dict.fromkeys(names))


def _only(numbers: Mapping[str, set[str]], text: str) -> str | None:
    names = numbers.get(number[1], set()) if (number := _NUMBER.fullmatch(text)) else set()
    return next(iter(names)) if len(names) == 1 else None

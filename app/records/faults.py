"""How bad input is reported: the place, the value and the cause."""

from collections.abc import Iterable
from dataclasses import dataclass

_LONGEST_VALUE_SHOWN = 80


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing wrong with the input. ``row`` is numbered as a spreadsheet numbers it."""

    message: str
    table: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        value = self.value
        if value and len(value) > _LONGEST_VALUE_SHOWN:
            value = value[:_LONGEST_VALUE_SHOWN] + "…"
        parts = (self.table, self.row and f"row {self.row}", self.column, value and f'"{value}"')
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.message}" if place else self.message


class InputError(Exception):
    """Input that the user can put right. Commands print it and exit with status 2."""

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__("\n".join(map(str, self.faults)))

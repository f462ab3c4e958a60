"""The schema of one column: its type, unit and limits, and the one plain spelling of its values."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import MISSING, dataclass, field
from decimal import Decimal, InvalidOperation
from enum import Enum, auto
from typing import Any

from app.records import notation, weekdays

LARGEST_NUMBER = 10**15
MOST_DECIMALS = 30
LONGEST_TEXT = 2000
MINUTES_A_DAY = 24 * 60
UNSEEN = "Kept by Kunang"  # the group of columns that are saved and exported, but are in no form


class Kind(Enum):
    """What a column holds."""

    TEXT = auto()  # str
    NUMBER = auto()  # Decimal, so that 0.1 + 0.2 fits 0.3
    MONEY = auto()  # Decimal
    SHARE = auto()  # Decimal; 0.05 is 5%
    WHOLE = auto()  # int
    CLOCK = auto()  # float, minutes from midnight
    DATE = auto()  # datetime.date
    DAYS = auto()  # weekdays.Weekdays
    YES_NO = auto()  # bool, or a str that is one of Column.choices
    CHOICE = auto()  # str, one of Column.choices
    NAME = auto()  # str, the name of a row in one of Column.refers_to
    NAMES = auto()  # tuple[str, ...] of such names


NUMERIC = frozenset({Kind.NUMBER, Kind.MONEY, Kind.SHARE, Kind.WHOLE})


@dataclass(frozen=True, slots=True, kw_only=True)
class Column:
    """One field of a table. Grid, form, validation, storage, import and export all follow from it."""

    attribute: str
    header: str  # the name in files
    label: str  # the name on screens
    kind: Kind
    required: bool
    default: Any  # what a blank means
    unit: str = ""
    least: int | None = 0
    above: int | None = None
    most: int | None = None
    choices: tuple[str, ...] = ()
    refers_to: tuple[str, ...] = ()  # table names
    outlives: bool = False  # if the row that it names is deleted, it becomes blank, and its own row stays
    bears: bool = True  # whether a change to it can change a plan
    group: str = ""  # the section of the form; blank for the first
    hint: str = ""
    aliases: tuple[str, ...] = ()  # other headers that mean this column

    @property
    def title(self) -> str:
        """The label with its unit: "Fuel use, km per litre"."""
        return f"{self.label}, {self.unit}" if self.unit else self.label

    def parse(self, text: str) -> Any:
        """Read the plain spelling. A blank gives the default. Raises ValueError with the cause."""
        text = text.strip()
        value = self._read(text) if text else self.default
        if cause := self.objection(value):
            raise ValueError(cause)
        return value

    def spell(self, value: Any) -> str:
        """Write the plain spelling, which ``parse`` reads back unchanged."""
        if value is None:
            return ""
        if self.kind is Kind.CLOCK:
            hours, seconds = divmod(round(value * 60), 3600)
            return f"{hours:02}:{seconds // 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")
        if self.kind is Kind.YES_NO and value not in self.choices:
            return "yes" if value else "no"
        if self.kind is Kind.DAYS:
            return weekdays.spell(value)
        if self.kind is Kind.NAMES:
            return join_names(value)
        return f"{value:f}" if isinstance(value, Decimal) else str(value)

    def objection(self, value: Any) -> str | None:
        """Say why a value of the right type cannot stand in this column, if it cannot."""
        if value is None or value == "":
            return "This must be filled in." if self.required else None
        if self.kind in NUMERIC:
            return self._out_of_range(value)
        if self.kind is Kind.CHOICE and value not in self.choices:
            return f"This must be one of: {', '.join(self.choices)}."
        if isinstance(value, str) and len(value) > LONGEST_TEXT:
            return f"This is longer than {_figure(LONGEST_TEXT)} characters."
        return None

    def _out_of_range(self, value: Decimal | int) -> str | None:
        if self.above is not None and value <= self.above:
            return f"This must be more than {self.above}."
        if self.least is not None and value < self.least:
            return "This cannot be negative." if self.least == 0 else f"This must be at least {_figure(self.least)}."
        if self.most is not None and value > self.most:
            example = f" ({_figure(Decimal('0.05'))} is 5%)" if self.kind is Kind.SHARE else ""
            return f"This must be at most {_figure(self.most)}{example}."
        return "This number is too large." if value > LARGEST_NUMBER or value < -LARGEST_NUMBER else None

    def _read(self, text: str) -> Any:
        match self.kind:
            case Kind.NUMBER | Kind.MONEY | Kind.SHARE:
                return _number(text)
            case Kind.WHOLE:
                if (number := _number(text)) != number.to_integral_value():
                    raise ValueError("This must be a whole number.")
                return int(number)
            case Kind.CLOCK:
                return _clock(text)
            case Kind.DATE:
                return _date(text)
            case Kind.DAYS:
                return weekdays.parse(text)
            case Kind.YES_NO:
                if (word := _word(text)) not in ("yes", "no", *self.choices):
                    raise ValueError(f"This must be {' or '.join(('yes', 'no', *self.choices))}.")
                return word if word in self.choices else word == "yes"
            case Kind.CHOICE:
                return _word(text)
            case Kind.NAMES:
                return split_names(text)
        return text


def column(label: str, kind: Kind = Kind.TEXT, default: Any = None, *, required: bool = False, **details: Any) -> Any:
    """Declare a field of a record.

    ``label`` is its name on screens, ``default`` what a blank means, and ``details`` any other attributes of Column.
    """
    declared = {"label": label, "kind": kind, "default": default, "required": required, **details}
    return field(default=MISSING if required else default, metadata={"column": declared})


def join_names(names: Iterable[str]) -> str:
    """A list with semicolons between its names. One that holds a semicolon itself is quoted, as in CSV."""
    return "; ".join('"{}"'.format(name.replace('"', '""')) if ";" in name else name for name in names)


def split_names(text: str) -> tuple[str, ...]:
    """The names in such a list, each once."""
    parts = re.findall(r'\s*"((?:[^";]|"")*;(?:[^"]|"")*)"\s*(?=;|$)|([^;]+)', text)
    return tuple(dict.fromkeys(filter(None, (quoted.replace('""', '"') or plain.strip() for quoted, plain in parts))))


def _word(text: str) -> str:
    return re.sub(r"[\s-]+", "_", text.lower())


def _figure(value: Decimal | int) -> str:
    return notation.current().figure(value)


def _number(text: str) -> Decimal:
    try:
        number = Decimal(text)
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or "_" in text:
        raise ValueError("This is not a number.")
    if number.copy_abs() > LARGEST_NUMBER:
        raise ValueError("This number is too large.")
    if number.adjusted() < -MOST_DECIMALS:
        raise ValueError("This number has too many decimals.")
    return number


def _clock(text: str) -> float:
    if found := re.fullmatch(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?", text):
        minutes = 60 * int(found[1]) + int(found[2]) + int(found[3] or 0) / 60
        if minutes <= MINUTES_A_DAY:
            return minutes
    raise ValueError("This is not a time of day. Write it as 08:30.")


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise ValueError("This is not a date. Write it as 2027-01-31.") from None

"""How a region writes numbers, money and dates. The window chooses one for the process; commands keep the plain one."""

import datetime as dt
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal


@dataclass(frozen=True, slots=True, kw_only=True)
class Notation:
    """Digits are always Latin, and the names of days and months English, like all other words."""

    decimal_mark: str = "."
    group_mark: str = ","
    in_lakhs: bool = False  # 12,34,567
    money: str = "¤#"  # where the currency's sign and the figure stand
    date_order: Literal["dmy", "mdy", "ymd"] | None = None  # None if the region is not known
    date_mark: str = "-"

    def figure(self, value: Decimal | int) -> str:
        """All of a number's digits, in groups."""
        whole, _, fraction = f"{Decimal(value):,f}".partition(".")
        if self.in_lakhs:
            whole = re.sub(r"(?<=\d)(?=(\d\d)*\d{3}$)", ",", whole.replace(",", ""))
        return whole.replace(",", self.group_mark) + (fraction and self.decimal_mark + fraction)

    def short_date(self, date: dt.date) -> str:
        """In figures, as 31/12/2027."""
        parts = {"d": f"{date.day:02}", "m": f"{date.month:02}", "y": f"{date.year:04}"}
        return self.date_mark.join(parts[part] for part in self.date_order or "ymd")


PLAIN = Notation()

_current = PLAIN


def current() -> Notation:
    """The notation of this process."""
    return _current


def use(notation: Notation) -> None:
    """Make this the notation of the process."""
    global _current
    _current = notation

"""From a QLocale, the desktop's or one that the user picks, to the notation of numbers, money and dates."""

import re

from PySide6.QtCore import QLocale

from app.records.notation import PLAIN, Notation

# Besides the desktop's, for people whose computer is set up for another country. Each differs in some way.
OFFERED = ("en_GB", "en_US", "id_ID", "de_DE", "fr_FR", "de_CH", "en_IN", "sv_SE")

_NO_BREAK = "\u00a0"


def locale_of(name: str) -> QLocale:
    """A blank name is the desktop's, with whatever its user has changed."""
    return QLocale(name) if name else QLocale()


def notation_of(locale: QLocale) -> Notation:
    if locale.language() is QLocale.Language.C:
        return PLAIN
    decimal = "," if locale.decimalPoint() == "," else "."
    group = _NO_BREAK if locale.groupSeparator().isspace() else locale.groupSeparator()
    if group == decimal or group not in (",", ".", "'", "’", _NO_BREAK):
        group = "." if decimal == "," else ","
    amount = re.sub(r"[^¤#\s]", "", re.sub(r"\d", "#", locale.toCurrencyString(1, "¤")))
    gap = _NO_BREAK if re.search(r"[¤#]\s+[¤#]", amount) else ""
    pattern = re.sub(r"'[^']*'", "", locale.dateFormat(QLocale.FormatType.ShortFormat)).lower()
    first = re.search(r"[dmy]", pattern)
    return Notation(
        decimal_mark=decimal,
        group_mark=group,
        in_lakhs=[len(digits) for digits in re.findall(r"\d+", locale.toString(1234567))] == [2, 2, 3],
        money=f"#{gap}¤" if amount.find("#") < amount.find("¤") else f"¤{gap}#",
        date_order="mdy" if first and first[0] == "m" else "ymd" if first and first[0] == "y" else "dmy",
        date_mark=next((mark for mark in "/." if mark in pattern), "-"),
    )

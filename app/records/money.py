"""Rounding to a currency's minor unit (CLDR, through Babel), and apportionment by the largest remainder."""

from collections.abc import Sequence
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal
from functools import cache


@cache
def usual_decimals(currency: str | None) -> int:
    """Two, if the currency is blank or unknown. Older Babel data gives the rupiah cents, which nobody uses."""
    code = (currency or "").strip().upper()
    if code in ("", "IDR"):
        return 0 if code else 2
    from babel.numbers import get_currency_precision  # slow to import

    return get_currency_precision(code)


def smallest_unit(currency: str | None) -> Decimal:
    """A cent, or whatever stands for one."""
    return Decimal(1).scaleb(-usual_decimals(currency))


def rounded(amount: Decimal, currency: str | None) -> Decimal:
    """To the smallest unit, with halves going up."""
    unit = smallest_unit(currency)
    return (amount / unit).to_integral_value(ROUND_HALF_UP) * unit


def apportioned(amounts: Sequence[Decimal], currency: str | None, total: Decimal | None = None) -> list[Decimal]:
    """Round each up or down so that they add up to the total, by default their own, rounded once."""
    unit = smallest_unit(currency)
    total = rounded(sum(amounts, Decimal(0)), currency) if total is None else total
    parts = [(amount / unit).to_integral_value(ROUND_FLOOR) * unit for amount in amounts]
    for index in sorted(range(len(parts)), key=lambda at: parts[at] - amounts[at])[: int((total - sum(parts)) / unit)]:
        parts[index] += unit
    return parts

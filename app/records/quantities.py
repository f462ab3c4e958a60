"""Quantities that are bought: in the product's unit, with at most three decimals."""

from decimal import Decimal

from app.records import display

Quantity = int | Decimal

THOUSANDTH = Decimal("0.001")


def plain(quantity: Quantity) -> Quantity:
    """An int if it is whole, and else a Decimal with no trailing zeros."""
    return int(quantity) if quantity == int(quantity) else Decimal(quantity).normalize()


def spelt(number: Decimal) -> str:
    """The one spelling of a number, so that 2.50 is no change from 2.5."""
    return f"{number.normalize():f}" if number else "0"


def figure(quantity: Quantity) -> str:
    """As "1,250" or "2.375"."""
    return display.exact(plain(quantity))


def in_units(quantity: Quantity) -> str:
    """As "1 unit" or "2.5 units"."""
    return f"{figure(quantity)} {'unit' if quantity == 1 else 'units'}"

"""Loads and capacities in three dimensions: m³, kg and the user's own units. They are exact decimals."""

from dataclasses import dataclass
from decimal import Decimal

from app.records.dated.orders import Order
from app.records.delivery import Product

ZERO = Decimal(0)
DIMENSIONS = {"volume_m3": "m³", "weight_kg": "kg", "units": "units"}  # attribute and unit


@dataclass(frozen=True, slots=True)
class Load:
    """An amount of goods."""

    volume_m3: Decimal = ZERO
    weight_kg: Decimal = ZERO
    units: Decimal = ZERO

    def __add__(self, other: "Load") -> "Load":
        return Load(self.volume_m3 + other.volume_m3, self.weight_kg + other.weight_kg, self.units + other.units)


@dataclass(frozen=True, slots=True)
class Capacity:
    """The most that may be loaded; None is no limit."""

    volume_m3: Decimal | None = None
    weight_kg: Decimal | None = None
    units: Decimal | None = None

    def fill(self, load: Load) -> float | None:
        """The share taken in the fullest dimension, or None if nothing is limited."""
        limited = [name for name in DIMENSIONS if getattr(self, name)]
        return max((float(getattr(load, name) / getattr(self, name)) for name in limited), default=None)


def load_of(order: Order, product: Product | None) -> Load:
    """A line's load: in each dimension its own total, or else its product's times its quantity."""

    def amount(name: str) -> Decimal:
        own: Decimal | None = getattr(order, name)
        return own if own is not None else (getattr(product, name, None) or ZERO) * order.quantity

    return Load(*map(amount, DIMENSIONS))

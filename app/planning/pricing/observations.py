"""A store's demand from two observations: "at 70 we sell 600; at 80, 400"."""

from decimal import ROUND_CEILING, ROUND_HALF_UP, Context, Decimal

from app.records import display
from app.records.purchasing import MOST_UNITS

Observation = tuple[Decimal, int]  # a price, and the units sold at it

_UPWARD = Context(prec=7, rounding=ROUND_CEILING)  # demand is rounded down, so a slope a hair too low would lose a unit


def line_through(first: Observation, second: Observation, step: Decimal = Decimal(1)) -> tuple[Decimal, Decimal]:
    """The slope, and the price at which nothing sells. That price is a multiple of ``step``, so the line goes through
    the cheaper observation and as near as it can to the dearer. Raises ValueError with the cause if there is none."""
    (low, more), (high, fewer) = sorted((first, second))
    if low == high:
        raise ValueError("The two prices must differ.")
    if more <= fewer:
        raise ValueError("Fewer units must sell at the higher price.")
    end = low + more * (high - low) / (more - fewer)
    top = step * max(int((end / step).to_integral_value(ROUND_HALF_UP)), int(low / step) + 1)
    slope = _UPWARD.divide(more, top - low)
    if top > MOST_UNITS or slope > MOST_UNITS:
        raise ValueError(f"These give a slope or a highest price above the limit of {display.exact(MOST_UNITS)}.")
    return Decimal(f"{slope.normalize():f}"), top

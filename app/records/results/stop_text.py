"""The words for a stop and its goods, which screens, PDFs and summaries share."""

from app.records import display
from app.records.columns import MINUTES_A_DAY
from app.records.results.stops import Consigned, Goods, Served, Stop, Window


def title(stop: Consigned) -> str:
    """Its store, with what tells it from the day's other stops there: "Elm (until 10:00, part 1 of 2)"."""
    marks = which(stop)
    return f"{stop.store} ({marks})" if marks else stop.store


def which(stop: Consigned) -> str:
    """What tells a stop from the day's others at its store; blank if it is the only one."""
    marks = (stop.window and (span(*stop.window) or "any time"), stop.part and "part {} of {}".format(*stop.part))
    return ", ".join(filter(None, marks))


def span(start: float | None, end: float | None) -> str:
    """Two times in minutes from midnight, with None for no limit. If both are on the next day, that is said once."""
    if start is None:
        return "" if end is None else f"until {display.clock(end)}"
    if end is None:
        return f"from {display.clock(start)}"
    is_same_day = round(start) // MINUTES_A_DAY == round(end) // MINUTES_A_DAY
    return f"{display.clock(start % MINUTES_A_DAY if is_same_day else start)}–{display.clock(end)}"


def windows(stop: Stop) -> tuple[Window, ...]:
    """All the stretches in which it may be served; none if any time will do."""
    return stop.hours or ((stop.opens, stop.closes),) * (stop.opens is not None or stop.closes is not None)


def item(goods: Goods) -> str:
    """A line as "4 × Flour", or by its load if it names no product."""
    if goods.product:
        return f"{display.number(goods.quantity, 4)} × {goods.product}"
    items = "" if goods.quantity in (0, 1) else f"{display.number(goods.quantity, 4)} items"
    return (
        ", ".join(filter(None, (items, display.describe_load(goods.load))))
        or f"The {'return' if goods.is_return else 'order'}"
    )


def task(goods: Goods) -> str:
    """A line as the driver must read it: a return says that it is to be collected."""
    return f"Collect: {item(goods)}" if goods.is_return else item(goods)


def contact(stop: Served) -> str:
    """Whom to ask for, and the phone."""
    return ", ".join(filter(None, (stop.contact, stop.phone)))

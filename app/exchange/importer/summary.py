"""What an import understood, in a sentence or two, so that a wrong unit or date shows before anything is saved."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from operator import attrgetter

from app.records import display
from app.records.dated.orders import TOTALS, Order
from app.records.delivery import Place, Product

_KG_A_TONNE = 1000


def of_orders(lines: Sequence[Order], products: Sequence[Product]) -> str:
    """ "212 orders for 96 stores on Monday 11 January 2027, 14.2 t.", of the open ones. It is blank for no lines."""
    wanted = [line for line in lines if line.status == "open"]
    if not wanted:
        return "None of the orders is open." if lines else ""
    keys = set(map(attrgetter("number", "date", "store"), wanted))
    days, stores = sorted({date for _, date, _ in keys}), {store for _, _, store in keys}
    when = f"on {display.day(days[0], in_full=True)}"
    if len(days) > 1:
        when = f"on {display.exact(len(days))} days from {display.day(days[0])} to {display.day(days[-1])}"
    deliveries = [line for line in wanted if line.kind == "delivery"]
    parts = [f"{display.count(len(keys), 'order')} for {display.count(len(stores), 'store')} {when}"]
    parts += _load(deliveries, products) or ["with no weight, volume or units"] * bool(deliveries)
    if returns := len(wanted) - len(deliveries):
        parts.append(f"{display.count(returns, 'line')} to collect")
    return ", ".join(parts) + "."


def of_places(places: Sequence[Place]) -> str:
    """How many of the places have no position, or a blank if all have one."""
    lacking = sum(place.latitude is None and place.x_km is None for place in places)
    return f"Places with no position yet: {display.exact(lacking)} of {display.exact(len(places))}." if lacking else ""


def _load(lines: Sequence[Order], products: Sequence[Product]) -> list[str]:
    named: dict[str | None, Product] = {product.name: product for product in products}
    sums = dict.fromkeys(TOTALS, Decimal(0))
    everything = _quantities(lines)
    for total in TOTALS:
        own = list(map(attrgetter(total), lines))
        bare = (
            _quantities(x for x, given in zip(lines, own, strict=True) if given is None)
            if set(own) - {None}
            else everything
        )
        sums[total] = sum(filter(None, own), Decimal(0))
        sums[total] += sum(count * (getattr(named.get(name), total, 0) or 0) for name, count in bare.items())
    kg = sums["weight_kg"]
    parts = (
        kg and (f"{display.number(kg / _KG_A_TONNE, 1)} t" if kg >= _KG_A_TONNE else f"{display.number(kg)} kg"),
        sums["volume_m3"] and f"{display.number(sums['volume_m3'], 3 if sums['volume_m3'] < 1 else 1)} m³",
        sums["units"] and f"{display.number(sums['units'])} units",
    )
    return [part for part in parts if isinstance(part, str)]


def _quantities(lines: Iterable[Order]) -> dict[str | None, Decimal]:
    sums: dict[str | None, Decimal] = defaultdict(Decimal)
    for line in lines:
        sums[line.product] += line.quantity
    return sums

"""A purchase schedule as worksheets. Money is in the schedule's currency, and quantities are in units."""

from app.exchange.exporter.award_sheets import order_sheets
from app.exchange.exporter.writer import Value, Worksheet
from app.records.results.award import cost_labels
from app.records.results.schedule import Schedule, period_name


def schedule_sheets(schedule: Schedule) -> list[Worksheet]:
    """The worksheets: units by product, supplier and period; the purchase orders; the stock; and a summary."""
    grid: list[list[Value]] = [
        [product, supplier, *(each or None for each in units), sum(units)]
        for product, supplier, units in schedule.grid()
    ]
    stock: list[list[Value]] = []
    for line in schedule.stock:
        columns = ((line.opening, *line.closing), line.defects, line.needed, line.closing)
        for at, period in enumerate(schedule.periods):
            opening, *others = (round(figures[at], 4) for figures in columns)
            stock.append([line.product, period, opening, line.ordered[at], *others])
    summary: list[tuple[str, Value]] = [
        ("Planned on", schedule.date),
        ("Currency", schedule.currency),
        ("Trade", schedule.trade),
        ("Feasibility degree", schedule.caution),
        *((label, getattr(schedule.costs, name)) for name, label in cost_labels(schedule.costs).items()),
        ("Holding cost", schedule.holding),
        ("Total cost", schedule.total),
        ("Supplier value", round(schedule.value, 4)),
        ("Defective units", round(schedule.defects, 4)),
    ]
    return [
        Worksheet("Schedule", ("Product", "Supplier", *map(period_name, schedule.periods), "Total"), grid),
        *order_sheets(schedule.orders),
        Worksheet("Stock", ("Product", "Period", "Opening", "Ordered", "Defective", "Needed", "Closing"), stock),
        Worksheet("Summary", ("What", "Value"), [row for row in summary if row[1] is not None]),
    ]

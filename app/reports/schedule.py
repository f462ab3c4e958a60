"""A plan over several periods as a PDF: the schedule, which is for the buyer alone."""

from collections.abc import Iterator
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer, Table

from app.records.display import count, money, number, percent
from app.records.results.award import Costs, cost_labels
from app.records.results.schedule import Schedule, caution_in_words, period_name
from app.reports.paper import Paper
from app.reports.purchase_order import day_of
from app.reports.typesetting.document import Document
from app.reports.typesetting.look import SMALL, STRONG, SUBTITLE, TITLE, Col, Line, Text, Typesetter, clip

_ACROSS = 6  # periods


def write_schedule(schedule: Schedule, path: Path, paper: Paper = "A4") -> tuple[str, ...]:
    """Write the PDF and return warnings about it. Raises InputError if it cannot be saved there."""
    document = Document(f"Purchase schedule of {day_of(schedule.date)}", paper)
    document.add_section("Schedule", _schedule(schedule, document.setter))
    return document.save(path)


def _schedule(schedule: Schedule, setter: Typesetter) -> Iterator[Flowable]:
    caution = f"Caution {percent(schedule.caution)}, {caution_in_words(schedule.caution).lower()}"
    sizes = count(len(schedule.stock), "product"), count(len(schedule.periods), "period")
    yield setter.text("Purchase schedule", TITLE)
    yield setter.text(" · ".join([day_of(schedule.date), *sizes, caution]), SUBTITLE)
    yield setter.figures(
        [
            ("Total cost", money(schedule.total, schedule.currency)),
            ("Supplier value", number(schedule.value, 1)),
            ("Defective units expected", number(schedule.defects, 1)),
            ("Orders", number(len(schedule.orders))),
        ]
    )
    yield setter.text(f"{schedule.trade}.")
    for start in range(0, len(schedule.periods), _ACROSS):
        table = _units(schedule, slice(start, start + _ACROSS), setter)
        yield from [Spacer(0, 6 * mm), table] if start else setter.headed("Units to order", table)
    yield from setter.headed("Costs", _costs(schedule, setter))


def _units(schedule: Schedule, shown: slice, setter: Typesetter) -> Table:
    grid, lines = schedule.grid(), []
    for stock in schedule.stock:
        rows: list[list[str | Text]] = [
            [clip(supplier, 60), *(number(each, 3) if each else "" for each in units[shown])]
            for product, supplier, units in grid
            if product == stock.product and any(units[shown])
        ]
        for title, figures in (("Need planned for", stock.needed), ("Stock at the end", stock.closing)):
            rows.append([Text(words, SMALL) for words in (title, *(number(each, 0) for each in figures[shown]))])
        name = Text(clip(stock.product, 60), STRONG)
        lines += [Line(["" if at else name, *cells], continues=at > 0) for at, cells in enumerate(rows)]
    heads = (Col(clip(period_name(period), 24), 0.55, True) for period in schedule.periods[shown])
    return setter.table([Col("Product", 1.1), Col("Order from", 1.2), *heads], lines)


def _costs(schedule: Schedule, setter: Typesetter) -> Table:
    labels = cost_labels(schedule.costs)

    def amounts(costs: Costs) -> list[str]:
        parts = (*(-costs.discount if name == "discount" else getattr(costs, name) for name in labels), costs.total)
        return [money(part, schedule.currency) if part else "" for part in parts]

    blanks, lines = [""] * len(labels), []
    for period in schedule.periods:
        costs = sum((order.landed for order in schedule.orders if order.period == period), Costs())
        lines.append(Line([clip(period_name(period), 60), *amounts(costs)]))
    lines.append(Line(["Holding stock", *blanks, money(schedule.holding, schedule.currency)]))
    total = ("Total", *amounts(schedule.costs)[:-1], money(schedule.total, schedule.currency))
    lines.append(Line([Text(words, STRONG) for words in total], is_total=True))
    return setter.table([Col("", 1), *(Col(head, 1, True) for head in (*labels.values(), "Total"))], lines)

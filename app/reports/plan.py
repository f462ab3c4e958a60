"""A delivery plan as a PDF: a summary for the dispatcher, then each trip on pages of its own."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from app.records import display
from app.records.results.plan import Plan, Trip
from app.reports.paper import Paper
from app.reports.plan_loading import loading_sheet
from app.reports.plan_summary import summary
from app.reports.plan_trip import trip_sheet
from app.reports.route_map import trip_map
from app.reports.typesetting.document import Document

if TYPE_CHECKING:
    from solvers.roads.extract import Extract


def write_plan(plan: Plan, path: Path, paper: Paper = "A4", streets: "Extract | None" = None) -> tuple[str, ...]:
    """Write the PDF and return warnings about it. Raises InputError if it cannot be saved there.

    ``streets`` are drawn under the maps of a plan that has roads.
    """
    return write_plans([plan], path, paper, streets)


def write_plans(
    plans: Sequence[Plan], path: Path, paper: Paper = "A4", streets: "Extract | None" = None
) -> tuple[str, ...]:
    """As ``write_plan``, for several days in one PDF."""
    days = [display.day(plan.date, in_full=True) if plan.date else "" for plan in plans]
    span = " to ".join(dict.fromkeys((days[0], days[-1])))
    document = Document(f"Delivery plan, {span}" if span else "Delivery plan", paper)
    for plan, day in zip(plans, days, strict=True):
        document.add_section(day if len(plans) > 1 else "Summary", summary(plan, day, document.setter, streets))
        for place, trip in enumerate(plan.trips):
            add_trip(document, plan, trip, place, streets)
    return document.save(path)


def add_trip(document: Document, plan: Plan, trip: Trip, pen: int, streets: "Extract | None") -> None:
    """Add the driver's sheet, and on a new page the loading list. ``pen`` is the trip's place in the whole plan."""
    setter, day = document.setter, display.day(plan.date, in_full=True) if plan.date else ""
    chart = trip_map(plan, trip, pen, setter, streets) if plan.roads else []
    document.add_section(trip.label, trip_sheet(plan, trip, day, setter, chart), loading_sheet(trip, day, setter))

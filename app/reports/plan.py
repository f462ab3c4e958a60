"""A delivery plan as a PDF: a summary for the dispatcher, then each trip on pages of its own."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from app.records import display
from app.records.results.plan import Plan
from app.reports.document import Document, Paper
from app.reports.plan_summary import summary
from app.reports.plan_trip import trip_sheets
from app.reports.route_map import trip_map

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
        for place, trip in enumerate(plan.trips, 1):
            heading = " · ".join(filter(None, ("Driver's sheet", day)))
            chart = trip_map(plan, place - 1, document.setter, streets) if plan.roads else []
            document.add_section(trip.label, trip_sheets(plan, trip, heading, document.setter, chart))
    return document.save(path)

"""A delivery plan as a PDF: a summary for the dispatcher, then each trip on pages of its own."""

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
    day = display.day(plan.date, in_full=True) if plan.date else ""
    document = Document(f"Delivery plan, {day}" if day else "Delivery plan", paper)
    document.add_section("Summary", summary(plan, day, document.setter, streets))
    for place, trip in enumerate(plan.trips, 1):
        which = f"Trip {place} of the plan's {len(plan.trips)}" if len(plan.trips) > 1 else ""
        heading = " · ".join(filter(None, ("Driver's sheet", day, which)))
        chart = trip_map(plan, place - 1, document.setter, streets) if plan.roads else []
        document.add_section(trip.label, trip_sheets(plan, trip, heading, document.setter, chart))
    return document.save(path)

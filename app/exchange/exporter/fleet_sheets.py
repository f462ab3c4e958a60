"""A fleet study as worksheets. Money is in the study's currency."""

from app.exchange.exporter.writer import Value, Worksheet
from app.records.results.fleet import BASIS, FleetStudy, label_of


def fleet_sheets(study: FleetStudy) -> list[Worksheet]:
    """The worksheets Fleets and Summary."""
    columns = study.columns
    rows: list[list[Value]] = [
        [label_of(fleet), *fleet.counts.values(), *(column.value(fleet) for column in columns)]
        for fleet in study.listed
    ]
    notes = [("Advice", study.advice), ("Period", study.scope), ("Currency", study.currency), ("Note", BASIS)]
    notes += (("Warning", warning) for warning in study.warnings)
    return [
        Worksheet("Fleets", ("Fleet", *study.today.counts, *(column.title for column in columns)), rows),
        Worksheet("Summary", ("What", "Value"), [note for note in notes if note[1]]),
    ]

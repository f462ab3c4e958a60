"""Who and what is there on which day: stores' hours by weekday, vehicles' availability, and drivers."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

from app.records.columns import Kind, column
from app.records.record import Record
from app.records.weekdays import Weekdays


@dataclass(frozen=True, slots=True, kw_only=True)
class OpeningHours(Record):
    """A stretch in which a store takes goods. Its rows here replace its own opens and closes."""

    table = "hours"
    noun = "opening time"
    key = ()
    batch = ("store",)

    store: str = column("Store", Kind.NAME, required=True, refers_to=("stores",))
    days: Weekdays = column("Days", Kind.DAYS, (), hint="Such as Mon-Fri or Mon; Thu. Blank is every day")
    opens: float = column("Opens", Kind.CLOCK, required=True)
    closes: float = column("Closes", Kind.CLOCK, required=True)


@dataclass(frozen=True, slots=True, kw_only=True)
class Availability(Record):
    """What differs about a vehicle on some dates. Where two rows cover a date, the one that starts later holds."""

    table = "availability"
    noun = "exception"
    key = ("vehicle", "date")

    vehicle: str = column("Vehicle", Kind.NAME, required=True, refers_to=("vehicles",))
    date: dt.date = column("From", Kind.DATE, required=True, aliases=("from date",))
    until_date: dt.date | None = column("Until", Kind.DATE, hint="Blank means that day alone", aliases=("to",))
    count: int | None = column("How many", Kind.WHOLE, hint="0 if it is off the road")
    shift_start: float | None = column("Shift starts", Kind.CLOCK, group="Another shift")
    shift_end: float | None = column("Shift ends", Kind.CLOCK, group="Another shift")

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.until_date and self.until_date < self.date:
            yield "until_date", "This is before the first date."
        if self.count is None and self.shift_start is None and self.shift_end is None:
            yield "count", "Say how many there are on these dates (0 if none), or give another shift."


@dataclass(frozen=True, slots=True, kw_only=True)
class Driver(Record):
    """Someone who drives, usually any of the vehicles of one name, or a particular one of them."""

    table = "drivers"
    noun = "driver"

    name: str = column("Name", required=True)
    phone: str | None = column("Phone")
    vehicle: str | None = column("Usual vehicle", Kind.NAME, refers_to=("vehicles",), outlives=True)
    vehicle_number: int | None = column("Which of them", Kind.WHOLE, least=1, hint="2 for Van 2. Blank means any")


@dataclass(frozen=True, slots=True, kw_only=True)
class DriverDay(Record):
    """Who drives one vehicle on one date, in place of its usual driver."""

    table = "driver_days"
    noun = "driver for a day"
    key = ("date", "vehicle", "vehicle_number")

    date: dt.date = column("Date", Kind.DATE, required=True)
    vehicle: str = column("Vehicle", Kind.NAME, required=True, refers_to=("vehicles",))
    vehicle_number: int | None = column("Which of them", Kind.WHOLE, least=1, hint="2 for Van 2. Blank means the first")
    driver: str | None = column("Driver", Kind.NAME, refers_to=("drivers",), outlives=True, hint="Blank means nobody")

    @property
    def unit(self) -> tuple[str, int]:
        """The vehicle's name and number."""
        return self.vehicle, self.vehicle_number or 1

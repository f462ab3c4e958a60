"""The lasting tables of deliveries: places, vehicles, products and distances."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Self

from app.records.columns import MINUTES_A_DAY, UNSEEN, Kind, column
from app.records.namesakes import marked, plain_name, same_address
from app.records.record import R, Record, fold
from app.records.satisfaction import falling_between

_FAR = 40_000  # km: once round the earth
_POSITION = ("latitude", "longitude", "x_km", "y_km")


def _archived() -> Any:
    """No longer used, and left out of lists, but kept for the past days that refer to it."""
    return column("Archived", Kind.YES_NO, False, group=UNSEEN, bears=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Place(Record):
    """What depots and stores have in common. No depot shares a name with a store."""

    name: str = column("Name", required=True, bears=False)
    address: str | None = column("Address", bears=False)
    latitude: Decimal | None = column("Latitude", Kind.NUMBER, least=-90, most=90, group="Position")
    longitude: Decimal | None = column("Longitude", Kind.NUMBER, least=-180, most=180, group="Position")
    x_km: Decimal | None = column(
        "East", Kind.NUMBER, unit="km", least=-_FAR, most=_FAR, group="Position", hint="Or, on a grid of your own"
    )
    y_km: Decimal | None = column("North", Kind.NUMBER, unit="km", least=-_FAR, most=_FAR, group="Position")
    opens: float | None = column("Opens", Kind.CLOCK, group="Hours")
    closes: float | None = column("Closes", Kind.CLOCK, group="Hours", hint="If before opening, on the next day")
    # While it is not known whether the position has followed a new address: the address that it was given for.
    former_address: str | None = column("Former address", group=UNSEEN, bears=False)

    def changed(self, **fields: Any) -> Self:
        """A new address puts the position in doubt, until that changes too or ``former_address`` is cleared."""
        new = _keeping_its_mark(self, replace(self, **fields))
        if any(getattr(new, name) != getattr(self, name) for name in _POSITION):
            return replace(new, former_address=None)
        located = self.former_address or self.address
        if new.address != self.address and located and (new.latitude is not None or new.x_km is not None):
            return replace(
                new, former_address=None if same_address(located, new.address or located) and new.address else located
            )
        return new

    def conflicts(self) -> Iterator[tuple[str, str]]:
        for pair in (("latitude", "longitude"), ("x_km", "y_km")):
            blank = [attribute for attribute in pair if getattr(self, attribute) is None]
            if len(blank) == 1:
                yield blank[0], "A position needs both of its numbers."


@dataclass(frozen=True, slots=True, kw_only=True)
class Depot(Place):
    """Where vehicles start, reload and end."""

    table = "depots"
    noun = "depot"

    reload_minutes: Decimal | None = column(
        "Reloading", Kind.NUMBER, unit="minutes", most=1440, group="Hours", hint="Between a vehicle's trips"
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Store(Place):
    """A customer."""

    table = "stores"
    noun = "store"

    code: str | None = column("Code", bears=False)
    service_minutes: Decimal | None = column("Unloading", Kind.NUMBER, unit="minutes", most=1440, group="Hours")
    allowed_vehicles: tuple[str, ...] = column(
        "Only these vehicles", Kind.NAMES, (), refers_to=("vehicles",), group="Access", hint="Blank admits all"
    )
    cluster: str | None = column("Cluster", group="Satisfaction", hint="A district; blank finds it from the position")
    satisfied_until: float | None = column("Fully satisfied until", Kind.CLOCK, group="Satisfaction")
    dissatisfied_from: float | None = column("Dissatisfied from", Kind.CLOCK, group="Satisfaction")
    notes: str | None = column("Notes", hint="Printed for the driver", bears=False)
    contact: str | None = column("Contact", group="Contact", hint="Whom the driver asks for", bears=False)
    phone: str | None = column("Phone", group="Contact", bears=False)
    email: str | None = column("Email", group="Contact", bears=False)
    courier_cost: Decimal | None = column("Courier's price", Kind.MONEY, group="Who delivers")
    usual_vehicle: str | None = column(
        "Usual vehicle", Kind.NAME, refers_to=("vehicles",), outlives=True, group="Who delivers"
    )
    usual_vehicle_number: int | None = column(
        "Which of them", Kind.WHOLE, least=1, group="Who delivers", hint="2 for Van 2. Blank means any"
    )
    archived: bool = _archived()

    def conflicts(self) -> Iterator[tuple[str, str]]:
        yield from Place.conflicts(self)
        until, since = self.satisfied_until, self.dissatisfied_from
        if until is not None and since is not None and not falling_between(until, since, self.opens, self.closes):
            fault = "This is before satisfied_until, the time up to which the store is satisfied."
            advice = " If the next morning is meant, give opening hours across midnight that hold both times."
            yield "dissatisfied_from", fault + advice * (until - since > MINUTES_A_DAY / 2)


@dataclass(frozen=True, slots=True, kw_only=True)
class Vehicle(Record):
    """One or more vehicles that are alike. A blank limit is no limit; a blank cost is zero."""

    table = "vehicles"
    noun = "vehicle"

    name: str = column("Name", required=True, bears=False)
    count: int = column("How many", Kind.WHOLE, 1, hint="For single days, see Availability")
    depot: str | None = column("Depot", Kind.NAME, refers_to=("depots",), outlives=True, hint="Blank means the first")
    volume_m3: Decimal | None = column("Volume", Kind.NUMBER, unit="m³", group="Capacity")
    weight_kg: Decimal | None = column("Weight", Kind.NUMBER, unit="kg", group="Capacity")
    units: Decimal | None = column("Units", Kind.NUMBER, group="Capacity", hint="Pallets, crates or the like")
    km_per_litre: Decimal | None = column("Fuel use", Kind.NUMBER, unit="km per litre", above=0, group="Costs")
    fuel_price: Decimal | None = column("Fuel price", Kind.MONEY, unit="per litre", group="Costs")
    cost_per_km: Decimal | None = column("Other running cost", Kind.MONEY, unit="per km", group="Costs")
    maintenance_cost: Decimal | None = column("Maintenance", Kind.MONEY, unit="per trip", group="Costs")
    crew_cost: Decimal | None = column("Crew", Kind.MONEY, unit="per trip", group="Costs")
    day_cost: Decimal | None = column("Cost if used", Kind.MONEY, unit="per day", group="Costs")
    cost_per_hour: Decimal | None = column("Time cost", Kind.MONEY, unit="per hour", group="Costs")
    shift_start: float | None = column("Shift starts", Kind.CLOCK, group="Working day")
    shift_end: float | None = column(
        "Shift ends", Kind.CLOCK, group="Working day", hint="If before the start, on the next day"
    )
    max_hours: Decimal | None = column("Longest day", Kind.NUMBER, unit="hours", group="Working day")
    max_km: Decimal | None = column("Longest distance", Kind.NUMBER, unit="km", group="Working day")
    max_trips: int = column("Most trips", Kind.WHOLE, 1, least=1, group="Working day")
    returns_to_depot: bool = column("Returns to depot", Kind.YES_NO, True, group="Working day")
    cabins: int | None = column(
        "Cabins", Kind.WHOLE, most=1000, group="Cold chain", hint="Insulated boxes; the plan sets their temperatures"
    )
    cabin_litres: Decimal | None = column("Cabin size", Kind.NUMBER, unit="litres", group="Cold chain")
    compartments: str | None = column("Compartments", unit="m³", group="Cold chain", hint="Such as frozen=2; chilled=4")
    height_m: Decimal | None = column("Height", Kind.NUMBER, unit="m", above=0, group="Roads")
    gross_weight_kg: Decimal | None = column("Gross weight", Kind.NUMBER, unit="kg", above=0, group="Roads")
    width_m: Decimal | None = column("Width", Kind.NUMBER, unit="m", above=0, group="Roads")
    break_minutes: Decimal | None = column("Break", Kind.NUMBER, unit="minutes", most=1440, group="Break")
    break_after_hours: Decimal | None = column("Due after", Kind.NUMBER, unit="hours", above=0, group="Break")
    break_from: float | None = column("Or starting from", Kind.CLOCK, group="Break")
    break_to: float | None = column("Starting by", Kind.CLOCK, group="Break")
    overtime_after_hours: Decimal | None = column("Overtime after", Kind.NUMBER, unit="hours", group="More rules")
    overtime_per_hour: Decimal | None = column("Overtime adds", Kind.MONEY, unit="per hour", group="More rules")
    max_stops: int | None = column("Most stops", Kind.WHOLE, group="More rules")
    ends_at: str | None = column("Ends at", Kind.NAME, refers_to=("depots",), outlives=True, group="More rules")
    owning_cost: Decimal | None = column(
        "Cost to own", Kind.MONEY, unit="per day", group="Owning", hint="Used or not. For Which fleet?", bears=False
    )
    archived: bool = _archived()

    def compartment_volumes(self) -> dict[str, Decimal]:
        """The m³ of fixed compartments by folded temperature class. Raises ValueError if they are misspelt."""
        volumes: dict[str, Decimal] = {}
        for part in filter(str.strip, (self.compartments or "").split(";")):
            found = re.fullmatch(r"([^=]*[^=\s])\s*=\s*(\d{1,9}(?:[.,]\d{1,9})?|\.\d{1,9})", part.strip())
            if not found:
                raise ValueError(f'"{part.strip()}" is not a class and its m³. Write it as frozen=2.5; chilled=4.')
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}", found[2]):
                raise ValueError(f'"{found[2]}" could be read in two ways. Write it with a decimal point.')
            volumes[fold(found[1])] = volumes.get(fold(found[1]), 0) + Decimal(found[2].replace(",", "."))
        return volumes

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.fuel_price and self.km_per_litre is None:
            yield "km_per_litre", "A fuel price needs the km per litre."
        if self.cabins and not self.cabin_litres:
            yield "cabin_litres", "Cabins need a size."
        try:
            self.compartment_volumes()
        except ValueError as error:
            yield "compartments", str(error)
        yield from self._break_conflicts()
        if self.overtime_per_hour and self.overtime_after_hours is None:
            yield "overtime_after_hours", "Say after how many hours overtime begins."
        if self.ends_at and not self.returns_to_depot:
            yield "ends_at", "A vehicle that does not return ends at its last stop. Clear this, or let it return."

    def _break_conflicts(self) -> Iterator[tuple[str, str]]:
        blank = [name for name in ("break_from", "break_to") if getattr(self, name) is None]
        is_timed, is_counted = len(blank) < 2, self.break_after_hours is not None
        if is_timed and is_counted:
            yield "break_after_hours", "A break is due after some hours or starts between two times, not both."
        elif len(blank) == 1:
            yield blank[0], "A break needs both of the times between which it starts."
        elif self.break_minutes is None and (is_timed or is_counted):
            yield "break_minutes", "Say how long the break is."
        elif self.break_minutes and not (is_timed or is_counted):
            yield "break_after_hours", "Say when the break is due: after some hours, or between two times."


@dataclass(frozen=True, slots=True, kw_only=True)
class Product(Record):
    """Something sold, with the load of one of it."""

    table = "products"
    noun = "product"

    name: str = column("Name", required=True, bears=False)
    volume_m3: Decimal | None = column("Volume", Kind.NUMBER, unit="m³")
    weight_kg: Decimal | None = column("Weight", Kind.NUMBER, unit="kg")
    units: Decimal | None = column("Units", Kind.NUMBER, hint="Pallets, crates or the like")
    temperature_class: str | None = column(
        "Temperature class", group="Cold chain", hint="Your own word, such as frozen; blank for ordinary goods"
    )
    code: str | None = column("Code")
    unit: str | None = column("Counted in", group="Stock", hint="A word, such as kg or sack")
    stock: Decimal | None = column("In stock", Kind.NUMBER, least=None, group="Stock")
    safety_stock: Decimal | None = column("Safety stock", Kind.NUMBER, group="Stock")
    archived: bool = _archived()

    def changed(self, **fields: Any) -> Self:
        """A code in its name follows a new code."""
        return _keeping_its_mark(self, replace(self, **fields))


@dataclass(frozen=True, slots=True, kw_only=True)
class Distance(Record):
    """A leg. It also holds the other way, unless that has a row of its own."""

    table = "distances"
    noun = "distance"
    key = ("origin", "destination")

    origin: str = column("From", Kind.NAME, required=True, header="from", refers_to=("depots", "stores"))
    destination: str = column("To", Kind.NAME, required=True, header="to", refers_to=("depots", "stores"))
    km: Decimal = column("Distance", Kind.NUMBER, required=True, unit="km", most=_FAR)
    minutes: Decimal | None = column("Driving time", Kind.NUMBER, unit="minutes", most=100_000)


def _keeping_its_mark(old: Record, new: R) -> R:
    """A row that is told apart from its namesakes by its code or address stays so when that changes."""
    name, plain = old.key_name, plain_name(old)
    is_kept = name != plain and new.key_name == name and plain_name(new) == name
    return marked(new, plain) if is_kept else new

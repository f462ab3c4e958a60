"""The delivery tables."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from app.records.columns import MINUTES_A_DAY, Kind, column
from app.records.record import Record, fold
from app.records.satisfaction import falling_between

_FAR = 40_000  # km: once round the earth


@dataclass(frozen=True, slots=True, kw_only=True)
class Place(Record):
    """What depots and stores have in common. No depot shares a name with a store."""

    name: str = column("Name", required=True)
    address: str | None = column("Address")
    latitude: Decimal | None = column("Latitude", Kind.NUMBER, least=-90, most=90, group="Position")
    longitude: Decimal | None = column("Longitude", Kind.NUMBER, least=-180, most=180, group="Position")
    x_km: Decimal | None = column(
        "East", Kind.NUMBER, unit="km", least=-_FAR, most=_FAR, group="Position", hint="Or, on a grid of your own"
    )
    y_km: Decimal | None = column("North", Kind.NUMBER, unit="km", least=-_FAR, most=_FAR, group="Position")
    opens: float | None = column("Opens", Kind.CLOCK, group="Hours")
    closes: float | None = column("Closes", Kind.CLOCK, group="Hours", hint="If before opening, on the next day")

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

    code: str | None = column("Code")
    service_minutes: Decimal | None = column("Unloading", Kind.NUMBER, unit="minutes", most=1440, group="Hours")
    allowed_vehicles: tuple[str, ...] = column(
        "Only these vehicles", Kind.NAMES, (), refers_to=("vehicles",), group="Access", hint="Blank admits all"
    )
    cluster: str | None = column("Cluster", group="Satisfaction", hint="A district; blank finds it from the position")
    satisfied_until: float | None = column("Fully satisfied until", Kind.CLOCK, group="Satisfaction")
    dissatisfied_from: float | None = column("Dissatisfied from", Kind.CLOCK, group="Satisfaction")
    notes: str | None = column("Notes", hint="Printed for the driver")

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

    name: str = column("Name", required=True)
    count: int = column("How many", Kind.WHOLE, 1, hint="0 if there is none today")
    depot: str | None = column("Depot", Kind.NAME, refers_to=("depots",), hint="Blank means the first")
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


@dataclass(frozen=True, slots=True, kw_only=True)
class Product(Record):
    """Something sold, with the load of one of it."""

    table = "products"
    noun = "product"

    name: str = column("Name", required=True)
    volume_m3: Decimal | None = column("Volume", Kind.NUMBER, unit="m³")
    weight_kg: Decimal | None = column("Weight", Kind.NUMBER, unit="kg")
    units: Decimal | None = column("Units", Kind.NUMBER, hint="Pallets, crates or the like")
    temperature_class: str | None = column(
        "Temperature class", group="Cold chain", hint="Your own word, such as frozen; blank for ordinary goods"
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Order(Record):
    """One line of a store's order. A load given here is the line's total, and replaces the product's."""

    table = "orders"
    noun = "order line"
    key = ()

    date: dt.date = column("Date", Kind.DATE, required=True)
    store: str = column("Store", Kind.NAME, required=True, refers_to=("stores",))
    product: str | None = column("Product", Kind.NAME, refers_to=("products",))
    quantity: Decimal = column("Quantity", Kind.NUMBER, Decimal(1))
    volume_m3: Decimal | None = column("Total volume", Kind.NUMBER, unit="m³", group="Load of its own")
    weight_kg: Decimal | None = column("Total weight", Kind.NUMBER, unit="kg", group="Load of its own")
    units: Decimal | None = column("Total units", Kind.NUMBER, group="Load of its own")
    priority: int = column("Priority", Kind.WHOLE, 0, least=None, hint="Higher goes first when the fleet is short")
    ready_at: float | None = column("Ready at", Kind.CLOCK, hint="Its trip leaves no earlier")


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

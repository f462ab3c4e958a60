"""A project's settings. In files they are a table of two columns: setting and value."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from app.records import display
from app.records.columns import Kind, column
from app.records.record import Record

WHEN_CHEAPER = "when_cheaper"
MESSAGE_BLANKS = ("store", "contact", "date", "window", "orders", "cash", "driver", "driver_phone", "business")
BLANK_IN_A_MESSAGE = re.compile(r"\{([^{}]*)\}")


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings(Record):
    """Every setting, with its default."""

    table = "settings"
    noun = "setting"
    key = ()

    currency: str | None = column("Currency", hint="Its three-letter code, such as IDR or EUR", bears=False)
    speed_kmh: Decimal = column(
        "Average speed", Kind.NUMBER, Decimal(40), unit="km/h", least=1, most=1000, group="Delivery"
    )
    detour_factor: Decimal = column(
        "Detour factor",
        Kind.NUMBER,
        Decimal("1.3"),
        above=0,
        most=10,
        group="Delivery",
        hint="Km of road for each km in a straight line",
    )
    service_minutes: Decimal | None = column(
        "Unloading",
        Kind.NUMBER,
        unit="minutes a stop",
        most=1440,
        group="Delivery",
        hint="Where a store gives no time of its own",
        aliases=("service time", "stop time", "waktu bongkar", "lama bongkar", "tiempo de descarga"),
    )
    split_orders: bool | str = column(
        "Split orders",
        Kind.YES_NO,
        False,
        choices=(WHEN_CHEAPER,),
        group="Delivery",
        hint="Yes splits only an order that no vehicle holds",
    )
    usual_cost: Decimal | None = column(
        "What you pay today",
        Kind.MONEY,
        unit="per day",
        group="Delivery",
        hint="Calculate shows the saving against this",
        bears=False,
    )
    minutes_per_unit: Decimal | None = column(
        "For each unit",
        Kind.NUMBER,
        unit="minutes",
        most=1440,
        group="Unloading by size",
        hint="Added for all that is put down or taken on",
        aliases=("minutes per pallet", "menit per unit", "minutos por unidad"),
    )
    minutes_per_tonne: Decimal | None = column(
        "For each tonne",
        Kind.NUMBER,
        unit="minutes",
        most=1440,
        group="Unloading by size",
        aliases=("minutes per ton", "menit per ton", "minutos por tonelada"),
    )
    split_cost: Decimal | None = column(
        "Avoid a second visit", Kind.MONEY, group="Preferences", hint="Unless splitting an order saves more than this"
    )
    change_cost: Decimal | None = column(
        "Keep the usual vehicle", Kind.MONEY, group="Preferences", hint="Unless another saves more than this at a stop"
    )
    balance_allowance: Decimal | None = column(
        "Pay for even days",
        Kind.SHARE,
        most=1,
        group="Preferences",
        hint="At most this much more than the cheapest plan",
    )
    roads: str | None = column("Extract or OSRM server", group="Roads")
    objective: str = column("Aim", Kind.CHOICE, "cost", choices=("cost", "satisfaction"), group="Satisfaction")
    travel_time_low: Decimal = column(
        "Fastest travel time", Kind.NUMBER, Decimal(1), unit="× usual", above=0, most=10, group="Uncertain traffic"
    )
    travel_time_high: Decimal = column(
        "Slowest travel time", Kind.NUMBER, Decimal(1), unit="× usual", above=0, most=10, group="Uncertain traffic"
    )
    cabin_of_each_class: bool = column("A cabin of each class on every trip", Kind.YES_NO, False, group="Cold chain")
    store_message: str = column(
        "Template",
        Kind.TEXT,
        "Hello {contact}, your delivery on {date} is expected {window}.",
        group="Messages to stores",
        hint="Each store's is under Calculate, Dispatch",
        bears=False,
    )
    arrival_window_minutes: int = column(
        "Arrival window", Kind.WHOLE, 60, unit="minutes", most=720, group="Messages to stores", bears=False
    )
    calling_code: int | None = column(
        "Country calling code",
        Kind.WHOLE,
        least=1,
        most=999,
        group="Messages to stores",
        hint="Such as 62, for phone numbers with no +",
        bears=False,
    )
    buyer_name: str | None = column("Your business", group="Purchase orders", hint="Printed on each order")
    buyer_address: str | None = column("Its address", group="Purchase orders")
    allow_surplus: bool = column("Buy more than needed when cheaper", Kind.YES_NO, False, group="Purchasing")
    max_suppliers: int | None = column("Most suppliers", Kind.WHOLE, least=1, group="Purchasing")
    max_share: Decimal | None = column("Largest share of a need", Kind.SHARE, above=0, most=1, group="Purchasing")
    feasibility_degree: Decimal = column("Caution", Kind.SHARE, Decimal("0.35"), most=1, group="Allocation")
    max_left_over: Decimal | None = column(
        "Most left over",
        Kind.SHARE,
        most=100,
        group="Allocation",
        hint="After the last period, as a share of the whole need",
    )
    markup: Decimal | None = column("Markup", Kind.SHARE, group="Pricing", hint="What stores add to your price")
    demand_follows: str = column(
        "Demand follows", Kind.CHOICE, "retail_price", choices=("retail_price", "purchase_price"), group="Pricing"
    )
    profit_of: str = column("Profit of", Kind.CHOICE, "stores", choices=("stores", "wholesaler"), group="Pricing")
    price_step: Decimal = column("Prices in steps of", Kind.MONEY, Decimal(1), above=0, group="Pricing")

    @property
    def buyer(self) -> tuple[str, ...]:
        """The lines that say on a purchase order who places it."""
        return tuple(filter(None, (self.buyer_name, self.buyer_address)))

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.travel_time_low > self.travel_time_high:
            yield "travel_time_low", f"This is above travel_time_high, which is {display.exact(self.travel_time_high)}."
        if unknown := [name for name in BLANK_IN_A_MESSAGE.findall(self.store_message) if name not in MESSAGE_BLANKS]:
            known = ", ".join(f"{{{name}}}" for name in MESSAGE_BLANKS)
            yield "store_message", f"Kunang cannot fill in {{{unknown[0]}}}. It knows {known}."

"""The delivery tables, settings and saved results."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _named() -> list[sa.Column[Any]]:
    return [sa.Column("id", sa.Integer, primary_key=True), sa.Column("name", sa.Text, nullable=False, unique=True)]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def _reference(name: str, table: str, *, nullable: bool = True) -> sa.Column[Any]:
    target = sa.ForeignKey(f"{table}.name", deferrable=True, initially="DEFERRED")
    return sa.Column(name, sa.Text, target, nullable=nullable, index=True)


def upgrade() -> None:
    op.create_table(
        "settings",
        sa.Column("setting", sa.Text, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
    )
    op.create_table(
        "results",
        sa.Column("kind", sa.Text, primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("saved_at", sa.Text, nullable=False),
        sa.Column("json", sa.Text, nullable=False),
    )
    op.create_table(
        "depots",
        *_named(),
        *_optional(sa.Text, "address", "latitude", "longitude", "x_km", "y_km", "reload_minutes"),
        *_optional(sa.Float, "opens", "closes"),
    )
    op.create_table(
        "vehicles",
        *_named(),
        _reference("depot", "depots"),
        *_optional(sa.Integer, "count", "max_trips", "returns_to_depot", "cabins"),
        *_optional(sa.Text, "volume_m3", "weight_kg", "units", "km_per_litre", "fuel_price", "cost_per_km"),
        *_optional(sa.Text, "maintenance_cost", "crew_cost", "day_cost", "cost_per_hour", "max_hours", "max_km"),
        *_optional(sa.Text, "cabin_litres", "compartments", "height_m", "gross_weight_kg"),
        *_optional(sa.Float, "shift_start", "shift_end"),
    )
    op.create_table(
        "stores",
        *_named(),
        *_optional(sa.Text, "code", "address", "latitude", "longitude", "x_km", "y_km"),
        *_optional(sa.Text, "service_minutes", "cluster", "notes"),
        *_optional(sa.Float, "opens", "closes", "satisfied_until", "dissatisfied_from"),
    )
    op.create_table(
        "stores_allowed_vehicles",
        sa.Column("owner", sa.Integer, sa.ForeignKey("stores.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        _reference("allowed_vehicles", "vehicles"),
    )
    op.create_table(
        "products",
        *_named(),
        *_optional(sa.Text, "volume_m3", "weight_kg", "units", "temperature_class"),
    )
    op.create_table(
        "orders",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("date", sa.Text, nullable=False),
        _reference("store", "stores", nullable=False),
        _reference("product", "products"),
        *_optional(sa.Text, "quantity", "volume_m3", "weight_kg", "units"),
        sa.Column("priority", sa.Integer),
        sa.Column("ready_at", sa.Float),
    )
    op.create_table(
        "distances",
        sa.Column("id", sa.Integer, primary_key=True),
        _reference("origin_in_depots", "depots"),
        _reference("origin_in_stores", "stores"),
        _reference("destination_in_depots", "depots"),
        _reference("destination_in_stores", "stores"),
        sa.Column("km", sa.Text, nullable=False),
        sa.Column("minutes", sa.Text),
    )

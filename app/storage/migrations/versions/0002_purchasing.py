"""The purchasing and pricing tables."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _table(name: str, *columns: sa.Column[Any]) -> None:
    op.create_table(name, sa.Column("id", sa.Integer, primary_key=True), *columns)


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def _reference(name: str) -> sa.Column[Any]:
    target = sa.ForeignKey(f"{name}s.name", deferrable=True, initially="DEFERRED")
    return sa.Column(name, sa.Text, target, nullable=False, index=True)


def upgrade() -> None:
    _table(
        "suppliers",
        sa.Column("name", sa.Text, nullable=False, unique=True),
        *_optional(sa.Text, "currency", "award", "order_cost", "truck_cost", "free_freight_from", "score"),
        *_optional(sa.Integer, "truck_capacity", "capacity"),
    )
    _table(
        "quotes",
        _reference("supplier"),
        _reference("product"),
        *_required(sa.Text, "unit_price"),
        *_optional(sa.Integer, "pack_size", "min_quantity", "max_quantity", "lead_days"),
        *_optional(sa.Text, "discount", "price_at_max", "valid_until", "period"),
        *_optional(sa.Text, "defect_rate", "on_time", "on_time_low", "on_time_high"),
    )
    _table(
        "price_breaks",
        _reference("supplier"),
        _reference("product"),
        *_required(sa.Integer, "from_quantity"),
        *_required(sa.Text, "unit_price"),
        *_optional(sa.Text, "period"),
    )
    _table(
        "volume_discounts",
        _reference("supplier"),
        *_required(sa.Text, "from_spend", "discount"),
        *_optional(sa.Text, "period"),
    )
    _table(
        "supplier_periods",
        _reference("supplier"),
        *_required(sa.Text, "period"),
        *_optional(sa.Text, "order_cost", "score"),
    )
    _table(
        "needs",
        _reference("product"),
        *_required(sa.Integer, "quantity"),
        *_optional(sa.Text, "needed_by", "period", "quantity_low", "quantity_high"),
        *_optional(sa.Text, "opening_stock", "holding_cost", "min_on_time"),
    )
    _table("rates", sa.Column("currency", sa.Text, nullable=False, unique=True), *_required(sa.Text, "rate"))
    _table(
        "markets", _reference("store"), *_required(sa.Integer, "min_price", "max_price"), *_required(sa.Text, "slope")
    )
    _table("lanes", _reference("supplier"), _reference("store"), *_required(sa.Text, "unit_cost"))

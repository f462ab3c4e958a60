"""The buyer's part of format 0003: suppliers' terms, decimal quantities, purchase orders and the periods' dates.

It runs once references are by id.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

_MORE = {
    "products": ("unit", "stock", "safety_stock"),
    "suppliers": (
        *("truck_capacity_kg", "min_order_value", "duty", "tax"),
        *("address", "email", "payment_terms", "goods_cost"),
    ),
    "quotes": ("line_discount", "price_per", "supplier_code", "offer", "valid_from"),
    "price_breaks": ("offer",),
}
_NO_LONGER_WHOLE = {
    "quotes": ("pack_size", "min_quantity", "max_quantity"),
    "price_breaks": ("from_quantity",),
    "needs": ("quantity",),
    "markets": ("min_price", "max_price"),
}


def _reference(name: str) -> sa.Column[Any]:
    target = sa.ForeignKey(f"{name}s.id", deferrable=True, initially="DEFERRED")
    return sa.Column(f"{name}_id", sa.Integer, target, nullable=False, index=True)


def upgrade() -> None:
    for table, names in _MORE.items():
        for name in names:
            op.add_column(table, sa.Column(name, sa.Text))
    for table, names in _NO_LONGER_WHOLE.items():
        with op.batch_alter_table(table) as batch:
            for name in names:
                batch.alter_column(name, type_=sa.Text)
    op.create_table(
        "periods",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("period", sa.Text, nullable=False, unique=True),
        sa.Column("starts", sa.Text, nullable=False),
    )
    op.create_table(
        "purchase_orders",
        sa.Column("id", sa.Integer, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("number", "quantity")),
        *map(_reference, ("supplier", "product")),
        *(sa.Column(name, sa.Text) for name in ("date", "due", "unit_price", "received", "offer")),
    )

"""The buyer's part of format 0003. It runs once references are by id."""

import sqlalchemy as sa
from alembic import op


def upgrade() -> None:
    for name in ("unit", "stock", "safety_stock"):
        op.add_column("products", sa.Column(name, sa.Text))

"""References by id, orders with an identity, rosters, and results in versions."""

import zlib
from typing import Any

import sqlalchemy as sa
from alembic import op

from app.storage.migrations import purchasing_0003

revision = "0003"
down_revision = "0002"

_NAMED = ("depots", "vehicles", "stores", "products", "suppliers", "rates")
_REFERRING = (
    *("vehicles", "stores_allowed_vehicles", "orders", "distances", "quotes", "price_breaks", "volume_discounts"),
    *("supplier_periods", "needs", "markets", "lanes"),
)


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def _reference(name: str, table: str, *, nullable: bool = True, index: bool = True) -> sa.Column[Any]:
    target = sa.ForeignKey(f"{table}.id", deferrable=True, initially="DEFERRED")
    return sa.Column(f"{name}_id", sa.Integer, target, nullable=nullable, index=index)


def _table(name: str, *columns: sa.Column[Any]) -> None:
    op.create_table(name, sa.Column("id", sa.Integer, primary_key=True), *columns)


def _more_columns() -> dict[str, list[sa.Column[Any]]]:
    return {
        "depots": _optional(sa.Text, "former_address"),
        "vehicles": [
            *_optional(sa.Text, "break_minutes", "break_after_hours", "overtime_after_hours", "overtime_per_hour"),
            *_optional(sa.Text, "width_m", "owning_cost"),
            *_optional(sa.Float, "break_from", "break_to"),
            *_optional(sa.Integer, "max_stops", "archived"),
            _reference("ends_at", "depots", index=False),
        ],
        "stores": [
            *_optional(sa.Text, "former_address", "contact", "phone", "email", "courier_cost"),
            *_optional(sa.Integer, "usual_vehicle_number", "archived"),
            _reference("usual_vehicle", "vehicles", index=False),
        ],
        "products": [*_optional(sa.Text, "code"), *_optional(sa.Integer, "archived")],
        "orders": [
            *_optional(sa.Text, "number", "status", "kind", "note", "amount_due", "last_date"),
            *_optional(sa.Text, "delivered_quantity", "amount_received", "reason", "moved_from", "first_date"),
            *_optional(sa.Float, "earliest", "latest"),
        ],
    }


def _rebuild(name: str, more: list[sa.Column[Any]]) -> None:
    """Copy a table to one with more columns, in which each name of another row has become that row's id."""
    old = sa.Table(name, sa.MetaData(), autoload_with=op.get_bind())
    columns, values = [], []
    for column in old.columns:
        key = next(iter(column.foreign_keys), None)
        if key and key.column.name == "name":
            target = key.column.table
            columns.append(_reference(column.name, target.name, nullable=bool(column.nullable), index=False))
            # A name that is nowhere must fail the check of foreign keys, and not pass for a blank.
            found = f"(SELECT id FROM {target.name} WHERE name = old.{column.name})"
            values.append(f"CASE WHEN old.{column.name} IS NOT NULL THEN coalesce({found}, -1) END")
        else:
            owner = [sa.ForeignKey(key.target_fullname, ondelete="CASCADE")] if key else []
            details: dict[str, Any] = {"primary_key": column.primary_key, "nullable": column.nullable}
            columns.append(sa.Column(column.name, column.type, *owner, unique=column.name == "name", **details))
            values.append(f"old.{column.name}")
    op.create_table("rebuilt", *columns, *more)
    op.execute(f"INSERT INTO rebuilt ({', '.join(c.name for c in columns)}) SELECT {', '.join(values)} FROM {name} old")
    op.drop_table(name)
    op.rename_table("rebuilt", name)
    for column in (*columns, *more):
        if column.name.endswith("_id"):
            op.create_index(f"ix_{name}_{column.name}", name, [column.name])


def _alter(name: str, more: list[sa.Column[Any]]) -> None:
    """What ``_rebuild`` does, on a server, which can alter a table but not drop one that others refer to."""
    old = sa.Table(name, sa.MetaData(), autoload_with=op.get_bind())
    columns = []
    for key in sorted(old.foreign_keys, key=lambda key: key.parent.name):
        if key.column.name == "name":
            column, target = key.parent.name, key.column.table.name
            columns.append(_reference(column, target, index=False))
            op.add_column(name, columns[-1])
            op.execute(f"UPDATE {name} own SET {column}_id = (SELECT id FROM {target} WHERE name = own.{column})")
            op.execute("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED")  # no table with checks due alters
            op.alter_column(name, f"{column}_id", nullable=key.parent.nullable)
            op.drop_column(name, column)
    for each in more:
        op.add_column(name, each)
    for each in (*columns, *more):
        if each.name.endswith("_id"):
            op.create_index(f"ix_{name}_{each.name}", name, [each.name])


def _types_as_in_sqlite() -> None:
    """Whole numbers of 64 bits, and text that is compared by its bytes, whatever the server's language."""
    wanted = {"integer": "bigint", "text": 'text COLLATE "C"'}
    query = "SELECT table_name, column_name, data_type FROM information_schema.columns"
    changes: dict[str, list[str]] = {}
    for table, column, kind in op.get_bind().execute(sa.text(f"{query} WHERE table_schema = current_schema")).all():
        if kind in wanted:
            changes.setdefault(table, []).append(f'ALTER "{column}" TYPE {wanted[kind]}')
    for table, own in changes.items():
        op.execute(f"ALTER TABLE {table} {', '.join(own)}")


def _results() -> None:
    op.rename_table("results", "plain_results")
    for table in ("results", "earlier_results"):
        op.create_table(
            table,
            sa.Column("kind", sa.Text, primary_key=True),
            sa.Column("name", sa.Text, primary_key=True),
            sa.Column("version", sa.Integer, primary_key=table != "results", nullable=False),
            sa.Column("saved_at", sa.Text, nullable=False),
            sa.Column("body", sa.LargeBinary),
        )
    connection = op.get_bind()
    for row in connection.execute(sa.text("SELECT kind, name, saved_at, json FROM plain_results")).mappings():
        values = {**row, "body": zlib.compress(row["json"].encode())}
        connection.execute(sa.text("INSERT INTO results VALUES (:kind, :name, 1, :saved_at, :body)"), values)
    op.drop_table("plain_results")


def upgrade() -> None:
    more, is_file = _more_columns(), op.get_bind().dialect.name == "sqlite"
    for name in dict.fromkeys((*more, *_REFERRING)):
        (_rebuild if is_file else _alter)(name, more.get(name, []))
    op.create_index("ix_orders_date", "orders", ["date"])
    for name in ("first_date", "last_date"):
        op.create_index(f"ix_orders_{name}", "orders", [name], sqlite_where=sa.text(f"{name} IS NOT NULL"))
    op.create_index("ix_orders_number", "orders", [sa.text("ltrim(lower(number), '0')")])
    _table(
        "standing_orders",
        _reference("store", "stores", nullable=False),
        _reference("product", "products"),
        *_optional(sa.Text, "days", "quantity", "volume_m3", "weight_kg", "units", "from_date", "until_date"),
    )
    _table(
        "hours",
        _reference("store", "stores", nullable=False),
        sa.Column("days", sa.Text),
        *(sa.Column(name, sa.Float, nullable=False) for name in ("opens", "closes")),
    )
    _table(
        "availability",
        _reference("vehicle", "vehicles", nullable=False),
        sa.Column("date", sa.Text, nullable=False),
        sa.Column("until_date", sa.Text),
        sa.Column("count", sa.Integer),
        *_optional(sa.Float, "shift_start", "shift_end"),
    )
    _table(
        "drivers",
        sa.Column("name", sa.Text, nullable=False, unique=True),
        sa.Column("phone", sa.Text),
        _reference("vehicle", "vehicles"),
        sa.Column("vehicle_number", sa.Integer),
    )
    _table(
        "driver_days",
        sa.Column("date", sa.Text, nullable=False),
        _reference("vehicle", "vehicles", nullable=False),
        sa.Column("vehicle_number", sa.Integer),
        _reference("driver", "drivers"),
    )
    op.create_table(
        "counters", sa.Column("name", sa.Text, primary_key=True), sa.Column("value", sa.Integer, nullable=False)
    )
    for name in {*_NAMED, *_REFERRING} - {"stores_allowed_vehicles"}:
        op.execute(f"INSERT INTO counters SELECT '{name}', coalesce(max(id), 0) FROM {name}")
    _results()
    purchasing_0003.upgrade()
    if not is_file:
        _types_as_in_sqlite()

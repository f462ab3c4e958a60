"""The closed days of an export: each is closed in the project too, so that nothing is moved on or taken twice."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection

from app.exchange.cells.table import Findings, Table, Values
from app.exchange.detection.file_columns import CLOSING
from app.exchange.importer.merge import Merger
from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import DONE, Order
from app.records.days.closed import account_from
from app.records.days.day import closed_days
from app.records.delivery import Store
from app.records.record import Record
from app.records.results.account import Account

_MOST_NAMED = 5


class Closings:
    """Gathers the marks of ``file_columns.CLOSING`` table by table, and makes an account for each of their days."""

    def __init__(self, project: Dataset) -> None:
        self._project, self._closed = project, closed_days(project)
        self._settled: dict[dt.date, list[Order | None]] = defaultdict(list)  # None where the project kept its own line
        self._rests: dict[dt.date, list[Order | None]] = defaultdict(list)

    def add(self, table: Table, values: Values, merger: Merger) -> Collection[Record]:
        """As ``Merger.add``. A mark counts only on a line that is delivered or has failed."""
        flags, origins = (values.pop(column.attribute, ()) for column in CLOSING)
        merged = merger.add(table, values)
        lines = {line.row: line for line in merged if isinstance(line, Order)} if any(flags) else {}
        rows = zip(table.rows, flags, values.get("date", ()), values.get("status", ()), strict=False)
        for row, is_closed, date, status in rows:
            if is_closed and status in DONE and date not in self._closed:
                self._settled[date].append(lines.get(row))
        for row, origin in zip(table.rows, origins, strict=False):
            if origin:
                self._rests[origin].append(lines.get(row))
        return merged

    def accounts(self, data: Dataset, findings: Findings) -> tuple[Account, ...]:
        """For the days that the project has open. ``data`` is the project after the import."""
        accounts, differing = [], []
        for date, settled in sorted(self._settled.items()):
            lines = [line for line in settled if line and line.date == date and line.status in DONE]
            if len(lines) == len(settled) and all(self._rests[date]):
                accounts.append(account_from(data, lines, list(filter(None, self._rests[date]))))
            else:
                differing.append(date)
        news = [account.date for account in accounts if self._project[Store]]
        for days, message in (
            (news, "These days become closed, as they are in the file. That takes nothing more from the stock: {}."),
            (differing, "The file has these days closed, but their orders differ here, so they stay open: {}."),
        ):
            if days:
                findings.warn(message.format(display.some_of(list(map(display.day, days)), _MOST_NAMED)), Order.table)
        return tuple(accounts)

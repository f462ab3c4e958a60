"""A closed day's account as worksheets. Money is in its currency."""

from app.exchange.exporter.writer import Worksheet
from app.records.results.account import OUTCOMES, Account

_CASH = ("Cash due", "Cash received", "Cash moved on", "Owing")


def account_sheets(account: Account) -> list[Worksheet]:
    """The worksheets Orders and Drivers."""
    orders = [
        (
            *(account.date, x.number, x.store, x.vehicle, x.driver, OUTCOMES[x.outcome], x.reason, x.moved_to),
            *(x.due, x.received, x.moved_cash, x.owing),
        )
        for x in account.orders
    ]
    heads = ("Day", "Number", "Store", "Vehicle", "Driver", "Outcome", "Reason", "Moved to")
    return [
        Worksheet("Orders", (*heads, *_CASH), orders),
        Worksheet("Drivers", ("Vehicle", "Driver", "Orders", "Short or failed", *_CASH), account.takings),
    ]

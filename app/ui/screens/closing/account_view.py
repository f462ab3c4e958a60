"""A closed day's account on screen: its figures, each driver's cash, and what is to be followed up."""

from decimal import Decimal

from PySide6.QtWidgets import QWidget

from app.records import display
from app.records.results.account import OUTCOMES, Account, Settled, Takings
from app.ui.screens.closing.outcomes import TONES
from app.ui.widgets.basics import column, label
from app.ui.widgets.figures import Figure, FigureStrip
from app.ui.widgets.tables import Heading, Table


class AccountView(QWidget):
    """It only shows."""

    def __init__(self) -> None:
        super().__init__()
        self.figures, self.drivers, self.follow_up = FigureStrip(), Table("Drivers"), Table("To follow up")
        self._heading = label(role="heading")
        self.setLayout(column(self.figures, label("Drivers", "heading"), self.drivers, self._heading, self.follow_up))

    def show_account(self, account: Account) -> None:
        def money(amount: Decimal) -> str:
            return display.money(amount, account.currency)

        counts, moved = account.counts, sum(bool(order.moved_to) for order in account.orders)
        wrong = ", ".join(f"{many} {OUTCOMES[x].lower()}" for x, many in counts.items() if many and x != "delivered")
        owing = sum((order.owing for order in account.orders), Decimal(0))
        self.figures.show_figures(
            [
                Figure(
                    "Delivered", display.exact(counts["delivered"]), f"of {display.count(len(account.orders), 'order')}"
                ),
                Figure("Moved on", display.exact(moved), wrong),
                Figure("Cash received", money(account.received), f"{money(owing)} owing" if owing > 0 else ""),
                Figure("Cost", money(account.cost), display.km(account.km)),
            ]
        )
        drivers: list[Heading[Takings]] = [
            Heading("Vehicle", lambda each: each.vehicle or "Off the plan"),
            Heading("Driver", lambda each: each.driver),
            Heading("Orders", lambda each: display.exact(each.orders), numeric=True),
            Heading("Short or failed", lambda each: display.exact(each.went_wrong), numeric=True),
            Heading("Cash due", lambda each: money(each.due), numeric=True),
            Heading("To hand in", lambda each: money(each.received), numeric=True),
            Heading("Moved on", lambda each: money(each.moved_cash), numeric=True),
            Heading("Owing", lambda x: money(x.owing), numeric=True, tone=lambda x: "danger" if x.owing else None),
        ]
        self.drivers.fill(drivers, account.takings)
        orders: list[Heading[Settled]] = [
            Heading("Store", lambda order: order.store),
            Heading("Number", lambda order: order.number or ""),
            Heading("Driver", lambda order: order.driver or order.vehicle),
            Heading("Outcome", lambda order: OUTCOMES[order.outcome], tone=lambda order: TONES.get(order.outcome)),
            Heading("Reason", lambda order: order.reason),
            Heading("Moved to", lambda order: display.day(order.moved_to) if order.moved_to else ""),
            Heading("Owing", lambda x: money(x.owing) if x.owing else "", numeric=True, tone=lambda _: "danger"),
        ]
        self.follow_up.fill(orders, account.exceptions)
        self.follow_up.setVisible(bool(account.exceptions))
        self._heading.setText("To follow up" if account.exceptions else "Nothing to follow up: all went well")

"""The dialog in which an order's outcome is entered: how much was delivered, why not all, and the cash."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QDialog, QFormLayout, QWidget

from app.records import display
from app.records.dated.orders import Order
from app.records.days.deliveries import Delivery
from app.records.record import column_of
from app.ui.common import value_text
from app.ui.widgets.basics import STRETCH, Banner, button, column, framed, label, row, scrolled, set_role
from app.ui.widgets.inputs import TextInput

Mode = Literal["short", "failed", "cash"]

_REASONS = {
    "failed": ("The store was closed", "Nobody was there", "Refused", "No cash", "Out of time", "Address not found"),
    "short": ("Damaged", "Not loaded", "Refused", "No room at the store", "Not enough cash"),
}
_TITLES = {"short": "Delivered in part", "failed": "Not delivered", "cash": "Cash received"}
_QUANTITY, _CASH = (column_of(Order, name) for name in ("delivered_quantity", "amount_received"))
_LINES_IN_VIEW = 8


class OutcomeDialog(QDialog):
    """Gives the ``orders`` as marked to ``save``. Only "failed" takes several at once."""

    def __init__(
        self,
        parent: QWidget,
        mode: Mode,
        orders: Sequence[Delivery],
        currency: str | None,
        save: Callable[[list[Delivery]], None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(_TITLES[mode])
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(440)
        self._mode, self._orders, self._currency, self._save = mode, orders, currency, save
        first, is_one = orders[0], len(orders) == 1
        form, is_long = QFormLayout(), mode == "short" and len(first.lines) > _LINES_IN_VIEW
        lines = QFormLayout() if is_long else form
        self.quantities: list[TextInput] = []
        for each in first.lines if mode == "short" else ():
            line, field = each.line, TextInput()
            field.put(value_text.typed(_QUANTITY, each.done))
            verb = "collected" if line.kind == "return" else "delivered"
            field.setAccessibleName(f"{line.product or 'Other goods'} {verb}, of {display.exact(line.quantity)}")
            field.textEdited.connect(self._suggest_cash)
            lines.addRow(label(display.clipped(field.accessibleName(), 70)), field)
            self.quantities.append(field)
        self.reason, self.cash = QComboBox(self, editable=True), TextInput(self)
        self.reason.addItems(_REASONS.get(mode, ()))
        self.reason.setEditText(first.reason if is_one else "")
        self.reason.setCompleter(
            QCompleter(self)
        )  # empty, or it would finish a reason of the user's own with one of ours
        self.cash.put(value_text.typed(_CASH, first.cash_entered))
        due = f"Cash received, of {display.money(first.due, currency)}"
        for title, control, is_wanted in (
            ("Reason", self.reason, mode != "cash"),
            (due, self.cash, is_one and (mode == "cash" or bool(first.due))),
        ):
            control.setAccessibleName(title)
            form.addRow(label(title), control) if is_wanted else control.hide()
        self.fault = Banner("danger")
        self.save_button = button("Save", self.accept, role="primary")
        self.save_button.setDefault(True)
        heading = label(first.name if is_one else display.count(len(orders), "order"), "heading", wrap=True)
        hint = label("What was not delivered moves on when the day is closed." * (mode != "cash"), "hint")
        listed = [scrolled(framed(lines))] if is_long else []
        buttons = row(STRETCH, button("Cancel", self.reject), self.save_button)
        self.setLayout(column(heading, *listed, form, hint, self.fault, buttons, spacing=10, margin=18))
        self._suggest_cash()
        start = self.quantities[0] if self.quantities else self.cash if mode == "cash" else self.reason.lineEdit()
        if start:
            start.setFocus()
            start.selectAll()

    def accept(self) -> None:
        try:
            marked = [self._marked(order) for order in self._orders]
            if self._mode == "short" and marked[0].outcome == "delivered":
                raise ValueError("That is all of the order. Lower a quantity, or mark it as delivered.")
            if not self.cash.isHidden():
                cash = self._read(self.cash)
                is_as_suggested = cash is None and self._mode == "short"
                marked = [marked[0].paid(marked[0].paid(None).received(self._currency) if is_as_suggested else cash)]
        except ValueError as error:
            self.fault.say(str(error))
            return
        self._save(marked)
        super().accept()

    def _marked(self, order: Delivery) -> Delivery:
        reason = " ".join(self.reason.currentText().split())
        if self._mode == "failed":
            return order.failed().because(reason)
        if self._mode == "cash":
            return order if order.is_marked or not order.carriers else order.delivered()
        fields = zip(self.quantities, order.lines, strict=True)
        return order.delivered([self._read(field, x.line.quantity) or Decimal(0) for field, x in fields]).because(
            reason
        )

    def _read(self, field: TextInput, most: Decimal | None = None) -> Decimal | None:
        """Raises ValueError, and marks the field."""
        declared = _CASH if field is self.cash else _QUANTITY
        try:
            value: Decimal | None = value_text.read(declared, field.typed())
            if cause := declared.objection(value):
                raise ValueError(cause)
            if most is not None and (value or 0) > most:
                raise ValueError("This is more than was ordered.")
        except ValueError as error:
            set_role(field, "wrong")
            raise ValueError(f"{field.accessibleName()}: {error}") from None
        set_role(field, "")
        return value

    def _suggest_cash(self) -> None:
        """A blank field shows what then counts."""
        try:
            counted = self._marked(self._orders[0]).paid(None).received(self._currency)
        except ValueError:
            return
        self.cash.setPlaceholderText(value_text.typed(_CASH, counted))

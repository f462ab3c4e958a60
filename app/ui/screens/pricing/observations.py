"""In a market's form: two observations that fill in its slope, and its demand drawn as it is typed."""

from decimal import Decimal
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QGridLayout

from app.planning.pricing.markets import follows_retail
from app.planning.pricing.observations import line_through
from app.records import display
from app.records.columns import Kind
from app.records.purchasing import MOST_UNITS
from app.ui.common import value_text
from app.ui.screens.shared.controls import Entry, values_of
from app.ui.widgets.basics import STRETCH, button, column, label, set_role
from app.ui.widgets.inputs import TextInput
from app.ui.widgets.panel import Panel
from app.ui.widgets.record_form import RecordForm

if TYPE_CHECKING:
    from app.ui.widgets.chart import LineChart

_HEIGHT = 120


class Observations(Panel):
    """Fills in a market's slope and highest price from what sells at two prices."""

    def __init__(self, form: RecordForm) -> None:
        super().__init__(form.context)
        self._form, self._fields = form, form.form.fields
        self.entries = {
            "first_price": Entry("At", Kind.MONEY, most=MOST_UNITS),
            "first_units": Entry("we sell", Kind.WHOLE, most=MOST_UNITS),
            "second_price": Entry("and at", Kind.MONEY, most=MOST_UNITS),
            "second_units": Entry("we sell", Kind.WHOLE, most=MOST_UNITS),
        }
        self.use_button = button("Use", self._use, tip="Work out the slope and the highest price")
        self.note = label(role="hint", wrap=True)
        self.chart: LineChart | None = None
        grid = QGridLayout()
        grid.setSpacing(4)
        for place, (name, entry) in enumerate(self.entries.items()):
            grid.addWidget(entry, 0, place)
            entry.input.setAccessibleName(name.replace("_", " ").capitalize())
            entry.input.returnPressed.connect(self._use)
        grid.addLayout(column(label(" "), self.use_button, STRETCH, spacing=3), 0, len(self.entries))
        self._layout = column(label("OR FROM TWO OBSERVATIONS", "section"), grid, self.note, spacing=4)
        self.setLayout(self._layout)
        self._row_id = form.row_id  # of the market that the observations are about
        form.created.connect(self._created)
        for field in self._fields.values():
            if isinstance(field.input, TextInput):
                field.input.textChanged.connect(self.refresh_if_shown)

    def refresh(self) -> None:
        if self._row_id != self._form.row_id and not self._form.is_saving:
            self._row_id = self._form.row_id
            for entry in self.entries.values():
                entry.show_value(None)
        followed = "retail prices, with the markup" if follows_retail(self.data) else "purchase prices"
        self._say(f"Here and in the chart, these are {followed}.")
        slope, top = self._typed("slope"), self._typed("max_price")
        if slope and top:
            low = min(self._typed("min_price") or 0, top)
            (self.chart or self._make_chart()).draw([float(low), float(top)], [float(slope * (top - low)), 0])
        if self.chart:
            self.chart.setVisible(bool(slope and top))

    def _created(self) -> None:
        self._row_id = self._form.row_id

    def _typed(self, attribute: str) -> Decimal | None:
        field = self._fields[attribute]
        try:
            return Decimal(value_text.read(field.declared, field.input.typed()))
        except ValueError:
            return None

    def _use(self) -> None:
        if (values := values_of(self.entries)) is None:
            return
        if blank := next((entry for name, entry in self.entries.items() if name not in values), None):
            self._say("Fill in two prices, and what sells at each.", "error")
            blank.input.setFocus()
            return
        first_price, first_units, second_price, second_units = values.values()
        try:
            slope, top = line_through(
                (first_price, first_units), (second_price, second_units), self.data.settings.price_step
            )
        except ValueError as error:
            self._say(str(error), "error")
            return
        for field, value in ((self._fields["slope"], slope), (self._fields["max_price"], top)):
            field.input.put(value_text.typed(field.declared, value))
        self._form.flush()
        price = max(first_price, second_price)
        sold = max(int(slope * (top - price)), 0)
        rounding = (
            ""
            if sold == min(first_units, second_units)
            else f" This line sells {display.exact(sold)} at {display.exact(price)}."
        )
        self._say(f"Nothing sells from {display.exact(top)} on.{rounding}")
        if self._form.row_id in self._form.drafts:
            self._form.take_focus()

    def _say(self, text: str, role: str = "hint") -> None:
        self.note.setText(text)
        set_role(self.note, role)

    def _make_chart(self) -> "LineChart":
        from app.ui.widgets.chart import LineChart

        self.chart = LineChart("Units sold against price", display.number, display.number, self)
        self.chart.setFixedHeight(_HEIGHT)
        self._layout.addWidget(self.chart)
        return self.chart

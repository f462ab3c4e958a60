"""The Quotes page: the comparison, and the tables behind it."""

from functools import partial

from PySide6.QtWidgets import QTabWidget, QWidget

from app.records.purchasing import PriceBreak, Quote
from app.records.settings import Settings
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.screens.buying.breaks import BreakList
from app.ui.screens.buying.compare import Compare
from app.ui.screens.buying.needs import Needs
from app.ui.screens.buying.on_order import OnOrder
from app.ui.screens.shared.editor import BuyingEditor
from app.ui.widgets.basics import STRETCH, column, framed, label, row
from app.ui.widgets.record_form import RecordForm

_RULES_WIDTH = 480


class QuotesScreen(Screen):
    """Tabs for the comparison and for the tables that it is worked out from."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(context, parent, "Quotes", "")
        self.about.hide()
        self.compare = Compare(context)
        advice = "Choose a supplier and a product in the form, and type the price."
        self.quotes = BuyingEditor(context, Quote, "mdi6.tag-text-outline", advice, ["min_quantity", "max_quantity"])
        self.break_list = BreakList(self.quotes.editor)
        self.quotes.editor.form.add_to_section("Discounts", self.break_list)
        advice = "A lower price from some quantity on. Add them here or in a quote's own form."
        self.breaks = BuyingEditor(context, PriceBreak, "mdi6.stairs-down", advice)
        self.needs_page, self.on_order = Needs(context, self.compare.options), OnOrder(context)
        self.needs = self.needs_page.table
        self.rules = RecordForm(context, Settings, groups=["Purchasing"])
        note = label(
            "These hold for every purchase. To try a rule first, use What if under Compare.", "muted", wrap=True
        )
        card = framed(column(note, self.rules, margin=16), "card")
        card.setFixedWidth(_RULES_WIDTH)
        self.tabs = QTabWidget(self)
        self.tabs.addTab(self.compare, "Compare")
        self.tabs.addTab(self.quotes, "Quotes")
        self.tabs.addTab(self.breaks, "Price breaks")
        self.tabs.addTab(self.needs_page, "Needs")
        self.tabs.addTab(self.on_order, "On order")
        self.tabs.addTab(framed(column(row(card, STRETCH), STRETCH)), "Standing rules")
        self.header.addWidget(self.compare.working)
        self.header.addWidget(self.compare.printing)
        self.header.addWidget(self.on_order.printing)
        self.on_order.printing.hide()
        self.body.addWidget(self.tabs, 1)
        self.tabs.currentChanged.connect(self._turned)
        self.compare.placed.connect(partial(self.tabs.setCurrentWidget, self.on_order))
        self.needs_page.taken.connect(self._show_present)
        self.quotes.grid.selectionModel().selectionChanged.connect(self._follow_quote)
        self.quotes.grid.picked.connect(self._follow_quote)
        self.quotes.editor.settled.connect(self._follow_quote)

    def _turned(self) -> None:
        self.flush()
        self.compare.printing.setVisible(self.tabs.currentWidget() is self.compare)
        self.on_order.printing.setVisible(self.tabs.currentWidget() is self.on_order)

    def _show_present(self) -> None:
        self.compare.show_present()
        self.tabs.setCurrentWidget(self.compare)

    def _follow_quote(self) -> None:
        self.break_list.refresh_if_shown()

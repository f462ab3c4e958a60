"""The Quotes page: the comparison, and the tables behind it."""

from PySide6.QtWidgets import QTabWidget, QWidget

from app.records.purchasing import Need, PriceBreak, Quote
from app.records.settings import Settings
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.screens.buying.breaks import BreakList
from app.ui.screens.buying.compare import Compare
from app.ui.screens.buying.editor import BuyingEditor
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
        self.needs = BuyingEditor(
            context, Need, "mdi6.basket-outline", "Choose a product in the form, and type how many."
        )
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
        self.tabs.addTab(self.needs, "Needs")
        self.tabs.addTab(framed(column(row(card, STRETCH), STRETCH)), "Standing rules")
        self.header.addWidget(self.compare.working)
        self.header.addWidget(self.compare.printing)
        self.body.addWidget(self.tabs, 1)
        self.tabs.currentChanged.connect(self._turned)
        self.quotes.grid.selectionModel().selectionChanged.connect(self._follow_quote)
        self.quotes.grid.picked.connect(self._follow_quote)
        self.quotes.editor.settled.connect(self._follow_quote)

    def _turned(self) -> None:
        self.flush()
        self.compare.printing.setVisible(self.tabs.currentWidget() is self.compare)

    def _follow_quote(self) -> None:
        self.break_list.refresh_if_shown()

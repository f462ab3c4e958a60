"""Three views of one ``OrderBook``: master and detail by store, a pivot grid, and the order lines."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QHeaderView

from app.records import display
from app.records.dated.orders import Order
from app.records.delivery import Store
from app.records.loads import DIMENSIONS
from app.records.record import Record, column_of
from app.ui.common import theme, value_text
from app.ui.common.sort_filter import matching
from app.ui.core.context import AppContext
from app.ui.screens.orders.book import OrderBook, OrderCells
from app.ui.widgets.basics import column, framed, label, row
from app.ui.widgets.inputs import SearchInput
from app.ui.widgets.sheet import Sheet, SheetPanel
from app.ui.widgets.table_editor import TableEditor
from app.ui.widgets.tables import Heading, Table

GetBook = Callable[[], OrderBook]

_ORDER_WIDTH = 440


class ByStore(SheetPanel):
    """Pick a store and type down its products; Enter after the last goes on to the next store."""

    def __init__(self, context: AppContext, book: GetBook) -> None:
        super().__init__(context, Sheet("Quantities"))
        self._book = book
        self.store: str | None = None
        self.search = SearchInput("Find a store, then press Enter")
        self.stores = Table("Stores")
        self._heading = label(role="heading")
        self._heading.setMinimumWidth(1)
        self.sheet.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.sheet.view.horizontalHeader().setHighlightSections(False)
        self.sheet.view.verticalHeader().setMinimumWidth(250)
        hint = label("Type a quantity and press Enter. After the last product comes the next store.", "hint", wrap=True)
        card = framed(column(self._heading, self.sheet, hint, margin=14), "card")
        card.setFixedWidth(_ORDER_WIDTH)
        self.setLayout(row(framed(column(self.search, self.stores)), card, spacing=14))
        self.search.textChanged.connect(self.refresh)
        self.search.returnPressed.connect(self._start_typing)
        self.stores.activated.connect(self._start_typing)
        self.stores.picked.connect(self._picked)
        self.sheet.view.entered_row.connect(self._entered)
        self.shortcut("Ctrl+F", self._find)

    def refresh(self) -> None:
        book = self._book()
        columns = [column_of(Store, "name"), column_of(Store, "code")]
        names = [store.name for store in matching(self.data[Store], columns, self.search.text())]

        def amount(dimension: str, store: str) -> str:
            load = book.load(store)
            return "" if load is None else display.fixed(getattr(load, dimension), 3 if dimension == "volume_m3" else 1)

        def tick(store: str) -> QIcon:
            return (
                theme.icon("mdi6.check-circle", "link")
                if book.load(store)
                else theme.icon("mdi6.circle-outline", "edge")
            )

        loads = [item.column.attribute for item in book.loads]
        totals = [Heading(f"Ordered, {DIMENSIONS[name]}", partial(amount, name), numeric=True) for name in loads]
        self.stores.fill([Heading("Store", str, icon=tick), *totals], names)
        self._turn_to(self.store if self.store in names else names[0] if names else None)

    def _turn_to(self, store: str | None) -> None:
        book, turned = self._book(), store != self.store
        self.store = store
        self.stores.pick(None if store is None else self.stores.source.rows.index(store))
        self._heading.setText(store or "No store is found")
        items = [*book.products, *book.loads, *book.terms] if store else []
        self.sheet.show_cells(OrderCells(book, items, store or "", "Quantity"))
        if turned:
            self.sheet.go_to(0, 0)

    def _picked(self) -> None:
        if rows := self.stores.selected_rows():
            self._turn_to(self.stores.source.rows[rows[0]])

    def _find(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _start_typing(self) -> None:
        if self.store:
            self.search.clear()
            self.sheet.setFocus()

    def _entered(self, row: int) -> None:
        """The rows after the products are seldom needed, so Enter passes them by; the arrow keys reach them."""
        book, names = self._book(), self.stores.source.rows
        last_rows = (len(book.products or book.loads) - 1, self.sheet.view.model().rowCount() - 1)
        if row in last_rows and self.store in names[:-1]:
            self._turn_to(names[names.index(self.store) + 1])
        elif row in last_rows:
            self.sheet.go_to(row, 0)


class WholeDay(SheetPanel):
    """Stores down, products across."""

    def __init__(self, context: AppContext, book: GetBook) -> None:
        super().__init__(context, Sheet("The day's orders"))
        self._book = book
        self.setLayout(column(self.sheet))
        self.sheet.view.entered_row.connect(self._entered)

    def refresh(self) -> None:
        book = self._book()
        self.sheet.show_cells(OrderCells(book, [*book.products, *book.loads, *book.terms]))

    def _entered(self, row: int) -> None:
        model, across = self.sheet.view.model(), self.sheet.view.currentIndex().column()
        if row + 1 == model.rowCount() and across + 1 < model.columnCount():
            self.sheet.go_to(0, across + 1)


class OrderLines(TableEditor):
    """Each line with all its fields."""

    def __init__(self, context: AppContext, book: GetBook) -> None:
        advice = "Choose a store in the form. A line needs no product if you give its load."
        super().__init__(context, Order, "mdi6.clipboard-list-outline", advice)
        self.setObjectName("order lines")
        self._book = book

    def rows(self) -> Sequence[Record]:
        return self._book().orders

    def refresh(self) -> None:
        self.editor.presets = {"date": value_text.typed(column_of(Order, "date"), self._book().day)}
        super().refresh()
        self.editor.refresh()

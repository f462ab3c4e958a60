"""The two typing grids of an ``OrderBook``: master and detail by store, and a pivot of the whole day."""

from collections.abc import Callable, Collection, Hashable
from functools import partial

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QHeaderView

from app.records import display
from app.records.delivery import Product
from app.records.loads import DIMENSIONS
from app.records.record import fold
from app.ui.common import theme
from app.ui.core.context import AppContext
from app.ui.screens.orders.book import OrderBook, OrderCells
from app.ui.screens.orders.listing import named
from app.ui.widgets.basics import column, framed, label, row
from app.ui.widgets.inputs import SearchInput
from app.ui.widgets.sheet import Sheet, SheetPanel
from app.ui.widgets.tables import Heading, Table

GetBook = Callable[[], OrderBook]

_ORDER_WIDTH = 440
_FEW_PRODUCTS = 8  # these need no search
_MANY_PRODUCTS = 40  # these are too many to type down


class ProductSearch(SearchInput):
    """Narrows a grid's products to those with a text in their name or code."""

    def __init__(self) -> None:
        super().__init__("Find a product by name or code (Ctrl+K)")
        self._asked: tuple[Hashable, str, list[Product]] | None = None
        self.found: list[str] = []

    def products(self, book: OrderBook, scope: Hashable, ordered: Collection[str | None]) -> list[str]:
        """The names to show: an exact match first, and in a long list those that are ``ordered``.

        They keep their places while the ``scope`` is the same, so that no row moves under the typist.
        """
        text, rows = fold(self.text()), book.product_rows
        self.setVisible(len(rows) > _FEW_PRODUCTS or bool(text))
        if self._asked != (scope, text, rows):
            self._asked = (scope, text, rows)
            first = ordered if len(rows) > _MANY_PRODUCTS else ()
            rows = sorted(named(rows, text), key=lambda each: each.name not in first)
            if text:
                rows.sort(key=lambda each: text not in (fold(each.name), fold(each.code or "")))
            self.found = [each.name for each in rows]
        return self.found

    def forget(self) -> None:
        """Clear the text, and let the products take new places."""
        self._asked = None
        self.clear()


class ByStore(SheetPanel):
    """Pick a store and type down its products; Enter after the last goes on to the next store."""

    def __init__(self, context: AppContext, book: GetBook) -> None:
        super().__init__(context, Sheet("Quantities"))
        self._book = book
        self.store: str | None = None
        self.search = SearchInput("Find a store, then press Enter")
        self.product = ProductSearch()
        self.stores = Table("Stores")
        self._heading = label(role="heading")
        self._heading.setMinimumWidth(1)
        self.sheet.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.sheet.view.horizontalHeader().setHighlightSections(False)
        self.sheet.view.verticalHeader().setMinimumWidth(250)
        self._hint = label(role="hint", wrap=True)
        card = framed(column(self._heading, self.product, self.sheet, self._hint, margin=14), "card")
        card.setFixedWidth(_ORDER_WIDTH)
        self.setLayout(row(framed(column(self.search, self.stores)), card, spacing=14))
        self.search.textChanged.connect(self.refresh)
        self.search.returnPressed.connect(self._start_typing)
        self.stores.activated.connect(self._start_typing)
        self.stores.picked.connect(self._picked)
        self.sheet.view.entered_row.connect(self._entered)
        self.product.textChanged.connect(lambda: self._turn_to(self.store))
        self.product.returnPressed.connect(self._product_found)
        self.shortcut("Ctrl+F", self.search.start)
        self.shortcut("Ctrl+K", self.product.start)

    def refresh(self) -> None:
        book = self._book()
        names = [store.name for store in named(book.store_rows, self.search.text())]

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

    def show_store(self, store: str) -> None:
        self.store = store
        self.search.clear()
        self.refresh()

    def _turn_to(self, store: str | None) -> None:
        book, turned = self._book(), store != self.store
        self.store = store
        self.stores.pick(None if store is None else self.stores.source.rows.index(store))
        self._heading.setText(store or "No store is found")
        products = self.product.products(book, (book.day, store), book.products_of(store or ""))
        self.sheet.show_cells(OrderCells(book, book.items(products) if store else [], store or "", "Quantity"))
        if self.product.text().strip() and not products:
            self._hint.setText("No product has that in its name or code.")
        elif any(line.id is None and line.store == store for line in book.lines):
            self._hint.setText("Grey figures are standing orders. For this day alone, type over one or clear it.")
        else:
            self._hint.setText("Type a quantity and press Enter. After the last product comes the next store.")
        if turned:
            self.sheet.go_to(0, 0)

    def _picked(self) -> None:
        if rows := self.stores.selected_rows():
            self._turn_to(self.stores.source.rows[rows[0]])

    def _product_found(self) -> None:
        if self.product.found:
            self.sheet.setFocus()

    def _start_typing(self) -> None:
        if self.store:
            self.search.clear()
            (self.product if len(self._book().product_rows) > _MANY_PRODUCTS else self.sheet).setFocus()

    def _entered(self, row: int) -> None:
        """The rows after the products are seldom needed, so Enter passes them by; the arrow keys reach them."""
        book, names = self._book(), self.stores.source.rows
        last_rows = (len(book.product_rows or book.loads) - 1, self.sheet.view.model().rowCount() - 1)
        if self.product.text():  # on to the next product to be found
            self.product.forget()
            self.product.setFocus()
        elif row in last_rows and self.store in names[:-1]:
            self._turn_to(names[names.index(self.store) + 1])
        elif row in last_rows:
            self.sheet.go_to(row, 0)


class WholeDay(SheetPanel):
    """Stores down, products across."""

    def __init__(self, context: AppContext, book: GetBook) -> None:
        super().__init__(context, Sheet("The day's orders"))
        self._book = book
        self.product = ProductSearch()
        self.setLayout(column(self.product, self.sheet))
        self.product.textChanged.connect(self.refresh)
        self.product.returnPressed.connect(self.sheet.setFocus)
        self.shortcut("Ctrl+K", self.product.start)
        self.sheet.view.entered_row.connect(self._entered)

    def refresh(self) -> None:
        book = self._book()
        self.sheet.show_cells(OrderCells(book, book.items(self.product.products(book, book.day, book.ordered))))

    def _entered(self, row: int) -> None:
        model, across = self.sheet.view.model(), self.sheet.view.currentIndex().column()
        if row + 1 == model.rowCount() and across + 1 < model.columnCount():
            self.sheet.go_to(0, across + 1)

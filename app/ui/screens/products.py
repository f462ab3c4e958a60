"""The Products page: the goods, with the size or weight of one unit."""

from PySide6.QtWidgets import QWidget

from app.records.delivery import Product
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.widgets.table_editor import TableEditor


class ProductsScreen(Screen):
    """A ``TableEditor`` of ``Product`` rows."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(
            context, parent, "Products", "What you sell, with the size or weight of one box, sack or crate."
        )
        advice = "Type the first one's name in the form. If you only know each order's total load, go on to Orders."
        self.products = TableEditor(context, Product, "mdi6.package-variant-closed", advice)
        self.body.addWidget(self.products, 1)

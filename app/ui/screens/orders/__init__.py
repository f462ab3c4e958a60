"""A day's orders: as a list, store by store, as one grid or line by line. And the standing orders."""

from app.ui.screens.orders.screen import OrdersScreen

__all__ = ["OrdersScreen"]

"""A day's orders: store by store, as one grid, or line by line."""

from app.ui.screens.orders.screen import OrdersScreen

__all__ = ["OrdersScreen"]

"""The end of the day: marking what came of its orders, closing it, and its account."""

from app.ui.screens.closing.screen import ClosingScreen

__all__ = ["ClosingScreen"]

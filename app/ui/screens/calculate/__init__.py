"""Planning a day, and looking at the plan."""

from app.ui.screens.calculate.screen import CalculateScreen

__all__ = ["CalculateScreen"]

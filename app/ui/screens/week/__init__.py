"""Several days planned together, and shown side by side."""

from app.ui.screens.week.screen import WeekScreen

__all__ = ["WeekScreen"]

"""The Allocation page."""

from app.ui.screens.allocation.screen import AllocationScreen

__all__ = ["AllocationScreen"]

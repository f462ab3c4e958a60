"""The tab of the Vehicles page that finds which fleet to own."""

from app.ui.screens.fleet.tab import FleetTab

__all__ = ["FleetTab"]

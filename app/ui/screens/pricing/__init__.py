"""The Pricing page."""

from app.ui.screens.pricing.screen import PricingScreen

__all__ = ["PricingScreen"]

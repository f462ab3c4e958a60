"""Prices for the stores, and who supplies them."""

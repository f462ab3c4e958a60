"""Purchases over several periods."""

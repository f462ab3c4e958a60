"""Compiled loops of the published routing algorithms."""

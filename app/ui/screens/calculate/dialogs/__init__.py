"""Comparisons of a plan with others."""

"""Cells to values: numbers, dates, times, units and words, in three languages."""

"""Grids to tables in long form, under a layout: their rows are tidied, and their columns joined or split."""

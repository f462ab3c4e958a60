"""Rows and values that a file implies without giving them: names, currencies, units and breaks."""

"""A day as the tables make it, and how a saved plan stands to that."""

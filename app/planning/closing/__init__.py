"""The end of a day: what came of its orders, closing it, and opening it again. Nothing here saves or solves."""

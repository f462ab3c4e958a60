"""Which table a grid holds, in what layout, and which column is which."""

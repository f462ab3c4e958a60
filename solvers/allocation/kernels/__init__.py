"""The compiled parts of the allocation solvers."""

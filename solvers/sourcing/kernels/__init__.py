"""The numba kernels of sourcing. Allocation shares their tariffs."""

"""The numba kernels of the contraction hierarchy: building it and searching it."""

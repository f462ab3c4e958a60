"""The numba kernels of allocation: evaluation, moves, repair, annealing, MOPSOGA and hypervolume."""

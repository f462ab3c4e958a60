"""A problem as the kernels' arrays: one module for each family of them."""

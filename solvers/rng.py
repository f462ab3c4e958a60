"""Random numbers for compiled code (SplitMix64). Each thread has a state of its own, so runs can be repeated."""

import numpy as np
from numpy.typing import NDArray

from solvers.compiling import inline

RngState = NDArray[np.uint64]


def new_rng(seed: int, stream: int = 0) -> RngState:
    """A state for one of a seed's independent streams."""
    return np.random.SeedSequence([seed % 2**64, stream]).generate_state(1, np.uint64).astype(np.uint64)


@inline
def uniform(rng: RngState) -> float:
    """From 0 up to, but not including, 1."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: RngState, limit: int) -> int:
    """A whole number from 0 to ``limit`` - 1."""
    return int(uniform(rng) * limit)

"""Compiles the published routing algorithms, which the default one has no need of."""

from dataclasses import replace

import numpy as np

from app.planning.delivery.options import ALGORITHMS, Options
from solvers.routing import Network, Problem, StoppingCriteria, VehicleType, Visit, solve

_STOPS = 6


def warm_up() -> None:
    toy = Problem(
        networks=(Network(size=_STOPS + 1, grid=np.random.default_rng(0).random((_STOPS + 1, 2))),),
        vehicles=(VehicleType(count=_STOPS, capacity=(3,), per_km=1),),
        visits=tuple(Visit(place=place + 1, load=(1,)) for place in range(_STOPS)),
    )
    for name, algorithm in ALGORITHMS.items():
        if name != Options().algorithm:
            solve(
                replace(toy, objective="satisfaction") if algorithm.cold else toy, name, StoppingCriteria(iterations=2)
            )

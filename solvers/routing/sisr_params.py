"""Parameters of SISR, slack induction by string removals (Christiaens and Vanden Berghe 2020), and of the perturbations
and penalties. Sizes are in stops; probabilities run from 0 to 1.
"""

import numpy as np

from solvers.arrays import Array
from solvers.routing.kernels.layout import SISR_PARAMS, ProblemData

USUAL = {
    "mean_removed": 8,  # stops in a ruin
    "longest_string": 6,
    "split": 0.5,  # a string spares some stops in its middle,
    "keep": 0.99,  # and then one more, again and again
    "near": 10,  # a stop is tried in the routes of this many neighbours,
    "wide": 0.03,  # or in all routes
    "blink": 0.01,  # a place is passed over
    "exchange": 0.2,  # two routes exchange their tails,
    "reverse": 0.2,  # and one is turned round first
    "change_vehicle": 0.05,  # a route changes its vehicle
    "reopen": 0.02,  # a stop starts a new route
    "clear": 0.005,  # a whole route is emptied
    "focus": 0.05,  # the ruin starts on a route that breaks a limit
    "adoption": 0.15,  # a move toward a brighter firefly takes a whole trip, not one edge
    "tolerance": 0.5,  # routes that break a limit at a time, on average
    "rate": 0.008,  # by which a route's weight rises while it breaks the limit
    "common": 0.004,  # and by which all weights follow the number of broken routes
    "recalled": 6,  # stops that a courier has, offered a place in a step
    "bold": 0.3,  # a step inserts them even above their price,
    "boldest": 3,  # at up to this multiple of it
    "divide": 0.05,  # a visit is divided blindly
}


def params_for(day: ProblemData) -> Array:
    params = np.zeros((), SISR_PARAMS)
    for name, value in USUAL.items():
        params[name] = value
    params["near"] = USUAL["near"] * day.rules["crowding"]
    if day.rules["deliveries_first"]:  # no route can be turned round, and many neighbours are of the other sort
        params["reverse"], params["near"] = 0, 2 * params["near"]
    if len(day.vehicle_types) == 1:
        params["change_vehicle"] = 0
    return params

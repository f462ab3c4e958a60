"""How a flight is flown: the size of a ruin, and the chance of each variation on it."""

import numpy as np

from solvers.routing.kernels.layout import STYLE, Array, ProblemData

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
    "rekind": 0.05,  # a route changes its vehicle
    "reopen": 0.02,  # a stop starts a new route
    "clear": 0.005,  # a whole route is emptied
    "focus": 0.05,  # the ruin starts on a route that breaks a limit
    "adoption": 0.15,  # a move toward a brighter firefly takes a whole trip, not one edge
    "tolerance": 0.5,  # routes that break a limit at a time, on average
    "rate": 0.008,  # by which a route's weight rises while it breaks the limit
    "common": 0.004,  # and by which all weights follow the number of broken routes
}


def style_for(day: ProblemData) -> Array:
    style = np.zeros((), STYLE)
    for name, value in USUAL.items():
        style[name] = value
    if len(day.kinds) == 1:
        style["rekind"] = 0
    return style

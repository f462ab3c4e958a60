"""Parameters of SISR, slack induction by string removals (Christiaens and Vanden Berghe 2020), and of the perturbations
and penalties. Sizes are in stops; probabilities run from 0 to 1.
"""

import numpy as np

from solvers.arrays import Array
from solvers.routing.kernels.layout import SISR_PARAMS, ProblemData
from solvers.routing.rules import EXCESS_LOAD

USUAL = {
    "mean_removed": 8,  # stops in a ruin; a quarter more with windows and single trips
    "longest_string": 8,
    "split": 0.5,  # a string spares some stops in its middle,
    "keep": 0.99,  # and then one more, again and again
    "near": 10,  # a stop is tried in the routes of this many neighbours,
    "wide": 0.03,  # or in all routes
    "blink": 0.03,  # an insertion passes over about half the places
    "exchange": 0.2,  # two routes exchange their tails,
    "reverse": 0.2,  # and one is turned round first
    "change_vehicle": 0.05,  # a route changes its vehicle
    "reopen": 0.02,  # a stop starts a new route
    "clear": 0.003,  # a whole route is emptied
    "focus": 0.1,  # the ruin starts on a route that breaks a limit
    "sweep": 24,  # ruins begin among this many stops in a row,
    "dwell": 4,  # which move on by one after this many steps
    "most_taken": 4,  # routes, in a move toward another firefly
    "mending": 6,  # steps after such a move, for each stop at its seams
    "hopeless": 15,  # the rise, in temperatures, at which the mending is given up
    "stray": 0.1,  # a firefly makes a random move instead:
    "stray_stops": 30,  # it anneals round this many neighbours,
    "stray_steps": 8,  # for so many steps each,
    "stray_heat": 5,  # from this multiple of the temperature
    "tolerance": 0.5,  # routes that break a limit at a time, on average
    "rate": 0.01,  # by which a route's weight rises while it breaks the limit
    "common": 0.005,  # and by which all weights follow the number of broken routes
    "recalled": 6,  # stops that a courier has, offered a place in a step
    "bold": 0.3,  # a step inserts them even above their price,
    "boldest": 3,  # at up to this multiple of it
    "divide": 0.05,  # a visit is divided blindly
}
LEAST_WEIGHT = 1e-3  # typical legs for a step of violation,
COARSE_WEIGHT = 10.0  # or of excess load where loads are coarse
GRAIN = 0.3  # of a typical load: loads are coarse if all are multiples of so much
_CACHED_STOPS = 1200  # the legs of fewer stay in the processor's cache, wherever ruins begin


def params_for(day: ProblemData) -> Array:
    params = np.zeros((), SISR_PARAMS)
    for name, value in USUAL.items():
        params[name] = value
    params["near"] = USUAL["near"] * day.rules["crowding"]
    if len(day.neighbours) < _CACHED_STOPS:
        params["sweep"] = len(day.neighbours)
    if day.rules["reloads"]:  # whole trips change vehicles only with a tail, and a route's weight serves several
        params["exchange"], params["rate"] = 2 * USUAL["exchange"], USUAL["rate"] / 2
    elif np.ptp(day.hours["closes"][0, : len(day.neighbours)]):
        params["mean_removed"] *= 1.25
    if day.rules["deliveries_first"]:  # no route can be turned round, and many neighbours are of the other sort
        params["reverse"], params["near"] = 0, 2 * params["near"]
    params["least_weight"] = LEAST_WEIGHT
    if _is_coarse(day):
        params["least_weight"][EXCESS_LOAD] = COARSE_WEIGHT
    if len(day.vehicle_types) == 1:
        params["change_vehicle"] = 0
    return params


def _is_coarse(day: ProblemData) -> bool:
    """Whether loads are a few units each, such as pallets. Those pack without overloading, which only adds noise."""
    loads = day.demand[:, : day.rules["dimensions"]].astype(np.int64)
    grains = np.gcd.reduce(loads, axis=0) * day.load_scale[: loads.shape[1]]
    return bool(len(grains) and not day.rules["classes"] and (grains[grains > 0] >= GRAIN).all())

"""Experimental."""

import math, time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
import numpy as np
from solvers.routing.workspace import *
from solvers.routing.packing import routes_of
from solvers.routing.kernels.layout import WALL

P = dict(
    near=10,
    mean_removed=10,
    longest_string=10,
    split=0.5,
    keep=0.99,
    blink=0.01,
    wide=0.05,
    exchange=0.2,
    reverse=0.3,
    rekind=0.05,
    reopen=0.02,
    clear=0,
    attraction=0,
    adoption=0,
    tolerance=0.7,
    t0=1.5,
    t1=0.01,
    hard=0,
    edge=1,
    v=0,
)


def run(search):
    day, clock, stops, packed = search.day, search.clock, search.stops, search.packed
    ws = Workspace(day, search.seed)
    for k in ws.work.style.dtype.names:
        ws.work.style[k] = P[k]
    if len(day.kinds) == 1:
        ws.work.style["rekind"] = 0
    ws.load(NO_TOUR, HARD_LIMITS, stops)
    ws.insert(stops[np.argsort(day.orders[4][stops])])
    best = ws.best()
    w = (10.0, 1 / day.rules["late_step"], 1 / day.rules["far_step"])
    left = ws.unplanned()
    if not P["hard"]:
        ws.load(ws.tour(), w, left)
        ws.insert(left)
    steps = 500
    nxt = 0
    ws.fly(1, 0.0)
    while not clock.reason():
        f = clock.fraction
        r = ws.routes
        k = day.kinds[r["kind"]]
        edge = (r["distance"] * k["per_distance"]).sum() / (len(stops) + r["trips"].sum())
        T = edge ** P["edge"] * P["t0"] * (P["t1"] / P["t0"]) ** f
        t = time.perf_counter()
        ws.fly(steps, T)
        clock.iterations += steps
        steps = max(50, int(steps * 0.02 / (time.perf_counter() - t)))
        o = ws.best()
        if o and o.beats(best):
            best = o
        if P["v"] and f > nxt:
            nxt += 0.1
            print(
                f"{f:.2f} it={clock.iterations} edge={edge:.2f} cur={ws.state['worth'] * packed.money:.1f} best={best.worth * packed.money:.1f} {best.missing} routes={len(r)} broken={ws.state['broken']} acc={ws.state['accepted']} w={ws.weights[0]:.2f} {ws.weights[1] * day.rules['late_step']:.3f}"
            )
    return best.tour, clock.reason()

"""The firefly algorithm of Manik, Nursalim and Suhartono (2017). A firefly is a tour, cut into vehicles by capacity."""

import math
from dataclasses import dataclass

from solvers.arrays import Array
from solvers.bundle import Bundle
from solvers.compiling import inline, kernel
from solvers.rng import below
from solvers.routing.kernels.evaluation import excess_load
from solvers.routing.kernels.layout import WALL, ProblemData, Work
from solvers.routing.kernels.operators.perturbation import reverse
from solvers.routing.kernels.tours import try_route
from solvers.routing.published.kernels.edges import move_toward, unshared_edges

_LEFT_OUT = 1e10  # the cost of a stop for which no vehicle is left


@dataclass(frozen=True, eq=False)
class Classic(Bundle):
    stops: Array  # the stop that each number in a tour is; the last number is the depot
    fleet: Array  # the kind of each vehicle, in the order that they are filled
    tours: Array  # [firefly, position]; the second half of the rows is for the next generation
    costs: Array  # [firefly]: the lower, the brighter
    successor: Array  # [firefly, number]
    position: Array
    cut: Array  # the last tour that was cut, as routes


@kernel
def cut_tour(day: ProblemData, work: Work, swarm: Classic, firefly: int) -> int:
    """Fill vehicle after vehicle along a tour, set the firefly's cost, and return the length of ``swarm.cut``."""
    tour, nodes, load = swarm.tours[firefly], work.now.nodes[0], work.kept.load[0, 0]
    n, depot, done, length, cost = len(tour), 0, 1, 0, 0.0
    while tour[depot] != n - 1:
        depot += 1
    for kind in swarm.fleet:
        size = 0
        for dimension in range(len(load)):
            load[dimension] = 0
        while done + size < n and size + 3 <= len(nodes):
            stop = swarm.stops[tour[(depot + done + size) % n]]
            if excess_load(day, kind, load, stop) > 0:
                break
            for dimension in range(len(load)):
                load[dimension] += day.demand[stop, dimension]
            size += 1
            nodes[size] = stop
        objective = try_route(day, work, kind, size)
        while objective >= WALL:  # a leg that cannot be driven
            size -= 1
            objective = try_route(day, work, kind, size)
        if size:
            swarm.cut[length] = -1 - kind
            for at in range(1, size + 1):
                swarm.cut[length + at] = nodes[at]
            length, done, cost = length + size + 1, done + size, cost + objective
        if done == n:
            break
    swarm.costs[firefly] = cost + _LEFT_OUT * (n - done)
    return length


@kernel
def move_firefly(day: ProblemData, work: Work, swarm: Classic, firefly: int, gamma: float) -> None:
    """Give a firefly its offspring: a move toward the brighter one that attracts it most, or else a random one."""
    population, tour, n = len(swarm.successor), swarm.tours[firefly], swarm.tours.shape[1]
    offspring = swarm.tours[population + firefly]
    leader, strongest = -1, -WALL
    for other in range(population):
        if swarm.costs[other] < swarm.costs[firefly]:
            r = 10 * unshared_edges(tour, swarm.successor[other]) / n
            attraction = -math.log(swarm.costs[other]) - gamma * r * r  # of brightness × exp(-γ r²)
            if r > 0 and attraction > strongest:
                leader, strongest = other, attraction
    if leader >= 0:
        move_toward(tour, swarm.successor[leader], work.rng, swarm.position, offspring)
    else:
        _reverse_a_stretch(work, tour, offspring)
    cut_tour(day, work, swarm, population + firefly)


@inline
def _reverse_a_stretch(work: Work, tour: Array, offspring: Array) -> None:
    for at in range(len(tour)):
        offspring[at] = tour[at]
    one, other = below(work.rng, len(tour)), below(work.rng, len(tour))
    reverse(offspring, min(one, other), max(one, other))

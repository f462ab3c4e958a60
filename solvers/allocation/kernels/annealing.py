"""Simulated annealing toward a reference point in objective space, after a greedy crossover by product.

Energies and temperatures are in scaled objectives: see ``Particle``.
"""

import math

from solvers.allocation.kernels.moves import Particle, change
from solvers.allocation.kernels.state import first_line, keeps_order_rules, put, recount, store, undo
from solvers.arrays import Floats, Ints
from solvers.compiling import inline, kernel, routine
from solvers.rng import below, uniform
from solvers.sourcing.kernels.tariffs import HUGE_COST

_COUNTED_EVERY = 2**16  # steps, so that rounding errors cannot add up


@inline
def _energy(particle: Particle) -> float:
    """The weighted aims, and the distance to the target. The latter reaches hollows that weights alone cannot."""
    weighted, squares = 0.0, 0.0
    for aim in range(3):
        level = particle.state.aims[aim] * particle.scale[aim]
        weighted += particle.weights[aim] * level
        squares += max(level - particle.target[aim], 0.0) ** 2
    return weighted + math.sqrt(squares)


@routine
def _weigh_lines(particle: Particle) -> None:
    state, market = particle.state, particle.state.market
    for line in range(len(state.plan)):
        particle.burden[line] = 0.0
    for aim in range(3):
        above = max(state.aims[aim] * particle.scale[aim] - particle.target[aim], 0.0)
        weight = (above + 1e-3 * particle.weights[aim]) * particle.scale[aim]
        for line in range(len(state.plan)):
            particle.burden[line] += weight * (market.rates[line, aim] if aim else market.price[line])


@routine
def _crossover(particle: Particle, plans: Ints, mate: int) -> None:
    """Take each product's orders from the mate, if that helps and the rules for whole orders still hold."""
    state, products = particle.state, len(particle.state.stock)
    start = below(state.rng, products)
    for turn in range(products):
        product, energy = (start + turn) % products, _energy(particle)
        for line in range(first_line(state.market, product, 0), first_line(state.market, product + 1, 0)):
            put(state, line, plans[mate, line])
        if _energy(particle) >= energy or not keeps_order_rules(state):
            undo(state)
        state.changes[0] = 0


@routine
def _anneal(particle: Particle, steps: int, hot: float, cold: float) -> None:
    state, temperature, cooling, energy = particle.state, hot, (cold / hot) ** (1 / max(steps, 1)), _energy(particle)
    for step in range(1, steps + 1):
        temperature *= cooling
        rise = _energy(particle) - energy if change(particle) else HUGE_COST
        is_taken = rise <= 0 or (rise < 20 * temperature and rise < -temperature * math.log(1 - uniform(state.rng)))
        if is_taken and keeps_order_rules(state):
            energy, state.changes[0] = energy + rise, 0
        else:
            undo(state)
        if step % _COUNTED_EVERY == 0:
            recount(state)
            energy = _energy(particle)


@kernel
def anneal_batch(particle: Particle, plans: Ints, aims: Floats, routes: Ints, courses: Floats, steps: int) -> None:
    """Cross and anneal one plan for each row of ``routes``, for ``steps`` moves.

    A route is three rows of ``plans``: from, mate and to. A course is a reference point, and the first and last
    temperature.
    """
    state = particle.state
    for run in range(len(routes)):
        for line in range(len(state.plan)):
            state.plan[line] = plans[routes[run, 0], line]
        for aim in range(3):
            particle.target[aim] = courses[run, aim]
        recount(state)
        _crossover(particle, plans, routes[run, 1])
        _weigh_lines(particle)
        _anneal(particle, steps, courses[run, 3], courses[run, 4])
        recount(state)
        store(state, plans, aims, routes[run, 2])

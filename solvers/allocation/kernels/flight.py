"""A particle's flight: it takes whole products from a mate, and then anneals toward its target."""

import math

from solvers.allocation.kernels.market import first_line, put, recount, store, undo
from solvers.allocation.kernels.moves import Particle, change
from solvers.compiling import inline, kernel, routine
from solvers.rng import below, uniform
from solvers.sourcing.kernels.tariffs import Floats, Ints

_COUNTED_EVERY = 2**16  # steps, so that rounding errors cannot add up


@inline
def _energy(particle: Particle) -> float:
    """The weighted aims, and the distance to the target. The latter reaches hollows that weights alone cannot."""
    weighted, squares = 0.0, 0.0
    for aim in range(3):
        level = particle.ledger.aims[aim] * particle.scale[aim]
        weighted += particle.weights[aim] * level
        squares += max(level - particle.target[aim], 0.0) ** 2
    return weighted + math.sqrt(squares)


@routine
def _weigh_lines(particle: Particle) -> None:
    ledger, market = particle.ledger, particle.ledger.market
    for line in range(len(ledger.plan)):
        particle.burden[line] = 0.0
    for aim in range(3):
        above = max(ledger.aims[aim] * particle.scale[aim] - particle.target[aim], 0.0)
        weight = (above + 1e-3 * particle.weights[aim]) * particle.scale[aim]
        for line in range(len(ledger.plan)):
            particle.burden[line] += weight * (market.rates[line, aim] if aim else market.price[line])


@routine
def _borrow(particle: Particle, plans: Ints, mate: int) -> None:
    """No rule links two products, so any mixture of two valid plans is valid."""
    ledger, products = particle.ledger, len(particle.ledger.stock)
    start = below(ledger.chance, products)
    for turn in range(products):
        product, energy = (start + turn) % products, _energy(particle)
        for line in range(first_line(ledger.market, product, 0), first_line(ledger.market, product + 1, 0)):
            put(ledger, line, plans[mate, line])
        if _energy(particle) >= energy:
            undo(ledger)
        ledger.changes[0] = 0


@routine
def _anneal(particle: Particle, steps: int, hot: float, cold: float) -> None:
    ledger, heat, cooling, energy = particle.ledger, hot, (cold / hot) ** (1 / max(steps, 1)), _energy(particle)
    for step in range(1, steps + 1):
        heat *= cooling
        rise = _energy(particle) - energy if change(particle) else 1e300
        if rise <= 0 or (rise < 20 * heat and rise < -heat * math.log(1 - uniform(ledger.chance))):
            energy, ledger.changes[0] = energy + rise, 0
        else:
            undo(ledger)
        if step % _COUNTED_EVERY == 0:
            recount(ledger)
            energy = _energy(particle)


@kernel
def fly(particle: Particle, plans: Ints, aims: Floats, routes: Ints, courses: Floats, steps: int) -> None:
    """A route is three rows of ``plans``: from, mate and to. A course is a target, and the first and last heat."""
    ledger = particle.ledger
    for flight in range(len(routes)):
        for line in range(len(ledger.plan)):
            ledger.plan[line] = plans[routes[flight, 0], line]
        for aim in range(3):
            particle.target[aim] = courses[flight, aim]
        recount(ledger)
        _borrow(particle, plans, routes[flight, 1])
        _weigh_lines(particle)
        _anneal(particle, steps, courses[flight, 3], courses[flight, 4])
        recount(ledger)
        store(ledger, plans, aims, routes[flight, 2])

"""The search's schedule, by share of effort spent: geometric cooling, population, steps and recombination."""

import math

import numpy as np

from solvers.arrays import Array
from solvers.routing.firefly.fireflies import Firefly, RoundParams
from solvers.routing.search import Search

HOT, COLD = 1.3, 0.04  # temperatures, in typical legs
WARM = 0.3  # in place of HOT, when going on from a plan
EDGE_POWER = 0.7  # how closely they follow the cost of the plan's own edges
WINDOW_HEAT = 1.5  # and how much higher they are where windows bind, on routes of ten stops
BACKHAUL_HEAT = 2.0  # or where deliveries come before collections
SATISFACTION_HOT, SATISFACTION_COLD = 2.4, 0.08  # in customers
QUENCH = 0.97  # from here on the best plan is only polished
BROKEN_SHARE, MENDING = 0.02, (0.4, 0.8)  # routes that may break a limit, and when that share fades
STEPS_A_STOP = 2500  # that a firefly needs, to be worth having
MOST_FIREFLIES, THINNING = 12, (0.4, 0.9)
REGION_STOPS = 1500  # the most whose legs stay in the processor's cache
LEAST_STOPS, LEAST_ROUTES = 200, 8  # for a region to be worth a thread
FLIGHT_SECONDS, REGION_SECONDS = 0.012, 0.04
ROUNDS = 200  # at least, so that the temperature falls smoothly
FIRST_STEPS = 50
# When routes are recombined, and for what share of the time. One firefly's routes differ too little to deserve much.
RECOMBINE_SWARM, RECOMBINE_ALONE = ((0.55, 0.08), (0.85, 0.11)), ((0.9, 0.06),)
# A small day with a mixed fleet freezes with half its time left. So it is cooled several times, in generations.
MOST_GENERATIONS, SETTLED_BY = 8, 0.03  # and by when their number is known
GENERATION_STEPS, GENERATION_STEPS_A_STOP = 5000, 1200  # for each stop: that one needs, and each of its fireflies
REHEAT, FROZEN = 0.9, 0.12  # in place of HOT after the first, and of COLD
GENERATION_FLIGHT_SECONDS = 0.004  # routes join the pool after each flight
RECOMBINE_GENERATION = (0.8, 0.18)


class Schedule:
    """Decides each round from the share of effort spent and the speed measured so far."""

    def __init__(self, search: Search) -> None:
        self.search, self.clock = search, search.clock
        self._pace = 0.0  # steps a second on one thread
        self._recombinations = list(RECOMBINE_ALONE)
        self.generations, self._generation = 1, 0
        hours = search.day.hours[0, search.stops]
        self._windows = np.sort(hours["closes"] - hours["opens"])

    def note_pace(self, steps: int, seconds: float, flights: int) -> None:
        pace = steps / min(flights, self.search.threads) / max(seconds, 1e-6)
        self._pace = (self._pace + pace) / 2 if self._pace else pace

    @property
    def phase(self) -> float:
        """The share of this generation's effort that is spent."""
        return min(self.clock.fraction * self.generations - self._generation, 1.0)

    def take_generation(self, is_short: bool) -> bool:
        """Whether the next is due. Early on, this settles their number: one, if the plan ``is_short`` of stops."""
        search = self.search
        is_afresh = search.start is None and search.problem.objective == "cost"
        if self.clock.fraction < SETTLED_BY and is_afresh and search.day.rules["mixed"] and not is_short:
            self.generations = int(min(max(self._effort() / GENERATION_STEPS, 1), MOST_GENERATIONS))
        if self.phase < 1 or self._generation + 1 == self.generations:
            return False
        self._generation, self._recombinations = self._generation + 1, [RECOMBINE_GENERATION]
        return True

    def population(self, fireflies: list[Firefly]) -> int:
        """How many are to fly next. A swarm grows only early on, which also settles when its routes are recombined."""
        wanted, present, fraction = self._wanted(fireflies[0]), len(fireflies), self.phase
        if wanted <= present:
            return wanted if fraction > THINNING[0] or wanted <= present / 2 else present
        if fraction < THINNING[0] and self.generations > 1:
            self._recombinations = [RECOMBINE_GENERATION]
        elif fraction < THINNING[0]:
            self._recombinations = list(RECOMBINE_SWARM if wanted > 2 else RECOMBINE_ALONE)
        return wanted if fraction < THINNING[0] or present < self.search.threads else present

    def take_recombination(self) -> float | None:
        """The seconds for set partitioning, if it is due. Each turn is given once."""
        if not self._recombinations or self.phase < self._recombinations[0][0]:
            return None
        stop, (_, share) = self.clock.stop, self._recombinations.pop(0)
        return (
            min(share * (stop.seconds or 0) / self.generations, 5.0)
            if stop.iterations is None
            else self.clock.seconds_left
        )

    def _wanted(self, brightest: Firefly) -> int:
        """As many as the effort can bring to a good plan, thinned out toward the end, and enough for all threads."""
        search, threads = self.search, self.search.threads
        needed = STEPS_A_STOP if self.generations == 1 else GENERATION_STEPS_A_STOP * self.generations
        most = search.swarm.population or min(max(self._effort() / needed, 1), MOST_FIREFLIES)
        count = round(most ** (1 - self._through(THINNING)))
        flying = math.ceil(threads / self._most_regions(brightest))
        return threads * round(count / threads) if count >= threads else flying

    def _effort(self) -> float:
        """The steps of the whole search, for each stop."""
        stop = self.clock.stop
        steps = self._pace * self.search.threads * (stop.seconds or 0) if stop.iterations is None else stop.iterations
        return steps / len(self.search.stops)

    def regions(self, fireflies: list[Firefly]) -> int:
        """Into how many each firefly is cut."""
        threads = math.ceil(self.search.threads / len(fireflies))
        wanted = threads * math.ceil(len(self.search.stops) / REGION_STOPS / threads)
        return min(wanted, self._most_regions(fireflies[0]))

    def round_params(self, fireflies: list[Firefly], regions: int) -> RoundParams:
        fraction = self.clock.fraction
        hot = REHEAT if self._generation else HOT if self.search.start is None else WARM
        cold = COLD if self.generations == 1 else FROZEN
        cooling = 0.2 if fraction > QUENCH else 1.0
        return RoundParams(
            steps=self._steps(len(fireflies) * regions, regions),
            temperature=cooling * self._heat(fireflies[0].routes) * hot * (cold / hot) ** self.phase,
            satisfaction_temperature=cooling**3
            * SATISFACTION_HOT
            * hot
            / HOT
            * (SATISFACTION_COLD / SATISFACTION_HOT) ** fraction,
            broken_share=BROKEN_SHARE * (1 - self._through(MENDING)),
        )

    def _steps(self, flights: int, regions: int) -> int:
        stop = self.clock.stop
        if stop.iterations is not None:
            return min(max(stop.iterations // (ROUNDS * flights), FIRST_STEPS), 1000)
        turns = math.ceil(flights / self.search.threads)
        longest = (
            REGION_SECONDS if regions > 1 else FLIGHT_SECONDS if self.generations == 1 else GENERATION_FLIGHT_SECONDS
        )
        seconds = min((stop.seconds or 0) / (ROUNDS * turns), longest)
        return max(int(self._pace * max(seconds, FLIGHT_SECONDS / 3)), FIRST_STEPS)

    def _heat(self, routes: Array) -> float:
        """The scale of temperature. Windows make the way between two plans steep, the more so on long routes."""
        if len(routes) == 0:
            return 1.0
        day = self.search.day
        vehicle_types = day.vehicle_types[routes["kind"]]
        paid = routes["distance"] * (vehicle_types["per_distance"] + vehicle_types["per_time"] * day.rules["slowness"])
        edge = max(paid.sum() / (routes["size"] + 1).sum(), 0.3)
        binding = np.searchsorted(self._windows, routes["duration"].mean()) / len(self._windows)
        steepness = WINDOW_HEAT * np.clip(routes["size"].mean() / 10, 1, 5) ** 0.7
        return float(edge**EDGE_POWER * steepness**binding * BACKHAUL_HEAT ** day.rules["deliveries_first"])

    def _most_regions(self, firefly: Firefly) -> int:
        routes = int(np.count_nonzero(firefly.tour < 0))
        return max(min(len(self.search.stops) // LEAST_STOPS, routes // LEAST_ROUTES), 1)

    def _through(self, phase: tuple[float, float]) -> float:
        return min(max((self.phase - phase[0]) / (phase[1] - phase[0]), 0.0), 1.0)

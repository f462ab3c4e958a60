"""The search's schedule, by share of effort spent: the size of the swarm, its cooling, its gathering and its pool."""

import math

import numpy as np

from solvers.arrays import Array
from solvers.routing.firefly.fireflies import Firefly, RoundParams
from solvers.routing.search import Search

HOT, COLD = 1.4, 0.035  # temperatures, in typical legs
WARM = 0.3  # in place of HOT, when going on from a plan
SWARM_COLD, MENDING = 0.08, 0.08  # in place of COLD where the swarm gathers afterwards; and while it does
EDGE_POWER = 0.7  # how closely they follow the cost of the plan's own edges
WINDOW_HEAT = 1.5  # and how much higher they are where windows bind, on routes of ten stops
SUBSIDY = 2.5  # temperatures for each route, where those are longer: a new one pays only once it has many stops
BACKHAUL_HEAT = 2.0  # or where deliveries come before collections
SATISFACTION_HOT, SATISFACTION_COLD = 2.4, 0.08  # in customers
GATHERED_TOLERANCE = 0.1  # routes that break a limit at a time, on average, while the swarm gathers
STEPS_A_STOP, SMALL_DAY = 6000, 100  # that a firefly needs, to be worth having; more on days of more stops
MIXED_STEPS = 0.1  # but only this share with a mixed fleet, whose local optima lie far apart
LEAST_FIREFLIES, MOST_FIREFLIES = 3, 48
PACED_ROUNDS = 6  # after which the pace is known well enough to settle their number
GATHER = 0.5  # until here they cool, each alone; then they move toward each other
QUENCH = 0.97  # or, if they do not, from here on the best plan is only polished
APART = 0.55  # of their mean distance at first, fireflies keep from brighter ones; it falls to nothing
THINNED = 0.5  # of the swarm is left at the end
REGION_STOPS = 1500  # the most whose legs stay in the processor's cache
LEAST_STOPS, LEAST_ROUTES = 200, 8  # for a region to be worth a thread
FLIGHT_SECONDS = (0.003, 0.06)  # the shortest, so that little time is spent between flights, and the longest
ROUNDS, SWARM_ROUNDS = 200, 60
FIRST_STEPS, MOST_STEPS = 50, 10_000
# When routes are recombined, and for what share of the time. One firefly's routes differ too little to deserve much.
RECOMBINE_SWARM, RECOMBINE_ALONE = ((0.72, 0.03), (0.89, 0.06)), ((0.9, 0.06),)


class Schedule:
    """Decides each round from the share of effort spent and the speed measured so far."""

    def __init__(self, search: Search) -> None:
        self.search, self.clock = search, search.clock
        self._pace, self._rounds = 0.0, 0  # steps a second on one thread, and from how many rounds
        self._recombinations = list(RECOMBINE_ALONE)
        self.size = 0  # of the swarm, once that is settled
        self.cooled_at = QUENCH
        hours = search.day.hours[0, search.stops]
        self._windows = np.sort(hours["closes"] - hours["opens"])

    def note_pace(self, steps: int, seconds: float, flights: int) -> None:
        pace = steps / min(flights, self.search.threads) / max(seconds, 1e-6)
        self._pace = (self._pace + pace) / 2 if self._pace else pace
        self._rounds += 1

    @property
    def gathers(self) -> bool:
        """Whether the fireflies are to move toward each other once they have cooled."""
        return self.cooled_at < QUENCH

    @property
    def cooled(self) -> float:
        """The share of the cooling that is done."""
        return min(self.clock.fraction / self.cooled_at, 1.0)

    @property
    def gathered(self) -> float:
        """Likewise of the gathering."""
        return max(self.clock.fraction - self.cooled_at, 0.0) / (1 - self.cooled_at)

    def effort(self) -> float:
        """The steps of the whole search, for each stop."""
        stop = self.clock.stop
        steps = self._pace * self.search.threads * (stop.seconds or 0) if stop.iterations is None else stop.iterations
        return steps / len(self.search.stops)

    def population(self, first: Firefly) -> int:
        """As many as the effort can bring to a good plan, and enough for all threads."""
        search, threads = self.search, self.search.threads
        least = math.ceil(threads / self._most_regions(first))
        is_known = self.clock.stop.iterations is not None or self._rounds >= PACED_ROUNDS
        if is_known and not self.size:
            size = max(len(search.stops) / SMALL_DAY, 1)
            needed = STEPS_A_STOP * (MIXED_STEPS * size if search.day.rules["mixed"] else max(size / 2, 1))
            count = search.swarm.population or min(self.effort() / needed, MOST_FIREFLIES)
            is_swarm = count >= max(2 if search.swarm.population else LEAST_FIREFLIES, threads / 2)
            self.size = threads * max(round(count / threads), 1) if is_swarm else least
            if self.size > 1 and (is_swarm or self._most_regions(first) == 1):
                self._recombinations = list(RECOMBINE_SWARM)
                self.cooled_at = GATHER if search.swarm.attraction else QUENCH
        return self.size or least

    def survivors(self) -> int:
        """How many of the brightest go on gathering."""
        threads = self.search.threads
        return max(threads * round(self.size * THINNED**self.gathered / threads), threads, LEAST_FIREFLIES)

    def take_recombination(self) -> tuple[float, float] | None:
        """The seconds for set partitioning, if it is due, and the share of effort by which it is to be over."""
        if not self._recombinations or self.clock.fraction < self._recombinations[0][0]:
            return None
        stop, (begins, share) = self.clock.stop, self._recombinations.pop(0)
        seconds = min(share * (stop.seconds or 0), 5.0) if stop.iterations is None else math.inf
        return min(seconds, self.clock.seconds_left), begins + share

    def regions(self, fireflies: list[Firefly]) -> int:
        """Into how many each firefly is cut."""
        threads = math.ceil(self.search.threads / len(fireflies))
        wanted = threads * math.ceil(len(self.search.stops) / REGION_STOPS / threads)
        return min(wanted, self._most_regions(fireflies[0]))

    def cooling_round(self, fireflies: list[Firefly], regions: int) -> RoundParams:
        flights, cooled = len(fireflies) * regions, self.cooled
        steps = self._steps(flights, SWARM_ROUNDS if len(fireflies) > 1 else ROUNDS)
        hot, cold = HOT if self.search.start is None else WARM, SWARM_COLD if self.gathers else COLD
        quench, fall = 0.2 if cooled == 1 else 1.0, (cold / hot) ** cooled
        share = steps * flights / len(self.search.stops) / (self.effort() or math.inf)
        heat, steepness = self._heat(fireflies[0].routes)
        for_satisfaction = SATISFACTION_HOT * hot / HOT * (SATISFACTION_COLD / SATISFACTION_HOT) ** cooled
        return RoundParams(
            steps=steps,
            temperature=quench * heat * hot * fall,
            satisfaction_temperature=quench**3 * for_satisfaction,
            cooling=(cold / hot) ** min(share / self.cooled_at, 1 - cooled),
            subsidy=SUBSIDY * max(steepness - WINDOW_HEAT, 0) * heat * hot * fall * (1 - cooled),
        )

    def gathering_round(self, fireflies: list[Firefly], spread: float) -> RoundParams:
        """``spread``: the mean number of edges in which two fireflies differed when they began to gather."""
        return RoundParams(
            steps=self._steps(len(fireflies), 2 * SWARM_ROUNDS),
            temperature=MENDING * self._heat(fireflies[0].routes)[0],
            satisfaction_temperature=SATISFACTION_COLD / 2,
            tolerance=GATHERED_TOLERANCE,
            apart=1 + int(APART * spread * max(1 - 1.1 * self.gathered, 0)),
        )

    def _steps(self, flights: int, rounds: int) -> int:
        stop = self.clock.stop
        if stop.iterations is not None:
            return min(max(stop.iterations // (rounds * flights), FIRST_STEPS), MOST_STEPS)
        seconds, (shortest, longest) = (stop.seconds or 0) / math.ceil(flights / self.search.threads), FLIGHT_SECONDS
        return max(int(self._pace * min(max(seconds / rounds, min(shortest, seconds / 20)), longest)), FIRST_STEPS)

    def _heat(self, routes: Array) -> tuple[float, float]:
        """The scale of temperature; and how steep windows make the way between two plans, the more on long routes."""
        if len(routes) == 0:
            return 1.0, 1.0
        day = self.search.day
        vehicle_types = day.vehicle_types[routes["kind"]]
        paid = routes["distance"] * (vehicle_types["per_distance"] + vehicle_types["per_time"] * day.rules["slowness"])
        edge = max(paid.sum() / (routes["size"] + 1).sum(), 0.3)
        binding = np.searchsorted(self._windows, routes["duration"].mean()) / len(self._windows)
        steepness = float((WINDOW_HEAT * np.clip(routes["size"].mean() / 10, 1, 5) ** 0.7) ** binding)
        return float(edge**EDGE_POWER * steepness * BACKHAUL_HEAT ** day.rules["deliveries_first"]), steepness

    def _most_regions(self, firefly: Firefly) -> int:
        routes = int(np.count_nonzero(firefly.tour < 0))
        return max(min(len(self.search.stops) // LEAST_STOPS, routes // LEAST_ROUTES), 1)

"""When a search ends, and what it reports on the way. Shared by every solver."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace


@dataclass(frozen=True, slots=True)
class StoppingCriteria:
    """Limits on a search: it ends at the first that is reached. With neither limit, the solver picks its effort.

    ``seconds``: of wall-clock time.
    ``iterations``: in the algorithm's own steps or generations.
    ``cancel``: set it from any thread to end the search with its best answer so far.
    """

    seconds: float | None = None
    iterations: int | None = None
    cancel: threading.Event | None = None


def limited(stop: StoppingCriteria, *, seconds: float | None = None, iterations: int | None = None) -> StoppingCriteria:
    """With a solver's usual limit, if the caller gave none."""
    is_open = stop.seconds is None and stop.iterations is None
    return replace(stop, seconds=seconds, iterations=iterations) if is_open else stop


@dataclass(frozen=True, slots=True)
class Progress:
    """A report from a running search.

    ``seconds``: since it began.
    ``fraction``: of the effort allowed, 0 to 1.
    ``cost``: of the best answer so far.
    ``unplanned``, ``satisfaction``: in routing, the visits left out, and the total satisfaction if that is the aim.
    """

    seconds: float
    fraction: float
    cost: float
    unplanned: int = 0
    satisfaction: float | None = None


OnProgress = Callable[[Progress], None]


class Clock:
    """Measures one search against its limits, from the moment that it is made."""

    def __init__(self, stop: StoppingCriteria) -> None:
        self.stop = stop
        self.iterations = 0
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def cancelled(self) -> bool:
        return self.stop.cancel is not None and self.stop.cancel.is_set()

    @property
    def seconds_left(self) -> float:
        return math.inf if self.stop.seconds is None else max(self.stop.seconds - self.seconds, 0.0)

    @property
    def fraction(self) -> float:
        """How much of the nearest limit is spent."""
        spent = ((self.seconds, self.stop.seconds), (self.iterations, self.stop.iterations))
        return min(
            max((used / limit if limit else 1.0 for used, limit in spent if limit is not None), default=0.0), 1.0
        )

    def reason(self) -> str | None:
        """Why the search must end now, if it must: "cancelled", "iterations" or "time"."""
        if self.cancelled:
            return "cancelled"
        if self.stop.iterations is not None and self.iterations >= self.stop.iterations:
            return "iterations"
        return "time" if self.seconds_left == 0 else None

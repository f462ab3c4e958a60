import math
import random
import threading

import highspy
import pytest

from solvers.linear.programme import Programme
from solvers.stopping import Clock, StoppingCriteria


class SteppedClock(Clock):
    seconds = 0.0


def test_completing_a_start_is_paid_from_the_time_limit(monkeypatch):
    clock, limits, starts = SteppedClock(StoppingCriteria()), [], []

    class Highs(highspy.Highs):
        """Every run takes four seconds."""

        def setSolution(self, count, columns, values):
            starts.append(values.tolist())
            return super().setSolution(count, columns, values)

        def run(self):
            limits.append(self.getOptionValue("time_limit")[1])
            clock.seconds += 4
            return super().run()

    monkeypatch.setattr(highspy, "Highs", Highs)
    programme = Programme()
    dear, cheap, trucks = (programme.column(9, cost, whole=True) for cost in (5, 3, 1))
    programme.row([(dear, 1), (cheap, 1)], 7, 7)
    programme.row([(dear, 1), (cheap, 1), (trucks, -4)], high=0)
    outcome = programme.solve(clock, 10, start={dear: 7, cheap: 0})
    assert starts == [[7, 0, 2]] and limits == [10, 6]
    assert outcome.values.tolist() == [0, 7, 2] and outcome.is_finished


@pytest.mark.parametrize("whole", [False, True])
def test_a_model_that_is_refused_proves_nothing(whole):
    programme = Programme()
    programme.row([(programme.column(3, 1, whole=whole), 1e16)], low=1)
    outcome = programme.solve(Clock(StoppingCriteria()))
    assert (outcome.values, outcome.bound, outcome.is_finished) == (None, -math.inf, False)


def test_stop_reaches_a_linear_programme():
    rng, programme, cancel = random.Random(1), Programme(), threading.Event()
    columns = [programme.column(10, rng.uniform(1, 9)) for _ in range(600)]
    for _ in range(300):
        programme.row([(column, rng.uniform(1, 9)) for column in rng.sample(columns, 8)], low=rng.uniform(5, 20))
    clock = Clock(StoppingCriteria(cancel=cancel))
    assert programme.solve(clock).is_finished
    cancel.set()
    outcome = programme.solve(clock)
    assert (outcome.is_finished, outcome.bound) == (False, -math.inf)

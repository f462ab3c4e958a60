import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.bundle import DATA
from app.planning import warm_up
from app.planning.allocation.front import AllocateOptions, front_for
from app.planning.delivery.options import Options
from app.planning.delivery.planner import plan_day
from app.planning.pricing.prices import PriceOptions, prices_for, tuning_for
from app.planning.purchasing.award import BuyOptions, award_for
from app.planning.purchasing.curves import curves_of
from app.planning.workbench.revising import revise
from app.records.faults import InputError
from app.sources import read_source

GREEDY = Options(algorithm="greedy")

# In a fresh process, so that nothing but the warm-up has called a kernel.
KERNELS_LEFT_COLD = """
import importlib, pkgutil, numba.extending, solvers
from app.planning import warm_up

for engine in warm_up.ENGINES:
    warm_up.compile_here(engine)
for found in pkgutil.walk_packages(solvers.__path__, "solvers."):
    for name, value in vars(importlib.import_module(found.name)).items():
        is_called_from_python = numba.extending.is_jitted(value) and value.__module__ != found.name
        if is_called_from_python and ".kernels." not in found.name and not value.signatures:
            print(found.name, name)
"""


class Child:
    def __init__(self):
        self.status = None

    def poll(self):
        return self.status


@pytest.fixture
def started(monkeypatch):
    """The engines for which a child was started, on a computer that has compiled none."""
    engines = []
    monkeypatch.setattr(warm_up, "is_compiled", lambda _: False)
    monkeypatch.setattr(warm_up, "_children", {})
    monkeypatch.setattr(warm_up, "start_module", lambda _, engine: engines.append(engine) or Child())
    return engines


def test_warming_up_leaves_no_kernel_for_the_window_to_compile():
    done = subprocess.run([sys.executable, "-c", KERNELS_LEFT_COLD], capture_output=True, text=True, check=True)
    assert done.stdout == ""


def test_workers_share_one_child_which_outlasts_one_that_gives_up(started):
    cancel, is_waiting = threading.Event(), threading.Event()
    with ThreadPoolExecutor() as pool:
        patient = pool.submit(warm_up.compile_engine, None, "sourcing", is_waiting.set)
        assert is_waiting.wait(60)
        cancel.set()
        refusal = pool.submit(warm_up.compile_engine, cancel, "sourcing").exception()
        was_waiting = not patient.done()
        warm_up._children["sourcing"].status = 0
    assert isinstance(refusal, InputError) and was_waiting
    assert patient.exception() is None and started == ["sourcing"]


def test_routing_is_compiled_before_any_other_engine_is_begun(started):
    cancel = threading.Event()
    cancel.set()
    with ThreadPoolExecutor() as pool:
        assert isinstance(pool.submit(warm_up.compile_all, cancel).exception(), InputError)
    assert started == ["routing"]


@pytest.mark.parametrize(
    ("sample", "job", "engine"),
    [
        ("five-quotes", lambda data, cancel: award_for(data, BuyOptions(), cancel), "sourcing"),
        ("five-quotes", lambda data, cancel: curves_of(data, BuyOptions(), "Part", 9, cancel), "sourcing"),
        ("half-year", lambda data, cancel: front_for(data, AllocateOptions(), cancel), "allocation"),
        ("rice-prices", lambda data, cancel: prices_for(data, PriceOptions(algorithm="genetic"), cancel), "pricing"),
        ("rice-prices", lambda data, cancel: tuning_for(data, PriceOptions(), cancel, print), "pricing"),
        ("five-stores", lambda data, cancel: plan_day(data, None, GREEDY, cancel), "routing.published"),
        (
            "five-stores",
            lambda data, cancel: revise(data, plan_day(data, None), "afresh", GREEDY, cancel),
            "routing.published",
        ),
    ],
)
def test_a_job_waits_for_its_engine_and_can_be_stopped_meanwhile(started, sample, job, engine):
    cancel = threading.Event()
    cancel.set()
    with ThreadPoolExecutor() as pool:
        refusal = pool.submit(job, read_source(DATA / "samples" / sample)[0], cancel).exception()
    assert "stopped before it began" in str(refusal) and started == [engine]

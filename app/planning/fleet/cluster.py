"""Runs as tasks on Dask. The scheduler gives a lost worker's tasks to the others. It needs the extra ``cluster``."""

import logging
import signal
import time
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from typing import Any

import dask
from distributed import Client, KilledWorker, LocalCluster

from app.planning.fleet.runs import Answer, Run, answer
from app.planning.fleet.workers import WorkerLost
from app.records.faults import Fault, InputError

_LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 1
# Dask always starts an HTTP server, by default on port 8787 of every interface. This leaves it nothing to serve.
_LOCAL: dict[str, Any] = {"distributed.scheduler.http.routes": [], "distributed.worker.http.routes": []}


def dask_setup(_worker: object) -> None:
    """Dask calls this as a local worker starts. Ctrl+C reaches every process of a terminal, and is the study's."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


class Cluster:
    """The cluster of the ``scheduler`` at that address, or with None a local one of so many ``processes``.

    A local one listens on loopback only, and has no dashboard. Raises InputError if the scheduler does not answer.
    """

    def __init__(self, scheduler: str | None, processes: int) -> None:
        self._scheduler, self._count, self._counted = scheduler, processes, -float("inf")
        with ExitStack() as stack:
            log = logging.getLogger("distributed")
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)  # the study says what has happened, in its own words
            target = scheduler or self._start_local(stack, processes)
            try:
                self._client = Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError, TypeError, RuntimeError) as error:
                cause = "No Dask scheduler answers at this address. See that it runs, and can be reached from here."
                raise InputError(Fault(cause, "scheduler", value=scheduler)) from error
            stack.callback(self._client.close)
            self._stack = stack.pop_all()

    def count(self) -> int:
        self._check_connection()
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            try:
                self._count, self._counted = sum(self._client.nthreads().values()), time.monotonic()
            except OSError as error:
                raise self._gone() from error
        return self._count

    def submit(self, run: Run) -> Any:
        self._check_connection()
        return self._client.submit(answer, run, pure=False)

    def result(self, future: Any) -> Answer:
        self._check_connection()
        try:
            found: Answer = future.result(timeout=_CONNECT_SECONDS)
        except (KilledWorker, CancelledError, OSError) as error:  # the last if it was lost with the answer in hand
            raise WorkerLost from error
        except (ImportError, RuntimeError) as error:
            cause = (
                f"The cluster could not take a run. Install this version of Kunang on each of its computers. {error}"
            )
            raise InputError(Fault(cause, "scheduler", value=self._scheduler)) from error
        return found

    def close(self) -> None:
        with suppress(OSError):  # a worker that is slow to end is killed, which is reported as a time-out
            self._stack.close()

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise self._gone()

    def _gone(self) -> InputError:
        cause = "The connection to it was lost. The answers so far are kept: start the study again to go on."
        return InputError(Fault(cause, "scheduler", value=self._scheduler))

    @staticmethod
    def _start_local(stack: ExitStack, processes: int) -> Any:
        stack.enter_context(dask.config.set(_LOCAL))
        cluster = LocalCluster(
            n_workers=processes,
            threads_per_worker=1,
            host=_LOOPBACK,
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"},
            memory_limit=0,
            preload=[__name__],
            silence_logs=logging.CRITICAL,
        )
        stack.callback(cluster.close)
        return cluster

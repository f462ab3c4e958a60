"""The seam between a study and what carries out its runs, and the executor that needs no Dask: a process pool."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from app.planning.fleet.runs import Answer, Run


class WorkerLost(Exception):
    """A run has no answer because its worker ended. It may be submitted again."""


class Workers(Protocol):
    """An executor of runs."""

    def count(self) -> int:
        """How many runs it can carry out at once, as of now."""

    def submit(self, run: "Run") -> Any:
        """Start a ``run``, and give a future whose ``done()`` says when it has ended."""

    def result(self, future: Any) -> "Answer":
        """The answer of a ``future`` that is done. Raises WorkerLost or InputError."""

    def close(self) -> None:
        """Drop the runs that are left, and end whatever was started."""


class ProcessPool:
    """So many ``processes`` on this computer. It opens no port."""

    def __init__(self, processes: int) -> None:
        self._processes = min(processes, 61)  # the most that Windows can wait for
        self._start()

    def count(self) -> int:
        return self._processes

    def submit(self, run: "Run") -> Any:
        try:
            return self._pool.submit(_answer, run)
        except BrokenExecutor:  # one lost process ends them all
            self.close()
            self._start()
            return self._pool.submit(_answer, run)

    def result(self, future: Any) -> "Answer":
        try:
            found: Answer = future.result()
        except BrokenExecutor as error:
            raise WorkerLost from error
        return found

    def close(self) -> None:
        self._lifeline.close()
        self._pool.shutdown()
        self._far_end.close()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")  # a fork would copy the locks of other threads
        self._far_end, self._lifeline = context.Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(self._processes, context, _serve, (self._far_end,))


def _serve(lifeline: Any) -> None:
    """The study takes Ctrl+C. This process ends as soon as the study closes the ``lifeline``, or is itself ended."""

    def watch() -> None:
        try:
            lifeline.recv()
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _answer(run: "Run") -> "Answer":
    from app.planning.fleet.runs import answer  # brings numba, which is slow to import

    return answer(run)

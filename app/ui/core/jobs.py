"""Background jobs on worker threads, with cooperative cancellation.

Workers never touch Qt: they leave values that a timer on the window's thread polls every 20 ms.
"""

import gc
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer

from app.records.faults import InputError
from app.ui.core.import_lock import take_turns

T = TypeVar("T")

_POLL_MS = 20
_THREADS: list[threading.Thread] = []  # of every runner


class Handle:
    """What a job is given: an event that asks it to end soon, and a way to report progress."""

    def __init__(self) -> None:
        self.cancel = threading.Event()
        self.reports: deque[Any] = deque()

    def report(self, progress: Any) -> None:
        """Pass a frozen value to the job's ``on_progress``."""
        self.reports.append(progress)


@dataclass(eq=False)
class _Job:
    work: Callable[[Handle], Any]
    on_done: Callable[[Any], None]
    on_progress: Callable[[Any], None] | None
    on_error: Callable[[Exception], None] | None
    lasting: bool
    handle: Handle = field(default_factory=Handle)
    result: Any = None
    error: Exception | None = None

    def run(self) -> None:
        try:
            self.result = self.work(self.handle)
        except Exception as error:
            self.error = error


class Jobs(QObject):
    """Runs plain functions in threads, and calls back on the window's thread."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        take_turns()
        self._wanted: dict[str, _Job] = {}
        self._threads: dict[_Job, threading.Thread] = {}
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._deliver)

    def start(
        self,
        name: str,
        work: Callable[[Handle], T],
        on_done: Callable[[T], None],
        *,
        on_progress: Callable[[Any], None] | None = None,
        on_error: Callable[[Exception], None] | None = None,
        lasting: bool = False,
    ) -> None:
        """Start a job, abandoning any of the same name. Only a ``lasting`` one outlives the open project.

        Without ``on_error``, an exception is raised again on the window's thread, where it is shown. ``work`` runs on a
        worker thread. ``on_done`` gets its result, and ``on_progress`` each ``Handle.report``.
        """
        self.abandon(name)
        job = self._wanted[name] = _Job(work, on_done, on_progress, on_error, lasting)
        # Python's collector runs in whichever thread trips it, and must not destroy Qt objects from a worker.
        gc.disable()
        self._threads[job] = threading.Thread(target=job.run, name=name)
        self._threads[job].start()
        _THREADS.append(self._threads[job])
        self._timer.start()

    def is_running(self, name: str) -> bool:
        return name in self._wanted

    @property
    def is_idle(self) -> bool:
        return not self._threads

    def stop(self, name: str) -> None:
        """Ask a job to end soon. Its result still arrives."""
        if job := self._wanted.get(name):
            job.handle.cancel.set()

    def abandon(self, name: str) -> None:
        """Ask a job to end soon, and hear no more of it."""
        self.stop(name)
        self._wanted.pop(name, None)

    def abandon_project_work(self) -> None:
        """Abandon every job that is not ``lasting``."""
        for name in [name for name, job in self._wanted.items() if not job.lasting]:
            self.abandon(name)

    def close(self) -> None:
        """Abandon every job and wait for its thread."""
        for name in list(self._wanted):
            self.abandon(name)
        for thread in self._threads.values():
            thread.join()
        self._deliver()

    def _deliver(self) -> None:
        self._threads = {job: thread for job, thread in self._threads.items() if thread.is_alive()}
        _THREADS[:] = filter(threading.Thread.is_alive, _THREADS)
        if not _THREADS:
            gc.enable()
        elif gc.get_count()[0] > gc.get_threshold()[0]:
            gc.collect(0)
        if not self._threads and not self._wanted:
            self._timer.stop()
        # A callback may start or abandon jobs, so each step looks again at whether its job is still wanted.
        for name, job in list(self._wanted.items()):
            while job.handle.reports and self._wanted.get(name) is job:
                progress = job.handle.reports.popleft()
                if job.on_progress:
                    job.on_progress(progress)
            if job not in self._threads and self._wanted.get(name) is job:
                del self._wanted[name]
                if job.error is None:
                    job.on_done(job.result)
                elif job.on_error:
                    job.on_error(job.error)
                else:
                    raise job.error


def as_refusal(error: Exception) -> InputError:
    """For an ``on_error`` that can only show what was refused. Any other error is a defect, and is raised again."""
    if not isinstance(error, InputError):
        raise error
    return error

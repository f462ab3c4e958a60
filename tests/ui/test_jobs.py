import gc
import sys
import threading
import time
from importlib import import_module

import pytest

from app.ui.core.jobs import Jobs


@pytest.fixture
def jobs(qapp):
    jobs = Jobs()
    yield jobs
    jobs.close()
    assert gc.isenabled()


def until_cancelled(handle):
    handle.report("started")
    assert handle.cancel.wait(60)
    return "best so far"


def test_progress_and_a_stopped_jobs_result_arrive_on_the_windows_thread(qtbot, jobs):
    heard = []

    def hear(value):
        heard.append((value, threading.current_thread()))

    jobs.start("a", until_cancelled, hear, on_progress=hear)
    qtbot.waitUntil(lambda: bool(heard))
    jobs.stop("a")
    qtbot.waitUntil(lambda: jobs.is_idle)
    assert heard == [("started", threading.main_thread()), ("best so far", threading.main_thread())]


def test_a_stale_result_never_arrives(qtbot, jobs):
    heard = []
    jobs.start("a", until_cancelled, heard.append, on_progress=heard.append)
    jobs.start("a", lambda _: "new", heard.append)
    qtbot.waitUntil(lambda: jobs.is_idle)
    assert heard == ["new"]


def test_only_a_lasting_job_outlives_the_project(jobs):
    jobs.start("a", until_cancelled, lambda _: None)
    jobs.start("b", until_cancelled, print, lasting=True)
    jobs.abandon_project_work()
    assert (jobs.is_running("a"), jobs.is_running("b")) == (False, True)


def test_closing_joins_the_workers(jobs):
    before, heard = threading.active_count(), []
    jobs.start("a", until_cancelled, heard.append)
    jobs.close()
    assert (threading.active_count(), heard) == (before, [])


def test_an_error_is_raised_on_the_windows_thread(qtbot, jobs):
    with qtbot.captureExceptions() as errors:
        jobs.start("a", lambda _: 1 / 0, lambda _: None)
        qtbot.waitUntil(lambda: jobs.is_idle)
    assert [kind for kind, *_ in errors] == [ZeroDivisionError]


def test_threads_that_enter_one_package_by_different_modules_take_turns(jobs, tmp_path, monkeypatch):
    (package := tmp_path / "circular").mkdir()
    (package / "__init__.py").write_text("import time\ntime.sleep(0.2)\nfrom circular.part import NAME\n")
    (package / "part.py").write_text("NAME = 1\n")
    (package / "late.py").write_text("import sys\nSAW_IT_WHOLE = hasattr(sys.modules['circular'], 'NAME')\n")
    monkeypatch.syspath_prepend(tmp_path)
    jobs.start("a", lambda _: import_module("circular"), lambda _: None)
    while "circular" not in sys.modules:
        time.sleep(0.001)
    from circular.late import SAW_IT_WHOLE

    assert SAW_IT_WHOLE

"""Real processes: a scheduler with two workers, a local cluster, and the pool that needs no Dask."""

import datetime as dt
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import replace

import psutil
import pytest

from app.planning.fleet.executors import start_workers
from app.planning.fleet.fleets import Range
from app.planning.fleet.runs import answer
from app.planning.fleet.study import Study
from app.records.faults import InputError
from app.sources import read_source

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture
def study(folder):
    data = read_source(folder(3))[0]
    return Study(data, dt.date(2027, 1, 11), dt.date(2027, 1, 31), [Range("Van", 0, 3), Range("Truck", 0, 2)])


@pytest.fixture
def expected(study, here, monkeypatch, tmp_path):
    """The study's fleets from this process, by way of another cache."""
    with monkeypatch.context() as patch:
        patch.setenv("KUNANG_HOME", str(tmp_path / "other"))
        return study.run(lambda: here).fleets


@pytest.fixture
def dask(tmp_path):
    with ExitStack() as stack:

        def start(name, *words):
            command = [sys.executable, "-m", f"distributed.cli.dask_{name}", *LOOPBACK, *words]
            env = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
            process = stack.enter_context(subprocess.Popen(command, env=env, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        yield start


def test_a_cluster_outlives_a_worker_and_says_when_its_scheduler_is_gone(study, expected, here, dask, tmp_path):
    note = tmp_path / "scheduler.json"
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", note)
    workers = [dask("worker", "--scheduler-file", note, "--no-nanny", "--nthreads", "1") for _ in range(2)]
    deadline, sizes = time.monotonic() + 120, []
    while not (note.exists() and note.read_text().endswith("}")):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    cluster = start_workers(json.loads(note.read_text())["address"])
    while cluster.count() < 2:
        assert time.monotonic() < deadline
        time.sleep(0.05)
    close, cluster.close = cluster.close, lambda: None

    def stop_one(progress):
        if progress.runs >= 2 and not sizes:
            sizes.append(progress.workers)
            assert progress.done < progress.total
            workers[0].kill()

    try:
        assert study.run(lambda: cluster, on_progress=stop_one).fleets == expected
        assert sizes == [2] and workers[0].wait() and workers[1].poll() is None
        scheduler.kill()
        scheduler.wait()
        time.sleep(0.2)  # or a question that is on its way must time out first
        with pytest.raises(InputError, match="connection to it was lost"):
            while time.monotonic() < deadline + 120:
                cluster.count()
                time.sleep(0.05)
    finally:
        close()


def test_a_local_cluster_listens_on_loopback_only_and_leaves_no_worker(study, expected, capfd):
    me, hosts = psutil.Process(), set()
    others = set(me.children(recursive=True))
    ports = {each.laddr for each in me.net_connections()}

    def look(progress):
        if progress.runs and not hosts:
            sockets = (each for one in {me, *me.children(recursive=True)} - others for each in one.net_connections())
            hosts.update(each.laddr.ip for each in sockets if each.status == "LISTEN" and each.laddr not in ports)
            for worker in multiprocessing.active_children() if os.name == "posix" else ():
                os.kill(worker.pid, signal.SIGINT)  # as Ctrl+C in a terminal does

    assert study.run(lambda: start_workers(None, 1, on_dask=True), on_progress=look).fleets == expected
    assert hosts == {"127.0.0.1"} and not multiprocessing.active_children()
    assert "Traceback" not in capfd.readouterr().err


def test_the_pool_outlives_a_process(study, expected):
    others, killed = set(multiprocessing.active_children()), []

    def stop_one(progress):
        if progress.runs >= 2 and not killed:
            killed.extend(set(multiprocessing.active_children()) - others)
            killed[0].kill()

    assert study.run(lambda: start_workers(None, 1), on_progress=stop_one).fleets == expected
    assert killed and set(multiprocessing.active_children()) == others


def test_a_worker_of_another_version_refuses(expected, here):
    with pytest.raises(InputError, match="another version"):
        answer(replace(here.runs[0], edition="older"))


def test_a_scheduler_needs_the_extra(folder, kunang, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    words = "--from", "2027-01-11", "--to", "2027-01-11", "--try", "Van=1", "--scheduler", "tcp://127.0.0.1:0"
    status, _, err = kunang("fleet", folder(), *words)
    assert status == 2 and ".[cluster]" in err

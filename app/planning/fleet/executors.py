"""The choice of what carries out a study's runs. Importing this loads neither Dask nor a solver."""

import re
from importlib.util import find_spec

from app.planning.fleet.workers import ProcessPool, Workers
from app.records.faults import InputError
from solvers.cores import usable_cores

_ADDRESS = re.compile(r"((tcp|tls|wss?)://)?(\[[0-9A-Fa-f:]+\]|[\w.-]+):(?P<port>[0-9]{1,5})")


def has_dask() -> bool:
    """Whether the extra ``cluster`` is installed."""
    return find_spec("distributed") is not None


def check_scheduler(scheduler: str | None) -> None:
    """Raise InputError if the address of a ``scheduler`` is given, and is misspelt or cannot be used without Dask."""
    if scheduler is not None and not ((found := _ADDRESS.fullmatch(scheduler)) and int(found["port"]) < 2**16):
        raise InputError("That is not the address of a scheduler. Write it as tcp://HOST:8786, or leave it out.")
    if scheduler and not has_dask():
        raise InputError('A scheduler needs Dask. In a clone of Kunang, install it with: pip install ".[cluster]"')


def start_workers(scheduler: str | None, processes: int | None = None, *, on_dask: bool = False) -> Workers:
    """Those of the ``scheduler`` at that address, or else so many ``processes`` here, by default one for each core.

    With ``on_dask`` those are a local cluster, and otherwise a process pool. Raises InputError.
    """
    processes = processes or usable_cores()
    if not (scheduler or on_dask):
        return ProcessPool(processes)
    from app.planning.fleet.cluster import Cluster

    return Cluster(scheduler, processes)

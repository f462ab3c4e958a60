"""A Python subprocess, for work that holds the global interpreter lock for seconds and would freeze the window."""

import os
import subprocess
import sys


def start_module(module: str, *arguments: str, stdout: int | None = None) -> subprocess.Popen[str]:
    """Run a module as a script. It finds the packages that this process does, and none in the current folder.

    ``module`` is a dotted name, and ``arguments`` its command line. ``stdout`` is as for Popen, and is read as UTF-8.
    """
    return subprocess.Popen(
        [sys.executable, "-P", "-u", "-m", module, *arguments],
        stdin=subprocess.DEVNULL,
        stdout=stdout,
        encoding="utf-8",
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "PYTHONIOENCODING": "utf-8:replace"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )

"""Seconds from starting Python until the window is first painted, beside a bare Qt window.

Run: python tests/benchmarks/window_start.py
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

RUNS = 9

PROBE = """
import os
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication, QMainWindow

class EndOncePainted(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            watched.removeEventFilter(self)
            self.startTimer(0)  # which fires when the rest of the window has been painted too
        return False

    def timerEvent(self, event):
        os._exit(0)

def show(window, show=QMainWindow.show):
    window.installEventFilter(EndOncePainted(window))
    show(window)

QMainWindow.show = show
"""
WINDOWS = {
    "A bare Qt window": "application = QApplication([]); window = QMainWindow(); window.show(); application.exec()",
    "Kunang": "from app.ui.main import run; run(None)",
}


def seconds(script, environment):
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", PROBE + script], env=environment, check=True)
    return time.perf_counter() - started


def main():
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"KUNANG_HOME": home}
        if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & environment.keys():
            environment["QT_QPA_PLATFORM"] = "offscreen"
        for name, script in WINDOWS.items():
            times = [seconds(script, environment) for _ in range(RUNS)]
            print(f"{name}: median {statistics.median(times):.2f} s, slowest {max(times):.2f} s of {RUNS} runs")


if __name__ == "__main__":
    main()

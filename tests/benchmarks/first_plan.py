"""Seconds from the click on a sample to its plan on screen, on a computer that has compiled nothing.

    python tests/benchmarks/first_plan.py [--sample town] [--keep FOLDER]

It works the real window as a user would, and clicks Calculate as soon as that is there. On Linux the cache is an empty
one. With --keep it also saves the plan as a PDF, and pictures of the window.
"""

import argparse
import os
import sys
import tempfile
import time
import traceback
from pathlib import Path


def measure(sample, pause, keep):
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from app.ui.common import dialogs
    from app.ui.system.preloading import preload
    from app.ui.window import MainWindow

    def until(is_true):
        ends = time.perf_counter() + 900
        while not is_true():
            assert time.perf_counter() < ends, "It never came."
            application.processEvents()
            time.sleep(0.01)

    def note(what):
        wall, processor = time.perf_counter() - clicked, time.process_time() - used
        print(f"{what}: {wall:.1f} s after the click, {processor:.1f} s of it this process's own", flush=True)

    def note_plan():
        plan = page.plan
        assert plan.trips and not plan.violations
        note(f"A plan by {plan.search.algorithm}, costing {plan.costs.total}")
        if keep:
            window.grab().save(str(keep / f"{plan.search.algorithm}.png"))

    def fail(*error):
        traceback.print_exception(*error)
        sys.stderr.flush()
        os._exit(1)

    sys.excepthook = fail  # Qt would only print it, and the plan would be waited for in vain
    application = QApplication([])
    window = MainWindow()
    window.resize(1280, 720)
    window.show()
    window.start(None)
    preload(window.context)
    has_read_home = time.perf_counter() + pause
    until(lambda: time.perf_counter() > has_read_home)
    clicked, used = time.perf_counter(), time.process_time()
    QTest.mouseClick(window.current_screen.sample_buttons[sample], Qt.MouseButton.LeftButton)
    until(lambda: hasattr(window.current_screen, "run_button") and window.current_screen.run_button.isEnabled())
    QTest.mouseClick((page := window.current_screen).run_button, Qt.MouseButton.LeftButton)
    until(page.view.isVisible)
    note_plan()
    if page.first_note.isVisible():
        until(lambda: page.view.isVisible() and not page.first_note.isVisible())
        note_plan()
    if keep:
        dialogs.file_to_save = lambda *_: keep / "window.pdf"
        QTest.mouseClick(page.printing.save_button, Qt.MouseButton.LeftButton)
        until((keep / "window.pdf").exists)
    window.close()
    window.context.jobs.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sample", default="five-stores")
    parser.add_argument("--pause", type=float, default=5, help="seconds spent reading Home before the click")
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ |= {"KUNANG_HOME": home, "XDG_CACHE_HOME": home}
        if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        measure(arguments.sample, arguments.pause, arguments.keep)


if __name__ == "__main__":
    main()

"""The window's entry point: makes the QApplication, sets the exception hook and runs the event loop."""

import ctypes
import signal
import sys

from app.storage.address import Location
from app.ui.system import desktop


def run(project: Location | None) -> int:
    """Show the window with this project, or else the last one, until it is closed. Gives the exit status."""
    if obstacle := desktop.obstacle():
        print(obstacle, file=sys.stderr)
        return 1

    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from app.ui.system.errors import ErrorReporter
    from app.ui.system.preloading import preload
    from app.ui.window import MainWindow

    application = QApplication.instance() or QApplication(["kunang"])
    application.setApplicationName("Kunang")
    QApplication.setDesktopFileName("kunang")  # by which Wayland finds the icon
    if sys.platform == "win32":  # or the taskbar shows Python's icon
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("Kunang")
    # Python would not see Ctrl+C while Qt waits. Ending at once is safe, as every edit is already saved.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = MainWindow()
    sys.excepthook = ErrorReporter(window)
    window.show()
    application.processEvents()  # paint before the slow imports that opening a project brings
    QTimer.singleShot(0, window, lambda: window.start(project))
    if project is None:
        QTimer.singleShot(0, window, lambda: preload(window.context))
    try:
        return application.exec()
    finally:
        window.context.jobs.close()
        sys.excepthook = sys.__excepthook__

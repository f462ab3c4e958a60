"""The Help menu's actions: the manual, the keyboard shortcuts, the desktop launcher and About."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QWidget

from app.ui.common import dialogs
from app.ui.core import folders
from app.ui.system import launcher
from app.ui.widgets.basics import STRETCH, button, column, label, row

# By the title of a page in the sidebar.
CHAPTERS = {
    "Home": "first-day.md",
    **dict.fromkeys(("Stores", "Vehicles", "Products"), "window.md#stores-vehicles-and-products"),
    "Orders": "window.md#orders",
    "Calculate": "window.md#calculate",
    "Plan the week": "day.md#planning-the-week",
    "Close the day": "day.md#closing-the-day",
    **dict.fromkeys(("Suppliers", "Quotes"), "quotes.md"),
    "Allocation": "allocation.md",
    "Pricing": "pricing.md",
}

# Two columns of sections. Keys are in Qt's portable spelling, and shown in the desktop's.
KEYS = (
    {
        "Anywhere": {
            "F1": "The manual",
            "Ctrl+1; Ctrl+2": "First page, second page, and so on",
            "Ctrl+Tab": "Next tab",
            "Ctrl+Z; Ctrl+Y": "Undo, redo",
            "Ctrl+I; Ctrl+E": "Import spreadsheets, export all tables",
            "Ctrl+V": "Paste cells copied in a spreadsheet",
        },
        "In a list": {"Ctrl+N; Ctrl+D; Del": "Add, duplicate, delete", "Ctrl+F": "Search"},
        "Orders": {"Alt+Left; Alt+Right": "The day before, the day after", "Ctrl+K": "Find a product"},
    },
    {
        "Plans and reports": {
            "F5": "Calculate, or find the plans",
            "F6": "Improve the routes on screen",
            "Ctrl+T; Ctrl+G": "The time now; this trip has left",
            "Ctrl+S; Ctrl+P": "Save a PDF, print",
        },
        "A chosen stop": {
            "Ctrl+B": "Find its best place",
            "Ctrl+K": "Hand it to the courier",
            "Ctrl+Up; Ctrl+Down": "One earlier, one later",
            "Ctrl+L; Ctrl+Shift+L": "Lock the stop, lock its trip",
            "Del": "Take it off the plan",
        },
        "On a map": {"+; -; 0": "Zoom in, zoom out, show all"},
    },
)


def show_manual(window: QWidget, title: str) -> None:
    """Open the manual at what it says of the page with this title in the sidebar."""
    from app.ui.manual import Manual

    manual = next((each for each in window.findChildren(Manual) if each.isVisible()), None) or Manual(window)
    manual.show()
    manual.activateWindow()
    manual.turn_to(CHAPTERS.get(title, "window.md"))


def show_keys(window: QWidget) -> None:
    dialog = QDialog(window)
    dialog.setWindowTitle("Keyboard shortcuts")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    sides = row(spacing=36)
    for sections in KEYS:
        side = column(spacing=6)
        for title, lines in sections.items():
            side.addWidget(label(title.upper(), "section"))
            for keys, what in lines.items():
                names = (QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText) for key in keys.split("; "))
                side.addLayout(row(label(what), STRETCH, *(label(name, "key") for name in names), spacing=5))
        side.addStretch(1)
        sides.addLayout(side, 1)
    dialog.setLayout(column(sides, row(STRETCH, button("Close", dialog.accept, role="primary")), spacing=14, margin=18))
    dialog.open()


def add_to_menu(window: QWidget) -> None:
    path = launcher.add_to_menu()
    dialogs.tell(window, f"Kunang is now in {launcher.menu_name()}.", f"To take it out again, delete {path}")


def show_about(window: QWidget) -> None:
    from importlib.metadata import PackageNotFoundError, version

    try:
        name = f"Kunang {version('kunang')}"
    except PackageNotFoundError:  # run from a checkout
        name = "Kunang"
    places = f"New projects: {folders.projects()}\nLog of errors: {folders.log_file()}"
    dialogs.tell(window, name, f"Delivery routes, purchases and prices for a wholesaler.\n\n{places}")

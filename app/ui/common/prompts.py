"""What an import asks the user: which files, and how ambiguous dates and numbers are written."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.ui.common import dialogs
from app.ui.core.preferences import Preferences

_TABLES = "Spreadsheets (*.xlsx *.xlsm *.xlsb *.xls *.ods *.csv *.tsv *.tab *.txt);;All files (*)"
LAST_FOLDER = "spreadsheets_folder"

# By the option that the reader asks for: the question, and each answer with that option's value.
QUESTIONS = {
    "dates": ("How are the dates written?", {"Day first: 31/12": "dmy", "Month first: 12/31": "mdy"}),
    "decimal": (
        "How are the numbers written?",
        {"With a point: 1,250.5": ".", "With a comma: 1.250,5": ","},
    ),
}


def files_to_import(parent: QWidget, preferences: Preferences) -> list[Path]:
    paths = dialogs.files_to_open(parent, "Import spreadsheets", last_folder(preferences), _TABLES)
    if paths:
        preferences.setValue(LAST_FOLDER, str(paths[0].parent))
    return paths


def last_folder(preferences: Preferences) -> Path:
    return Path(preferences.text(LAST_FOLDER) or Path.home())

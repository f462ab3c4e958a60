"""The import dialog's list of sheets, each with what it is read as."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget

from app.exchange.importer.suggestions import Layouts
from app.ui.importing.sheet_editor import holding_of
from app.ui.widgets.basics import plain_tip

_WIDTH = 220  # pixels


class SheetList(QListWidget):
    """Its rows are in the order of the layouts that it was last shown."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("table")
        self.setAccessibleName("Sheets")
        self.setStyleSheet("QListWidget::item { padding: 5px 4px; }")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(_WIDTH)

    def show_layouts(self, layouts: Layouts) -> None:
        """Name each sheet, adding rows for those that have none. The current row stays."""
        self.addItems([""] * (len(layouts) - self.count()))
        for place, (sheet, layout) in enumerate(layouts.items()):
            name = self.fontMetrics().elidedText(sheet.name, Qt.TextElideMode.ElideMiddle, _WIDTH - 24)
            self.item(place).setText(f"{name}\n→ {holding_of(layout) if layout else 'not imported'}")
            self.item(place).setToolTip(plain_tip(sheet.name))

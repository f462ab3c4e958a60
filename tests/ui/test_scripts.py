"""The window's font, in which the map writes names, has every script that the PDFs have."""

import pytest
from PySide6.QtGui import QFont, QTextLayout
from PySide6.QtWidgets import QApplication, QMenu, QTableView

from app.ui.common import theme
from tests.reports.test_scripts import NAMES


@pytest.mark.parametrize("script", NAMES)
def test_a_name_needs_no_font_of_the_system(qapp, script):
    theme.apply("light")
    layout = QTextLayout(NAMES[script].split()[0], QApplication.font())
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    runs = layout.glyphRuns()
    assert {run.rawFont().familyName() for run in runs} <= set(QApplication.font().families())
    assert runs and all(0 not in run.glyphIndexes() for run in runs)


def test_tables_and_menus_have_that_font_where_the_desktop_gives_them_their_own(qapp):
    theme.apply("dark")
    for kind in ("QAbstractItemView", "QMenu"):  # as Windows does
        QApplication.setFont(QFont("Segoe UI"), kind)
    theme.apply("light")
    assert {QApplication.font(each).family() for each in (QTableView(), QMenu())} == {"Roboto"}

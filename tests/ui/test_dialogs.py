import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from app.ui.common import dialogs


@pytest.mark.parametrize(("clicked", "answer"), [("Replace", 0), ("Add", 1), ("Cancel", None)])
def test_a_question_is_plain_text_and_gives_the_button_clicked(qtbot, clicked, answer):
    parent, formats = QWidget(), []
    qtbot.addWidget(parent)

    def click():
        box = QApplication.activeModalWidget()
        formats.append(box.textFormat())
        qtbot.mouseClick(next(each for each in box.buttons() if clicked in each.text()), Qt.MouseButton.LeftButton)

    QTimer.singleShot(0, click)
    assert dialogs.choose(parent, "<b>Corner</b>?", "", ["Replace", "Add"]) == answer
    assert formats == [Qt.TextFormat.PlainText]

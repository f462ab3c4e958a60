"""The window that shows the manual: the Markdown pages that come with the program, with a search over all of them."""

import re

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from app.bundle import MANUAL
from app.ui.common import theme
from app.ui.widgets.basics import button, column, framed, label, row
from app.ui.widgets.inputs import SearchInput
from app.ui.widgets.tables import Heading, Table

# A page that is named in neither stands between them.
_FIRST = ("first-day", "importing", "window", "workbench", "day", "roads", "fleet", "quotes", "allocation", "pricing")
_LAST = (
    *("routing", "tables", "orders", "purchasing-tables", "formats", "commands", "project-file", "limits"),
    *("methods", "benchmarks", "architecture"),
)
_SIZE = QSize(1120, 660)
_LIST_WIDTH = 270
_IMAGE_WIDTH = 690  # which fits inside a list too


class _Page(QTextBrowser):
    """Qt's Markdown has no anchors at its headings, no padding in its tables, and shows pictures at full size."""

    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.setAccessibleName("The page")
        self.document().setDocumentMargin(18)

    def show_text(self, markdown: str) -> None:
        self.setMarkdown(markdown)
        document = self.document()
        editing = QTextCursor(document)
        editing.beginEditBlock()
        for name in re.findall(r"!\[[^\]]*\]\(([^)]+)\)", markdown):
            if not (image := QImage(str(MANUAL / name))).isNull():
                width = min(image.width(), round(_IMAGE_WIDTH * self.devicePixelRatioF()))
                image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
                image.setDevicePixelRatio(self.devicePixelRatioF())
                document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(5)
                look.setBorderBrush(theme.colour("edge"))
                look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                table.setFormat(look)
        for block in self._headings():
            spacing = block.blockFormat()
            spacing.setTopMargin(18)
            spacing.setBottomMargin(6)
            QTextCursor(block).setBlockFormat(spacing)
        editing.endEditBlock()

    def go_to(self, anchor: str) -> None:
        """Scroll to the heading that a link such as "#cold-goods" names."""
        for block in self._headings():
            if re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-") == anchor:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.document().size()  # lays out the rest, without which the bar is too short
                self.verticalScrollBar().setValue(round(top) - 8)

    def mark(self, text: str) -> None:
        """Highlight a text wherever it is."""
        marks, cursor, look = [], QTextCursor(self.document()), QTextCharFormat()
        look.setBackground(theme.colour("selected"))
        while text and not (cursor := self.document().find(text, cursor)).isNull():
            marks.append(mark := QTextBrowser.ExtraSelection())
            mark.cursor, mark.format = cursor, look
        self.setExtraSelections(marks)

    def _headings(self) -> list[QTextBlock]:
        blocks = map(self.document().findBlockByNumber, range(self.document().blockCount()))
        return [block for block in blocks if block.blockFormat().headingLevel() > 1]


class Manual(QDialog):
    """The ``contents`` at the left, which a ``search`` narrows, and the ``page`` at the right. It is not modal."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Kunang's manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        texts = {path.stem: path.read_text(encoding="utf-8") for path in sorted(MANUAL.glob("*.md"))}
        names = (*_FIRST, *(name for name in texts if name not in _LAST), *_LAST)
        self._texts = {f"{name}.md": texts[name] for name in names if name in texts}
        self._trail: list[tuple[str, int]] = []  # the pages that were left, and how far down
        self.shown = ""  # the page's file name
        self.search, self.contents, self.page = SearchInput("Search the manual"), Table("Contents"), _Page()
        self.contents.horizontalHeader().hide()
        self._found = label(role="hint", wrap=True)
        self.back_button = button("Back", self._back, icon="mdi6.arrow-left", tip="Alt+Left")
        closing = button("Close", self.accept)
        for each in (self.back_button, closing):
            each.setAutoDefault(False)  # Enter belongs to the search
        side = framed(column(self.search, self.contents, self._found, row(self.back_button, closing)))
        side.setFixedWidth(_LIST_WIDTH)
        self.setLayout(row(side, self.page, spacing=14, margin=14))
        self.resize(_SIZE.boundedTo(parent.size()))

        self.search.textChanged.connect(self._narrow)
        self.search.returnPressed.connect(self._find_next)
        self.contents.picked.connect(self._picked)
        self.page.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.start)
        QShortcut(QKeySequence("Alt+Left"), self).activated.connect(self._back)
        self._list()

    def turn_to(self, link: str) -> None:
        """Show a page, or a section of it, as "window.md#orders" names it."""
        name, _, anchor = link.partition("#")
        if (name := name or self.shown) in self._texts:
            if self.shown:
                self._trail.append((self.shown, self.page.verticalScrollBar().value()))
            self._show(name)
            self.page.go_to(anchor)

    def _show(self, name: str) -> None:
        self.shown, names = name, self.contents.source.rows
        self.page.show_text(self._texts[name])
        self.page.mark(self.search.text().strip())
        self.contents.pick(names.index(name) if name in names else None)
        self.back_button.setEnabled(bool(self._trail))

    def _list(self) -> None:
        wanted = self.search.text().strip().casefold()
        names = [name for name, text in self._texts.items() if wanted in " ".join(text.casefold().split())]
        with QSignalBlocker(self.contents):
            self.contents.fill([Heading("Page", lambda name: self._texts[name].partition("\n")[0].strip("# "))], names)
        self._found.setText(("Enter goes to the next match." if names else "No page has that.") * bool(wanted))

    def _narrow(self) -> None:
        self._list()
        names = self.contents.source.rows
        self._show(self.shown if self.shown in names or not names else names[0])
        self.page.find(self.search.text().strip())

    def _find_next(self) -> None:
        text, names = self.search.text().strip(), self.contents.source.rows
        if text and names and not self.page.find(text):
            self.turn_to(names[(names.index(self.shown) + 1) % len(names) if self.shown in names else 0])
            self.page.find(text)

    def _picked(self) -> None:
        for at in self.contents.selected_rows():
            self.turn_to(self.contents.source.rows[at])
            self.page.find(self.search.text().strip())

    def _follow(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
        else:
            self.turn_to(url.toString())

    def _back(self) -> None:
        if self._trail:
            name, down = self._trail.pop()
            self._show(name)
            self.page.document().size()
            self.page.verticalScrollBar().setValue(down)

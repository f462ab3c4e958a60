"""The dialog that asks where on the office server a project is, or is to be, and for the login."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from app.records.faults import InputError
from app.storage.address import Address, is_address, location_of
from app.ui.widgets.basics import STRETCH, Banner, button, column, label, row


class ServerDialog(QDialog):
    """Only asks: once it is accepted, the caller uses ``address``."""

    def __init__(self, parent: QWidget, verb: str, about: str, address: Address, why: str = "") -> None:
        """``verb`` is on the button, ``address`` fills the fields, and ``why`` says what went wrong the last time."""
        super().__init__(parent)
        self.setWindowTitle("Office server")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.address = address
        self._length = 0  # of the server's text, as last typed
        self.server, self.project, self.user, self.password = fields = [QLineEdit(self) for _ in range(4)]
        self.server.setPlaceholderText("Such as office-pc, or 192.168.1.20:5432")
        self.password.setEchoMode(QLineEdit.EchoMode.Password)
        self._show(address)
        form = QFormLayout()
        for title, field in zip(("&Server", "Project &name", "&User", "&Password"), fields, strict=True):
            field.setAccessibleName(title.replace("&", ""))
            form.addRow(title, field)
        form.addRow("", label("Kunang never saves the password, so it asks each time that it starts.", "hint"))
        self.refusal = Banner("danger")
        self.go_button = button(verb, self._go, role="primary")
        self.go_button.setDefault(True)
        foot = row(STRETCH, button("Cancel", self.reject), self.go_button)
        self.setLayout(column(label(about, wrap=True), form, self.refusal, STRETCH, foot, spacing=12, margin=16))
        self.refusal.say(why)
        self.resize(560, self.heightForWidth(560))
        self.server.textEdited.connect(self._take_pasted)
        next((field for field in fields if not field.text()), self.password).setFocus()

    def _show(self, address: Address) -> None:
        host = f"[{address.host}]" if ":" in address.host else address.host
        self.server.setText(f"{host}:{address.port}" if address.port else host)
        self._length = 0
        self.project.setText(address.database)
        self.user.setText(address.user)
        self.password.setText(dict(address.secrets).get("password", ""))

    def _take_pasted(self, text: str) -> None:
        """A whole address is spread over the fields at once, so that its password is not left in sight."""
        is_pasted, self._length = len(text) > self._length + 1, len(text)
        if is_pasted and is_address(text):
            self._spread(text)

    def _spread(self, text: str) -> bool:
        try:
            found = location_of(text)
        except InputError as error:
            self.refusal.say(str(error))
            return False
        assert isinstance(found, Address)
        self.address = found
        self._show(found)
        return True

    def _go(self) -> None:
        if is_address(self.server.text()) and not self._spread(self.server.text()):
            return
        server, name, user = (field.text().strip() for field in (self.server, self.project, self.user))
        if not (server and name and user):
            self.refusal.say("Fill in the server, the project's name and the user.")
            return
        try:
            place = location_of(f"postgresql://{server}/name")
        except InputError:
            self.refusal.say("Give the server's name or number, and after a colon its port if that is not 5432.")
            return
        assert isinstance(place, Address)
        secrets = dict(self.address.secrets) | {"password": self.password.text()}
        given = tuple((key, value) for key, value in secrets.items() if value)
        self.address = replace(place, database=name, user=user, options=self.address.options, secrets=given)
        self.accept()

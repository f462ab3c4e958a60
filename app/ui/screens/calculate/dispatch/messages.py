"""The message for each store, with the template that it is made from."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QGuiApplication
from PySide6.QtWidgets import QWidget

from app.exchange.exporter.message_sheets import message_sheet
from app.records.faults import InputError
from app.records.papers.messages import Message, lacking_sentence, messages_for
from app.records.record import column_of
from app.records.results.plan import Plan
from app.records.settings import MESSAGE_BLANKS, Settings
from app.ui.common import value_text
from app.ui.core.context import AppContext
from app.ui.widgets.basics import STRETCH, Banner, button, column, label, row, set_role
from app.ui.widgets.inputs import TextInput
from app.ui.widgets.tables import Heading, Table

_SETTINGS = ("store_message", "arrival_window_minutes", "calling_code")


class MessagesPage(QWidget):
    """Kunang sends nothing itself. After one is copied or opened, the next is selected.

    ``is_usable`` asks whether to go on with a plan that is out of date.
    """

    def __init__(self, context: AppContext, is_usable: Callable[[], bool]) -> None:
        super().__init__()
        self._context, self._is_usable = context, is_usable
        self._plan: Plan | None = None
        self._agreed: Plan | None = None
        self._done: dict[tuple[str, str], str] = {}  # by store and text
        self.fields = {name: TextInput() for name in _SETTINGS}
        for name, field in self.fields.items():
            field.setAccessibleName(column_of(Settings, name).title)
            field.finished.connect(partial(self._save, name))
        template, width, code = self.fields.values()
        for field in (width, code):
            field.setFixedWidth(64)
        self.table, self.preview = Table("Messages"), label(wrap=True)
        self.preview.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.fault, self.lacking, self.hint = Banner("danger"), Banner("warning"), label(role="hint", wrap=True)
        self.copy_button = button("Copy", partial(self._use, "Copied"), icon="mdi6.content-copy")
        self.whatsapp_button = button("WhatsApp", partial(self._use, "Opened in WhatsApp"), icon="mdi6.whatsapp")
        self.mail_button = button("Mail", partial(self._use, "Opened in mail"), icon="mdi6.email-outline")
        self.export_button = button("Export all…", self._export, icon="mdi6.table-arrow-right")
        blanks = label("It may have " + ", ".join(f"{{{name}}}" for name in MESSAGE_BLANKS), "hint", wrap=True)
        options = row(label(width.accessibleName()), width, label(code.accessibleName()), code, STRETCH)
        tools = row(self.copy_button, self.whatsapp_button, self.mail_button, STRETCH, self.export_button)
        above = row(label("Template"), template), blanks, options, self.fault, self.lacking
        self.setLayout(column(*above, self.table, self.preview, self.hint, tools, margin=10))
        self.table.picked.connect(self._show_chosen)

    def show_plan(self, plan: Plan) -> None:
        self._plan, data, chosen = plan, self._context.document.data, self._chosen()
        for name, field in self.fields.items():
            if not field.isModified():
                field.put(value_text.typed(column_of(Settings, name), getattr(data.settings, name)))
        messages = messages_for(plan, data)
        headings: list[Heading[Message]] = [
            Heading("Store", lambda each: each.store),
            Heading("Arrives", lambda each: each.window),
            Heading("Phone", lambda each: each.phone or ""),
            Heading("Email", lambda each: each.email or ""),
            Heading("Message", lambda each: self._done.get((each.store, each.text), "")),
        ]
        self.table.fill(headings, messages)
        place = next((at for at, each in enumerate(messages) if chosen and each.store == chosen.store), 0)
        self.table.pick(place if messages else None)
        self.lacking.say(lacking_sentence(plan))
        self.export_button.setEnabled(bool(messages))
        self._show_chosen()

    def _chosen(self) -> Message | None:
        return next((self.table.source.rows[at] for at in self.table.selected_rows()), None)

    def _show_chosen(self) -> None:
        message, hint = self._chosen(), ""
        for control in (self.copy_button, self.whatsapp_button, self.mail_button):
            control.setEnabled(bool(message))
        if message and message.phone and not message.international:
            has_code = self._context.document.data.settings.calling_code or message.phone.startswith("+")
            cure = "Check it" if has_code else "Enter your calling code above"
            hint = f"WhatsApp cannot find this number, and will ask whom to send it to. {cure}."
        self.preview.setText(message.text if message else "")
        self.hint.setText(hint)

    def _may_go_on(self) -> bool:
        if not self.fault.isHidden() and any(field.isModified() for field in self.fields.values()):
            return False
        if self._agreed is not self._plan and self._is_usable():
            self._agreed = self._plan
        return self._agreed is self._plan

    def _use(self, how: str) -> None:
        if not (self._may_go_on() and (message := self._chosen())):
            return
        link = message.whatsapp_link if "WhatsApp" in how else message.mail_link
        if how == "Copied":
            QGuiApplication.clipboard().setText(message.text)
        elif not QDesktopServices.openUrl(QUrl.fromEncoded(link.encode())):
            self.fault.say("No program could be started for that. Copy the message instead.")
            return
        self.fault.say("")
        self._done[message.store, message.text] = how
        self.table.pick(min(self.table.selected_rows()[0] + 1, len(self.table.source.rows) - 1))
        self.table.viewport().update()
        self._show_chosen()

    def _export(self) -> None:
        if self._may_go_on() and self._plan:
            sheet = message_sheet(self.table.source.rows)
            self._context.import_export.ask_excel(f"Messages {self._plan.date}", lambda: [sheet])

    def _save(self, name: str) -> None:
        field, declared, document = self.fields[name], column_of(Settings, name), self._context.document
        try:
            settings = document.data.settings.changed(**{name: value_text.read(declared, field.typed())})
            if faults := settings.faults():
                raise ValueError(faults[0].message)
            field.setModified(False)
            if settings != document.data.settings:
                document.change("change the messages to stores", [settings])
            field.put(value_text.typed(declared, getattr(settings, name)))
        except (ValueError, InputError) as error:
            field.setModified(True)
            set_role(field, "wrong")
            self.fault.say(f"{declared.label}: {error}")
        else:
            set_role(field, "")
            self.fault.say("")

"""The messages to stores as a worksheet, for a mail merge or a service that sends texts."""

from collections.abc import Sequence

from app.exchange.exporter.writer import Worksheet
from app.records.papers.messages import Message


def message_sheet(messages: Sequence[Message]) -> Worksheet:
    """A row for each."""
    rows = [(x.date, x.store, x.phone, x.email, x.window, x.text, x.whatsapp_link) for x in messages]
    return Worksheet("Messages", ("Date", "Store", "Phone", "Email", "Arrives", "Message", "WhatsApp link"), rows)

"""Dialogs, colours and texts that the screens share."""

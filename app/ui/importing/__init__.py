"""The import dialog: how each sheet is read, and what importing it would do."""

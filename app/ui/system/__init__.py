"""The desktop around the window: its libraries, menu, locale and log."""

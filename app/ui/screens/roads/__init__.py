"""The parts of the window that deal with real roads."""

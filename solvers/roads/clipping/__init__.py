"""Cuts the part around some places out of an extract that is too large to read whole."""

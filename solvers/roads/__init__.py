"""Driving distances, street maps and addresses from OpenStreetMap. The commands are its only public face."""

__all__: list[str] = []

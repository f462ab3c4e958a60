"""Distances, streets and addresses from real roads."""

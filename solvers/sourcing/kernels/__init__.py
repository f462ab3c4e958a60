"""The compiled loops of sourcing and allocation. They share a folder because they share the tariffs."""

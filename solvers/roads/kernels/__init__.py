"""The compiled parts of the search for fastest routes."""

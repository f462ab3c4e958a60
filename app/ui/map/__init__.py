"""The maps of a plan and of the places."""

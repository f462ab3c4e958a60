"""Work on a plan that exists: editing it by hand, locking parts of it, calculating the rest, and comparing."""

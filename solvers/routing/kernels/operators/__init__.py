"""The moves of the search: ruin and recreate, attraction, perturbation, and changes of vehicle or courier."""

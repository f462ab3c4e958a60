"""Linear and integer programmes for the purchasing and pricing solvers. Nothing here is public."""

"""The rules between rows: what must be unique or exist, and what follows a rename or a deletion."""

"""Tables to records, merged into a project."""

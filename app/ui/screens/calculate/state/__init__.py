"""The open day and its saved plans."""

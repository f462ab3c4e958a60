"""Import and export of tables, results and benchmark files.

An import runs through ``cells`` (bytes to grids), ``detection`` (which column is which), ``shaping`` (grids to
tables), ``parsing`` (cells to values) and ``importer`` (values to records, merged into a project).
``exporter`` writes files.
"""

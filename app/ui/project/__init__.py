"""Opening, restoring, importing and exporting a project."""

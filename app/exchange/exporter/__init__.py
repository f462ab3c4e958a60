"""Tables and results to workbooks, CSV, GPX and GeoJSON."""

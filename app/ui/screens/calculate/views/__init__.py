"""A plan as tables, figures and a timeline."""

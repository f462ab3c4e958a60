"""The routing algorithms of the papers, as published."""

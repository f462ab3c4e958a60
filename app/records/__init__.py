"""Frozen values and their rules. Nothing here touches a file, a database or a screen."""

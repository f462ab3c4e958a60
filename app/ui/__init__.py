"""The Qt (PySide6) window. Qt is imported nowhere else. Its layers are listed in pyproject.toml."""

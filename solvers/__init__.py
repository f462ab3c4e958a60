"""Arrays in, answers out. Each sub-package lists its public names in ``__all__``."""

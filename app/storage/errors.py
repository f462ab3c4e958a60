"""The refusals of storage that callers tell apart. They are kept here so that catching one loads no SQLAlchemy."""

from app.records.faults import InputError


class ChangedElsewhere(InputError):
    """Another desk has changed what an edit was made from."""


def replaced_elsewhere(kind: str, name: str) -> ChangedElsewhere:
    """The error for a result, by its kind and name, that another desk has saved since it was read."""
    return ChangedElsewhere(f'Another desk has saved the {kind} "{name}" meanwhile.')


class Disconnected(InputError):
    """The server cannot be reached."""


class PasswordRefused(InputError):
    """The server wants a password, or another one."""


class NoProject(InputError):
    """The server has no such database, or only an empty one."""

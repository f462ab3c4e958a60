"""Takes passwords out of a command's words before anything can show them, and repeats an overtaken command."""

import argparse
import random
import time
from collections.abc import Callable, Sequence

from app.storage.address import Address, is_address, location_of
from app.storage.errors import ChangedElsewhere

_TRIES = 12
_LONGEST_PAUSE_SECONDS = 0.3


class Words:
    """A command's ``words``, in which each server's address has lost its password."""

    def __init__(self, given: Sequence[str]) -> None:
        """Raises InputError if an address cannot be read."""
        self.words: list[str] = []
        self._addresses: dict[object, object] = {}
        for word in given:
            flag, sign, value = word.partition("=") if word.startswith("-") else ("", "", word)
            if is_address(value):
                address = location_of(value)
                self._addresses.setdefault(address, address)
                word = f"{flag}{sign}{address}"
            self.words.append(word)

    def with_passwords(self, arguments: argparse.Namespace) -> argparse.Namespace:
        """The parsed ``arguments``, in which each address has its password again."""
        for name, value in vars(arguments).items():
            if isinstance(value, Address):
                setattr(arguments, name, self._addresses[value])
        return arguments


def until_not_overtaken(run: Callable[[], None]) -> None:
    """Read, work out and save again, after a random pause, while another desk's edit comes in between."""
    for _ in range(_TRIES - 1):
        try:
            return run()
        except ChangedElsewhere:
            time.sleep(random.uniform(0, _LONGEST_PAUSE_SECONDS))
    return run()

"""Memoisation of runs in the user's cache, by a digest of their inputs, so that a study resumes where it stopped."""

import time
from collections.abc import Sequence
from contextlib import suppress

import msgspec

from app.files import cache_folder, write_whole
from app.planning.fleet.runs import Answer
from app.records.faults import InputError

_KEPT_SECONDS = 60 * 24 * 3600


class AnswerCache:
    """A file for each key. One that is damaged counts as empty. ``failure`` says why answers could not be kept."""

    def __init__(self) -> None:
        self._folder = cache_folder("fleet")
        self._known: dict[str, list[Answer]] = {}
        self.failure = ""
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            for file in self._folder.iterdir():
                if time.time() - file.stat().st_mtime > _KEPT_SECONDS:
                    file.unlink()

    def __getitem__(self, key: str) -> Sequence[Answer]:
        if key not in self._known:
            self._known[key] = []
            with suppress(OSError, msgspec.DecodeError):
                self._known[key] = msgspec.json.decode((self._folder / key).read_bytes(), type=list[Answer])
        return self._known[key]

    def add(self, key: str, answer: Answer) -> None:
        """Keep an ``answer`` beside the others of its ``key``, on disk at once."""
        self._known[key] = [*self[key], answer]
        try:
            write_whole(self._folder / key, msgspec.json.encode(self._known[key]))
        except InputError as error:
            self.failure = f"The answers could not be kept, so the next study will start afresh. {error}"

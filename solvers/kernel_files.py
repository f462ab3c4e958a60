"""A kernel's compiled code on disk, in place of numba's index and data files.

Each file is named after its checksum, so a damaged one is known before any of it runs, and is compiled again. Nothing
depends on where the sources are or when they were written, so an installer can bring the files along.
"""

import contextlib
import hashlib
import pickle
import uuid
from pathlib import Path
from typing import Any

from numba.core.serialize import dumps

from solvers.cache import shipped_twin


class KernelFiles:
    """What numba's cache asks of its store, for the function ``name``, in the user's ``folder``.

    A key is numba's: the signature, the processor, and hashes of the function.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name

    def load(self, key: tuple[Any, Any, Any]) -> Any:
        """The code for this processor, else the installer's, which runs on any. None if neither is whole."""
        signature, processor, hashes = key
        own = self._folder.glob(f"{self._stem(signature)}-{_short(processor)}-*.kernel")
        for file in (*own, *shipped_twin(self._folder).glob(f"{self._stem(signature)}-*.kernel")):
            with contextlib.suppress(OSError):
                if not file.stem.endswith(_checksum(content := file.read_bytes())):
                    file.unlink()
                elif (found := pickle.loads(content))[:2] == (signature, hashes):
                    return found[2]
        return None

    def save(self, key: tuple[Any, Any, Any], code: Any) -> None:
        """A full disk costs only the compiling, next time."""
        signature, processor, hashes = key
        content, draft = dumps((signature, hashes, code)), self._folder / f"{uuid.uuid4().hex}.tmp"
        with contextlib.suppress(OSError):
            try:
                draft.write_bytes(content)
                draft.replace(
                    draft.with_name(f"{self._stem(signature)}-{_short(processor)}-{_checksum(content)}.kernel")
                )
            finally:
                draft.unlink(missing_ok=True)

    def flush(self) -> None:
        for file in self._folder.glob(f"{self._name}-*.kernel"):
            file.unlink(missing_ok=True)

    def _stem(self, signature: Any) -> str:
        return f"{self._name}-{_short(signature)}"


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _short(value: Any) -> str:
    return _checksum(str(value).encode())[:8]

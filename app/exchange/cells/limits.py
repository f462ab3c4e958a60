"""Size limits on input, for each file or sheet. Each is checked before the work that it would make slow.

Throughout, ``source`` names the file or sheet in the message.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from app.records import display
from app.records.faults import Fault, InputError

FILE_BYTES = 100_000_000
UNPACKED_BYTES = 400_000_000
ROWS = 2_000_000  # also the pairs in a square table
COLUMNS = 2_000
CELLS = 20_000_000


def refuse_past(amount: int, limit: int, what: str, source: str) -> None:
    """Raise InputError if ``amount`` is above ``limit``. ``what`` is the plural of the thing counted, as "rows"."""
    if amount > limit:
        raise InputError(
            Fault(f"This has {display.exact(amount)} {what}. The limit is {display.exact(limit)}.", source)
        )


def refuse_large_grid(rows: int, columns: int, source: str) -> None:
    """Raise InputError if a grid of this shape is past a limit."""
    refuse_past(rows, ROWS, "rows", source)
    refuse_past(columns, COLUMNS, "columns", source)
    refuse_past(rows * columns, CELLS, "cells", source)


@contextmanager
def within_memory(source: str) -> Iterator[None]:
    """Around the reading of a source: refuse one that is within the limits but too much for this computer.

    Python's collector is paused meanwhile, or it would go through millions of new rows again and again.
    """
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    except MemoryError:
        raise InputError(Fault("There is not enough memory to read this. Divide it into parts.", source)) from None
    finally:
        if was_collecting:
            gc.enable()

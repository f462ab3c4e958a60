"""Recognises a cell that lists several products, as "2 rice, 3 tea" does. Such a cell is not taken apart."""

import re
from collections.abc import Callable

from app.exchange.parsing import cell_words

ADVICE = "Several products in one cell are not understood. Give each a row of its own, with its quantity."

_BETWEEN = re.compile(r"(?i)[;|+\n&]|,(?!\d)|(?<!\d),|\s(?:and|dan|y|/)\s")
_PACK = "|".join(cell_words.PACK_WORDS.split(", "))
_NAME = r"[^\W\d]{3}"
_COUNTED = re.compile(
    rf"(?i)^\d+(?:[.,]\d+)? ?(?:[x×]|kg|{_PACK})? +.*{_NAME}|{_NAME}.*[ (:=][x×]?\d+(?:[.,]\d+)? ?(?:×|kg|{_PACK})?\)?$"
)


def is_list(text: str, is_product: Callable[[str], object] = lambda _: False) -> bool:
    """Whether two parts of a text each have a name and a count, or are names for which ``is_product`` holds."""
    parts = (part.strip() for part in _BETWEEN.split(text[:300]))
    return sum(bool(part and (_COUNTED.search(part) or is_product(part))) for part in parts) > 1

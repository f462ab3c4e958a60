"""Tokenising and normalising words for look-up: case folding, Unicode NFKD without accents, and stop words."""

import re
import unicodedata
from functools import cache

from app.exchange.parsing import cell_words, vocabulary

_WORD = re.compile(r"[^\W_]+|%")
_HUMP = re.compile(
    r"(?:(?<=[a-z]{2})|(?<=[A-Z]{2}))(?=[A-Z][a-z]{2}|(?<=[a-z])[A-Z][a-z])"
)  # as in DeliveryDate and POCity
_FILLERS = frozenset({"of", "the", "in", "de", "del", "en"})


def tokens(text: str) -> list[str]:
    """The words in a text, in small letters and without accents: "DeliveryDate (m³)" has delivery, date and m3."""
    spaced = text if text.islower() else _HUMP.sub(" ", text)
    if not (bare := spaced.casefold()).isascii():
        bare = "".join(c for c in unicodedata.normalize("NFKD", bare) if not unicodedata.combining(c))
    return [word for word in _WORD.findall(bare) if word not in _FILLERS]


def gist(text: str) -> str:
    """What remains of a text without its letter case, accents, spaces and punctuation."""
    return "".join(tokens(text))


@cache
def listed(words: str) -> tuple[str, ...]:
    """The gist of each word in an entry of the vocabulary, which is a text of words split by commas."""
    return tuple(filter(None, map(gist, words.split(","))))


@cache
def unit_words(unit: str) -> tuple[str, ...]:
    """The gists of the ways to write a unit, which is named as in ``Column.unit`` or ``vocabulary.UNIT_WORDS``."""
    return listed(f"{unit},{vocabulary.UNIT_WORDS.get(unit, '')}")


@cache
def any_unit_words() -> frozenset[str]:
    """The ways to write any unit that is known."""
    own = (word for unit in vocabulary.UNIT_WORDS for word in unit_words(unit))
    return frozenset((*own, *listed(vocabulary.OTHER_UNITS)))


def choice_of(text: str, attribute: str) -> str | None:
    """The choice of the column ``attribute`` that a word means: "Batal" is the status "cancelled"."""
    words = tokens(text[:60].removeprefix("wc-"))  # as WooCommerce keeps them
    if attribute == "status" and words[1:] and words[0] in listed(cell_words.ENDING_WORDS):
        return _choices(attribute).get("".join(words), "cancelled")
    return _choices(attribute).get("".join(words))


def priority_of(text: str) -> int | None:
    """The priority that a word means: "Alta" is 1."""
    word = gist(text[:30])
    return next((rank for rank, words in cell_words.PRIORITY_WORDS.items() if word in listed(words)), None)


@cache
def _choices(attribute: str) -> dict[str, str]:
    choices = cell_words.CHOICE_WORDS.get(attribute, {})
    return {word: choice for choice, words in choices.items() for word in listed(words)}


def is_currency(text: str) -> bool:
    """Whether a text is a sign or an ISO 4217 code of money: €, US$, Rp. or IDR."""
    text = text.strip(" .")
    if len(text) <= 3 and any(unicodedata.category(c) == "Sc" for c in text):
        return True
    if text.casefold() in vocabulary.CURRENCY_WORDS.split(", "):
        return True
    if not re.fullmatch("[A-Za-z]{3}", text):
        return False
    from babel.numbers import is_currency as is_code

    return is_code(text.upper())

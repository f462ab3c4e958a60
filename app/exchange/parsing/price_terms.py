"""What suppliers write around their figures: a currency, what a price is for, and from which quantity it holds."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from app.exchange.parsing import cell_words, numerals
from app.exchange.parsing.words import gist, is_currency, listed, tokens, unit_words

_LONGEST = 120
_WEIGHTS = ("kg", "tonnes", "grams", "pounds")
_DOLLARS = "USD CAD AUD NZD SGD HKD MXN COP CLP ARS UYU DOP TWD"
# The ISO 4217 codes that a sign may stand for.
_SIGNS = {
    **{"$": _DOLLARS, "us$": "USD", "u$s": "USD", "a$": "AUD", "au$": "AUD", "c$": "CAD NIO", "ca$": "CAD"},
    **{"s$": "SGD", "nz$": "NZD", "hk$": "HKD", "mx$": "MXN", "r$": "BRL", "€": "EUR", "euro": "EUR", "euros": "EUR"},
    **{"£": "GBP EGP", "¥": "JPY CNY", "₹": "INR", "₱": "PHP", "₫": "VND", "฿": "THB", "₩": "KRW", "₺": "TRY"},
    **{"₦": "NGN", "₽": "RUB", "rp": "IDR", "rm": "MYR", "rs": "INR PKR LKR NPR", "r": "ZAR", "kr": "SEK NOK DKK ISK"},
    **{"zł": "PLN", "kč": "CZK", "ft": "HUF", "fr": "CHF", "lei": "RON", "km": "BAM", "din": "RSD", "ksh": "KES"},
    **{"tl": "TRY", "s/": "PEN", "bs": "BOB VES", "q": "GTQ", "đ": "VND", "руб": "RUB", "грн": "UAH", "лв": "BGN"},
}
_PER = re.compile(r"(?i)(?<!\bs)/|\b(?:per|por|tiap|setiap|el|la|a(?= [^\W\d]))\b")
_COUNT = r"\d{1,3}(?:[., ]\d{3})+(?!\d)|\d+(?:[.,]\d{1,2})?"
_TIER = re.compile(rf"(\D*?)({_COUNT})(?:([^\W\d]*) ?(?:[-–—~]|to|a|s/?d|sampai|hasta) ?({_COUNT}))?(\D*)")
_UP_TO = re.compile(r"<|≤|\b(?:up to|under|below|less|hasta|menos|sampai|kurang|di ?bawah)\b")
_ABOVE = re.compile(r">(?!=)|\b(?:over|above|more than|mas de|lebih dari|di ?atas)\b")
_TIER_WORDS = (
    "qty, quantity, from, min, minimum, moq, at, for, or, and, more, up, to, over, above, than, under, below, less, "
    "tier, break, jumlah, jml, mulai, dari, beli, lebih, atau, ke, atas, di, diatas, bawah, dibawah, kurang, sampai, "
    "cantidad, cant, desde, a, partir, o, mas, menos, hasta"
)
_PRICE_WORDS = "price, prices, cost, quote, bid, rate, harga, penawaran, precio, precios, costo, cotizacion"


class Terms(NamedTuple):
    """A text without its ``currency``, as written, and without the ``basis`` that a price is for: "kg", "
    ""case of 24"."""

    rest: str
    currency: str = ""
    basis: str = ""


class Measure(NamedTuple):
    """So many of a ``word``, which is blank for the product's own unit. A pack may say how much it ``holds``."""

    amount: Decimal
    word: str
    holds: "Measure | None" = None


def in_price(text: str) -> Terms:
    """Part "$18.00 / case of 24" into its figure, its currency and its basis."""
    price, *basis = _PER.split(text[:_LONGEST], maxsplit=1)
    if not basis or not measure_of(basis[0]):
        price, basis = text, [""]
    before, _, after = numerals.words_around(price)
    mark = next((each.strip(" .") for each in (before, after) if each and is_currency(each)), "")
    return Terms(price.strip(), mark, basis[0].strip())


def in_heading(text: str) -> Terms:
    """Part "Price per kg (USD)" or "Alder Foods, €/case" in the same way."""
    text, currency = text[:_LONGEST], ""
    for found in re.finditer(r"[^\s()\[\],/]+", text):
        word = found[0].strip(".")
        is_set_off = text[: found.start()].rstrip()[-1:] in tuple("([,") or _says_price(text[: found.start()])
        if is_currency(word) and (not word.isalpha() or (is_set_off and (len(word) != 3 or word.isupper()))):
            text, currency = text[: found.start()] + text[found.end() :], word
            break
    text = " ".join(re.sub(r"\(\s*\)|\[\s*\]", " ", text).split()).strip(" ,")
    for cut in (*_PER.finditer(text), *re.finditer(r"[(\[]", text)):
        if cut.start() and measure_of(basis := text[cut.end() :].strip(" ()[]")):
            return Terms(text[: cut.start()].strip(" ([,"), currency, basis)
    first, _, rest = text.partition(" ")  # "Case price"
    if gist(rest) in listed(_PRICE_WORDS) and first.isalpha() and measure_of(first) and gist(first) != "unit":
        return Terms(rest, currency, first)
    if gist(first) in listed(_PRICE_WORDS) and rest.isalpha() and measure_of(rest) and gist(rest) != "unit":
        return Terms(first, currency, rest)  # "Precio caja"
    return Terms(re.sub(r"(?i) (?:in|en|dalam)$", "", text), currency)


def without_price_words(text: str) -> str:
    """ "Alder Foods" from "Price Alder Foods" or "Alder Foods quote"."""
    return " ".join(word for word in text.split() if gist(word) not in listed(_PRICE_WORDS)).strip(" -–:")


def codes_of(mark: str) -> list[str]:
    """The currencies that a sign or a code may mean."""
    return _SIGNS.get(mark.casefold(), mark.upper()).split()


def measure_of(text: str) -> Measure | None:
    """What "kg", "100 pcs", "dozen", "case of 24" or "sak 25 kg" measures, or None if it is none of that kind."""
    plain = unicodedata.normalize("NFKC", text[:_LONGEST]).casefold().strip(" .()")
    found = re.fullmatch(
        rf"({_COUNT})? ?([^\W\d]*)\.?(?:(?: of| de| isi| con| x)?[ (/x@-]*({_COUNT}) ?([^\W\d]*))?", plain
    )
    if not found or not plain:
        return None
    word, inner = found[2], found[4] or ""
    if any(each and not (is_weight(each) or gist(each) in listed(cell_words.PACK_WORDS)) for each in (word, inner)):
        return None
    if found[1] and not found[3] and not word:
        return Measure(_figure(found[1]), "") if _figure(found[1]) else None
    if not word or not all(_figure(figure) for figure in (found[1], found[3]) if figure):
        return None
    return Measure(_figure(found[1] or "1"), word, Measure(_figure(found[3]), inner) if found[3] else None)


def is_weight(word: str) -> bool:
    """Whether a word is a unit of weight."""
    return any(gist(word) in unit_words(unit) for unit in _WEIGHTS)


def tier_of(text: str) -> Measure | None:
    """The quantity from which "100-499", "500+", "Qty 100" or "up to 99" holds, or None for any other text."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:_LONGEST].casefold()))
    plain = re.sub(r"(?<=\d)[ _](?=\d*9\b)", "-", plain).replace("_", " ")  # 100_499, as programs name columns
    plain = re.sub(r"(?<![\d.,])(\d+) ?(?:k|rb|ribu|mil)\b", r"\g<1>000", plain)
    if not (found := _TIER.fullmatch(plain)):
        return None
    words = [word for word in tokens(f"{found[1]} {found[3] or ''} {found[5]}") if word not in listed(_TIER_WORDS)]
    words = list(dict.fromkeys(word for word in words if word not in listed(f"{_PRICE_WORDS}, unit")))
    if len(words) > 1 or (words and not measure_of(words[0])):
        return None
    start = Decimal(0) if _UP_TO.search(found[1]) else _figure(found[2]) + bool(_ABOVE.search(found[1]))
    return Measure(start, "".join(words))


def tier_starts(headings: Iterable[str]) -> dict[str, Measure | None]:
    """As ``tier_of``, for columns side by side: after "up to 99", "up to 499" holds from 100."""
    tiers = {heading: tier_of(in_heading(heading).rest) for heading in headings}
    ends = {
        x: _figure(end[0]) for x, tier in tiers.items() if tier and not tier.amount and (end := re.search(_COUNT, x))
    }
    for below, heading in pairwise(sorted(ends, key=ends.__getitem__)):
        is_included = re.search(r"(?i)≤|<=|up to|hasta|sampai", below)
        if tier := tiers[heading]:
            tiers[heading] = tier._replace(amount=ends[below] + bool(is_included))
    return tiers


def _says_price(text: str) -> bool:
    return not set(tokens(text)).isdisjoint(listed(_PRICE_WORDS))


def _figure(digits: str) -> Decimal:
    is_grouped = re.fullmatch(r"[1-9]\d{0,2}(?:[., ]\d{3})+", digits)
    return Decimal(re.sub(r"\D", "", digits) if is_grouped else digits.replace(",", ".").replace(" ", ""))

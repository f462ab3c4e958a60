"""Offline geocoding: an inverted index of an extract's addresses, streets and places, with fuzzy word matching."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from solvers.roads import extract as kinds
from solvers.roads.basics import Pulse, quiet, to_ecef
from solvers.roads.extract import UNITS_A_DEGREE, Extract

ONE_OF_SEVERAL = "One of several that fit"

_MOST_MATCHES = 6
_MOST_WEIGHED = 3000
_MOST_WORDS = 24
_SAME_PLACE_M = 120
_TOWN_REACH_M = 6000
_LEAST_SCORE = 0.3
_NEAR_NUMBERS = 20
_CLEAR_LEAD = 0.08
_MISSPELT = 0.8  # what a word counts for if it is only nearly right
_ONLY_STREET, _OTHER_HOUSE = "Only the street", "Another number in the street"
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ı": "i", "'": "", "’": ""})
_SPELLINGS = {
    **{"str": "strasse", "street": "st", "saint": "st", "sankt": "st", "road": "rd", "avenue": "ave", "av": "ave"},
    **{"boulevard": "blvd", "bd": "blvd", "drive": "dr", "lane": "ln", "place": "pl", "square": "sq", "court": "ct"},
    **{"highway": "hwy", "north": "n", "south": "s", "east": "e", "west": "w", "jalan": "jl", "jln": "jl"},
    **{"gang": "gg", "avenida": "ave", "carrera": "cra", "calle": "cl", "no": "", "nr": "", "the": ""},
}


class Match(NamedTuple):
    """A candidate for an address. Its position is latitude and longitude, in degrees."""

    label: str
    position: tuple[float, float]
    doubt: str  # why the user should look at it; blank for a sure match
    town: str = ""  # with its postcode, if the map has one


class _Scored(NamedTuple):
    score: float
    entry: int
    doubt: str


@lru_cache(maxsize=2**16)
def words_of(text: str) -> tuple[str, ...]:
    """The words in a form that ignores case, accents and the usual abbreviations."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    bare = re.sub(r"(?<=[aou])e", "", bare.translate(_LETTERS))  # ä, ö and ü may be written with an e
    bare = re.sub(r"(?<=\w)(stras{1,2}e|str)\b", " strasse", bare)
    bare = re.sub(r"(?<=\d) ([a-d])\b(?!\.)", r"\1", bare)  # 12 a
    return tuple(filter(None, (_SHORT.get(word, word) for word in re.findall(r"[^\W_]+", bare))))


_SHORT = {re.sub(r"(?<=[aou])e", "", word): short for word, short in _SPELLINGS.items()}
_GENERIC = frozenset(_SPELLINGS.values())


class Gazetteer:
    """The index of one extract. Build it once, and search it often."""

    def __init__(self, extract: Extract, pulse: Pulse = quiet) -> None:
        self._texts, self._kinds, self._fields = extract.words.texts, extract.entry_kind, extract.entry_texts
        self._positions = extract.entry_point / UNITS_A_DEGREE
        self._spots = to_ecef(self._positions)
        self._near_towns = np.zeros((len(self._kinds), 3), np.int32)
        if len(towns := np.flatnonzero(self._kinds <= kinds.VILLAGE)):
            _, nearest = KDTree(self._spots[towns]).query(self._spots, 3, distance_upper_bound=_TOWN_REACH_M)
            self._near_towns = np.append(self._fields[towns, 0], 0)[nearest]
        self._regions = self._words(self._fields[self._kinds == kinds.REGION, 0].tolist())
        self._texts_with: dict[str, list[int]] = defaultdict(list)
        for done, text in enumerate(np.unique(self._fields[:, [0, 1, 2, 4]]).tolist()):
            for word in set(words_of(self._texts[text])):
                self._texts_with[word].append(text)
            if done % 5000 == 0:
                pulse("Listing the addresses")
        self._spelt: dict[str, list[str]] = defaultdict(list)
        for word in filter(str.isalpha, self._texts_with):
            self._spelt[word[0]].append(word)
        named = self._fields[:, :2].ravel()
        self._by_text = np.argsort(named, kind="stable") // 2
        self._first_of_text = np.searchsorted(np.sort(named), np.arange(len(self._texts) + 1))

    def search(self, text: str) -> list[Match]:
        """The likeliest first. Only the first can be sure, and only if no other place fits about as well."""
        asked = {word: self._meanings(word) for word in words_of(text[:300])[:_MOST_WORDS]}
        scored = sorted((self._score(entry, asked) for entry in self._candidates(asked)), key=lambda each: -each.score)
        kept: list[_Scored] = []
        for each in scored:
            if len(kept) == _MOST_MATCHES or each.score < max(_LEAST_SCORE, 0.6 * scored[0].score):
                break
            if not any(self._repeats(each, other) for other in kept):
                kept.append(each)
        is_clear = len(kept) < 2 or kept[0].score - kept[1].score >= _CLEAR_LEAD
        doubts = [each.doubt or ("" if is_clear and each is kept[0] else ONE_OF_SEVERAL) for each in kept]
        return [
            Match(self._label(each.entry), tuple(self._positions[each.entry].tolist()), doubt, self._town(each.entry))
            for each, doubt in zip(kept, doubts, strict=True)
        ]

    def _words(self, texts: Iterable[int]) -> set[str]:
        return {word for text in texts for word in words_of(self._texts[text])}

    def _meanings(self, word: str) -> dict[str, float]:
        """The words of the map that this may be, each with what it would count for."""
        if word in self._texts_with or len(word) < 4 or not word.isalpha():
            return {word: 1.0}
        return dict.fromkeys(get_close_matches(word, self._spelt.get(word[0], ()), 3, 0.8), _MISSPELT)

    def _weight(self, word: str) -> float:
        """A word that many names have, as "street", says little."""
        is_common = word in _GENERIC or (len(self._texts_with.get(word, ())) > 40 and not word[0].isdigit())
        return 0.3 if is_common else 1.0

    def _candidates(self, asked: dict[str, dict[str, float]]) -> list[int]:
        """The entries whose name or street has one of the words; if they are many, those that have the most."""
        texts = {word: [t for one in each for t in self._texts_with.get(one, ())] for word, each in asked.items()}
        first = self._first_of_text
        found = [self._by_text[first[text] : first[text + 1]] for each in texts.values() for text in each]
        entries = np.unique(np.concatenate([np.empty(0, np.int64), *found]))
        if len(entries) > _MOST_WEIGHED // 10:
            fields = np.column_stack([self._fields[entries], self._near_towns[entries, 0]])
            hits = sum(np.isin(fields, each).any(axis=1) * self._weight(word) for word, each in texts.items())
            best = np.argsort(-np.asarray(hits), kind="stable")[:_MOST_WEIGHED]
            entries = entries[best[np.asarray(hits)[best] >= np.max(hits) - 1]]
        return [int(entry) for entry in entries]

    def _score(self, entry: int, asked: dict[str, dict[str, float]]) -> _Scored:
        """How much of the question the entry explains, times how much of its own name or address is asked for."""
        name, street, number, postcode, town = (self._words([text]) for text in self._fields[entry].tolist())
        near = self._near_towns[entry].tolist()
        own = name | street | number | postcode | (town or self._words(near[:1]))
        around = self._words(near)
        explained = total = 0.0
        for word, meanings in asked.items():
            fit = max(
                (worth * (1 if one in own else 0.6 * (one in around)) for one, worth in meanings.items()), default=0
            )
            is_postcode = (
                word.isdigit()
                and len(word) >= 4
                and not postcode
                and any(other != word and other[0].isdigit() for other in asked)
            )
            if fit or not (word in self._regions or is_postcode):
                explained, total = explained + fit * self._weight(word), total + self._weight(word)
        said = {one for meanings in asked.values() for one in meanings}

        def share(words: set[str]) -> float:
            return sum(map(self._weight, words & said)) / sum(map(self._weight, words)) if words else 0.0

        kind, has_number = self._kinds[entry], bool(number & said)
        by_address = share(street) * (1 if has_number else 0.9 if kind == kinds.ROAD else _as_neighbour(number, said))
        by_name = share(name) * (0.6 if kind != kinds.SPOT else 1 if name - (town | around) else 0.5)
        fits, is_asked = explained / (total or 1), max(by_address, by_name)
        if kind != kinds.SPOT:
            doubt = _ONLY_STREET if kind == kinds.ROAD else "Only the town"
        elif by_address > by_name and not has_number:
            doubt = _OTHER_HOUSE
        else:
            doubt = "" if min(fits, is_asked) > 0.999 else "Not quite the same words"
        return _Scored(fits * (0.2 + 0.8 * is_asked) * (is_asked > 0.2), entry, doubt)

    def _repeats(self, one: _Scored, better: _Scored) -> bool:
        """Whether it is the same place again, or just more of a street that is already offered."""
        apart = np.linalg.norm(self._spots[one.entry] - self._spots[better.entry])
        street = self._fields[one.entry, 1]
        if street and street == self._fields[better.entry, 1] and one.doubt in (_ONLY_STREET, _OTHER_HOUSE):
            return bool(apart < 2000)
        return bool(apart < _SAME_PLACE_M)

    def _label(self, entry: int) -> str:
        name, street, number = (self._texts[text] for text in self._fields[entry, :3])
        return ", ".join(dict.fromkeys(filter(None, (name, f"{street} {number}".strip(), self._town(entry)))))

    def _town(self, entry: int) -> str:
        postcode, town = (self._texts[text] for text in self._fields[entry, 3:5])
        return f"{postcode} {town or self._texts[self._near_towns[entry, 0]]}".strip()


def _as_neighbour(number: set[str], said: set[str]) -> float:
    """What a house counts for when another is asked for: more than its street does, if their numbers are close."""
    own, asked = ([int(found[0]) for word in each if (found := re.match(r"\d+", word))] for each in (number, said))
    apart = min((abs(a - b) + (a - b) % 2 * 2 for a in own for b in asked), default=_NEAR_NUMBERS)
    return 0.91 - 0.01 * apart / _NEAR_NUMBERS if apart < _NEAR_NUMBERS else 0.5

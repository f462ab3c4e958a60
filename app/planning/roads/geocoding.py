"""Geocoding: finds the positions of depots and stores in an extract, from their addresses and names."""

import math
from collections.abc import Sequence
from difflib import get_close_matches
from functools import lru_cache

from app.records.delivery import Place
from app.records.positions import Projection
from solvers.roads.basics import Pulse, quiet
from solvers.roads.extract import Extract
from solvers.roads.gazetteer import ONE_OF_SEVERAL, Gazetteer, Match, words_of

ANOTHER_TOWN = "Perhaps in another town"  # such a match is never chosen for the user

_MOST_MATCHES = 6
_SAME_PLACE_KM = 0.05
_ALIKE = 0.8  # by difflib, of a word and its misspelling


@lru_cache(maxsize=1)
def gazetteer_of(extract: Extract) -> Gazetteer:
    return Gazetteer(extract)


def matches_for(extract: Extract, place: Place) -> list[Match]:
    """The likeliest first. The address decides: a place found by its name alone is sure only if there is none."""
    search = gazetteer_of(extract).search
    if not place.address:
        return search(place.name)
    if is_sure(by_address := search(place.address)):
        return by_address
    for text in (f"{place.name} {place.address}", *_street_and_town(place.address)):
        if is_sure(found := search(text)) and not _is_elsewhere(found[0], place.address):
            return found
    by_name = [
        match._replace(doubt="The name fits, but not the address")
        for match in search(place.name)
        if match.doubt in ("", ONE_OF_SEVERAL)
    ]
    kept: list[Match] = []
    for match in (*by_address[:4], *by_name):
        flat = Projection(*match.position).flat
        if all(math.hypot(*flat(other.position)) > _SAME_PLACE_KM for other in kept):
            kept.append(match)
    return _own_town_first(kept, place.address)[:_MOST_MATCHES]


def matches_of(extract: Extract, text: str) -> list[Match]:
    """Those of an address or a name as it is typed, the likeliest first."""
    found = gazetteer_of(extract).search(text)
    return found if is_sure(found) else _own_town_first(found, text)


def is_sure(matches: Sequence[Match]) -> bool:
    """Whether the first match can be taken without asking the user."""
    return bool(matches) and not matches[0].doubt


def locate_all(extract: Extract, places: Sequence[Place], pulse: Pulse = quiet) -> dict[Place, list[Match]]:
    """Each place's matches, the likeliest first."""
    found = {}
    for done, place in enumerate(places):
        pulse(f"Looking up the addresses: {done / len(places):.0%}")
        found[place] = matches_for(extract, place)
    return found


def _street_and_town(address: str) -> list[str]:
    """Shorter forms of an address: without the district that maps seldom have, and then without its postcode."""
    street, *rest = address.split(",")
    if not rest:
        return []
    town = " ".join(word for word in rest[-1].split() if not any(map(str.isdigit, word)))
    return [text for text in dict.fromkeys((f"{street},{rest[-1]}", f"{street}, {town}")) if town and text != address]


def _is_elsewhere(match: Match, address: str) -> bool:
    """Whether an address has words that may be its town, and names neither the match's town nor its postcode."""
    town, known = words_of(match.town), words_of(match.label)
    street, *rest = address.split(",")
    after, name = words_of(" ".join(rest)) or words_of(street)[-1:], [word for word in town if word.isalpha()]
    for part in ([word for word in words_of(part) if word.isalpha()] for part in rest):
        if name and get_close_matches(" ".join(name), [" ".join(part)], 1, _ALIKE):
            return False
    if any(word in after and len(word) > 3 and not word.isalpha() for word in town):
        return False
    strange = [word for word in after if word.isalpha() and not get_close_matches(word, known, 1, _ALIKE)]
    return bool(strange) and (bool(rest) or len(strange[0]) > 3)


def _own_town_first(matches: Sequence[Match], address: str) -> list[Match]:
    marked = [each._replace(doubt=ANOTHER_TOWN) if _is_elsewhere(each, address) else each for each in matches]
    return sorted(marked, key=lambda match: match.doubt == ANOTHER_TOWN)

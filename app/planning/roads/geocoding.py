"""Geocoding: finds the positions of depots and stores in an extract, from their addresses and names."""

import math
from collections.abc import Sequence
from functools import lru_cache

from app.records.delivery import Place
from app.records.positions import Projection
from solvers.roads.basics import Pulse, quiet
from solvers.roads.extract import Extract
from solvers.roads.gazetteer import ONE_OF_SEVERAL, Gazetteer, Match

_MOST_MATCHES = 6
_SAME_PLACE_KM = 0.05


@lru_cache(maxsize=1)
def gazetteer_of(extract: Extract) -> Gazetteer:
    return Gazetteer(extract)


def matches_for(extract: Extract, place: Place) -> list[Match]:
    """The likeliest first. The address decides: a place found by its name alone is sure only if there is none."""
    search = gazetteer_of(extract).search
    if not place.address:
        return search(place.name)
    by_address = search(place.address)
    if is_sure(by_address) or is_sure(with_name := search(f"{place.name} {place.address}")):
        return by_address if is_sure(by_address) else with_name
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
    return kept[:_MOST_MATCHES]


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

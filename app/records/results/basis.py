"""What a saved plan rests on, by the ids of its rows, so that a new name is no change."""

import hashlib
from dataclasses import dataclass, field
from typing import NamedTuple

Facts = dict[str, str]  # a row's values in their plain spelling, by attribute, without those that are as by default
Names = dict[str, dict[str, str]]  # by table, and then by key


class Line(NamedTuple):
    """An order line as far as it bears on a plan. Store and product are keys; the rest is spelt, or blank."""

    store: str
    number: str
    product: str
    kind: str
    quantity: str
    load: tuple[str, str, str]  # m³, kg and units
    temperature_class: str
    terms: tuple[str, ...]  # the values of TERMS


TERMS = ("priority", "ready_at", "earliest", "latest")


@dataclass(frozen=True, slots=True, kw_only=True)
class Basis:
    """It is saved with a plan. A key is a row's id as text, or its name where it has none."""

    names: Names = field(default_factory=dict)  # as the plan spells them
    rows: dict[str, dict[str, Facts]] = field(default_factory=dict)  # of depots, vehicles, stores and the settings
    lines: tuple[Line, ...] = ()
    distances: str = ""  # a digest of those typed between its places
    is_whole: bool = True  # if not, the plan was out of date before this was noted

    @property
    def fingerprint(self) -> str:
        """A SHA-256 digest, which is the same for two days only if one plan serves both."""
        rows = {table: sorted((key, sorted(f.items())) for key, f in own.items()) for table, own in self.rows.items()}
        whole = (sorted(rows.items()), self.lines, self.distances, self.is_whole)
        return hashlib.sha256(repr(whole).encode()).hexdigest()

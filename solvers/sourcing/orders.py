"""Mixed-integer model of orders with price breaks, volume discounts and trucks, for a basket and a schedule alike.

An evenly falling price makes the goods' value concave. Chords lie below it, so the programme's bound is a true one, and
it is exact at the ends of each piece: ``refined`` adds an end where an answer landed.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solvers.arrays import Floats
from solvers.linear.programme import Programme, Sum, scaled
from solvers.sourcing.pieces import Line, Piece, tiers_of
from solvers.sourcing.problem import Terms


class Orders(Programme):
    """``units[i]`` is line i's quantity, and ``used`` has a switch for each supplier that can be ordered from."""

    def __init__(self, suppliers: Sequence[Terms], lines: Sequence[Line]) -> None:
        super().__init__()
        self.lines = lines
        self.units: list[Sum] = [[] for _ in lines]
        self.used: dict[int, int] = {}
        self.switches: list[Sum] = [[] for _ in lines]  # one for each piece
        by_supplier = defaultdict(list)
        for index, line in enumerate(lines):
            if line.pieces:
                by_supplier[line.supplier].append(index)
        for supplier, indices in by_supplier.items():
            self._add_order(supplier, suppliers[supplier], indices)

    def quantities(self, values: Floats) -> list[int]:
        """Units by line, from a solution's values by column."""
        return [sum(round(values[column]) * int(pack) for column, pack in units) for units in self.units]

    def start_from(self, quantities: Sequence[int]) -> dict[int, float]:
        """The columns that say what is ordered. The others follow from them."""
        start: dict[int, float] = {}
        for line, quantity, units, switches in zip(self.lines, quantities, self.units, self.switches, strict=True):
            for piece, (packs, _), (switch, _) in zip(line.pieces, units, switches, strict=True):
                start[switch] = piece.low <= quantity <= piece.high
                start[packs] = start[switch] * quantity // line.pack
        return start

    def _add_order(self, supplier: int, terms: Terms, indices: Sequence[int]) -> None:
        rate, tiers = float(terms.rate), tiers_of(terms)
        used = self.used[supplier] = self.switch(rate * float(terms.order_cost))
        most = sum(self.lines[index].most_goods for index in indices) * (1 + 1e-12)
        tiers = [tier for tier in tiers if tier[0] <= most]
        free_from = float(terms.free_freight_from) if terms.free_freight_from is not None else np.inf
        has_thresholds = len(tiers) > 1 or bool(terms.min_order_value) or (bool(terms.truck_cost) and free_from <= most)
        goods = [term for index in indices for term in self._add_line(index, used, has_thresholds)]
        if terms.min_order_value:
            self.row([*goods, (used, -float(terms.min_order_value))], low=0)
        if len(tiers) == 1:
            self.charge(goods, rate * tiers[0][1])
        else:
            spends = [(self.column(cost=rate * paid), self.switch()) for _, paid in tiers]
            ends = pairwise([*(start for start, _ in tiers), most])
            for (spend, reached), (start, end) in zip(spends, ends, strict=True):
                self.row([(spend, 1), (reached, -start)], low=0)
                self.row([(spend, 1), (reached, -end)], high=0)
            self.row([*goods, *((spend, -1) for spend, _ in spends)], 0, 0)
            self.row([(used, -1), *((reached, 1) for _, reached in spends)], 0, 0)
        if terms.truck_cost:
            self._add_freight(terms, indices, used, goods, free_from if free_from <= most else None)

    def _add_line(self, index: int, used: int, has_thresholds: bool) -> Sum:
        """Add a line's columns, and give the value of its goods."""
        line, goods = self.lines[index], []
        for piece in line.pieces:
            low, high = piece.low // line.pack, piece.high // line.pack
            switch, packs = self.switch(), self.column(high, whole=True)
            self.row([(packs, 1), (switch, -low)], low=0)
            self.row([(packs, 1), (switch, -high)], high=0)
            self.units[index].append((packs, line.pack))
            self.switches[index].append((switch, 1))
            slope = piece.price - piece.bend * (piece.low + piece.high)
            goods += [(switch, piece.base + piece.bend * piece.low * piece.high), (packs, slope * line.pack)]
            if piece.bend and has_thresholds and high > low:
                # The true value, up to the tangents at the ends, may reach a threshold that the chord misses.
                sag, steepness = self.column(), piece.bend * (piece.high - piece.low) * line.pack
                self.row([(sag, 1), (packs, -steepness), (switch, steepness * low)], high=0)
                self.row([(sag, 1), (packs, steepness), (switch, -steepness * high)], high=0)
                goods.append((sag, 1))
        self.row([*self.switches[index], (used, -1)], high=0)
        if line.is_forced:
            self.row(self.switches[index], low=1)
        return goods

    def _add_freight(
        self, terms: Terms, indices: Sequence[int], used: int, goods: Sum, free_from: float | None
    ) -> None:
        shares = [truck_shares(terms, self.lines[index]) for index in indices]
        highs = [self.lines[index].high for index in indices]
        most = [sum(share[load] * high for share, high in zip(shares, highs, strict=True)) for load in range(2)]
        trucks = self.column(max(math.ceil(max(most)), 1), float(terms.rate * terms.truck_cost), whole=True)
        free: Sum = []
        if free_from is not None:
            free = [(self.switch(), 1)]
            self.row([*goods, *scaled(free, -free_from)], low=0)
        self.row([(trucks, 1), *free, (used, -1)], low=0)
        for load, size in enumerate((terms.truck_capacity, terms.truck_capacity_kg)):
            if size and most[load] > 1:
                pairs = zip(indices, shares, strict=True)
                loaded = [term for index, share in pairs for term in scaled(self.units[index], share[load])]
                self.row(scaled([*loaded, (trucks, -1), *scaled(free, -most[load])], float(size)), high=0)


def truck_shares(terms: Terms, line: Line) -> tuple[float, float]:
    """The share of a truck that one part takes, by count and by weight."""
    units, weight = terms.truck_capacity, terms.truck_capacity_kg
    return 1 / (units * line.parts) if units else 0.0, line.weight / float(weight) if weight else 0.0


def refined(lines: Sequence[Line], quantities: Sequence[int]) -> list[Line]:
    """The lines, with each curved piece cut at the quantity that lies inside it."""

    def cut(piece: Piece, quantity: int, pack: int) -> tuple[Piece, ...]:
        if piece.bend and piece.low < quantity < piece.high:
            return piece._replace(high=quantity), piece._replace(low=quantity + pack)
        return (piece,)

    return [
        line._replace(pieces=tuple(part for piece in line.pieces for part in cut(piece, quantity, line.pack)))
        for line, quantity in zip(lines, quantities, strict=True)
    ]


def tolerance_for(lines: Sequence[Line]) -> float:
    """A switch that is off by HiGHS's usual tolerance would let a whole unit through, at a million units."""
    return min(1e-6, max(0.01 / max(line.high for line in lines), 1e-9))

"""The backward bounding pass and forward labelling pass of the dynamic programme. Stages are one product's lines.

Costs are net of a going rate for each unit, which leaves them nearly flat, so that the least in a block of quantities
says much about all of the block.
"""

from dataclasses import dataclass

from solvers.arrays import Floats, Ints
from solvers.bundle import Bundle
from solvers.compiling import inline, kernel
from solvers.sourcing.kernels.tariffs import HUGE_COST, Tariffs, goods_value, landed_cost, under_minimum

NOT_FOUND, TOO_LARGE = -1, -2


@dataclass(frozen=True, eq=False)
class Charges(Bundle):
    """What a line costs: the rise in its supplier's order or, if it has modes, the least of their prices."""

    tariffs: Tariffs
    forced: Ints  # by line
    other_units: Ints  # by supplier: what the order holds already
    other_goods: Floats
    other_weight: Floats
    penalty: Floats  # on the goods to add or drop for a minimum order. HUGE_COST bars an order that is under it
    modes: Ints  # each line's first, and then their number
    mode_prices: Floats  # on the value of the goods, on each part, and once


@dataclass(frozen=True, eq=False)
class Table(Bundle):
    """A layer is 2 × the suppliers left, plus 1 if the units left are no multiple of the lot.

    The lot is a pack size that many lines share and that does not divide the need. Some other line must then be used,
    which blocks alone would not show.
    """

    charges: Charges
    shape: Ints  # the need, the units in a block, the most suppliers or 0, whether surplus is allowed, steps left, lot
    least: Floats  # by stage and block of the quantity ordered
    taking: Floats  # by stage, layer and block of the units left: a bound on the rest if it orders
    rest: Floats  # the same, whether it orders or not
    slots: Ints  # by state, its place in the trail
    trail: Ints  # a state (suppliers left × (need + 1) + units left), the quantity that led to it, and from where
    costs: Floats  # beside the trail


@inline
def _cost(charges: Charges, line: int, quantity: int) -> float:
    tariffs = charges.tariffs
    goods, supplier = goods_value(tariffs, line, quantity), tariffs.supplier[line]
    if charges.modes[line] == charges.modes[line + 1]:
        units, others, weight = (
            charges.other_units[supplier],
            charges.other_goods[supplier],
            charges.other_weight[supplier],
        )
        more, heavier = units + quantity * tariffs.bulk[line], weight + quantity * tariffs.weight[line]
        cost = landed_cost(tariffs, supplier, more, others + goods, heavier)
        if tariffs.order_terms[supplier, 4] > 0:
            lack = under_minimum(tariffs, supplier, more, others + goods)
            if lack > 0 and charges.penalty[0] >= HUGE_COST:
                return HUGE_COST
            lack = min(lack, others + goods) - min(under_minimum(tariffs, supplier, units, others), others)
            cost += charges.penalty[0] * lack * tariffs.order_terms[supplier, 0]
        return float(cost - landed_cost(tariffs, supplier, units, others, weight))
    cost, prices = HUGE_COST, charges.mode_prices
    for mode in range(charges.modes[line], charges.modes[line + 1]):
        cost = min(cost, prices[mode, 0] * goods + prices[mode, 1] * quantity + prices[mode, 2])
    return cost


@kernel
def largest_costs(charges: Charges, lines: Ints, costs: Floats) -> None:
    """Fill ``costs`` with what each line's largest order costs, in the buyer's currency."""
    for stage in range(len(lines)):
        costs[stage] = _cost(charges, lines[stage], charges.tariffs.high[lines[stage]])


@inline
def _bound_taking(table: Table, stage: int, layer: int, after_layer: int, rate: float) -> None:
    need, size, has_surplus = table.shape[0], table.shape[1], table.shape[3]
    taking, after, blocks = table.taking[stage, layer], table.rest[stage + 1, after_layer], need // size + 1
    for bought in range(blocks):
        cost = table.least[stage, bought]
        if cost < HUGE_COST:
            taking[bought] = min(taking[bought], cost + after[0])
            for block in range(1, blocks - bought):
                taking[bought + block] = min(taking[bought + block], cost + min(after[block], after[block - 1]))
            for block in range(bought if has_surplus else 0):
                taking[block] = min(taking[block], cost + after[0] + rate * (bought - block - 1) * size)


@kernel
def backward_pass(table: Table, lines: Ints, rate: float) -> float:
    """Fill in the bounds, from the last stage to the first, and give that of the whole."""
    need, size, cap, lot = table.shape[0], table.shape[1], table.shape[2], table.shape[5]
    tariffs, blocks, counted = table.charges.tariffs, need // size + 1, int(cap > 0)
    for layer in range(2 * cap + 2):
        for block in range(blocks):
            table.rest[len(lines), layer, block] = HUGE_COST if block or layer % 2 else 0.0
    for stage in range(len(lines) - 1, -1, -1):
        line, least = lines[stage], table.least[stage]
        for block in range(blocks):
            least[block] = HUGE_COST
        for quantity in range(tariffs.low[line], tariffs.high[line] + 1, tariffs.pack[line]):
            units = min(quantity, need)
            least[units // size] = min(least[units // size], _cost(table.charges, line, quantity) - rate * units)
        for layer in range(0, 2 * cap + 2, 1 if lot > 1 else 2):
            for block in range(blocks):
                table.taking[stage, layer, block] = HUGE_COST
            if layer >= 2 * counted:
                _bound_taking(
                    table, stage, layer, layer - 2 * counted - (layer % 2 if tariffs.pack[line] % lot else 0), rate
                )
            for block in range(blocks):
                skipping = HUGE_COST if table.charges.forced[line] else table.rest[stage + 1, layer, block]
                table.rest[stage, layer, block] = min(table.taking[stage, layer, block], skipping)
    return float(table.rest[0, 2 * cap + (need % lot > 0), blocks - 1])


@inline
def _reach(table: Table, first: int, end: int, state: int, cost: float, quantity: int, parent: int) -> int:
    """Keep the cheapest way to a state among the trail's places from ``first`` up to ``end``. Gives the new end."""
    slot = table.slots[state]
    if not first <= slot < end or table.trail[slot, 0] != state:
        slot, end = end, end + 1
        table.slots[state] = slot
    elif cost >= table.costs[slot]:
        return end
    table.trail[slot, 0], table.trail[slot, 1], table.trail[slot, 2] = state, quantity, parent
    table.costs[slot] = cost
    return end


@kernel
def forward_pass(table: Table, lines: Ints, rate: float, limit: float) -> int:
    """Try every award that might cost no more than the limit. Gives the trail's place of the cheapest."""
    need, size, cap, has_surplus = table.shape[0], table.shape[1], table.shape[2], table.shape[3]
    tariffs, counted, last, lot = table.charges.tariffs, int(cap > 0), need // size, table.shape[5]
    table.trail[0, 0], table.costs[0] = cap * (need + 1) + need, 0.0
    start, first, end = 0, 1, 1
    for stage in range(len(lines)):
        line, pack = lines[stage], tariffs.pack[lines[stage]]
        for parent in range(start, first):
            left, wanted = divmod(table.trail[parent, 0], need + 1)
            so_far, block, layer = table.costs[parent], wanted // size, 2 * left + (wanted % lot > 0)
            if table.shape[4] < 0 or end + need + 2 > len(table.costs):
                return TOO_LARGE
            if not table.charges.forced[line] and so_far + table.rest[stage + 1, layer, block] <= limit:
                end = _reach(table, first, end, table.trail[parent, 0], so_far, 0, parent)
            if so_far + table.taking[stage, layer, block] > limit:
                continue
            after = table.rest[stage + 1, 2 * (left - counted) + (0 if pack % lot else layer % 2)]
            table.shape[4] -= block // 4
            for bought in range(min(tariffs.high[line] // size, last if has_surplus else block) + 1):
                rest = min(after[max(block - bought, 0)], after[max(block - bought - 1, 0)])
                if so_far + table.least[stage, bought] + rest > limit:
                    continue
                low = max(-(-bought * size // pack) * pack, tariffs.low[line])
                high = tariffs.high[line] if bought == last else min((bought + 1) * size - 1, tariffs.high[line])
                table.shape[4] -= (high - low) // pack + 1
                for quantity in range(low, (high if has_surplus else min(high, wanted)) + 1, pack):
                    units = min(quantity, wanted)
                    cost = so_far + _cost(table.charges, line, quantity) - rate * units
                    if cost + rest > limit:
                        continue
                    then = wanted - units
                    if cost + table.rest[stage + 1, 2 * (left - counted) + (then % lot > 0), then // size] <= limit:
                        end = _reach(table, first, end, (left - counted) * (need + 1) + then, cost, quantity, parent)
        start, first = first, end
    best = NOT_FOUND
    for slot in range(start, first):
        if table.trail[slot, 0] % (need + 1) == 0 and (best < 0 or table.costs[slot] < table.costs[best]):
            best = slot
    return best

"""Whether one product's need can be made exactly: a subset sum over the quantities that its offers allow.

Quantities count the offers' parts.
"""

import math
from collections.abc import Sequence
from decimal import Decimal

from solvers.sourcing import Offer, Problem, StoppingCriteria, Terms, solve

Source = tuple[Sequence[Offer], int, int | None]  # one supplier's offers, and the least and most to take of them all

_MOST_BITS = 20_000_000
_BRIEFLY = StoppingCriteria(seconds=1)


def sizes_of(offer: Offer, ceiling: int) -> range:
    """The quantities above 0 that it allows, up to ``ceiling``."""
    return range(offer.smallest, (ceiling if offer.most is None else min(offer.most, ceiling)) + 1, offer.pack)


def most_of(source: Source) -> float:
    """The most that a supplier can send; infinite if nothing limits it."""
    offers, _, most = source
    if most is None and any(offer.most is None for offer in offers):
        return math.inf
    total = sum(sizes[-1] for offer in offers if (sizes := sizes_of(offer, offer.most or 0 if most is None else most)))
    return total if most is None else min(total, most)


def can_make(need: int, sources: Sequence[Source]) -> bool:
    """Whether some mix comes to just ``need``. Bit k of a big integer says whether k grains can be made."""
    sizes = [[sizes_of(offer, need if most is None else min(need, most)) for offer in own] for own, _, most in sources]
    is_forced = any(least for _, least, _ in sources)
    if not is_forced and any(need in each for own in sizes for each in own):
        return True
    grain = math.gcd(*(each.step for own in sizes for each in own if each))
    if not grain or need % grain:
        return False
    is_joint = any(len(own) > 1 and most is not None for own, _, most in sources)
    if is_forced or is_joint or need // grain > _MOST_BITS:
        return _can_solve(need, sources)
    sums, mask = 1, (2 << need // grain) - 1
    for each in (each for own in sizes for each in own if each):
        taken, count = sums << each.start // grain & mask, 1
        while count < len(each):
            more = min(count, len(each) - count)
            taken, count = (taken | taken << more * each.step // grain) & mask, count + more
        sums |= taken
    return bool(sums >> need // grain)


def _can_solve(need: int, sources: Sequence[Source]) -> bool:
    problem = Problem(
        needs=(need,),
        suppliers=(Terms(),) * len(sources),
        offers=tuple(
            Offer(supplier=at, product=0, price=Decimal(1), least=offer.least, most=offer.most, pack=offer.pack)
            for at, (own, _, _) in enumerate(sources)
            for offer in own
        ),
        joint_limits=tuple(
            (at, 0, least, need if most is None else most) for at, (_, least, most) in enumerate(sources)
        ),
    )
    return solve(problem, stop=_BRIEFLY).quantities is not None

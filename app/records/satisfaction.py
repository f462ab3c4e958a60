"""The Z-shaped satisfaction curve of Lu and Wang (2018, equation 15), for drawing. Times are minutes from midnight.

The checker has the last word on plans.
"""

from app.records.columns import MINUTES_A_DAY


def falling_between(
    until: float, since: float, opens: float | None, closes: float | None
) -> tuple[float, float] | None:
    """The two times in order, or None. They may lie either side of midnight only in a store that is open across it."""
    if since >= until:
        return until, since
    is_overnight = opens is not None and closes is not None and since <= closes < opens <= until
    return (until, since + MINUTES_A_DAY) if is_overnight else None


def satisfaction(minute: float, satisfied_until: float, dissatisfied_from: float) -> float:
    """The Z-shaped curve: 1 up to the first time, 0 from the second, and two parabolas between."""
    if minute <= satisfied_until or minute >= dissatisfied_from:
        return float(minute <= satisfied_until)
    share = (minute - satisfied_until) / (dissatisfied_from - satisfied_until)
    return 1 - 2 * share**2 if share <= 0.5 else 2 * (1 - share) ** 2

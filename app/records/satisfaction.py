"""A store's satisfaction with the time of its delivery, for drawing. The checker has the last word on plans."""


def satisfaction(minute: float, satisfied_until: float, dissatisfied_from: float) -> float:
    """The Z-shaped curve: 1 up to the first time, 0 from the second, and two parabolas between."""
    if minute <= satisfied_until or minute >= dissatisfied_from:
        return float(minute <= satisfied_until)
    share = (minute - satisfied_until) / (dissatisfied_from - satisfied_until)
    return 1 - 2 * share**2 if share <= 0.5 else 2 * (1 - share) ** 2

"""The price of even days, in words."""

from app.records import display
from app.records.results.plan import Plan


def price_of_balance(plan: Plan) -> str:
    """Such as "Longest day 9 h 10 min to 7 h 40 min, for 2.1% more". Blank unless the plan was balanced."""
    if not (plan.unbalanced and plan.trips):
        return ""
    cheapest, longest = plan.unbalanced
    was, now = display.duration(longest), display.duration(plan.longest_day)
    if was == now:
        return f"Longest day {now}; no shorter one was found for that price"
    more = plan.costs.total - cheapest
    price = f"for {display.number(100 * more / cheapest, 1)}% more" if more > 0 < cheapest else "at no extra cost"
    return f"Longest day {was} to {now}, {price}"

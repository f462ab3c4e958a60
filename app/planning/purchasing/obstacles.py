"""Infeasibility diagnosis: why a purchase has no award, and what would help."""

from collections.abc import Iterator
from dataclasses import replace

from app.planning.purchasing.purchase import Purchase
from app.records import display
from app.records.faults import Fault
from solvers.sourcing import Offer, StoppingCriteria, solve
from solvers.sourcing.checker import is_allowed
from solvers.sourcing.pieces import Line, lines_of

_MOST_NOTES = 4
_BRIEFLY = StoppingCriteria(seconds=1)


def plain_obstacles(purchase: Purchase) -> list[Fault]:
    """Those that can be seen without a search."""
    lines = lines_of(purchase.problem)
    by_product: list[list[Line]] = [[] for _ in purchase.products]
    for line in lines:
        by_product[line.product].append(line)
    return list(_broken_rules(purchase, lines)) or [
        purchase.book.needs[purchase.products[product]].fault("quantity", message)
        for product, own in enumerate(by_product)
        if (message := _shortage(purchase, product, own))
    ]


def hidden_obstacles(purchase: Purchase) -> list[Fault]:
    """For a purchase that the search has shown to have no award."""
    faults = []
    for product, name in enumerate(purchase.products):
        alone = purchase.alone(product)
        if solve(alone, stop=_BRIEFLY).stopped_by != "infeasible":
            continue
        need = display.exact(alone.needs[0])
        message = f"No mix of the quotes' packs, minimums and maximums makes exactly {need} of {name}."
        if more := solve(replace(alone, allow_surplus=True), stop=_BRIEFLY).quantities:
            message += f" {display.exact(sum(more))} can be bought: change the need, or allow surplus."
        else:
            message += " Lift a rule, or add a quote."
        faults.append(purchase.book.needs[name].fault("quantity", message))
    rules = "; ".join(str(rule) for rule in purchase.rules if rule.kind in ("must", "max_suppliers", "share", "pin"))
    return faults or [Fault(f"Each product can be bought, but not all of them under these rules: {rules}. Lift one.")]


def why_not(offer: Offer, quantity: int) -> str:
    """Why a quantity cannot be ordered; blank if it can."""
    if is_allowed(offer, quantity):
        return ""
    if offer.most is not None and quantity > offer.most:
        return f"offers at most {display.exact(offer.most)} of {display.exact(quantity)}"
    return (
        f"sells at least {display.exact(offer.smallest)}"
        if quantity < offer.smallest
        else f"sells in packs of {display.exact(offer.pack)}"
    )


def _broken_rules(purchase: Purchase, lines: list[Line]) -> Iterator[Fault]:
    problem, book = purchase.problem, purchase.book
    for rule in (rule for rule in purchase.rules if rule.kind == "pin" and rule.value):
        if (quote := purchase.quote_of(rule.supplier, rule.product)) is None:
            yield Fault(f"{rule}: that supplier is excluded, or has no quote that can be used. Remove the pin.")
        elif cause := why_not(problem.offers[purchase.quotes.index(quote)], int(rule.value)):
            yield Fault(f"{rule}: it {cause}. Pin another quantity.")
        elif not lines[purchase.quotes.index(quote)].pieces:
            yield Fault(f"{rule}: that is above the need, or above the largest share allowed. Pin fewer.")
    for index in sorted(problem.required - {line.supplier for line in lines if line.pieces}):
        name = purchase.parties[index].name
        causes = [
            f"its quote for {q.product} is passed over: {why}"
            for q, why in book.passed_over.items()
            if q.supplier == name
        ]
        causes += [
            f"its minimum of {display.exact(offer.smallest)} {purchase.products[offer.product]} is above the need of "
            f"{display.exact(problem.needs[offer.product])}, or what the rules let it have"
            for offer in problem.offers
            if offer.supplier == index
        ]
        cause = causes[0] if causes else "it has no quote for what is needed"
        yield book.suppliers[name].fault("award", f"{name} must get an order, but {cause}. Make it optional.")
    forced = problem.required | {line.supplier for line in lines if line.is_forced}
    if problem.max_suppliers is not None and len(forced) > problem.max_suppliers:
        message = f"{len(forced)} suppliers must get an order, but at most {problem.max_suppliers} may be used."
        yield Fault(f"{message} Raise that limit, or make some optional.", "settings", None, "max_suppliers")


def _shortage(purchase: Purchase, product: int, lines: list[Line]) -> str:
    problem, name = purchase.problem, purchase.products[product]
    need, alone = problem.needs[product], purchase.alone(product)
    notes = [
        f"{q.supplier} is passed over: {why}." for q, why in purchase.book.passed_over.items() if q.product == name
    ]
    notes += [
        f"{q.supplier} is excluded."
        for q in purchase.book.quotes
        if q.product == name and q.supplier in purchase.excluded
    ]
    said = "".join(f" {note}" for note in notes[:_MOST_NOTES])
    if not lines:
        return f"No quote for {name} can be used. Add one.{said}" if need else ""
    highs = sorted((line.high for line in lines_of(replace(alone, allow_surplus=True))), reverse=True)
    if sum(highs) < need:
        is_capped = sum(line.high for line in lines_of(replace(alone, allow_surplus=True, limits=()))) > sum(highs)
        return (
            f"The suppliers cannot meet the need for {name}: "
            f"they offer {display.exact(sum(highs))} of {display.exact(need)}"
            f"{' within the shares and pins set. Lift one of those' if is_capped else '. Add a quote'}"
            f", or lower the need by {display.exact(need - sum(highs))}.{said}"
        )
    if (cap := problem.max_suppliers) is not None and sum(highs[:cap]) < need:
        return (
            f"With at most {display.count(cap, 'supplier')}, the need for {name} cannot be met: they offer "
            f"{display.exact(sum(highs[:cap]))} of {display.exact(need)}. Allow more suppliers, or lower the need."
        )
    elsewhere = {offer.supplier for offer in problem.offers if offer.product != product}
    least = sum(line.low for line in lines if line.is_forced or line.supplier in problem.required - elsewhere)
    if least > need and not problem.allow_surplus:
        return (
            f"The minimums of the required suppliers and the pins come to {display.exact(least)} of {name}, above "
            f"the need of {display.exact(need)}. Make a supplier optional, raise the need, or allow surplus."
        )
    return ""

"""Infeasibility diagnosis: why a purchase has no award, and what would help."""

from collections.abc import Iterator
from dataclasses import replace

from app.planning.purchasing.purchase import Purchase
from app.records import display
from app.records.faults import Fault
from app.records.quantities import figure
from app.records.results.award import Rule
from solvers.sourcing import Offer, StoppingCriteria, solve
from solvers.sourcing.checker import is_allowed, units_of
from solvers.sourcing.pieces import Line, lines_of

_MOST_NOTES = 4
_BRIEFLY = StoppingCriteria(seconds=1)


def not_bought(purchase: Purchase) -> list[tuple[str, str]]:
    """Each product that cannot be covered, with the cause and what would help."""
    return [(purchase.products[product], _shortage(purchase, product)) for product in purchase.short]


def plain_obstacles(purchase: Purchase) -> list[Fault]:
    """Those that can be seen without a search. Products that cannot be covered are one only if no other is needed."""
    problem, needs = purchase.problem, purchase.book.needs
    lines = lines_of(problem) if purchase.rules or purchase.too_large else []
    pins = ((rule, _broken_pin(purchase, rule, lines)) for rule in purchase.rules if rule.kind == "pin" and rule.value)
    if broken := [Fault(f"{rule}: {cause}.") for rule, cause in pins if cause]:
        return broken
    if purchase.short and not any(problem.needs):
        return [needs[product].fault("quantity", message) for product, message in not_bought(purchase)]
    if not (purchase.rules or purchase.too_large):
        return []
    return list(_broken_rules(purchase, lines)) or [
        needs[name].fault("quantity", message)
        for product, name in enumerate(purchase.products)
        if problem.needs[product] and (message := _conflict(purchase, product, lines))
    ]


def hidden_obstacles(purchase: Purchase) -> list[Fault]:
    """For a purchase that the search has shown to have no award."""
    problem, faults = purchase.problem, []
    more = solve(replace(problem, allow_surplus=True), stop=_BRIEFLY).quantities
    cure = "Allow surplus, or lift a rule." if more else "Lift a rule, or add a quote."
    for product, name in enumerate(purchase.products):
        if solve(purchase.alone(product), stop=_BRIEFLY).stopped_by == "infeasible":
            need = figure(purchase.wanted[product])
            message = f"No mix of the quotes makes {need} of {name} within the rules and the minimum orders. {cure}"
            faults.append(purchase.book.needs[name].fault("quantity", message))
    rules = [str(rule) for rule in purchase.rules if rule.kind in ("must", "max_suppliers", "share", "pin", "give")]
    rules += [_minimum(purchase, at) for at, terms in enumerate(problem.suppliers) if terms.min_order_value]
    named = "; ".join(rules)
    return faults or [Fault(f"Each product can be bought, but not all of them under these rules: {named}. {cure}")]


def why_not(offer: Offer, quantity: int) -> str:
    """Why a quantity, in the offer's parts, cannot be ordered; blank if it can."""
    if is_allowed(offer, quantity):
        return ""
    if offer.most is not None and quantity > offer.most:
        return f"offers at most {figure(units_of(offer, offer.most))} of {figure(units_of(offer, quantity))}"
    if quantity < offer.smallest:
        return f"sells at least {figure(units_of(offer, offer.smallest))}"
    return f"sells in packs of {figure(units_of(offer, offer.pack))}"


def minimum_text(purchase: Purchase, supplier: int) -> str:
    """A supplier's minimum order, in its currency."""
    return display.money(purchase.problem.suppliers[supplier].min_order_value, purchase.parties[supplier].currency)


def _minimum(purchase: Purchase, supplier: int) -> str:
    return f"{purchase.parties[supplier].name} takes no order under {minimum_text(purchase, supplier)}"


def _broken_pin(purchase: Purchase, rule: Rule, lines: list[Line]) -> str:
    product, supplier = purchase.products.index(rule.product), list(purchase.book.suppliers).index(rule.supplier)
    places, quantity = purchase.places[product].get(supplier, []), rule.value * purchase.parts[product]
    if not places:
        return "that supplier is excluded, or has no quote that can be used. Remove the pin"
    if supplier in purchase.too_large:
        return f"{_minimum(purchase, supplier)}. Pin more, or remove the pin"
    if quantity != int(quantity):
        return "it does not sell such parts of a unit. Pin another quantity"
    if len(places) == 1 and (cause := why_not(purchase.problem.offers[places[0]], int(quantity))):
        return f"it {cause}. Pin another quantity"
    is_over = product not in purchase.short and sum(lines[at].high for at in places) < quantity
    return "that is above the need, or above the largest share allowed. Pin fewer" if is_over else ""


def _broken_rules(purchase: Purchase, lines: list[Line]) -> Iterator[Fault]:
    problem, book = purchase.problem, purchase.book
    for index in sorted(problem.required - {line.supplier for line in lines if line.pieces}):
        name = purchase.parties[index].name
        causes = [f"what is needed of it is under {minimum_text(purchase, index)}"] * (index in purchase.too_large)
        causes += [
            f"its quote for {q.product} is passed over: {why}"
            for q, why in book.passed_over.items()
            if q.supplier == name
        ]
        causes += [
            f"its minimum of {figure(units_of(offer, offer.smallest))} {purchase.products[offer.product]} is above the "
            f"need of {figure(purchase.wanted[offer.product])}, or what the rules let it have"
            for offer in problem.offers
            if offer.supplier == index and problem.needs[offer.product]
        ]
        cause = causes[0] if causes else "it has no quote for what can be bought"
        yield book.suppliers[name].fault("award", f"{name} must get an order, but {cause}. Make it optional.")
    forced = problem.required | {line.supplier for line in lines if line.is_forced}
    if problem.max_suppliers is not None and len(forced) > problem.max_suppliers:
        message = f"{len(forced)} suppliers must get an order, but at most {problem.max_suppliers} may be used."
        yield Fault(f"{message} Raise that limit, or make some optional.", "settings", None, "max_suppliers")


def _shortage(purchase: Purchase, product: int) -> str:
    """A smaller need also has smaller shares, so it is advised only where no such rule holds."""
    book, name = purchase.book, purchase.products[product]
    need, offered = purchase.wanted[product], purchase.short[product]
    barred = [supplier for supplier in purchase.places[product] if supplier in purchase.too_large]
    notes = [f"{_minimum(purchase, supplier)}, which is more than is needed of it." for supplier in barred]
    notes += [f"{q.supplier} is passed over: {why}." for q, why in book.passed_over.items() if q.product == name]
    notes += [
        f"{q.supplier} is excluded." for q in book.quotes if q.product == name and q.supplier in purchase.excluded
    ]
    notes += [f"{q.supplier} makes no bid." for q in book.no_bids if q.product == name]
    said = "".join(f" {note}" for note in [*dict.fromkeys(notes)][:_MOST_NOTES])
    is_limited = purchase.is_limited(product)
    if len(barred) == len(purchase.places[product]) or (barred and not offered):
        return f"No quote for {name} can be used. Add one{', or allow surplus' if barred else ''}.{said}"
    start = f"The suppliers cannot meet the need for {name}: they offer {figure(offered)} of {figure(need)}"
    if is_limited:
        return f"{start} within the shares and pins set. Add a quote, or loosen those.{said}"
    return f"{start}. Add a quote, or lower the need by {figure(need - offered)}.{said}"


def _conflict(purchase: Purchase, product: int, lines: list[Line]) -> str:
    problem, name, places = purchase.problem, purchase.products[product], purchase.places[product]
    need, wanted = problem.needs[product], figure(purchase.wanted[product])
    highs = sorted((sum(lines[at].high for at in own) for own in places.values()), reverse=True)
    if (cap := problem.max_suppliers) is not None and sum(highs[:cap]) < need:
        offered = figure(purchase.units(product, sum(highs[:cap])))
        return (
            f"With at most {display.count(cap, 'supplier')}, the need for {name} cannot be met: they offer "
            f"{offered} of {wanted} without passing it. Allow more suppliers."
        )
    elsewhere = {offer.supplier for offer in problem.offers if offer.product != product} if problem.required else set()
    least = sum(
        min((lines[at].low for at in own if lines[at].pieces), default=0)
        for supplier, own in places.items()
        if lines[own[0]].is_forced or supplier in problem.required - elsewhere
    )
    if least > need and not problem.may_exceed(product):
        return (
            f"The minimums of the required suppliers and the pins come to {figure(purchase.units(product, least))} of "
            f"{name}, above the need of {wanted}. Make a supplier optional, raise the need, or allow surplus."
        )
    return ""

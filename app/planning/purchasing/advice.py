"""Sensitivity analysis by solving again: what each rule costs, what surplus saves, and each loser's winning price.

Every figure rests on an award that the checker has priced. Costs are in the project's currency.
"""

import threading
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from app.planning.purchasing.award import BuyOptions, purchase_for
from app.planning.purchasing.bids import covering
from app.planning.purchasing.purchase import Purchase, overlaid, repriced, standing_rules
from app.records import display
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.money import rounded, smallest_unit
from app.records.quantities import figure, in_units
from app.records.results.award import Advice, Award, Rule, RuleCost, Tip, price_text
from solvers.sourcing import Problem, Result, StoppingCriteria, check, solve
from solvers.sourcing.checker import goods_of, is_allowed, units_of
from solvers.stopping import Clock

SECONDS = 6.0

_SECONDS_A_SEARCH = 1.5
_MOST_OFFERS_SEARCHED = 100  # in a larger basket, a loser is only tried on whole products
_MOST_NAMED = 4
_CUTS = 1000  # a cut across several prices is found to a thousandth
_GUESSES = (0.0, 0.1, 0.5, 1.0)  # cuts at which to look for a first award that wins
_CLOSE_GUESSES = tuple(step / 50 for step in range(1, 25))  # where a cut can lose a threshold, and so stop winning
_MOST_MOVED = 64  # products


def advice_on(
    data: Dataset,
    options: BuyOptions,
    award: Award,
    cancel: threading.Event | None = None,
    on_progress: Callable[[Advice], None] | None = None,
    seconds: float = SECONDS,
) -> Advice:
    """Advice on the ``award`` that ``options`` gave: as much as ``seconds`` allow, reported as it comes."""
    adviser = _Adviser(
        purchase_for(data, options), options.rules, award, Clock(StoppingCriteria(seconds=seconds, cancel=cancel))
    )
    advice = Advice()
    for found in adviser.findings():
        if isinstance(found, Tip):
            advice = replace(advice, tips=(*advice.tips, found))
        elif found:
            advice = replace(advice, rule_costs=(*advice.rule_costs, found))
        if adviser.clock.reason():
            return advice
        if on_progress and found:
            on_progress(advice)
    return replace(advice, is_complete=True)


class _Adviser:
    def __init__(self, purchase: Purchase, changes: Sequence[Rule], award: Award, clock: Clock) -> None:
        self.purchase, self.problem, self.award, self.clock = purchase, purchase.problem, award, clock
        self.changes = [rule for rule in changes if rule in purchase.rules]
        self.standing = list(standing_rules(purchase.book))
        bought = {(order.supplier, x.product, x.offer): x.quantity for order in award.orders for x in order.lines}
        self.quantities = [
            int(bought.get((quote.supplier, quote.product, quote.offer), 0) * offer.parts)
            for quote, offer in zip(purchase.quotes, self.problem.offers, strict=True)
        ]

    def findings(self) -> Iterator[Tip | RuleCost | None]:
        # Beside an award that is far from the cheapest, any change would seem to save money.
        if self.award.algorithm != "exact":
            return
        for rule in self.changes:
            yield self._cost_of(rule, overlaid(self.standing, (each for each in self.changes if each != rule)))
        yield self._surplus()
        for rule in (rule for rule in self.purchase.rules if rule not in self.changes):
            yield self._cost_of(rule, [each for each in self.purchase.rules if each != rule])
        numbers = {party.name: at for at, party in enumerate(self.purchase.parties)}
        usable = {offer.supplier for offer in self.problem.offers if self.problem.needs[offer.product]}
        usable -= self.purchase.too_large
        winners = {order.supplier for order in self.award.orders}
        for bid in self.award.bids:
            if bid.supplier not in winners and numbers[bid.supplier] in usable:
                yield self._winning_price(numbers[bid.supplier])

    def _solved(self, problem: Problem) -> Result:
        seconds = min(_SECONDS_A_SEARCH, max(self.clock.seconds_left, 0.1))
        return solve(problem, stop=StoppingCriteria(seconds=seconds, cancel=self.clock.stop.cancel))

    def _total(self, result: Result) -> Decimal | None:
        return rounded(result.report.cost, self.award.currency) if result.report else None

    def _cost_of(self, rule: Rule, others: Sequence[Rule]) -> RuleCost | None:
        try:
            without = Purchase(self.purchase.book, others)
        except InputError:
            return RuleCost(rule, None)
        problem, names = without.problem, self.purchase.products
        if freed := [names[at] for at in self.purchase.short if at not in without.short]:
            return RuleCost(rule, None, f"keeps {display.some_of(freed, 2)} from being bought")
        if lost := [names[at] for at in without.short if at not in self.purchase.short]:
            return RuleCost(rule, None, f"lets {display.some_of(lost, 2)} be bought" if any(problem.needs) else "")
        result = self._solved(problem)
        if (total := self._total(result)) is None:
            return RuleCost(rule, None) if result.stopped_by == "infeasible" else None
        if problem.offers == self.problem.offers and not check(problem, self.quantities).violations:
            total = min(total, self.award.total)  # a short search may fall short of the award in hand
        elif rule.kind == "never":
            total = min(total, self.award.total)
        doubts = 0.0 if result.stopped_by == "proven" else float(total) - (result.bound or 0)
        margin = max(Decimal(doubts), Decimal(self.award.gap or 0) * self.award.total)
        return RuleCost(rule, self.award.total - total, margin=rounded(margin, self.award.currency))

    def _surplus(self) -> Tip | None:
        if self.problem.allow_surplus:
            return None
        purchase, rule = self.purchase, Rule("surplus", value=Decimal(1))
        # With surplus, a minimum order that was out of reach no longer is.
        freer = Purchase(purchase.book, overlaid(purchase.rules, [rule])) if purchase.too_large else None
        if freer and freer.short.keys() != purchase.short.keys():
            return None
        result = self._solved(freer.problem if freer else replace(self.problem, allow_surplus=True))
        total, doubt = self._total(result), Decimal(self.award.gap or 0) * self.award.total
        if total is None or result.quantities is None or total >= self.award.total - doubt:
            return None
        changes = [0] * len(purchase.products)
        for offer, after, before in zip(self.problem.offers, result.quantities, self.quantities, strict=True):
            changes[offer.product] += after - before
        extra = {purchase.products[at]: purchase.units(at, change) for at, change in enumerate(changes) if change > 0}
        if not (more := sum(extra.values())):
            return None
        saving = display.money(self.award.total - total, self.award.currency)
        message = f"{figure(more)} more {'unit costs' if more == 1 else 'units cost'} {saving} less"
        named = [f"{figure(units)} of {name}" for name, units in extra.items()]
        rest = ", and others" if len(named) > _MOST_NAMED else ""
        message += f": {', '.join(named[:_MOST_NAMED])}{rest}." if len(changes) > 1 else "."
        return Tip("surplus", message, (rule,))

    def _winning_price(self, supplier: int) -> Tip:
        """The least cut in the supplier's prices at which some award with it beats the present one.

        Each award that wins is taken back to the least cut at which it still does, and the cut below that is solved
        afresh, until nothing wins there.
        """
        party, terms, needs = self.purchase.parties[supplier], self.problem.suppliers[supplier], self.problem.needs
        own = {at: o for at, o in enumerate(self.problem.offers) if o.supplier == supplier and needs[o.product]}
        first = next(iter(own.values())).price
        unit = min(smallest_unit(party.currency), Decimal(1).scaleb(int(first.normalize().as_tuple().exponent)))
        steps, present = int(first / unit) if len(own) == 1 else _CUTS, self._standing(self.problem, self.quantities)

        def at(step: int) -> Problem:
            offers = list(self.problem.offers)
            for index, offer in own.items():
                offers[index] = repriced(offer, offer.price * (steps - step) / steps) if step else offer
            return replace(self.problem, offers=tuple(offers), required=self.problem.required | {supplier})

        def wins(award: Sequence[int], step: int) -> bool:
            return self._standing(at(step), award) < present

        has_threshold = terms.min_order_value or terms.volume_discounts or terms.free_freight_from
        is_small = len(needs) == 1 or len(self.problem.offers) <= _MOST_OFFERS_SEARCHED
        shares = {*_GUESSES, *(_CLOSE_GUESSES if has_threshold and len(needs) == 1 else ())}
        best, winner = steps, None
        for guess in sorted({min(int(steps * share), steps - 1) for share in shares}):
            while guess >= 0 and (award := self._with_supplier(at(guess), list(own), is_small)) and wins(award, guess):
                best, winner = bisect_left(range(guess), True, key=partial(wins, award)), award
                guess = best - 1
            if winner:
                break
        if winner is None:
            return Tip("price", f"No price was found at which {party.name} would win a share.", (), party.name)
        offers, quotes = at(best).offers, self.purchase.quotes
        rules = tuple(Rule("price", party.name, quotes[i].product, offers[i].price, quotes[i].offer or "") for i in own)
        cut = f"{display.number(Decimal(100 * best) / max(steps, 1), 1)}%"
        if not is_small:
            message = f"{party.name} would win a share with {cut} off its prices, and perhaps with less."
            return Tip("price", message, rules, party.name)
        winner = self._with_supplier(at(best), list(own), is_small) or winner
        won = in_units(sum(units_of(offer, winner[index]) for index, offer in own.items()))
        if len(own) > 1:
            return Tip("price", f"{party.name} would win {won} with {cut} off its prices.", rules, party.name)
        price, now = (f"{price_text(each)} {party.currency or ''}".strip() for each in (rules[0].value, first))
        return Tip("price", f"{party.name} would win {won} at {price}, {cut} below its {now}.", rules, party.name)

    @staticmethod
    def _standing(problem: Problem, award: Sequence[int]) -> tuple[bool, Decimal, int]:
        """Of two awards, the one with the lesser of these is chosen."""
        report, ordered = check(problem, award), zip(problem.offers, award, strict=True)
        last = max((offer.lead_days for offer, units in ordered if units), default=0)
        return bool(report.violations), round(report.cost, 9), last

    def _with_supplier(self, problem: Problem, own: Sequence[int], is_small: bool) -> Sequence[int] | None:
        """The cheapest award with it. In a large basket it only takes whole products, the most promising first."""
        if self.clock.reason():
            return None
        if is_small:
            return self._solved(problem).quantities
        gains = []
        for index in own:
            offer = problem.offers[index]
            need, places = problem.needs[offer.product], self.purchase.places[offer.product]
            quantity = covering(offer, need) if problem.may_exceed(offer.product) else need
            if quantity >= need and is_allowed(offer, quantity):
                rivals = [at for each in places.values() for at in each if self.quantities[at]]
                paid = sum(self._value(problem, at, self.quantities[at]) for at in rivals)
                gains.append((self._value(problem, index, quantity) - paid, index, quantity))
        gains.sort()
        award, choices = list(self.quantities), []
        for moved, (gain, index, quantity) in enumerate(gains[:_MOST_MOVED], 1):
            for places_of_one in self.purchase.places[problem.offers[index].product].values():
                for at in places_of_one:
                    award[at] = 0
            award[index] = quantity
            if moved & (moved - 1) == 0 or gain < 0 <= gains[min(moved, len(gains) - 1)][0]:
                choices.append((self._standing(problem, award), list(award)))
        return min(choices)[1] if choices else None

    @staticmethod
    def _value(problem: Problem, index: int, quantity: int) -> Decimal:
        offer, terms = problem.offers[index], problem.suppliers[problem.offers[index].supplier]
        return goods_of(offer, quantity) * terms.rate * (1 + terms.duty)

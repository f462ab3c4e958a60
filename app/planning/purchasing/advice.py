"""Sensitivity analysis by solving again: what each rule costs, what surplus saves, and each loser's winning price.

Every figure rests on an award that the checker has priced. Costs are in the project's currency.
"""

import threading
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from app.planning.purchasing.award import BuyOptions, purchase_for
from app.planning.purchasing.purchase import Purchase, overlaid, repriced, standing_rules
from app.records import display
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.money import rounded, smallest_unit
from app.records.results.award import Advice, Award, Rule, RuleCost, Tip, price_text
from solvers.sourcing import Problem, Result, StoppingCriteria, check, solve
from solvers.sourcing.checker import goods_of, is_allowed
from solvers.stopping import Clock

SECONDS = 6.0

_SECONDS_A_SEARCH = 1.5
_MOST_OFFERS_SEARCHED = 100  # in a larger basket, a loser is only tried on one whole product
_MOST_NAMED = 4
_CUTS = 1000  # a cut across several prices is found to a thousandth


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
        bought = {(order.supplier, line.product): line.quantity for order in award.orders for line in order.lines}
        self.quantities = [bought.get((quote.supplier, quote.product), 0) for quote in purchase.quotes]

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
            problem = Purchase(self.purchase.book, others).problem
        except InputError:
            return RuleCost(rule, None)
        result = self._solved(problem)
        if (total := self._total(result)) is None:
            return RuleCost(rule, None) if result.stopped_by == "infeasible" else None
        if problem.offers == self.problem.offers and not check(problem, self.quantities).violations:
            total = min(total, self.award.total)  # a short search may fall short of the award in hand
        elif rule.kind == "never":
            total = min(total, self.award.total)
        return RuleCost(rule, self.award.total - total)

    def _surplus(self) -> Tip | None:
        if self.problem.allow_surplus:
            return None
        result = self._solved(replace(self.problem, allow_surplus=True))
        total, more = self._total(result), sum(result.quantities or ()) - sum(self.problem.needs)
        doubt = Decimal(self.award.gap or 0) * self.award.total
        if total is None or more <= 0 or total >= self.award.total - doubt:
            return None
        saving = display.money(self.award.total - total, self.award.currency)
        message = f"{display.count(more, 'more unit')} cost{'s' if more == 1 else ''} {saving} less"
        extra = [-need for need in self.problem.needs]
        for offer, units in zip(self.problem.offers, result.quantities or (), strict=True):
            extra[offer.product] += units
        named = [
            f"{display.exact(units)} of {name}"
            for name, units in zip(self.purchase.products, extra, strict=True)
            if units
        ]
        rest = ", and others" if len(named) > _MOST_NAMED else ""
        message += f": {', '.join(named[:_MOST_NAMED])}{rest}." if len(extra) > 1 else "."
        return Tip("surplus", message, (Rule("surplus", value=Decimal(1)),))

    def _winning_price(self, supplier: int) -> Tip:
        """Lower the supplier's prices step by step, to the first at which some award with it beats the present one."""
        party, cost = self.purchase.parties[supplier], check(self.problem, self.quantities).cost
        own = {at: offer for at, offer in enumerate(self.problem.offers) if offer.supplier == supplier}
        first = next(iter(own.values())).price
        unit = min(smallest_unit(party.currency), Decimal(1).scaleb(int(first.normalize().as_tuple().exponent)))
        steps = int(first / unit) if len(own) == 1 else _CUTS

        def at(step: int) -> Problem:
            offers = list(self.problem.offers)
            for index, offer in own.items():
                offers[index] = repriced(offer, offer.price * (steps - step) / steps) if step else offer
            return replace(self.problem, offers=tuple(offers), required=self.problem.required | {supplier})

        def first_to_win(award: Sequence[int]) -> int:
            return bisect_left(range(steps + 1), True, key=lambda step: check(at(step), award).cost < cost)

        best, units = steps + 1, 0
        for guess in (0, steps // 10, steps // 2, steps):
            # The best award at a price that wins may win at a higher one too.
            while (award := self._with_supplier(at(guess), list(own))) and (step := first_to_win(award)) <= min(
                best, steps
            ):
                best, units = step, sum(award[index] for index in own)
                if step == guess:
                    break
                guess = step
            if best <= steps:
                break
        if best > steps:
            return Tip("price", f"No price was found at which {party.name} would win a share.", (), party.name)
        offers, won = at(best).offers, display.count(units, "unit")
        rules = tuple(
            Rule("price", party.name, self.purchase.products[offers[i].product], offers[i].price) for i in own
        )
        cut = f"{display.number(Decimal(100 * best) / max(steps, 1), 1)}%"
        if len(own) > 1:
            return Tip("price", f"{party.name} would win {won} with {cut} off its prices.", rules, party.name)
        price, now = (f"{price_text(each)} {party.currency or ''}".strip() for each in (rules[0].value, first))
        return Tip("price", f"{party.name} would win {won} at {price}, {cut} below its {now}.", rules, party.name)

    def _with_supplier(self, problem: Problem, own: Sequence[int]) -> Sequence[int] | None:
        if self.clock.reason():
            return None
        if len(problem.needs) == 1 or len(problem.offers) <= _MOST_OFFERS_SEARCHED:
            return self._solved(problem).quantities
        choices = []
        for index in own:
            offer, need = problem.offers[index], problem.needs[problem.offers[index].product]
            if is_allowed(offer, need) and (goods := goods_of(offer, need)):
                pairs = zip(problem.offers, self.quantities, strict=True)
                award = [0 if each.product == offer.product else units for each, units in pairs]
                award[index] = need
                if not (report := check(problem, award)).violations:
                    choices.append(((report.cost - self.award.total) / goods, award))
        return min(choices)[1] if choices else None

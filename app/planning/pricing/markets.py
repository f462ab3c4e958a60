"""The pricing tables as the solver's problem, with all that is wrong with them."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

from app.records import display
from app.records.dataset import Dataset
from app.records.faults import Fault, InputError
from app.records.purchasing import MOST_UNITS, Lane, Market, Rate, Supplier
from app.records.record import fold
from solvers import pricing
from solvers.pricing.checker import demand_at
from solvers.pricing.problem import Price
from solvers.pricing.transport import bottleneck

MOST_MARKETS = 2_000
MOST_LANES = 40_000

_LARGEST_AMOUNT = 10**13  # beyond which floats lose cents
_MOST_NAMED = 5
_MOST_STEPS = 10**12


class Markets:
    """``own_prices`` are the user's, by store. Raises InputError if the tables cannot be priced."""

    def __init__(self, data: Dataset, own_prices: Sequence[tuple[str, Price]] = ()) -> None:
        self.data, self.markets = data, data[Market]
        stores = {market.store: at for at, market in enumerate(self.markets)}
        self._excluded = {supplier.name for supplier in data[Supplier] if supplier.award == "never"}
        self.lanes = [lane for lane in data[Lane] if lane.store in stores and lane.supplier not in self._excluded]
        serving = {lane.supplier for lane in self.lanes}
        self.suppliers = [supplier for supplier in data[Supplier] if supplier.name in serving]
        self.markup = data.settings.markup or Decimal(0)
        self.step, self.for_wholesaler = data.settings.price_step, data.settings.profit_of == "wholesaler"
        self._rates = {fold(each.currency): each.rate for each in data[Rate]}
        self._rates |= dict.fromkeys(("", fold(data.settings.currency or "")), Decimal(1))
        if faults := [*self._size_faults()] or [*self._faults(), *self._price_faults(own_prices)]:
            raise InputError(faults)
        fixed = {fold(store): price for store, price in own_prices}
        suppliers = {supplier.name: at for at, supplier in enumerate(self.suppliers)}
        goods = {supplier.name: self._goods_cost(supplier) for supplier in self.suppliers}
        self.problem = pricing.Problem(
            markets=tuple(curve_of(market, fixed.get(fold(market.store))) for market in self.markets),
            capacities=tuple(supplier.capacity for supplier in self.suppliers),
            lanes=tuple(
                pricing.Lane(
                    supplier=suppliers[lane.supplier],
                    store=stores[lane.store],
                    unit_cost=lane.unit_cost + goods[lane.supplier],
                )
                for lane in self.lanes
            ),
            markup=self.markup,
            follows_retail=follows_retail(data),
            price_step=self.step,
            for_wholesaler=self.for_wholesaler,
        )
        if fixed or any(market.max_price % self.step for market in self.markets):
            self._refuse_shortfall()

    def warnings(self) -> Iterator[str]:
        if self.markup > 1:
            typed = display.number(self.markup, 6)
            yield f"The markup is {display.number(self.markup * 100)}%. If {typed}% is meant, write it with its sign."
        costed = [each.name for each in self.suppliers if each.goods_cost is not None]
        if self.for_wholesaler and (free := [each.name for each in self.suppliers if each.name not in costed]):
            yield f"No cost of the goods is given for {_listed(free)}, so the profit counts them as free."
        elif costed and not self.for_wholesaler:
            yield "The cost of the goods is not counted: this is the stores' profit, and not the wholesaler's."
        priced = {market.store for market in self.markets}
        if idle := [*dict.fromkeys(lane.store for lane in self.data[Lane] if lane.store not in priced)]:
            yield f"No demand is given for {_listed(idle)}, so the lanes that go there are not used."
        if barred := [*dict.fromkeys(lane.supplier for lane in self.data[Lane] if lane.supplier in self._excluded)]:
            yield f"Left out, being set never to get an order: {_listed(barred)}."

    def _goods_cost(self, supplier: Supplier) -> Decimal:
        """Of a unit, with duty and in the project's currency, as far as it counts."""
        if not (self.for_wholesaler and supplier.goods_cost):
            return Decimal(0)
        return supplier.goods_cost * (1 + (supplier.duty or 0)) * self._rates[fold(supplier.currency or "")]

    def _size_faults(self) -> Iterator[Fault]:
        if not self.markets:
            yield Fault("There are no markets. Give a store its slope, and its lowest and highest price.", Market.table)
        for kind, count, most in ((Market, len(self.markets), MOST_MARKETS), (Lane, len(self.lanes), MOST_LANES)):
            if count > most:
                yield Fault(
                    f"There are {display.exact(count)} {kind.noun}s to price, and the limit is {display.exact(most)}.",
                    kind.table,
                )

    def _faults(self) -> Iterator[Fault]:
        if self.data.settings.markup is None and not self.for_wholesaler:
            message = "Give the markup: the share that a store adds to its purchase price, as 10%."
            yield Fault(message, "settings", None, "markup")
        for supplier in self.suppliers if self.for_wholesaler else ():
            if supplier.goods_cost and fold(supplier.currency or "") not in self._rates:
                message = f"The goods of {supplier.name} cost {supplier.currency}, which has no exchange rate. Add one."
                yield supplier.fault("currency", message)
        served = {lane.store for lane in self.lanes}
        barred = {lane.store for lane in self.data[Lane]} - served
        for market in self.markets:
            most = demand_of(self.data, market, market.min_price)
            if market.store not in served:
                cause = (
                    "has lanes only from suppliers that never get an order" if market.store in barred else "has no lane"
                )
                short = f"so none of the up to {display.exact(most)} units that it sells can reach it"
                yield market.fault("store", f"{market.store} {cause}, {short}. Add a supplier's unit cost for it.")
            if math.ceil(market.min_price / self.step) * self.step > market.max_price:
                message = f"No price in steps of {display.exact(self.step)} lies between this and the highest."
                yield market.fault("min_price", message)
            elif market.max_price > _MOST_STEPS * self.step:
                yield market.fault(
                    "max_price", f"This is over {display.exact(_MOST_STEPS)} price steps. Take larger ones."
                )
            if most > MOST_UNITS:
                yield market.fault(
                    "slope",
                    f"{market.store} would sell {display.exact(most)} units; the limit is {display.exact(MOST_UNITS)}.",
                )
            elif most * market.max_price * (1 if self.for_wholesaler else self.markup) > _LARGEST_AMOUNT:
                yield market.fault(
                    "max_price", f"The markup at {market.store} may pass the limit of {display.exact(_LARGEST_AMOUNT)}."
                )
        for lane in self.lanes:
            if lane.unit_cost > MOST_UNITS:
                message = f"From {lane.supplier} to {lane.store}, this passes the limit of {display.exact(MOST_UNITS)}."
                yield lane.fault("unit_cost", f"{message} If that lane cannot be used, delete it.")

    def _price_faults(self, own_prices: Sequence[tuple[str, Price]]) -> Iterator[Fault]:
        markets = {fold(market.store): market for market in self.markets}
        for store, price in own_prices:
            if (market := markets.get(fold(store))) is None:
                known = _listed([each.store for each in self.markets])
                yield Fault(f'There is a price for "{store}", but no market. There are markets for {known}.')
            elif not market.min_price <= price <= market.max_price:
                bounds = f"from {display.exact(market.min_price)} to {display.exact(market.max_price)}"
                yield Fault(f"The price at {market.store} must be {bounds}, and {display.exact(price)} is not.")
            elif price % self.step:
                step = display.exact(self.step)
                yield Fault(
                    f"The price at {market.store} must go in steps of {step}, and {display.exact(price)} does not."
                )

    def _refuse_shortfall(self) -> None:
        problem = self.problem
        highest = ((each, problem.price_of(problem.steps(each)[-1])) for each in problem.markets)
        demands = [demand_at(*each, problem.markup, problem.follows_retail) for each in highest]
        stores, short = bottleneck(problem, demands)
        if short:
            units, names = sum(demands[store] for store in stores), [self.markets[store].store for store in stores]
            whose = "your" if any(each.fixed_price is not None for each in problem.markets) else "the highest"
            raise InputError(
                f"At {whose} price{'s' * (len(stores) > 1)}, {_listed(names)} would sell {display.exact(units)}, "
                f"and the suppliers can send {display.exact(units - short)}: {display.exact(short)} short. "
                "Raise a price or a capacity."
            )


def follows_retail(data: Dataset) -> bool:
    return data.settings.demand_follows == "retail_price"


def curve_of(market: Market, own_price: Price | None = None) -> pricing.Market:
    return pricing.Market(
        slope=market.slope, min_price=market.min_price, max_price=market.max_price, fixed_price=own_price
    )


def demand_of(data: Dataset, market: Market, price: Price) -> int:
    """What a store sells at a purchase price."""
    return demand_at(curve_of(market), price, data.settings.markup or Decimal(0), follows_retail(data))


def _listed(names: Sequence[str]) -> str:
    if 1 < len(names) <= _MOST_NAMED:
        return f"{', '.join(names[:-1])} and {names[-1]}"
    return display.some_of(names, _MOST_NAMED)

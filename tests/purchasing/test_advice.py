"""Every kind of advice is followed, and the purchase solved again."""

import datetime as dt
import random
import re
from dataclasses import replace
from decimal import Decimal as D

import pytest

from app.planning.purchasing import advice as advice_module
from app.planning.purchasing.advice import advice_on
from app.planning.purchasing.award import BuyOptions, award_for
from app.planning.purchasing.curves import curves_of
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.faults import InputError
from app.records.purchasing import Need, PriceBreak, Quote, Supplier, VolumeDiscount
from app.records.results.award import Rule
from app.records.settings import Settings

PLAIN = BuyOptions(date=dt.date(2027, 1, 11))


def drawn(seed, products=("Rice",)):
    rng, rows = random.Random(seed), []
    for name in "ABC":
        terms = {"order_cost": [0, 20], "truck_cost": [0, 30], "min_order_value": [0, 0, 150], "duty": [0, "0.1"]}
        own = {term: D(rng.choice(values)) for term, values in terms.items()}
        rows.append(Supplier(name=name, free_freight_from=rng.choice([None, D(300)]), **own))
        rows += [VolumeDiscount(supplier=name, from_spend=D(350), discount=D("0.05"))] * rng.randint(0, 1)
    for product in products:
        rows += Product(name=product), Need(product=product, quantity=D(rng.randint(30, 50)))
        for name in "ABC":
            price, pack, most = D(rng.randint(800, 1100)) / 100, rng.choice([1, 1, 4]), rng.choice([None, D(28)])
            rows.append(Quote(supplier=name, product=product, unit_price=price, pack_size=D(pack), max_quantity=most))
            step = PriceBreak(
                supplier=name, product=product, from_quantity=D(rng.choice([20, 52])), unit_price=price - 2
            )
            rows += [step] * rng.randint(0, 1)
    return Dataset.of(*rows)


def following(data, *rules):
    return award_for(data, replace(PLAIN, rules=rules))


def units_from(award, supplier):
    return sum(order.units for order in award.orders if order.supplier == supplier)


def test_a_tip_gives_what_it_promises_and_no_higher_price_wins():
    kinds = []
    for data in map(drawn, range(20)):
        award = following(data)
        for tip in advice_on(data, PLAIN, award, seconds=60).tips:
            kinds.append(tip.kind if tip.rules else "none")
            tried = following(data, *tip.rules)
            if tip.kind == "surplus":
                more, saving = re.match(r"(\d+) more units? costs? ([\d.]+) less", tip.message).groups()
                assert (tried.units - award.units, award.total - tried.total) == (int(more), D(saving))
            elif tip.rules:
                assert f"would win {units_from(tried, tip.supplier)} unit" in tip.message and tried.total <= award.total
                (rule,), asked = tip.rules, next(x.unit_price for x in data[Quote] if x.supplier == tip.supplier)
                for price in (rule.value + D("0.01"), (rule.value + asked + D("0.01")) / 2):
                    assert following(data, replace(rule, value=price)).total >= award.total
    assert kinds.count("surplus") >= 2 and kinds.count("price") >= 20


@pytest.mark.parametrize("most_searched", [100, 0], ids=["small", "large"])
def test_a_cut_across_a_basket_wins_a_share(most_searched, monkeypatch):
    monkeypatch.setattr(advice_module, "_MOST_OFFERS_SEARCHED", most_searched)
    followed = 0
    for data in (drawn(seed, ("Rice", "Tea")) for seed in range(3)):
        award = following(data)
        for tip in advice_on(data, PLAIN, award, seconds=60).tips:
            if tip.kind == "price" and tip.rules:
                followed += 1
                assert units_from(following(data, *tip.rules), tip.supplier) > 0
    assert followed


def test_a_rule_costs_what_dropping_it_saves():
    rules = Rule("share", value=D("0.6")), Rule("must", "C"), Rule("never", "A"), Rule("max_suppliers", value=D(1))
    rules += Rule("pin", "B", "Rice", D(20)), Rule("give", "C", "Rice"), Rule("share", "B", value=D("0.5"))
    priced = set()
    for seed in range(30):
        data, chosen = drawn(seed), tuple(random.Random(seed).sample(rules, 2))
        try:
            award = following(data, *chosen)
        except InputError:
            continue
        for each in advice_on(data, replace(PLAIN, rules=chosen), award, seconds=60).rule_costs:
            if each.cost is not None:
                priced.add(each.rule)
                assert each.cost == award.total - following(data, *(x for x in chosen if x != each.rule)).total
    assert priced == {*rules}


def test_beside_an_award_that_is_not_proven_a_cost_says_how_far_it_may_be_out():
    data, options = drawn(0), replace(PLAIN, rules=(Rule("never", "A"),))
    award = award_for(data, options)
    sure, rough = (advice_on(data, options, each).rule_costs[0] for each in (award, replace(award, gap=0.01)))
    assert "±" not in sure.in_words(None) and rough.in_words(None).endswith(f"(±{award.total / 100:.2f})")


def test_a_lower_need_is_advised_only_where_it_helps():
    data = drawn(0)
    data = data.with_rows(Quote, [replace(each, max_quantity=D(8)) for each in data[Quote]])
    data = data.with_rows(Supplier, [Supplier(name=name) for name in "ABC"])
    with pytest.raises(InputError, match="lower the need by") as refusal:
        following(data)
    need = data[Need][0].quantity - int(re.search(r"need by (\d+)", str(refusal.value))[1])
    assert following(data, Rule("need", "", "Rice", need)).units == need
    with pytest.raises(InputError, match="within the shares") as refusal:
        following(replace(data, settings=Settings(max_share=D("0.2"))))
    assert "lower the need" not in str(refusal.value)


@pytest.mark.parametrize("seed", range(2))
def test_under_rules_the_best_mix_is_still_never_above_a_supplier_alone(seed):
    curves = curves_of(drawn(seed), replace(PLAIN, rules=(Rule("share", value=D("0.6")),)), "Rice", 24)
    mix = dict(curves.mix)
    assert curves.ruled and curves.suppliers
    assert all(mix[units] <= cost + 1e-9 for _, points in curves.suppliers for units, cost in points)

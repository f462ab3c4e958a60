"""Terms as suppliers write them, from the tables to the total."""

import datetime as dt
import itertools
import math
import random
from dataclasses import replace
from decimal import Decimal as D

import pytest
from openpyxl import load_workbook

from app.bundle import DATA
from app.planning.purchasing.award import BuyOptions, award_for
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.faults import InputError
from app.records.purchasing import Need, PriceBreak, Quote, Rate, Supplier, VolumeDiscount
from app.records.results.award import Rule
from app.sources import read_source

QUOTES, DAY = "supplier,product,unit_price", dt.date(2027, 1, 11)
ON_THE_DAY = BuyOptions(date=DAY)
RESTOCKING = DATA / "samples" / "restocking"


@pytest.fixture
def two(command):
    command.write(suppliers="name;A;B", products="name,weight_kg;Rice,25;Tea,1", needs="product,quantity;Rice,100")
    command.write(quotes=f"{QUOTES};A,Rice,10;B,Rice,11")
    return command


@pytest.mark.parametrize(
    ("tables", "total", "winners"),
    [
        ({"quotes": f"{QUOTES},price_per;A,Rice,10,;B,Rice,216,24"}, 900, "B"),
        ({"quotes": f"{QUOTES},line_discount;A,Rice,10,;B,Rice,11,10%"}, 990, "B"),
        ({"quotes": f"{QUOTES};A,Rice,0;B,Rice,11"}, 1100, "B"),
        ({"quotes": f"{QUOTES};A,Rice,;B,Rice,11"}, 1100, "B"),
        ({"quotes": f"{QUOTES},valid_from;A,Rice,10,2027-01-12;B,Rice,11,2027-01-11"}, 1100, "B"),
        ({"quotes": f"{QUOTES},lead_days;A,Rice,10,9;B,Rice,10,2"}, 1000, "B"),
        ({"quotes": f"{QUOTES},offer,pack_size;A,Rice,9,sack,30;A,Rice,10,bag,5"}, 910, "AA"),
        ({"suppliers": "name,duty;A,20%;B,"}, 1100, "B"),
        ({"suppliers": "name,tax;A,20%;B,"}, 1000, "A"),
        ({"suppliers": "name,min_order_value;A,1000.01;B,"}, 1100, "B"),
        ({"suppliers": "name,truck_cost,truck_capacity,truck_capacity_kg;A,30,100,1000;B,99,,"}, 1090, "A"),
        ({"needs": "product,quantity;Rice,2.375"}, 23.75, "A"),
        ({"needs": "product,quantity,period;Rice,7,;Rice,900,Jan"}, 70, "A"),
    ],
)
def test_each_term_counts(two, tables, total, winners):
    two.write(**tables)
    out = two.json("buy", "--date", DAY)
    assert (out["total_cost"], "".join(line["supplier"] for line in out["awards"])) == (total, winners)


def test_a_need_that_is_not_whole_packs_is_rounded_up_with_a_warning(two):
    two.write(quotes=f"{QUOTES},pack_size;A,Rice,1,12;B,Rice,1,6")
    out = two.json("buy")
    assert out["total_cost"] == 102 and "so 102 are bought: 2 more" in out["warnings"][0]
    assert two.json("buy", source=DATA / "samples" / "half-year")["not_bought"] == []


def test_an_expired_quote_holds_up_only_its_own_product(two):
    two.write(needs="product,quantity;Rice,100;Tea,5", quotes=f"{QUOTES},valid_until;A,Rice,10,;A,Tea,1,2020-01-31")
    out = two.json("buy")
    assert (out["total_cost"], [each["product"] for each in out["not_bought"]]) == (1000, ["Tea"])
    assert "expired on 2020-01-31" in out["not_bought"][0]["message"] and "Not bought" in two.err


def drawn(seed):
    """One product that is sold by halves, from two suppliers with every term, and three quotes."""
    rng, rows = random.Random(seed), [Rate(currency="USD", rate=D("0.9"))]
    rows += Product(name="Rice", weight_kg=D(3)), Need(product="Rice", quantity=D(rng.randint(2, 12)) / 2)
    for name in "AB":
        terms = {
            "currency": [None, "USD"],
            "truck_cost": [D(0), D(4)],
            "truck_capacity": [None, 4],
            "truck_capacity_kg": [None, D(8)],
            "free_freight_from": [None, D(30)],
            "min_order_value": [D(0), D(0), D(15)],
            "duty": [D(0), D("0.2")],
            "tax": [None, D("0.5")],
        }
        rows.append(Supplier(name=name, **{term: rng.choice(values) for term, values in terms.items()}))
        rows.append(VolumeDiscount(supplier=name, from_spend=D(25), discount=D(rng.choice([0, 10])) / 100))
    for name, offer in (("A", "sack"), ("A", "bag"), ("B", None)):
        per, price = rng.choice([1, 6]), rng.choice([0, *range(5, 12)])
        terms = {
            "pack_size": [D("0.5"), D(1), D("1.5"), D(2)],
            "min_quantity": [D(0), D(2)],
            "max_quantity": [D(3), D(8)],
            "line_discount": [D(0), D("0.15")],
            "valid_from": [DAY] * 5 + [DAY + dt.timedelta(1)],
        }
        own = {"supplier": name, "product": "Rice", "offer": offer}
        chosen = {term: rng.choice(values) for term, values in terms.items()}
        rows.append(Quote(unit_price=D(price * per), price_per=D(per), **own, **chosen))
        rows.append(PriceBreak(from_quantity=D(rng.randint(3, 9)) / 2, unit_price=D(rng.randint(4, 5) * per), **own))
    return Dataset.of(*rows)


def by_hand(data, quantities):
    """The cost as the manual words it; None if an order is under its minimum."""
    total = 0
    for supplier, tier in zip(data[Supplier], data[VolumeDiscount], strict=True):
        goods = units = 0
        for quote, step, quantity in zip(data[Quote], data[PriceBreak], quantities, strict=True):
            if quote.supplier == supplier.name:
                price = step.unit_price if quantity >= step.from_quantity else quote.unit_price
                goods, units = goods + quantity * price * (1 - quote.line_discount) / quote.price_per, units + quantity
        if units and goods < supplier.min_order_value:
            return None
        trucks = math.ceil(max(units / (supplier.truck_capacity or 99), 3 * units / (supplier.truck_capacity_kg or 99)))
        freight = 0 if goods >= (supplier.free_freight_from or math.inf) else trucks * supplier.truck_cost
        net = goods * (1 - tier.discount * (goods >= tier.from_spend))
        total += (net * (1 + supplier.duty) + freight) * (D("0.9") if supplier.currency else 1)
    return total


@pytest.mark.parametrize("seed", range(60))
def test_an_award_from_the_tables_agrees_with_brute_force(seed):
    data, sizes = drawn(seed), []
    for quote in data[Quote]:
        packs = (quote.pack_size * count for count in range(1, 17) if quote.unit_price and quote.valid_from <= DAY)
        sizes.append([D(0), *(each for each in packs if quote.min_quantity <= each <= quote.max_quantity)])
    need, mixes = data[Need][0].quantity, [*itertools.product(*sizes)]
    mixes = [mix for mix in mixes if sum(mix) == need] or [mix for mix in mixes if sum(mix) > need]
    if costs := [cost for mix in mixes if (cost := by_hand(data, mix)) is not None]:
        assert abs(award_for(data, ON_THE_DAY).total - min(costs)) <= D("0.005")
        return
    try:
        award = award_for(data, ON_THE_DAY)
    except InputError:
        return
    # Only a supplier whose minimum order is out of reach could make the need exactly, so another's packs cover it.
    assert mixes and award.units > need and "cannot make exactly" in award.warnings[0]


def test_the_grid_marks_the_lowest_and_the_awarded_and_a_gift_moves_one_product():
    data = read_source(RESTOCKING)[0]
    award = award_for(data, ON_THE_DAY)
    assert [(bid.supplier, bid.covers) for bid in award.bids] == [
        ("Harbour Foods", 5),
        ("Pacific Trading", 4),
        ("Valley Mills", 3),
    ]
    tomatoes = next(row for row in award.grid if row.product == "Tinned tomatoes")
    assert [(cell.awarded, cell.is_lowest) for cell in tomatoes.cells] == [(1128, True), (0, False), (0, False)]
    assert (tomatoes.cells[0].unit_cost, tomatoes.cells[2].note) == (D("0.75"), "No quote")
    assert tomatoes.change == D("0.75") / D("0.78") - 1
    given = award_for(data, replace(ON_THE_DAY, rules=(Rule("give", "Harbour Foods", "Flour"),)))
    assert [cell.awarded for row in given.grid if row.product == "Flour" for cell in row.cells] == [440, 0, 0]
    assert given.total - award.total == 440 * (D("0.96") - D("0.79"))


def test_the_grid_is_in_the_pdf_and_the_workbook(command):
    paper = " ".join(command.pages("buy", "--excel", command.folder / "award.xlsx", source=RESTOCKING))
    assert "Tinned tomatoes 1,108 €0.75 lowest, awarded 1,128" in paper and "Products covered 5 of 5 4 of 5" in paper
    heads, *rows = load_workbook(command.folder / "award.xlsx")["Grid"].values
    row = dict(zip(heads, rows[2], strict=True))
    assert (row["Harbour Foods"], row["Awarded to"], row["Change"]) == (0.75, "Harbour Foods", -0.0385)


def test_a_request_imports_once_filled_in_and_leaves_no_old_price_behind(two):
    two.write(quotes=f"{QUOTES},line_discount,pack_size;A,Rice,10,10%,5;B,Rice,11,,")
    two.write(price_breaks="supplier,product,from_quantity,unit_price;A,Rice,50,2")
    project, folder = two.folder / "shop.kunang", two.folder / "requests"
    assert two.run("import", project) == 0
    first, _ = two.json("buy", "--request", folder, source=project)["requests"]
    book = load_workbook(first)
    heads, row = book["Quotes"].values
    assert (row[:3], heads[3], row[3:6]) == (("A", "Rice", "We need 100"), "Unit price", (None,) * 3)
    book["Quotes"]["D2"] = 10.5
    book.save(first)
    assert two.run("import", project, source=first) == 0, two.err
    assert two.json("buy", source=project)["total_cost"] == 1050
    assert "perhaps filled in" in two.refusal("buy", "--request", folder)

from decimal import Decimal

import pytest
from openpyxl import load_workbook

from app.bundle import DATA
from app.planning.purchasing.advice import advice_on
from app.planning.purchasing.award import BuyOptions, award_for
from app.planning.purchasing.curves import curves_of
from app.planning.purchasing.periods import natural
from app.records.faults import InputError
from app.records.results.award import Rule
from app.sources import read_source

PUBLISHED, BASKET = DATA / "samples" / "five-quotes", DATA / "samples" / "pantry-basket"
QUOTES = "supplier,product,unit_price"


@pytest.fixture
def two(command):
    command.write(suppliers="name;A;B", products="name;Part", needs="product,quantity;Part,500")
    command.write(quotes=f"{QUOTES};A,Part,10;B,Part,11")
    return command


def bought(out):
    return {line["supplier"]: line["quantity"] for line in out["awards"]}


def test_the_published_case_beats_the_paper(command):
    out = command.json("buy", "--advice", source=PUBLISHED)
    assert (out["total_cost"], out["proven_optimal"], [*bought(out).values()]) == (8750, True, [100, 80, 150, 20, 150])
    assert {"rule": "Supplier 4 must get an order", "cost": 1020} in out["rule_costs"]
    assert out["comparison"][0]["reason"] == "Offers at most 100 of 500"


def test_the_fireflies_come_close_and_claim_no_proof(command):
    outs = [command.json("buy", "--algorithm", "firefly", "--seed", seed, source=PUBLISHED) for seed in range(5)]
    assert min(out["total_cost"] for out in outs) == 8750
    assert not any(out["proven_optimal"] for out in outs)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"quotes": f"{QUOTES},max_quantity;A,Part,1,300;B,Part,1,120"}, "they offer 420 of 500. Add a quote"),
        (
            {"suppliers": "name,award;A,must;B,must", "quotes": f"{QUOTES},min_quantity;A,Part,1,300;B,Part,1,300"},
            "600",
        ),
        ({"suppliers": "name,award;A,must;B,", "quotes": f"{QUOTES},min_quantity;A,Part,1,501;B,Part,1,"}, "501"),
        ({"suppliers": "name,currency;A,USD;B,"}, 'suppliers, row 2, currency, "USD": A quotes in USD'),
        ({"price_breaks": "supplier,product,from_quantity,unit_price;A,Part,9,2;A,Part,9,3"}, "row 3, from_quantity"),
        ({"quotes": f"{QUOTES},min_quantity,max_quantity;A,Part,1,9,8"}, "Lower the minimum"),
        ({"quotes": f"{QUOTES},valid_until;A,Part,1,2020-01-31"}, "A is passed over: it expired on 2020-01-31"),
        ({"settings": "setting,value;max_share,0.4"}, "400 of 500 within the shares"),
        ({"settings": "setting,value;max_suppliers,1;max_share,0.6"}, "Allow more suppliers"),
        ({"settings": "setting,value;max_suppliers,1", "suppliers": "name,award;A,must;B,must"}, "at most 1"),
        ({"quotes": f"{QUOTES};A,Part,1000000000000"}, "passes the limit"),
        ({"needs": "product,quantity"}, "There are no needs"),
    ],
)
def test_bad_input_is_named_with_what_would_help(two, tables, words):
    two.write(**tables)
    assert words in two.refusal("buy")


def test_a_total_typed_as_a_unit_price_gets_a_warning(two):
    two.write(quotes=f"{QUOTES};A,Part,10;B,Part,4500")
    cheap, dear = two.json("buy")["warnings"]
    assert cheap.startswith("A's unit price for Part, 10, is only 0.2%") and "450 times the others'" in dear


def test_a_lead_time_counts_from_the_order_date(two):
    two.write(
        quotes=f"{QUOTES},lead_days;A,Part,10,10;B,Part,11,1", needs="product,quantity,needed_by;Part,5,2027-01-20"
    )
    assert bought(two.json("buy", "--date", "2027-01-10")) == {"A": 5}
    late = two.json("buy", "--date", "2027-01-11")
    assert bought(late) == {"B": 5}
    assert "misses 2027-01-20 by 1 day" in late["passed_over"][0]


def test_a_period_has_its_own_quotes(two):
    two.write(
        needs="product,quantity,period;Part,7,W10;Part,5,W2",
        quotes=f"{QUOTES},period;A,Part,10,;B,Part,11,;B,Part,9,w10",
    )
    assert bought(two.json("buy")) == {"A": 5}
    assert bought(two.json("buy", "--period", "W10")) == {"B": 7}
    assert "W2, W10" in two.refusal("buy", "--period", "W3")


@pytest.mark.parametrize(
    "labels", [["2", "10"], ["Jan", "February", "Mei", "Dec"], ["Q4 2026", "Q1 2027"], ["2026-12", "2027-01"]]
)
def test_periods_have_their_natural_order(labels):
    assert sorted([*labels[1:], labels[0]], key=natural) == labels


@pytest.mark.parametrize(("currency", "total"), [("EUR", 3.01), ("JPY", 3), ("KWD", 3.009)])
def test_money_is_in_the_smallest_unit_and_adds_up(two, currency, total):
    two.write(quotes=f"{QUOTES},max_quantity;A,Part,1.5044,1;B,Part,1.5044,1", needs="product,quantity;Part,2")
    two.write(settings=f"setting,value;currency,{currency}")
    out = two.json("buy")
    assert out["total_cost"] == total == pytest.approx(sum(order["costs"]["total"] for order in out["orders"]))


def test_fifty_more_units_cost_five_hundred_less(two):
    two.write(needs="product,quantity;Part,950", price_breaks="supplier,product,from_quantity,unit_price;A,Part,1000,9")
    assert two.run("buy") == 0
    assert "50 more units cost 500 less." in two.out
    assert "B would win 950 units at 9.99" in two.out


def test_every_tip_does_what_it_says():
    data = read_source(BASKET)[0]
    award = award_for(data, BuyOptions())
    tips = advice_on(data, BuyOptions(), award, seconds=60).tips
    assert len(tips) == 1 + len(award.bids) - len(award.orders)
    assert tips[0].message == "50 more units cost €102.50 less: 50 of Rice 5 kg."
    for tip in tips:
        tried = award_for(data, BuyOptions(rules=tip.rules))
        assert tried.total < award.total
        assert tip.kind == "surplus" or tip.supplier in [order.supplier for order in tried.orders]


def test_a_pin_holds_and_the_rest_adjusts():
    data = read_source(PUBLISHED)[0]
    options = BuyOptions(
        rules=(Rule("pin", "Supplier 3", "Part", Decimal(131)), Rule("pin", "Supplier 1", "Part", Decimal(99)))
    )
    assert award_for(data, options).total == 8806  # the paper's own answer
    with pytest.raises(InputError, match="sells at least 50"):
        award_for(data, BuyOptions(rules=(Rule("pin", "Supplier 3", "Part", Decimal(7)),)))


def test_the_best_mix_is_never_above_a_supplier_alone():
    curves = curves_of(read_source(BASKET)[0], BuyOptions(), "Rice 5 kg", 1280)
    mix = dict(curves.mix)
    pairs = [(mix[units], cost) for _, points in curves.suppliers for units, cost in points if units in mix]
    assert len(pairs) > 300 and {990, 1000} <= {*mix}  # both sides of a break
    assert all(units % 10 == 0 for units in mix)  # the cheapest supplier's packs
    assert all(best <= alone + 1e-9 for best, alone in pairs)


def test_the_comparison_and_each_winners_order_are_files_of_their_own(two):
    two.write(
        suppliers="name,currency;<b>A&,USD;B,", rates="currency,rate;USD,0.5", settings="setting,value;currency,EUR"
    )
    two.write(quotes=f"{QUOTES},max_quantity;<b>A&,Part,10,300;B,Part,11,")
    (comparison,), (first, second) = two.pages("buy"), two.papers("buy").values()
    assert "Purchase order" not in comparison and "€" not in first
    assert "€3,700.00" in comparison and "Offers at most 300 of 500" in comparison
    assert "<b>A&" in first and "$3,000.00" in first
    assert "€2,200.00" in second and "<b>A&" not in second


@pytest.mark.parametrize("verb", [("buy",), ("allocate", "--generations", 1)])
def test_every_purchase_order_says_who_places_it(two, verb):
    two.write(settings='setting,value;buyer_name,<i>Elm & Sons;buyer_address,"4 Quay Road, Port"')
    orders = two.papers(*verb).values()
    assert orders and all("From, and deliver to <i>Elm & Sons 4 Quay Road, Port" in order for order in orders)


def test_the_workbook_has_figures_that_add_up_and_names_that_stay_text(two):
    two.write(suppliers="name,order_cost;=A,25;B,", quotes=f"{QUOTES},max_quantity;=A,Part,10,300;B,Part,11,")
    total = two.json("buy", "--excel", two.folder / "award.xlsx")["total_cost"]
    book = load_workbook(two.folder / "award.xlsx")
    assert sum(row[-1] for row in [*book["Landed costs"].values][1:]) == total == 5225
    assert [cell.data_type for cell in book["Order lines"]["A"]] == ["s"] * 3
    assert [row[-1] for row in book["Comparison"].values] == [
        "Can serve it all",
        "Yes, cheapest",
        "Offers at most 300 of 500",
    ]


def test_quotes_need_no_table_of_products_but_keep_to_one_that_is_there(command):
    command.write(suppliers="name;A;B", quotes=f"{QUOTES};A,Part,10;B,part,9", needs="product,quantity;Part,5")
    assert command.json("buy")["awards"][0].items() >= {"supplier": "B", "product": "Part", "quantity": 5}.items()
    command.write(needs="product,quantity;Prat,5")
    assert 'needs, row 2, product, "Prat": There is no product' in command.refusal("buy")
    command.write(products="name;Prat")
    assert 'quotes, row 2, product, "Part": There is no product' in command.refusal("buy")


def test_markets_need_no_table_of_stores(command):
    command.write(suppliers="name;A", lanes="supplier,store,unit_cost;A,Shop,1", settings="setting,value;markup,0.2")
    command.write(markets="store,slope,min_price,max_price;Shop,2,1,20")
    assert command.json("price")["profit"] == 16  # 16 units bought at 10, each earning 2 and costing 1

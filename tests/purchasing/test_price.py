from decimal import Decimal as D

import pytest
from openpyxl import load_workbook

from app.bundle import DATA
from app.planning.pricing import markets
from app.planning.pricing.observations import line_through

PUBLISHED, RICE = DATA / "samples" / "three-retailers", DATA / "samples" / "rice-prices"
MARKETS = "store,slope,min_price,max_price"


@pytest.fixture
def two(command):
    command.write(stores="name;North;<b>South&", suppliers="name,capacity;A,500;B,")
    command.write(markets=f"{MARKETS};North,20,50,100;<b>South&,10,50,140")
    command.write(lanes="supplier,store,unit_cost;A,North,3;A,<b>South&,2;B,<b>South&,4")
    command.write(settings="setting,value;markup,10%;demand_follows,purchase_price")
    return command


def prices(out):
    return [each["price"] for each in out["prices"]]


def test_the_published_case(command):
    out = command.json("price", source=PUBLISHED)
    assert (out["profit"], out["proven_optimal"], prices(out)) == (8200, True, [70, 95, 85])
    assert [each["profit"] for each in out["prices"]] == [2400, 2225, 3575]
    assert [each["at_capacity"] for each in out["suppliers"]] == [False, True]
    assert sum(flow["quantity"] for flow in out["flows"]) == 1900


def test_stores_profits_are_whole_rupiah_and_add_up(command):
    out = command.json("price", source=RICE)
    profits = [each["profit"] for each in out["prices"]]
    assert out["proven_optimal"] and all(profit == int(profit) for profit in profits)
    assert sum(profits) == round(out["profit"]) != out["profit"]


def test_an_own_price_shows_the_profit_lost(two):
    best, own = two.json("price"), two.json("price", "--price", "north=80")
    assert (prices(best), best["profit"], best["profit_lost"]) == ([75, 90], 4750, None)
    assert (prices(own), own["profit"], own["profit_lost"]) == ([80, 90], 4700, 50)


@pytest.mark.parametrize(
    ("tables", "flags", "words"),
    [
        ({"lanes": "supplier,store,unit_cost;B,<b>South&,4"}, (), 'row 2, store, "North": North has no lane'),
        ({"lanes": "supplier,store,unit_cost;B,<b>South&,4"}, (), "up to 1,000 units"),
        ({"suppliers": "name,award;A,never;B,"}, (), "North has lanes only from suppliers that never"),
        ({"markets": f"{MARKETS};North,20,101,100"}, (), "row 2, min_price"),
        ({"markets": f"{MARKETS};North,-2,50,100"}, (), "row 2, slope"),
        ({"markets": f"{MARKETS};North,2000,0,1000000"}, (), "2,000,000,000 units; the limit"),
        ({"markets": f"{MARKETS};North,1,0,100000000"}, (), "may pass the limit"),
        ({"lanes": "supplier,store,unit_cost;A,North,9999999999;B,<b>South&,4"}, (), "delete it"),
        ({"markets": MARKETS}, (), "There are no markets"),
        ({"settings": "setting,value"}, (), "settings, markup: Give the markup"),
        ({}, ("--price", "North=60"), "North would sell 800, and the suppliers can send 500: 300 short"),
        ({}, ("--price", "North=49"), "must be from 50 to 100"),
        ({}, ("--price", "East=60"), "There are markets for North and <b>South&"),
        ({}, ("--crossover", "0.95"), "together they cannot pass 100%"),
        ({}, ("--tune", "--algorithm", "exact"), "--tune is for the genetic"),
        ({}, ("--tune", "--population", "9"), "--tune chooses --population"),
        ({}, ("--excel", "prices.csv"), "must end in .xlsx"),
    ],
)
def test_bad_input_is_named_with_what_would_help(two, tables, flags, words):
    two.write(**tables)
    assert words in two.refusal("price", *flags)


def test_too_many_lanes_are_refused(two, monkeypatch):
    monkeypatch.setattr(markets, "MOST_LANES", 2)
    assert "3 lanes to price, and the limit is 2" in two.refusal("price")


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"settings": "setting,value;markup,10"}, "If 10% is meant"),
        ({"settings": "setting,value;markup,0.01"}, "Nothing is worth selling"),
        ({"markets": f"{MARKETS};North,20,50,100"}, "No demand is given for <b>South&"),
        ({"suppliers": "name,award;A,;B,never"}, "never to get an order: B"),
    ],
)
def test_what_looks_mistaken_gets_a_warning(two, tables, words):
    two.write(**tables)
    assert words in two.json("price")["warnings"][0]


def test_tuning_shows_nine_trials_and_their_main_effects(command):
    out = command.json("price", "--tune", source=PUBLISHED)
    trials, effects, best = out["tuning"].values()
    assert (len(trials), len(effects), out["proven_optimal"]) == (9, 12, False)
    for factor, level in best.items():
        ratios = {each["level"]: each["profit_ratio"] for each in effects if each["factor"] == factor}
        assert ratios[level] == pytest.approx(max(ratios.values()))
        assert ratios[level] == pytest.approx(sum(t["profit_ratio"] for t in trials if t[factor] == level) / 3)
    assert command.run("price", "--tune", source=PUBLISHED) == 0
    assert "S/N, dB" in command.out and "Main effect of" in command.out


def test_the_pdf_and_the_workbook_hold_the_prices(two):
    (page,) = two.pages("price", "--price", "North=80", "--excel", two.folder / "out.xlsx")
    assert "<b>South& 90 99 500" in page and "Your price; best 75" in page and "At capacity" in page
    book = load_workbook(two.folder / "out.xlsx")
    assert [*book["Prices"].values][1] == ("North", 80, 88, 400, 3200, 1200, 2000, "Your price")
    assert ("Profit lost by your prices", 50) in book["Summary"].values


@pytest.mark.parametrize(
    ("first", "second", "line"),
    [((70, 600), (80, 400), ("20", 100)), ((80, 0), (70, 100), ("10", 80)), ((10, 20), (12, 7), ("6.666667", 13))],
)
def test_two_observations_give_the_line(first, second, line):
    slope, top = line_through((D(first[0]), first[1]), (D(second[0]), second[1]))
    assert (str(slope), top) == line


@pytest.mark.parametrize(("second", "words"), [((70, 400), "must differ"), ((80, 600), "Fewer units")])
def test_observations_that_give_no_line_say_why(second, words):
    with pytest.raises(ValueError, match=words):
        line_through((D(70), 600), (D(second[0]), second[1]))


def test_the_convergence_ends_at_the_profit(command):
    out = command.json("price", "--generations", 400, source=PUBLISHED)
    assert (
        out["generations"] == 400
        and out["convergence"][0]["profit"] < out["convergence"][-1]["profit"] == out["profit"]
    )
    assert command.json("price", source=PUBLISHED)["convergence"] == []


def test_the_wholesalers_profit_counts_the_goods_and_says_whose_it_is(command):
    command.write(suppliers="name,goods_cost;A,1.2", lanes="supplier,store,unit_cost;A,Shop,0.1")
    command.write(markets="store,slope,min_price,max_price;Shop,100,0.5,2.5")
    command.write(settings="setting,value;profit_of,wholesaler;price_step,0.05")
    out = command.json("price")  # 60 units at 1.90, each costing 1.30
    assert (out["profit"], out["profit_of"], out["prices"][0]["price"]) == (36, "wholesaler", 1.9)
    command.write(settings="setting,value;markup,0.2;price_step,0.05")
    assert command.run("price") == 0 and command.out.startswith("Stores' profit") and "not counted" in command.err

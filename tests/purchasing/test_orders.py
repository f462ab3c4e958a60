"""Purchase orders, from the coming deliveries to the goods that have come."""

import datetime as dt
import re
from decimal import Decimal as D

import pytest

from app.planning.purchasing.stock import shortages
from app.records.delivery import Product
from app.records.purchasing import PurchaseLine
from app.sources import read_source

WEEK = "--date", "2027-01-11", "--cover", "2027-01-17"


@pytest.fixture
def shop(command):
    """Rice: 40 + 2 × 10 go out and 5 are kept, of 25. Tea: 18 go out, and it has no stock figure."""
    command.write(
        stores="name,x_km,y_km;Shop,1,1",
        products="name,unit,stock,safety_stock;Rice,kg,25,5;Tea,,,",
        orders="date,store,product,quantity,status,kind;2027-01-12,Shop,Rice,40,,;2027-01-13,Shop,Tea,18,,"
        ";2027-01-13,Shop,Rice,99,cancelled,;2027-01-14,Shop,Rice,99,,return;2027-01-18,Shop,Tea,99,,",
        standing_orders="store,days,product,quantity;Shop,Fri-Sat,Rice,10",
        suppliers="name,tax,address,payment_terms,truck_cost;Alder,10%,1 Mill Lane,30 days,7;Birch,,,,",
        quotes="supplier,product,unit_price,price_per,pack_size,line_discount,supplier_code,lead_days"
        ";Alder,Rice,18.35,6,5,2.5%,R-77,1;Birch,Rice,9,,,,,1;Birch,Tea,2,,,,,3",
        volume_discounts="supplier,from_spend,discount;Alder,100,3%",
        settings="setting,value;buyer_name,Elm;buyer_address,4 Quay Road",
    )
    command.project = command.folder / "shop.kunang"
    assert command.run("import", command.project) == 0, command.err
    command.buy = lambda *flags: command.json("buy", *flags, source=command.project)
    return command


def stock(shop):
    return [product.stock for product in read_source(shop.project)[0][Product]]


def waiting(out):
    return [(line["number"], line["quantity"], line["received"]) for line in out["on_order"]]


def test_cover_takes_the_open_deliveries_less_stock_and_says_what_comes_too_late(shop):
    out = shop.buy(*WEEK)
    assert out["needs"] == [{"product": "Rice", "quantity": 40}, {"product": "Tea", "quantity": 18}]
    (late,) = out["warnings"]
    assert late.startswith("Tea runs out on Wed 13 Jan")
    assert "before the order date" in shop.refusal("buy", "--date", "2027-01-11", "--cover", "2027-01-10")


def test_covering_twice_places_nothing_twice(shop):
    assert [each["number"] for each in shop.buy(*WEEK, "--place")["purchase_orders"]] == ["PO-0001", "PO-0002"]
    again = shop.buy(*WEEK, "--place")
    assert (again["awards"], again["purchase_orders"]) == ([], [])
    assert "kept in a project file" in shop.refusal("buy", *WEEK, "--place")


def test_the_same_needs_placed_twice_are_named_and_can_be_taken_back(shop):
    (shop.folder / "more").mkdir()
    (shop.folder / "more" / "needs.csv").write_text("product,quantity\nTea,7")
    assert shop.run("import", shop.project, source=shop.folder / "more") == 0
    assert shop.buy("--place")["warnings"] == []
    assert re.match("PO-0001 of .* already orders the same from Birch", shop.buy("--place")["warnings"][-1])
    assert waiting(shop.buy("--cancel", "po-0002")) == [("PO-0001", 7, 0)]
    assert shop.buy("--place")["purchase_orders"][0]["number"] == "PO-0003"  # a number that was sent is never reused


def test_goods_come_in_parts_and_marking_them_twice_changes_nothing(shop):
    shop.buy(*WEEK, "--place")
    for quantity in (15, 15, 30, 20):
        assert waiting(shop.buy("--receive", "PO-0001", "--part", f"rice={quantity}"))[0] == ("PO-0001", 40, quantity)
        assert stock(shop) == [25 + quantity, None]
        assert shop.buy(*WEEK)["needs"] == []
    for _ in range(2):
        assert waiting(shop.buy("--receive", "PO-0001", "--receive", "PO-0002")) == []
        assert stock(shop) == [65, None]


def test_what_is_cancelled_is_needed_again_and_what_came_stays(shop):
    shop.buy(*WEEK, "--place")
    assert waiting(shop.buy("--receive", "PO-0001", "--part", "Rice=15", "--cancel", "PO-0001")) == [("PO-0002", 18, 0)]
    assert [(x.quantity, x.received) for x in read_source(shop.project)[0][PurchaseLine]] == [(15, 15), (18, 0)]
    assert shop.buy(*WEEK)["needs"] == [{"product": "Rice", "quantity": 25}]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--receive", "PO-0001", "--cancel", "PO-9"), 'no purchase order "PO-9"'),
        (("--receive", "PO-0001", "--part", "Tea=1"), 'no line "Tea". It has: Rice.'),
        (("--part", "Rice=1"), "needs one --receive"),
        (("--receive", "PO-0001", "--part", "Rice=-1"), "a product and a quantity"),
        (("--receive", "PO-0001", "--place"), "does not go with"),
    ],
)
def test_a_wrong_receipt_changes_nothing(shop, flags, words):
    shop.buy(*WEEK, "--place")
    assert shop.run("buy", *flags, source=shop.project) == 2 and words in shop.err
    assert stock(shop) == [25, None]


def test_an_order_has_all_that_its_supplier_needs_and_adds_up(shop):
    papers = shop.papers("buy", *WEEK, "--place", source=shop.project)
    assert [*papers] == ["PO-0001 Alder", "PO-0002 Birch"]
    for words in (
        *("11 January 2027", "Alder 1 Mill Lane", "Elm 4 Quay Road", "Deliver by 12 January 2027", "30 days"),
        "Rice R-77 40 kg 8 × 5 40 × 18.35 per 6, less 2.5% 119.28",
        "Goods 119.28 Volume discount, 3% -3.58 Freight, 1 truck 7 Before tax 122.70 Tax, 10% 12.27 Total 134.97",
    ):
        assert words in papers["PO-0001 Alder"]
    assert "Birch" not in papers["PO-0001 Alder"] and "Alder" not in papers["PO-0002 Birch"]


def test_an_open_order_is_written_again_at_its_prices_to_the_present_address(shop):
    before = shop.papers("buy", *WEEK, "--place", source=shop.project)["PO-0001 Alder"]
    (more := shop.folder / "more").mkdir()
    (more / "suppliers.csv").write_text("name,address,truck_cost,tax\nAlder,2 New Road,99,20%")
    assert shop.run("import", shop.project, source=more) == 0
    after = shop.papers("buy", "--on-order", source=shop.project)["PO-0001 Alder"]
    assert after == before.replace("1 Mill Lane", "2 New Road") != before


def test_numbers_go_on_in_the_pattern_of_the_last(shop):
    shop.write(purchase_orders="number,supplier,product,quantity,received;27/099-B,Alder,Rice,1,1")
    assert [*shop.papers("buy", *WEEK)] == ["27 100-B Alder", "27 101-B Birch"]
    assert "not saved" in shop.err


def test_a_day_is_short_after_the_days_before_it_and_until_more_is_due(shop):
    def short(day, today=11):
        return shortages(read_source(shop.project)[0], dt.date(2027, 1, day), dt.date(2027, 1, today))

    assert [short(12), short(13), short(15), short(15, today=13)] == [{"Rice": D(15)}, {}, {"Rice": D(10)}, {}]
    shop.buy("--date", "2027-01-12", "--cover", "2027-01-17", "--place")
    assert [short(12), short(15)] == [{"Rice": D(15)}, {}]


def test_an_order_for_a_period_with_no_date_is_not_asked_for_at_once(command):
    command.write(suppliers="name;A", quotes="supplier,product,unit_price,lead_days;A,Tea,1,2")
    command.write(needs="product,quantity,period,holding_cost;Tea,5,Apr,9")
    (paper,) = command.papers("allocate", "--generations", 1).values()
    assert "Deliver by The start of Apr" in paper

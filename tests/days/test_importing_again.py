"""The second invoice, the corrected one, the renamed store and the chain's next branch."""

import pytest

from app.records.dated.orders import Order, StandingOrder
from app.records.dated.rosters import Driver
from app.records.delivery import Product, Store
from tests.days.conftest import DAY, kg_by_store, stops_of

HEAD = "date,number,store,product,quantity"
TWO = f"{HEAD}\n{{day}},F1,001,Flour,4\n{{day}},F1,001,P2,4\n{{day}},F2,Ivy Deli,Flour,2"


def lines(shop, *more):
    return shop.rows(Order, "number", "product", "quantity", *more)


def test_a_second_invoice_adds_and_the_same_file_twice_does_not(shop):
    shop.take(orders=TWO)
    shop.take(orders=TWO)
    assert "Nothing was new" in shop.said and "2 unchanged orders: F1, F2" in shop.said
    shop.take(orders=f"{HEAD}\n{{day}},F3,001,Flour,1")
    plan = shop.plan()
    assert kg_by_store(plan) == {"Elm Grocer": 165, "Ivy Deli": 50}
    assert {goods["number"] for stop in stops_of(plan) for goods in stop["goods"]} == {"F1", "F2", "F3"}


@pytest.mark.parametrize(("first", "again"), [("F1", "f1"), ("0071", "71")])
def test_a_number_replaces_its_whole_order_on_any_day(shop, first, again):
    shop.take(orders=TWO.replace("F1", first))
    shop.take(orders=f"{HEAD}\n2027-03-01,{again},002,Oil,9")
    assert lines(shop, "date", "store") == [
        (first, "Oil", "9", "2027-03-01", "Ivy Deli"),
        ("F2", "Flour", "2", DAY, "Ivy Deli"),
    ]


def test_add_stands_beside_what_it_would_replace(shop):
    for _ in range(2):
        shop.take("--add", orders="date,store,product,quantity\n{day},001,Flour,2")
    assert kg_by_store(shop.plan()) == {"Elm Grocer": 100}


@pytest.mark.parametrize(
    "again", [f"{HEAD}\n{{day}},F2,002,Oil,1", f"{HEAD},status\n{{day}},F2,002,Oil,1,\n{{day}},F1,001,Oil,4,open"]
)
def test_a_file_that_gives_no_status_leaves_an_order_cancelled(shop, again):
    shop.take(orders=TWO)
    shop.take(orders=f"{HEAD},status\n{{day}},F2,002,Flour,2,cancelled")
    assert "1 cancelled order: F2" in shop.said
    shop.take(orders=again)
    assert list(kg_by_store(shop.plan())) == ["Elm Grocer"]


@pytest.mark.parametrize("number", ["F1", ""])
def test_what_is_delivered_is_not_reopened_or_altered(shop, number):
    shop.take(orders=f"{HEAD},status\n{{day}},{number},001,Flour,4,delivered")
    shop.take(orders=f"{HEAD},status\n{{day}},{number},001,Flour,9,open")
    assert "Delivered orders are left as they are" in shop.said
    assert lines(shop, "status") == [(number or None, "Flour", "4", "delivered")]


def test_an_order_that_was_moved_on_is_not_moved_back(shop):
    shop.take(
        orders=f"{HEAD},status,moved_from\n{{day}},F1,001,Flour,4,failed,\n2027-01-12,F1,001,Flour,4,open,{{day}}"
    )
    shop.take(orders=f"{HEAD},status\n{{day}},F1,001,Flour,5,failed")
    assert "stay on their new day: F1" in shop.said
    assert lines(shop, "date", "status") == [
        ("F1", "Flour", "4", DAY, "failed"),
        ("F1", "Flour", "5", "2027-01-12", "open"),
    ]


@pytest.mark.parametrize(
    ("again", "kg", "is_warned"),
    [
        ("quantity\n{line},25", "500", False),
        ("quantity,weight_kg\n{line},25,", "500", False),
        ("quantity,weight_kg\n{line},25,200", "200", True),
    ],
)
def test_a_lines_own_load_follows_its_quantity(shop, again, kg, is_warned):
    shop.take(orders="date,store,product,quantity,weight_kg\n{day},001,Oil,10,200")
    shop.take(orders="date,store,product," + again.replace("{line}", "{day},001,Oil"))
    assert shop.rows(Order, "weight_kg") == [(kg,)] and ("given as before" in shop.said) == is_warned


@pytest.mark.parametrize(("amounts", "cash"), [((90, 90), 90), ((60, 30), 90), ((90, ""), 90)])
def test_an_orders_cash_is_counted_once(shop, amounts, cash):
    shop.take(orders=f"{HEAD},amount_due\n{{day}},F1,001,Flour,4,{amounts[0]}\n{{day}},F1,001,Oil,1,{amounts[1]}")
    assert ("counted once" in shop.said) == (amounts[0] == amounts[1])
    assert stops_of(shop.plan())[0]["amount_due"] == cash


def test_numbers_that_arrive_beside_the_same_lines_without_them_are_warned_of(shop):
    shop.take(orders="date,store,product,quantity\n{day},001,Flour,4")
    shop.take(orders=TWO)
    assert "that have none: F1" in shop.said


def test_the_preview_says_which_orders_are_on_a_saved_plan(shop):
    shop.take(orders=TWO)
    shop.plan("--save")
    shop.take(
        "--dry-run",
        orders=f"{HEAD},status\n{{day}},F1,001,Flour,5,\n{{day}},F2,002,Flour,2,cancelled\n{{day}},F3,002,Oil,1,",
    )
    for words in (
        "1 new order: F3",
        "Changed, and on a saved plan: F1 (Van)",
        "Cancelled, and on a saved plan: F2 (Van)",
    ):
        assert words in shop.said
    assert len(lines(shop)) == 3


def test_a_known_code_with_a_new_name_is_a_rename_even_when_two_swap(shop):
    shop.take(orders=TWO)
    shop.take(
        stores="name,code\nIvy Deli,1\nElm Grocer,2",
        products="name,code\nFine flour,P1",
        orders=f"{HEAD}\n{{day}},F2,002,P1,3",
    )
    assert shop.rows(Store, "name", "code", "x_km") == [("Ivy Deli", "001", "10"), ("Elm Grocer", "002", "20")]
    assert kg_by_store(shop.plan()) == {"Ivy Deli": 140, "Elm Grocer": 75}
    assert shop.rows(Product, "name")[0] == ("Fine flour",)


def test_a_second_branch_is_another_store_and_must_be_named_exactly(shop):
    shop.take(orders=TWO)
    for _ in range(2):
        shop.take(stores="name,code,x_km,y_km\nElm Grocer,003,0,5")
    assert shop.rows(Store, "name") == [("Elm Grocer (001)",), ("Ivy Deli",), ("Elm Grocer (003)",)]
    assert "Nothing was new" in shop.said and kg_by_store(shop.plan())["Elm Grocer (001)"] == 140
    shop.take(orders=f"{HEAD}\n{{day}},F9,Elm Grocer,Oil,1", status=2)
    assert "could be Elm Grocer (001), Elm Grocer (003)" in shop.said
    shop.take(stores="name,notes\nElm Grocer,Ring", status=2)
    assert "2 stores have this name" in shop.said


def test_branches_in_one_sheet_with_their_orders_get_their_own(shop):
    sheet = "name,address,x_km,y_km,date,weight_kg\nMart,A St,1,0,{day},5\nMart,B St,2,0,{day},7"
    sheet += "\nMart,a st.,1,0,2027-01-12,9"
    for _ in range(2):
        shop.take(stores=sheet)
        assert kg_by_store(shop.plan()) == {"Mart (A St)": 5, "Mart (B St)": 7}
    assert kg_by_store(shop.plan(date="2027-01-12")) == {"Mart (A St)": 9}


def test_a_new_address_puts_the_position_in_doubt_until_that_changes(shop):
    shop.take(orders=TWO, stores="name,code,address\nElm Grocer,001,9 Far Road\nIvy Deli,002,2 IVY ST.")
    assert 'the position is not, for "Elm Grocer".' in shop.said
    assert any("position has not, for Elm Grocer." in each for each in shop.plan()["warnings"])
    shop.take(stores="code,x_km,y_km\n001,11,1")
    assert shop.plan()["warnings"] == []


def test_new_days_for_a_standing_order_replace_the_old(shop):
    shop.take(standing_orders="store,days,product,quantity\n001,Mon-Fri,Flour,2\n002,Mon,Oil,1")
    shop.take(standing_orders="store,days,product,quantity\n001,Senin,Flour,3\n001,jue; vie,Flour,4")
    assert shop.rows(StandingOrder, "quantity", "days") == [("3", "(0,)"), ("1", "(0,)"), ("4", "(3, 4)")]


def test_a_drivers_vehicle_may_be_one_of_several(shop):
    shop.take(drivers="name,vehicle\nA,van 2\nB,Van")
    assert shop.rows(Driver, "vehicle", "vehicle_number") == [("Van", "2"), ("Van", None)]
    shop.take(orders=f"{HEAD}\n{{day}},F1,001,Flour,40\n{{day}},F2,002,Flour,40")
    assert {trip["label"]: trip["driver"] for trip in shop.plan()["trips"]} == {"Van 1": "B", "Van 2": "A"}


def test_a_project_comes_back_from_its_export(shop):
    orders = (
        f"{HEAD},status,moved_from,amount_due\n{{day}},F1,001,Flour,4,failed,,5\n2027-01-12,F1,001,Flour,4,,{{day}},5"
    )
    shop.take(orders=orders, stores="name,code\nIvy Deli,9", drivers="name,vehicle\nA,Van 2")
    shop.take(standing_orders="store,days\n001,Sat-Mon", availability="vehicle,date,count\nVan,{day},1")
    shop.run("export", shop.path, shop.folder / "out")
    shop.run("import", shop.folder / "out", shop.path)
    assert "Nothing was new" in shop.said and "Warning" not in shop.said

"""Two desks, each of which makes its edit before it has seen the other's. All of it holds on both databases."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal

import pytest

from app.records.dated.orders import Order, StandingOrder
from app.records.days.day import CLOSED_DAY
from app.records.delivery import Depot, Distance, Product, Store, Vehicle
from app.records.purchasing import PurchaseLine, Supplier
from app.records.relations.integrity import faults_in
from app.storage.edits import ResultEdit, edit_of
from app.storage.errors import ChangedElsewhere
from app.storage.project import Project

DAY = dt.date(2027, 1, 11)
ZOE = "Zoë's; DROP TABLE stores"


@pytest.fixture
def other(project):
    with Project.open(project.path) as other:
        yield other


def saving(*rows):
    return lambda data: edit_of(data, rows)


def changing(kind, at, **fields):
    return lambda data: edit_of(data, [data[kind][at].changed(**fields)])


def deleting(kind, at):
    return lambda data: edit_of(data, delete=[data[kind][at]])


def setting(**fields):
    return lambda data: edit_of(data, [replace(data.settings, **fields)])


def closing(data):
    edit = edit_of(data, [line.changed(status="delivered") for line in data[Order]])
    return replace(edit, results=(ResultEdit(CLOSED_DAY, str(DAY), None, 1),))


def line(store="Lane", **fields):
    return Order(date=DAY, store=store, **fields)


def test_edits_of_different_rows_all_arrive_and_each_is_undone_alone(project, other):
    data = project.snapshot()
    theirs = [
        data[Store][1].changed(name="Alley"),
        data[Vehicle][0].changed(name="Bike"),
        Store(name="Theirs"),
        line("Theirs", number="7"),
        replace(data.settings, currency="USD"),
    ]
    mine = [
        Store(name="Mine", allowed_vehicles=("Van",)),
        line("Mine", number="8"),
        data[Order][0].changed(quantity=Decimal(9)),
        data[Distance][0].changed(km=Decimal(7)),
        replace(data.settings, speed_kmh=Decimal(50)),
    ]
    other.apply(edit_of(other.snapshot(), theirs))
    between = other.snapshot()
    saved = project.apply(edit_of(data, mine))
    after = project.snapshot()
    assert [(x.id, x.name, x.allowed_vehicles) for x in after[Store][1:]] == [
        (2, "Alley", ("Bike",)),
        (3, "Theirs", ()),
        (4, "Mine", ("Bike",)),
    ]
    assert [(x.id, x.store, x.quantity) for x in after[Order]] == [
        (1, "Alley", 9),
        (2, ZOE, 1),
        (3, "Theirs", 1),
        (4, "Mine", 1),
    ]
    assert (after.settings.currency, after.settings.speed_kmh) == ("USD", 50)
    assert after == saved.applied_to(between) and not faults_in(after)
    other.apply(later := changing(Store, 1, name="Mews")(other.snapshot()))
    project.apply(saved.inverse())
    assert project.snapshot() == later.applied_to(between)


def test_a_name_means_the_row_that_had_it_when_the_edit_was_made(project, other):
    data = project.snapshot()
    one, two = data[Store]
    other.apply(edit_of(other.snapshot(), [one.changed(name=two.name), two.changed(name=one.name)]))
    project.apply(edit_of(data, [line("Lane", note="mine")]))
    assert project.snapshot()[Order][-1].store == ZOE


COLLISIONS = [
    (changing(Store, 1, notes="a"), changing(Store, 1, phone="1"), "changed the store “Lane”"),
    (changing(Order, 0, note="a"), deleting(Order, 0), "changed the order line “Lane, Milk, "),
    (deleting(Order, 0), changing(Order, 0, note="a"), "deleted the order line"),
    (saving(Store(name="New")), saving(Store(name="NEW ")), "already a store with this name"),
    (saving(Store(name="Dock")), saving(Depot(name="dock")), "A store has this name"),
    (saving(Store(name="A", code="X")), saving(Store(name="B", code="x")), "already has this code"),
    (*[saving(Distance(origin="South", destination="North", km=Decimal(km))) for km in (1, 2)], "already a distance"),
    (deleting(Store, 1), saving(line(note="a")), "deleted “Lane”"),
    (deleting(Vehicle, 1), saving(Store(name="A", allowed_vehicles=("Truck",))), "deleted “Truck”"),
    (saving(line().changed(date=DAY.replace(2030))), deleting(Store, 1), "order lines that need “Lane”"),
    (saving(Vehicle(name="Cart", depot="North")), deleting(Depot, 0), "vehicles that need “North”"),
    (saving(line(ZOE, product="Milk")), saving(line(ZOE, product="Milk")), "just entered the order line"),
    (saving(line(number="07")), saving(line(ZOE, number="7")), "the number 7"),
    (*[saving(StandingOrder(store="Lane", product="Milk"))] * 2, "just entered the standing order"),
    (setting(currency="USD"), setting(currency="GBP"), "the setting “Currency”"),
    (closing, saving(line(note="late")), "is closed"),
    (saving(line(note="late")), closing, "just entered the order line"),
]


def test_the_second_of_two_edits_that_collide_is_told_and_changes_nothing(project, other):
    for first, second, message in COLLISIONS:
        data = project.snapshot()
        mine, theirs = second(data), other.apply(first(other.snapshot()))
        between = other.snapshot()
        with pytest.raises(ChangedElsewhere, match=message):
            project.apply(mine)
        assert project.snapshot() == between
        other.apply(theirs.inverse())
        assert project.snapshot() == data


def test_stock_and_purchase_numbers_are_never_overwritten(project, other):
    def placing(supplier):
        bought = PurchaseLine(number="PO-1", supplier=supplier, product="Milk", offer=supplier, quantity=Decimal(1))
        return edit_of(data, [bought])

    project.apply(edit_of(project.snapshot(), [Supplier(name="A"), Supplier(name="B")]))
    data = project.snapshot()
    other.apply(placing("A"))
    other.apply(changing(Product, 0, stock=Decimal(5))(data))
    other.save_result("paper", "PO-1", "theirs")
    paper = replace(edit_of(data), results=(ResultEdit("paper", "PO-1", None, "mine"),))
    for edit in (placing("B"), changing(Product, 0, stock=Decimal(7))(data), paper):
        with pytest.raises(ChangedElsewhere):
            project.apply(edit)
    assert project.peek("paper", "PO-1", str) == "theirs"


def test_new_rows_keep_their_ids_where_a_result_may_hold_them(project, other):
    mine = replace(edit_of(project.snapshot(), [line(note="mine")]), results=(ResultEdit("plan", "a", None, 3),))
    other.apply(edit_of(other.snapshot(), [line(ZOE, number="1")]))
    with pytest.raises(ChangedElsewhere, match="just added order lines"):
        project.apply(mine)


def test_catching_up_reads_only_the_tables_that_were_written(project, other):
    data = project.snapshot([DAY])
    assert not project.is_behind()
    other.apply(changing(Store, 1, name="Alley")(other.snapshot()))
    assert project.is_behind()
    fresh = project.snapshot([DAY], data)
    assert fresh == other.snapshot([DAY]) and fresh[Order][0].store == "Alley"
    assert fresh[Product] is data[Product] and not project.is_behind()
    other.apply(deleting(Order, 0)(other.snapshot()))
    assert [each.id for each in project.snapshot([DAY], fresh)[Order]] == [2]


def test_the_largest_whole_number_fits(project):
    project.apply(edit_of(project.snapshot(), [line(priority=10**15, number="ÉA")]))
    data = project.snapshot(days=())
    assert [each.priority for each in data.with_orders(numbers=["Éa"])[Order]] == [10**15]

import datetime as dt
from decimal import Decimal

from app.records.dated.orders import Order
from app.records.delivery import Product
from app.records.loads import Capacity, Load, load_of

RICE = Product(name="Rice", volume_m3=Decimal("0.1"), weight_kg=Decimal(10))


def line(**details):
    return Order(date=dt.date(2027, 1, 11), store="A", quantity=Decimal(3), **details)


def test_a_line_takes_its_products_load_times_its_quantity():
    assert load_of(line(), RICE) == Load(Decimal("0.3"), Decimal(30))


def test_a_lines_own_total_wins_even_if_it_is_zero():
    assert load_of(line(weight_kg=Decimal(0), units=Decimal(2)), RICE) == Load(Decimal("0.3"), 0, 2)
    assert load_of(line(weight_kg=Decimal(5)), None) == Load(weight_kg=5)


def test_loads_add_up_exactly():
    assert Capacity(volume_m3=Decimal("0.3")).fill(Load(Decimal("0.1")) + Load(Decimal("0.2"))) == 1


def test_the_fill_is_that_of_the_fullest_limited_dimension():
    load = Load(Decimal(1), Decimal(750), Decimal(99))
    assert Capacity(Decimal(4), Decimal(1000)).fill(load) == 0.75
    assert Capacity().fill(load) is None

"""Made-up exports in the headings and shapes of real systems. All are of the same day's business."""

import datetime as dt
from decimal import Decimal
from pathlib import Path

import pytest

from app.exchange.importer.reader import read_tables
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Product, Store

EXPORTS = sorted((Path(__file__).parent / "exports").glob("*.csv"))
DAY = dt.date(2027, 1, 25)
OPEN = [(DAY, "Alder Mart", "Flour", 8), (DAY, "Alder Mart", "Olive oil", 3), (DAY, "Birch Deli", "Flour", 5)]
ADDRESSES = {"Alder Mart": "4 Mill Lane, Leeds LS1 4AP", "Birch Deli": "19 Quay Road, Otley LS21 1AB"}


def open_lines(data):
    return [(x.date, x.store, x.product, x.quantity) for x in data[Order] if x.status == "open"]


@pytest.mark.parametrize("path", EXPORTS, ids=lambda path: path.stem)
def test_an_export_gives_its_stores_orders_and_lines_and_doubles_nothing(path):
    is_report = path.stem == "quickbooks-report"  # which has no addresses
    data = read_tables(path, adds_unknown=is_report).data
    assert open_lines(data) == OPEN
    assert [line.number[-4:] for line in data[Order][:3]] == ["1001", "1001", "1002"]
    assert is_report or {store.name: store.address for store in data[Store][:2]} == ADDRESSES
    again = read_tables(path, into=data)
    assert not again.saved and not again.deleted


@pytest.mark.parametrize("path", EXPORTS, ids=lambda path: path.stem)
def test_an_export_finds_the_projects_own_rows(path):
    here = {"latitude": Decimal("53.8"), "longitude": Decimal("-1.55")}
    stores = (Store(id=at, name=name, **here) for at, name in enumerate([*ADDRESSES, "Cedar Foods"], 1))
    products = Product(id=1, name="Flour", weight_kg=Decimal(25)), Product(id=2, name="Olive oil", weight_kg=Decimal(5))
    reading = read_tables(path, into=Dataset.of(*stores, *products))
    assert reading.understood == "2 orders for 2 stores on Monday 25 January 2027, 340 kg."
    assert [store.latitude for store in reading.data[Store]] == [here["latitude"]] * 3

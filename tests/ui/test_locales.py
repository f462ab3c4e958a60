"""Numbers, money and dates in the user's notation, shown and typed."""

import datetime as dt
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QLocale
from PySide6.QtGui import QAction

from app.records import display, notation
from app.records.dated.orders import Order
from app.records.delivery import Product, Store, Vehicle
from app.records.record import column_of
from app.records.settings import Settings
from app.ui.common import value_text
from app.ui.system import locales

MONEY, DATE = column_of(Vehicle, "crew_cost"), column_of(Order, "date")
LATITUDE, SHARE = column_of(Store, "latitude"), column_of(Settings, "max_share")
DAY = dt.date(2027, 1, 11)
LOCALES = QLocale.matchingLocales(QLocale.Language.AnyLanguage, QLocale.Script.AnyScript, QLocale.Country.AnyCountry)


@pytest.fixture(autouse=True)
def plain_afterwards():
    yield
    notation.use(notation.PLAIN)


def use(name):
    notation.use(locales.notation_of(QLocale(name)))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("C", "Rp 366,420 | €1,234,567.50 | Mon 11 Jan 2027 | 2027-01-11"),
        ("en_GB", "Rp 366,420 | €1,234,567.50 | Mon 11 Jan 2027 | 11/01/2027"),
        ("en_US", "Rp 366,420 | €1,234,567.50 | Mon, Jan 11, 2027 | 01/11/2027"),
        ("en_IN", "Rp 3,66,420 | €12,34,567.50 | Mon 11 Jan 2027 | 11/01/2027"),
        ("id_ID", "Rp 366.420 | €1.234.567,50 | Mon 11 Jan 2027 | 11/01/2027"),
        ("de_DE", "366.420 Rp | 1.234.567,50 € | Mon 11 Jan 2027 | 11.01.2027"),
        ("sv_SE", "366 420 Rp | 1 234 567,50 € | Mon 2027-01-11 | 2027-01-11"),
    ],
)
def test_figures_are_shown_as_the_region_writes_them(name, expected):
    use(name)
    shown = display.money(366420, "IDR"), display.money(1234567.5, "EUR"), display.day(DAY), value_text.typed(DATE, DAY)
    assert " | ".join(shown).replace("\u00a0", " ") == expected


@pytest.mark.parametrize(
    ("name", "column", "text", "value"),
    [
        ("id_ID", MONEY, "6.500", 6500),
        ("id_ID", MONEY, "6,500", Decimal("6.5")),
        ("id_ID", MONEY, "2.5", Decimal("2.5")),
        ("id_ID", MONEY, "1.250.000,5", Decimal("1250000.5")),
        ("id_ID", LATITUDE, "-6.175", Decimal("-6.175")),
        ("en_US", MONEY, "6,500", 6500),
        ("fr_FR", MONEY, "6 500,25", Decimal("6500.25")),
        ("en_US", DATE, "1/11/27", DAY),
        ("de_DE", DATE, "11.1.2027", DAY),
        ("de_DE", DATE, "2027-01-11", DAY),
        ("en_US", column_of(Store, "opens"), "2:30 PM", 870),
        ("en_US", column_of(Store, "opens"), "12am", 0),
    ],
)
def test_typing_follows_the_region(name, column, text, value):
    use(name)
    assert value_text.read(column, text) == value


@pytest.mark.parametrize(
    ("name", "column", "text"),
    [("fr_FR", MONEY, "6.500"), ("de_DE", MONEY, "1,250.5"), ("en_US", DATE, "31/1/27"), ("C", DATE, "11/01/2027")],
)
def test_what_the_region_leaves_in_doubt_is_refused(name, column, text):
    use(name)
    with pytest.raises(ValueError, match="This"):
        value_text.read(column, text)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.integers(0, 10**10), st.integers(0, 4), st.dates(), st.sampled_from(LOCALES))
def test_in_any_locale_what_is_shown_reads_back(digits, decimals, date, locale):
    notation.use(locales.notation_of(locale))
    amount, share = Decimal(digits).scaleb(-decimals), Decimal(digits % 10_000 + 1).scaleb(-4 - decimals)
    for column, value in ((MONEY, amount), (SHARE, share), (DATE, date)):
        assert value_text.read(column, value_text.typed(column, value)) == value
    if notation.current() is not notation.PLAIN:
        assert value_text.read(MONEY, display.exact(amount)) == amount


def test_the_window_follows_the_desktop_until_the_user_chooses(shop):
    QLocale.setDefault(QLocale("id_ID"))
    shop.launch(shop.document.path)
    products = shop.go("Products").products
    shop.fill(products.editor, weight_kg="1.250,5")
    assert shop.data[Product][0].weight_kg == Decimal("1250.5")
    assert shop.cells(products.grid) == [["Rice", "1.250,5"], ["Tea", "1,0"]]
    next(each for each in shop.window.findChildren(QAction) if each.text().endswith("12/31/2027")).trigger()
    for _ in range(2):
        assert shop.cells(shop.window.current_screen.products.grid)[0] == ["Rice", "1,250.5"]
        shop.launch()

from decimal import Decimal

import pytest

from app.records.dataset import Dataset
from app.records.delivery import Store, Vehicle
from app.records.record import column_of
from app.records.settings import Settings
from app.ui.common import value_text
from app.ui.common.drafts import settle

MONEY, CLOCK, SHARE = column_of(Vehicle, "crew_cost"), column_of(Store, "opens"), column_of(Settings, "max_share")


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        *((CLOCK, text, 510) for text in ("8:30", "830", "0830", "8.30", "8h30")),
        *((CLOCK, text, 840) for text in ("jam 2 siang", "2 de la tarde", "14.00 WIB")),
        *((column_of(Store, "service_minutes"), text, 90) for text in ("90 min", "1,5 jam", "1h30", "90 minutos")),
        (column_of(Vehicle, "weight_kg"), "1.2 t", 1200),
        (column_of(Vehicle, "max_hours"), "8:30", Decimal("8.5")),
        (column_of(Vehicle, "units"), "12 pallets", 12),
        (column_of(Store, "latitude"), "6°12'S", Decimal("-6.2")),
        (CLOCK, "8", 480),
        (CLOCK, "14", 840),
        (MONEY, "13,23", Decimal("13.23")),
        (MONEY, "0,036", Decimal("0.036")),
        (MONEY, "1,250,000", 1_250_000),
        (MONEY, "1,250.5", Decimal("1250.5")),
        *((SHARE, text, Decimal("0.12")) for text in ("12", "12%", "0.12")),
        (SHARE, "2,5 %", Decimal("0.025")),
    ],
)
def test_values_are_read_as_people_type_them(column, text, value):
    assert value_text.read(column, text) == value


@pytest.mark.parametrize(("column", "text"), [(MONEY, "1,250"), (MONEY, "1.250,5"), (CLOCK, "8.5"), (CLOCK, "870")])
def test_what_is_doubtful_is_refused(column, text):
    with pytest.raises(ValueError, match="This"):
        value_text.read(column, text)


@pytest.mark.parametrize("text", ["15 kg", "1,250 min", "soon"])
def test_a_wrong_unit_or_a_doubtful_figure_with_one_is_refused(text):
    with pytest.raises(ValueError, match="This"):
        value_text.read(column_of(Store, "service_minutes"), text)


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ({"opens": "9 to 1"}, {"opens": 540, "closes": 780}),
        ({"closes": "08.00 s/d 12.00"}, {"opens": 480, "closes": 720}),
        ({"opens": "9", "closes": "1"}, {"closes": 780}),
        ({"opens": "9", "closes": "01:00"}, {"closes": 60}),
        ({"opens": "22", "closes": "2"}, {"closes": 120}),
        ({"latitude": "-6.2, 106.8"}, {"latitude": Decimal("-6.2"), "longitude": Decimal("106.8")}),
        ({"address": "https://maps.example/@-6.2,106.8,17z"}, {"latitude": Decimal("-6.2"), "address": "Élm Street"}),
        ({"latitude": "-6,2", "longitude": "106,8"}, {"latitude": Decimal("-6.2"), "longitude": Decimal("106.8")}),
    ],
)
def test_one_field_of_a_form_may_fill_two(texts, expected):
    old = Store(id=1, name="A", address="Élm Street")
    (new,), rest = settle(Dataset.of(old), Store, old, texts)
    assert {name: getattr(new, name) for name in expected} == expected and not rest.faults


def test_hours_and_a_position_are_typed_in_one_field_each(shop):
    editor = shop.go("Stores").stores
    shop.click_cell(editor.grid, [row[0] for row in shop.cells(editor.grid)].index("Store 10"))
    shop.fill(editor.editor, opens="9 to 1", service_minutes="15 min", latitude="-6.2, 106.8")
    store = shop.data[Store][0]
    assert (store.opens, store.closes, store.service_minutes, store.longitude) == (540, 780, 15, Decimal("106.8"))
    assert editor.editor.form.texts()["opens"] == "09:00"

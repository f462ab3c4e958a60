from decimal import Decimal

import pytest

from app.records.delivery import Store, Vehicle
from app.records.record import column_of
from app.records.settings import Settings
from app.ui.common import value_text

MONEY, CLOCK, SHARE = column_of(Vehicle, "crew_cost"), column_of(Store, "opens"), column_of(Settings, "max_share")


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        *((CLOCK, text, 510) for text in ("8:30", "830", "0830", "8.30", "8h30")),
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

from decimal import Decimal

import pytest

from app.records.display import clock, count, describe_load, duration, km, money, number, percent
from app.records.loads import Load
from app.records.results.map_shapes import ROUTE_COLOURS, hull


@pytest.mark.parametrize(
    ("amount", "currency", "shown"),
    [
        (Decimal("366420.00"), "IDR", "Rp 366,420"),
        (Decimal("366420.5"), "idr", "Rp 366,420.50"),
        (12, "EUR", "€12.00"),
        (-2.675, "USD", "-$2.68"),
        (-0.001, "USD", "$0.00"),
        (1.2345, "KWD", "KWD 1.235"),
        (1500, None, "1,500"),
        (1500.5, "", "1,500.50"),
        (3, "shells", "shells 3"),
        (Decimal("1e30"), None, "1" + ",000" * 10),
    ],
)
def test_money(amount, currency, shown):
    assert money(amount, currency) == shown


@pytest.mark.parametrize(
    ("minutes", "shown"),
    [(485.4, "08:05"), (539.6, "09:00"), (1500, "01:00 (+1 day)"), (2880, "00:00 (+2 days)"), (-30, "23:30 (-1 day)")],
)
def test_clock(minutes, shown):
    assert clock(minutes) == shown


def test_other_figures():
    assert [duration(minutes) for minutes in (0, 45, 119.7, 125)] == ["0 min", "45 min", "2 h", "2 h 05 min"]
    assert [number(1200), number(0.5), number(-0.001), number(1250.5, 0)] == ["1,200", "0.5", "0", "1,251"]
    assert [km(14), percent(0.856), count(1, "stop"), count(1200, "stop")] == [
        "14.0 km",
        "86%",
        "1 stop",
        "1,200 stops",
    ]


def test_a_load_shows_what_it_has_and_never_rounds_to_nothing():
    assert describe_load(Load()) == ""
    assert describe_load(Load(Decimal("2.50"), Decimal(1200))) == "2.5 m³, 1,200 kg"
    assert describe_load(Load(Decimal("0.00012"), units=Decimal(1))) == "0.00012 m³, 1 unit"


def test_an_outline_keeps_only_the_corners():
    corners = {(0, 0), (2, 0), (2, 2), (0, 2)}
    assert set(hull([*corners, (1, 1), (1, 0)])) == corners
    assert set(hull([(1, 1)])) == {(1, 1)}


def luminance(colour):
    channels = (value / 255 for value in bytes.fromhex(colour[1:]))
    linear = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


@pytest.mark.parametrize("background", ["#FFFFFF", "#202020"])
def test_routes_stand_out_on_light_and_dark(background):
    for colour in ROUTE_COLOURS:
        darker, lighter = sorted(map(luminance, (colour, background)))
        assert (lighter + 0.05) / (darker + 0.05) >= 3, colour

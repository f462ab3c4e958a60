"""Addresses, pasted coordinates, and what the street map shows."""

import pytest

from app.planning.roads.geocoding import ANOTHER_TOWN, is_sure, matches_for
from app.planning.roads.road_service import main_streets
from app.records.delivery import Store
from app.records.positions import KM_A_DEGREE, pasted_position
from solvers.roads import extract as kinds
from solvers.roads.basemap import LOOKS, View, basemap_of
from tests.roads.maps import ORIGIN, position, village


@pytest.fixture(scope="module")
def extract(tmp_path_factory):
    return village().extract(tmp_path_factory.mktemp("village"))


@pytest.mark.parametrize(
    ("name", "address", "spot"),
    [
        ("Shop", "Harbour Street 1", (100, -20)),
        ("Shop", "9 HARBOUR ST., Westwick", (900, -20)),
        ("Shop", "Muehlstr. 12 a, 4711 Westwick", (900, 1020)),
        ("Shop", "Mühlstrase 12a", (900, 1020)),
        ("Shop", "5 Mill Lane, Eastby", (9020, 500)),
        ("Shop", "5 Mill Lane, Back door, Old Quarter, Eastby EB1 4AP", (9020, 500)),
        ("Shop", "Long Way 30", (2040, 500)),
        ("Golden Crust", None, (900, -20)),
        ("Golden Crust", "Harbour Street", (900, -20)),
        ("Golden Crust", "Harbour Street 1", (100, -20)),
    ],
)
def test_a_sure_match(extract, name, address, spot):
    matches = matches_for(extract, Store(name=name, address=address))
    assert is_sure(matches)
    assert matches[0].position == pytest.approx(position(spot), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "address", "labels"),
    [
        ("Shop", "5 Mill Lane", ["Mill Lane 5, Westwick", "Mill Lane 5, Eastby"]),
        ("Shop", "Harbour Street 3", ["Harbour Street 1, Westwick"]),
        ("Shop", "Bridge Road 2", ["Bridge Road, Westwick"]),
        ("Shop", "Harbor Street 1", ["Harbour Street 1, Westwick"]),
        ("Golden Crust", "Bridge Road 2", ["Bridge Road, Westwick", "Golden Crust, Harbour Street 9, Westwick"]),
        ("Shop", "9 Baker Street, London", []),
        ("?", "", []),
    ],
)
def test_what_is_doubtful_is_never_sure(extract, name, address, labels):
    matches = matches_for(extract, Store(name=name, address=address))
    assert not is_sure(matches)
    assert [match.label for match in matches] == labels


@pytest.mark.parametrize(
    ("address", "elsewhere"),
    [
        ("Harbour Street 1, Eastby", [True]),
        ("Harbour Street 1 Farville", [True]),
        ("Harbour Street 1, Westwick Green, Farville", [True]),
        ("Harbour Street 3, Westwik", [False]),
        ("Harbour Street 3", [False]),
        ("7 Mill Lane, Eastby", [False]),
    ],
)
def test_a_match_in_another_town_is_marked(extract, address, elsewhere):
    matches = matches_for(extract, Store(name="Shop", address=address))
    assert not is_sure(matches)
    assert list(dict.fromkeys(match.doubt == ANOTHER_TOWN for match in matches)) == elsewhere


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("47.14, 9.52", (47.14, 9.52)),
        ("(-6.9 107.6)", (-6.9, 107.6)),
        ("47,14; 9,52", (47.14, 9.52)),
        ("47°08'24\"N 9°31'12\"W", (47.14, -9.52)),
        ("E 9.52, S 47.14", (-47.14, 9.52)),
        ("geo:47.14,9.52", (47.14, 9.52)),
        ("https://maps.example/?mlat=47.14&mlon=9.52#map=17/47.1/9.5", (47.14, 9.52)),
        ("https://maps.example/@47.14,9.52,17z", (47.14, 9.52)),
        ("12 34", None),
        ("Harbour Street 1", None),
    ],
)
def test_pasted_coordinates(text, expected):
    assert pasted_position(text) == pytest.approx(expected)


def test_coordinates_the_wrong_way_round_are_named():
    with pytest.raises(ValueError, match="comes first"):
        pasted_position("107.6, -6.9")


def test_side_streets_and_their_names_appear_as_the_view_closes_in(extract):
    def seen(metres_a_pixel):
        scale = 1000 / metres_a_pixel
        north, west = position((1000 - 400 * metres_a_pixel, 500 + 300 * metres_a_pixel))
        view = View(north, west, KM_A_DEGREE * scale, ORIGIN.km_a_degree_east * scale, 800, 600)
        layers, names = basemap_of(extract, view, lambda text: 6 * len(text))
        looks = [layer.look for layer in layers if layer.lines]
        return {kind for kind, look in LOOKS.items() if look in looks}, {name.text for name in names}

    assert seen(80) == ({kinds.LAKE, kinds.MAJOR}, {"Westwick", "Eastby"})
    lines, names = seen(3)
    assert lines == {kinds.LAKE, kinds.MAJOR, kinds.STREET}
    assert names == {"Westwick", "Harbour Street", "Bridge Road", "Long Way", "Mühlstraße", "Mill Lane"}


def test_the_main_streets_are_the_long_ones_and_the_last():
    stretches = [("Yard", 10), ("Ring", 900), ("", 40), ("Ring", 900), ("Link", 20), ("High", 700), ("Close", 5)]
    assert main_streets(stretches) == ("Ring", "High", "Close")

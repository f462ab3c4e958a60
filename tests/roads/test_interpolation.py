"""House numbers that the map gives only as the two ends of a row."""

import pytest

from solvers.roads.gazetteer import Gazetteer
from solvers.roads.interpolation import houses_along
from tests.roads.maps import position, village


@pytest.mark.parametrize(
    ("rule", "first", "last", "between"),
    [
        ("even", "2", "8", "4 6"),
        ("odd", "9", "1", "7 5 3"),
        ("all", "1", "4", "2 3"),
        ("4", "1", "13", "5 9"),
        ("alphabetic", "7", "7d", "7a 7b 7c"),
        ("alphabetic", "7D", "7A", "7C 7B"),
        ("even", "1", "9", ""),
        ("odd", "1", "8", ""),
        ("all", "1", "90000", ""),
        ("0", "1", "5", ""),
        ("even", "2-4", "10", ""),
    ],
)
def test_the_numbers_between_two_ends(rule, first, last, between):
    assert [house.number for house in houses_along(rule, [(0, 0), (0, 9000)], [first, last])] == between.split()


def test_a_number_is_found_along_its_row_and_a_mapped_house_wins(tmp_path):
    drawn = village()
    drawn.node((3000, 20), "addr:housenumber=100|addr:street=Coast Road")
    drawn.node((3600, 420), "addr:housenumber=120|addr:street=Coast Road")
    drawn.node((3000, 300), "addr:housenumber=110|addr:street=Coast Road")
    drawn.way("addr:interpolation=even", (3000, 20), (3600, 20), (3600, 420))
    search = Gazetteer(drawn.extract(tmp_path)).search
    for number, spot in ((104, (3200, 20)), (116, (3600, 220)), (110, (3000, 300))):
        found = search(f"Coast Road {number}")[0]
        assert (found.position, found.doubt) == (pytest.approx(position(spot), abs=2e-5), "")
    assert search("Coast Road 105")[0].doubt

import math
import random

import pytest

from app.exchange.benchmark_files import read_benchmark, write_solution
from app.planning.delivery.benchmark_day import benchmark_day
from app.records.faults import InputError
from solvers.routing import RELOAD, Route

PLAIN = """NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 1 1
3 -3 4
DEMAND_SECTION
1 0
2 6
3 7
DEPOT_SECTION
1
-1
EOF
"""

RICH = """DIMENSION: 4
VEHICLES: 3
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: LOWER_ROW
SERVICE_TIME: 9
VEHICLES_MAX_DURATION: 400
EDGE_WEIGHT_SECTION
1 2 3
4 5 6
DEMAND_SECTION
1 0
2 0
3 4
4 5
TIME_WINDOW_SECTION
1 0 900
2 10 800
3 20 30
4 40 50
RELEASE_TIME_SECTION
1 0
2 0
3 15
4 0
CAPACITY_SECTION
1 8
2 20
3 8
VEHICLES_DEPOT_SECTION
1 1
2 2
3 1
VEHICLES_RELOAD_DEPOT_SECTION
1 1
2 2
3 1
VEHICLES_FIXED_COST_SECTION
1 5
2 50
3 5
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3 4
2 4
3 3 4
DEPOT_SECTION
1
2
EOF
"""

SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  4         200

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0       1000          0
    1      1.5       2         10         90        120         15
"""


@pytest.fixture
def read(tmp_path):
    def read_text(text, rounding="round", encoding="utf-8"):
        (tmp_path / "day.vrp").write_bytes(text.encode(encoding))
        return read_benchmark(tmp_path / "day.vrp", rounding)

    return read_text


@pytest.mark.parametrize(("rounding", "km"), [("round", 1), ("dimacs", 1.4), ("exact", 1.414)])
def test_rounding_applies_to_distances_and_times(read, rounding, km):
    assert read(PLAIN, rounding).problem.networks[0].legs(0, 1) == (km, km)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows(read, encoding):
    assert read(PLAIN.replace("\n", "\r\n"), encoding=encoding).problem.visits == read(PLAIN).problem.visits


@pytest.mark.parametrize("text", [PLAIN, SOLOMON])
@pytest.mark.parametrize(("clean", "saved"), [("\n", "\r"), (" ", "\N{NO-BREAK SPACE}")])
def test_other_line_ends_and_spaces(read, text, clean, saved):
    assert read(text.replace(clean, saved)).problem.visits == read(text).problem.visits


def test_every_section(read):
    problem = read(RICH).problem
    small, large = problem.vehicles
    assert (small.count, small.depot, small.capacity, small.per_day, small.ends, small.max_minutes) == (
        2,
        0,
        (8,),
        5,
        900,
        400,
    )
    assert (large.count, large.depot, large.starts, large.max_km) == (1, 1, 10, math.inf)
    assert small.max_trips >= len(problem.visits)
    first, second = problem.visits
    assert (first.place, first.load, first.service, first.allowed, second.allowed) == (2, (4,), 9, {0}, {0, 1})
    assert (first.hours[0].opens, first.hours[0].closes, first.hours[0].ready) == (20, 30, 15)
    assert problem.networks[0].legs([0, 2, 3], [2, 1, 2])[0].tolist() == [2, 3, 6]


def test_solomon(read):
    problem = read(SOLOMON, "dimacs").problem
    assert (problem.vehicles[0].count, problem.vehicles[0].ends, problem.visits[0].hours[0].closes) == (4, 1000, 120)
    assert problem.networks[0].legs(0, 1)[0] == 2.5


def test_route_k_is_vehicle_ks(read, tmp_path):
    path = tmp_path / "day.sol"
    write_solution(path, read(RICH), [Route(0, (0,)), Route(0, (1, RELOAD, 0))], 12.5)
    assert path.read_text() == "Route #1: 2\nRoute #2:\nRoute #3: 3 0 2\nCost: 12.5\n"
    write_solution(path, read(PLAIN), [Route(0, (1, 0))], 7)
    assert path.read_text() == "Route #1: 2 1\nCost: 7\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hello", "not a project"),
        (PLAIN.replace("3 7\n", ""), "DEMAND_SECTION has 2 lines where 3 are due"),
        (PLAIN.replace("3 7", "3 -7"), "DEMAND has a negative value"),
        (PLAIN.replace("3 7", "3 seven"), "DEMAND has a line"),
        (PLAIN.replace("EUC_2D", "GEO"), "EUC_2D"),
        (PLAIN.replace("DIMENSION : 3", "DIMENSION : 12002"), "12,000"),
        (PLAIN.replace("DIMENSION : 3", "DIMENSION : 90000"), "12,000"),
        (PLAIN.replace("DEMAND_SECTION", "PICKUP_AND_DELIVERY_SECTION"), "PICKUP_AND_DELIVERY_SECTION"),
        (RICH.replace("3 20 30", "3 30 20"), "node 3 ends before it starts"),
    ],
)
def test_faults_are_named(read, text, words):
    with pytest.raises(InputError, match=words) as raised:
        read(text)
    assert str(raised.value).startswith("day.vrp")


@pytest.mark.parametrize("text", [PLAIN, RICH, SOLOMON])
def test_any_damage_gives_a_problem_or_a_clear_refusal(read, text):
    draw, refused = random.Random(1), 0
    for _ in range(300):
        words = text.replace("\n", " \n ").split(" ")
        for _ in range(draw.randint(1, 3)):
            words[draw.randrange(len(words))] = draw.choice(
                ["", "-1", "0", "1e999", "nan", "x", "\n", "2.5", "9" * 30, ":"]
            )
        try:
            assert read(" ".join(words)).problem.visits
        except InputError:
            refused += 1
    assert 0 < refused < 300


@pytest.mark.parametrize(("kind", "in_turn"), [("VRPB", True), ("VRPSPD", False)])
def test_backhauls_are_returns_and_prizes_are_couriers(tmp_path, kind, in_turn):
    sections = "BACKHAUL_SECTION\n1 0\n2 0\n3 4\nPRIZE_SECTION\n1 0\n2 12.5\n3 0\nDEPOT_SECTION"
    (path := tmp_path / "day.vrp").write_text(PLAIN.replace("CVRP", kind).replace("DEPOT_SECTION", sections))
    benchmark = read_benchmark(path, "exact")
    assert [(visit.collect, visit.courier) for visit in benchmark.problem.visits] == [((), 12.5), ((4,), None)]
    assert (benchmark.problem.deliveries_first, benchmark.warnings) == (in_turn, ())
    first, second = benchmark_day(benchmark.problem, 1).consignments
    assert first.store.courier_cost == 12.5
    assert [(goods.kind, goods.load.units) for goods in second.goods] == [("delivery", 7), ("return", 4)]

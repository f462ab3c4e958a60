import json

import pytest

from app.exchange.importer.driven_routes import as_text, read_routes, typed_routes
from app.records.delivery import Store, Vehicle
from app.records.faults import InputError
from app.storage.project import Project
from tests.workbench.days import DAY, cross

CROSSED = "vehicle,store\nVan 1,East\nVan 1,Far north\nVan 2,North\nVan 2,Far east\n"


@pytest.fixture
def plan(tmp_path, kunang):
    def run(routes, *words):
        (tmp_path / "routes.csv").write_text(routes)
        return kunang("plan", project, "--routes", tmp_path / "routes.csv", *words)

    Project.create(project := tmp_path / "shop.kunang", cross(Store(name="Shut"))).close()
    return run


def test_the_routes_are_priced_and_the_saving_shown(plan):
    found = json.loads(plan(CROSSED, "--json")[1])
    assert (found["total_cost"], found["driven"]["total_cost"], found["driven"]["saving"]) == (28, 36.76, 8.76)
    assert "The routes driven today: 36.76; this plan saves 8.76" in plan(CROSSED)[1]


def test_there_is_no_saving_against_routes_that_deliver_less(plan):
    status, out, err = plan("vehicle,store\nVan,East\nVan,Shut\nVan,Far east\nVan,North\n", "--json")
    driven = json.loads(out)["driven"]
    assert (status, driven["saving"], driven["not_served"]) == (0, None, ["Far north"])
    assert driven["violations"] == ["Van: 120 kg; Van holds 100 kg."]
    assert "1 store with no order that day: Shut" in err


def test_more_vehicles_than_there_are_is_a_broken_limit(plan):
    assert "Van is used 3 times; there are 2." in plan(CROSSED.replace("2,Far", "3,Far"))[1]


def test_keep_fits_the_missing_stop_into_the_routes(plan):
    found = json.loads(plan(CROSSED.replace("Van 2,North\n", ""), "--keep", "order", "--json")[1])
    assert (found["total_cost"], [stop["store"] for stop in found["trips"][0]["stops"]]) == (
        36.76,
        ["East", "Far north"],
    )


def test_an_exported_plan_is_read_as_routes(plan, tmp_path):
    trips = json.loads(plan(CROSSED, "--json", "--excel", tmp_path / "plan.xlsx")[1])["trips"]
    read, _ = read_routes(tmp_path / "plan.xlsx", cross(), DAY)
    assert [list(trip.stores) for trip in read] == [[stop["store"] for stop in trip["stops"]] for trip in trips]


def test_the_routes_file_is_never_written_over(plan, tmp_path):
    assert plan(CROSSED, "--pdf", tmp_path / "routes.csv")[0] == 2
    assert (tmp_path / "routes.csv").read_text() == CROSSED


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ("vehicle,store\nVan,Est\n", 'routes.csv, row 2, store, "Est": There is no store'),
        ("vehicle,store\nBus,East\n", 'row 2, vehicle, "Bus": There is no such vehicle. There are: Van.'),
        ("vehicle,store\n,East\n", "row 2, vehicle: The vehicle is missing."),
        ("vehicle,store\nVan 1,East\nVan 2,East\n", 'row 3, store, "East": This store is called at more often'),
        ("vehicle,stop,store\nVan,1,East\nVan,1,North\n", "row 3, stop"),
        ("vehicle,stop,store\nVan,x,East\n", 'row 2, stop, "x"'),
        ("date,vehicle,store\n11/01/2027,Van,East\n", "could be read in two ways"),
        ("vehicle,store\nVan,Shut\n", "No store on these routes has an order"),
        ("vehicle,trip,store\nVan,1,East\nVan,#N/A,North\n", 'row 3, trip, "#N/A"'),
        ("vehicle,store\n", "There are no stops here."),
        ("a,b\n1,2\n", "need the columns vehicle and store"),
    ],
)
def test_bad_routes_are_refused_with_their_place(plan, routes, message):
    status, _, err = plan(routes)
    assert status == 2 and message in err


@pytest.mark.parametrize(
    "text",
    [
        "vehicle,trip,store\nVan 2,1,East\nVan 2,1,Far east\nVan 2,2,North\n",
        "date,vehicle,trip,store\n,Van 2,,East\n,Van 2,１,Far east\n,Van 2,2.0,North\nTotal,,3,\n",
        "Our rounds\n\nTruck;Customer\nvan #2;EAST\n;far east\n;Depot\n;North\n",
        "vehicle,trip,stop,store\nVan 2,10,1,North\nVan 2,9,10,Far east\nVan 2,9,2,East\n",
        'trip,store\n"Van 2, trip 1",East\n"Van 2, trip 1",Far east\n"Van 2, trip 2",North\n',
        "date,vehicle,store\n2027-01-10,Van 1,North\n2027-01-11,Van 2,East\n,,Far east\n,,Depot\n,,North\n",
    ],
)
def test_tables_of_any_shape_give_the_same_trips(tmp_path, text):
    (tmp_path / "rounds.csv").write_text(text, encoding="utf-16")
    trips, _ = read_routes(tmp_path / "rounds.csv", cross(), DAY)
    assert [trip[:3] for trip in trips] == [("Van", 2, ("East", "Far east")), ("Van", 2, ("North",))]


def test_typed_routes_take_names_with_marks_in_them_and_are_written_back():
    data = cross(Store(name="Lee, Sons; Co", code="7"), Vehicle(name="Van 2"), Vehicle(name="A: B"))
    trips = typed_routes("Van 2: East, Lee, Sons; Co, North\n\nVan (no. 2):007\nA: B\tFar east\tFar north", data, DAY)
    assert [trip[:3] for trip in trips] == [
        ("Van 2", 1, ("East", "Lee, Sons; Co", "North")),
        ("Van", 2, ("Lee, Sons; Co",)),
        ("A: B", 1, ("Far east", "Far north")),
    ]
    assert [trip[:3] for trip in typed_routes(as_text(trips), data, DAY)] == [trip[:3] for trip in trips]
    with pytest.raises(InputError, match="Line 2: Write the vehicle"):
        typed_routes("Van: East\nNorth", data, DAY)

import datetime as dt
import json
import threading
from dataclasses import replace
from itertools import permutations, product

import pytest
from pypdf import PdfReader

from app.planning.fleet.fleets import Range
from app.planning.fleet.study import Study
from app.planning.fleet.workers import WorkerLost
from app.records.dated.orders import Order
from app.records.delivery import Store
from app.records.faults import InputError
from app.sources import read_source

FIRST, LAST = dt.date(2027, 1, 11), dt.date(2027, 1, 13)
PERIOD = "--from", FIRST, "--to", LAST
RANGES = [Range("Van", 0, 3), Range("Truck", 0, 2)]
ONE = "date,store,weight_kg\n2027-01-11,S0,{}"


@pytest.fixture
def fleet(kunang, here):
    def run(source, *tried):
        status, out, err = kunang("fleet", source, *PERIOD, "--json", *(f"--try={each}" for each in tried))
        assert status == 0, err
        return json.loads(out)

    return run


def figures(result):
    return {tuple(x["counts"].values()): (x["unplanned_stops"], x["total_cost"]) for x in result["fleets"]}


def brute_force(stops, vans, trucks):
    """The fewest left out and then the least cost, for stops on a line: every way to give them to vehicles."""
    units, found = [(1000, 1, 20)] * vans + [(2500, 2, 30)] * trucks, []
    for given in product(range(-1, len(units)), repeat=len(stops)):
        cost = 0
        for at, (room, per_km, per_day) in enumerate(units):
            own = [stop for stop, unit in zip(stops, given, strict=True) if unit == at]
            if sum(kg for _, kg in own) > room:
                break
            xs = [0, *(x for x, _ in own)]
            cost += per_day + 2 * per_km * (max(xs) - min(xs)) if own else 0
        else:
            found.append((given.count(-1), cost))
    return min(found)


@pytest.mark.parametrize("seed", range(2))
def test_every_fleet_is_as_brute_force_has_it_although_runs_are_skipped(folder, fleet, seed):
    result = fleet(source := folder(seed=seed), "Van=0..3", "Truck=0..2")
    data = read_source(source)[0]
    x_of = {store.name: int(store.x_km) for store in data[Store]}
    days = [[(x_of[x.store], int(x.weight_kg)) for x in data[Order] if x.date.day == day] for day in (11, 12, 13)]
    for each in result["fleets"]:
        vans, trucks = each["counts"].values()
        left, costs = zip(*(brute_force(stops, vans, trucks) for stops in days), strict=True)
        expected = sum(left), sum(map(bool, left)), sum(costs) + 3 * (25 * vans + 60 * trucks)
        assert (each["unplanned_stops"], each["short_days"], each["total_cost"]) == expected
    assert list(figures(result).values()) == sorted(figures(result).values())
    assert len(result["fleets"]) == 12 and result["runs"] < 30


def test_an_unlucky_search_never_makes_a_larger_fleet_worse(folder, here):
    def unlucky(future):
        found = future.result()
        return replace(found, cost=found.cost + 500 * sum(found.fleet), unplanned=found.unplanned + found.fleet[0])

    here.result = unlucky
    result = Study(read_source(folder())[0], FIRST, LAST, RANGES).run(lambda: here)
    for large, small in permutations(result.fleets, 2):
        if all(large.counts[name] >= count for name, count in small.counts.items()):
            assert (large.unplanned_stops, large.running_cost) <= (small.unplanned_stops, small.running_cost)


def test_an_idle_truck_that_forbids_a_split_does_not_answer_for_the_vans(folder, fleet):
    vehicles = "name,weight_kg,cost_per_km\nVan,1000,1\nTruck,2500,50"  # dearer than the courier
    orders = "date,store,quantity,weight_kg\n2027-01-11,S0,2,1600"
    stores = "name,x_km,y_km,courier_cost\nS0,10,0,100"
    source = folder(vehicles=vehicles, orders=orders, stores=stores, settings="setting,value\nsplit_orders,yes")
    assert figures(fleet(source, "Van=2", "Truck=0..1")) == {(2, 0): (0, 40), (2, 1): (0, 40)}


def test_a_stopped_study_goes_on_and_a_changed_day_is_planned_again(folder, here, home):
    data, cancel = read_source(folder())[0], threading.Event()

    def study(data, **more):
        here.runs.clear()
        return Study(data, FIRST, LAST, RANGES, **more).run(lambda: here)

    stopped = Study(data, FIRST, LAST, RANGES).run(lambda: here, None, cancel, lambda x: x.runs > 4 and cancel.set())
    resumed = study(data)
    assert stopped is None and resumed.runs and study(data) == replace(resumed, runs=0)
    for file in (home / "fleet").iterdir():
        file.write_text("[{")
    afresh = study(data)
    assert afresh.fleets == resumed.fleets and afresh.runs >= resumed.runs + 5
    study(data.with_rows(Order, [x.changed(weight_kg=x.weight_kg + (x.date == LAST)) for x in data[Order]]))
    assert {run.day.date for run in here.runs} == {LAST}
    assert study(data.with_rows(Store, [x.changed(x_km=x.x_km + 1) for x in data[Store]])).fleets != afresh.fleets
    assert study(data, seed=2).runs == afresh.runs


def test_days_that_are_alike_share_their_runs_and_a_cost_to_own_needs_none(folder, fleet):
    tables = {"orders": "date,store", "standing_orders": "store,weight_kg\nS0,500"}
    first = fleet(folder(vehicles="name,cost_per_km\nVan,1", **tables), "Van=1..2")
    again = fleet(folder(vehicles="name,cost_per_km,owning_cost\nVan,1,7", **tables), "Van=1..2")
    assert (first["runs"], first["days_planned"], figures(first)) == (1, 3, {(1,): (0, 60), (2,): (0, 60)})
    assert (again["runs"], figures(again)) == (0, {(1,): (0, 81), (2,): (0, 102)})
    assert "counts as free" in first["warnings"][-1] and not any("free" in each for each in again["warnings"])


def test_other_vehicles_stay_and_are_paid_for_whatever_availability_says(folder, fleet):
    off = "vehicle,date,count,shift_end\nTruck,2027-01-11,0,00:01"
    result = fleet(folder(orders=ONE.format(2000), availability=off), "van = 0..1")
    assert figures(result) == {(0,): (0, 130), (1,): (0, 155)}
    assert (result["others"], result["today"]["counts"], result["days_planned"]) == ({"Truck": 1}, {"Van": 2}, 1)
    assert result["advice"] == (
        "Give up 2 × Van. That fleet (no Van) serves every stop, and costs 50 less than today's fleet over 1 day."
    )


def test_a_fleet_of_none_has_the_couriers_and_a_name_may_hold_any_sign(folder, fleet):
    stores = "name,x_km,y_km,courier_cost\nS0,10,0,9\nS1,20,0,\nS2,5,0,0"
    orders = "date,store\n2027-01-11,S0\n2027-01-11,S1\n2027-01-11,S2"
    source = folder(stores=stores, orders=orders, vehicles="name,count,cost_per_km\nA=1..2,0,1")
    result = fleet(source, "A=1..2=0..1")
    assert figures(result) == {(1,): (0, 40), (0,): (1, 9)}
    assert result["advice"].endswith("costs 31 more than today's fleet over 1 day. Today's leaves out 1 stop on 1 day.")


def test_a_stop_that_no_fleet_can_serve_is_named(folder, fleet):
    result = fleet(folder(orders=ONE.format(9000)), "Van=2..3")
    assert result["advice"].startswith("Keep today's") and result["advice"].endswith("serves every stop.")
    assert "S0: 9,000 kg" in result["warnings"][0]


def test_roads_count_and_a_new_map_of_the_same_name_is_not_taken_for_the_old(folder, fleet):
    def with_bend(north):
        spots = enumerate([(0, 0), (north, 0.005), (0, 0.01)], 1)
        nodes = "".join(f'<node id="{at}" version="1" lat="{50 + y}" lon="{10 + x}"/>' for at, (y, x) in spots)
        way = '<way id="1" version="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/></way>'
        (source / "town.osm").write_text(f'<?xml version="1.0"?><osm version="0.6">{nodes}{way}</osm>')
        return fleet(source, "Van=1")["fleets"][0]["running_cost"]

    places = {"depots": "name,latitude,longitude\nDepot,50,10", "stores": "name,latitude,longitude\nS0,50,10.01"}
    source = folder(
        orders=ONE.format(1), vehicles="name,cost_per_km\nVan,1", settings="setting,value\nroads,town.osm", **places
    )
    assert (with_bend(0), with_bend(0.01)) == (pytest.approx(1.43, abs=0.02), pytest.approx(4.67, abs=0.02))


def test_a_run_that_always_ends_its_worker_is_given_up(folder, here):
    def lost(_):
        raise WorkerLost

    here.result = lost
    with pytest.raises(InputError, match="Workers keep ending"):
        Study(read_source(folder(1))[0], FIRST, LAST, RANGES).run(lambda: here)


def test_the_summary_and_the_pdf_give_the_advice_and_mark_today(folder, kunang, here, tmp_path):
    source = folder(orders=ONE.format(500), vehicles="name,count,cost_per_km,owning_cost\n<b>Van,2,1,10")
    files = "--pdf", tmp_path / "a.pdf", "--excel", tmp_path / "a.xlsx"
    status, out, err = kunang("fleet", source, *PERIOD, "--try", "<b>Van=0..2", *files)
    text = " ".join(PdfReader(tmp_path / "a.pdf").pages[0].extract_text().split())
    assert status == 0 and "3 of 3 plans" in err and "Today: 2 × <b>Van" in text
    for words in ("Give up 1 × <b>Van. That fleet (1 × <b>Van)", "2 × <b>Van (today)"):
        assert words in out and words in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--try", "Van"], 'as "Van=2..5"'),
        (["--try", "Van=-1..2"], 'as "Van=2..5"'),
        (["--try", "Van=5..2"], "Give the smaller first"),
        (["--try", "Van=0..99999999999999"], "At most 1,000"),
        (["--try", "Van=0..999", "--try", "Truck=0..999"], "1,000,000 fleets, and the limit is 500"),
        (["--try", "Van=1", "--try", "VAN=2"], "two ranges"),
        (["--try", "Bus=1"], "There are: Truck, Van"),
        (["--try", "Van=1", "--to", "9999-12-31"], "the limit is 1,100"),
        (["--try", "Van=1", "--to", "2027-01-01"], "before it starts"),
        (["--try", "Van=1", "--from", "2027-01-13"], "There are no orders from"),
        (["--try", "Van=1", "--scheduler", ""], "not the address of a scheduler"),
        (["--try", "Van=1", "--scheduler", "tcp://127.0.0.1:x"], "not the address of a scheduler"),
    ],
)
def test_bad_input_is_refused_before_any_run(folder, kunang, here, words, message):
    status, out, err = kunang("fleet", folder(1), *PERIOD, *words)
    assert (status, out, here.runs) == (2, "", []) and message in err


def test_a_project_on_a_server_gives_the_same(folder, fleet, kunang, postgres):
    url = postgres.url()
    assert kunang("import", source := folder(1), url)[0] == 0
    assert fleet(url, "Van=1..2")["fleets"] == fleet(source, "Van=1..2")["fleets"]

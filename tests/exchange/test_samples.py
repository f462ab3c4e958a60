import subprocess
import sys

import pytest

from app.exchange.importer.reader import read_tables
from app.exchange.samples import samples
from app.planning.delivery.options import Options
from app.planning.delivery.planner import plan_day
from app.planning.week.planner import WeekPlanner
from app.records.dated.orders import Order
from app.reports.plan import write_plan


def test_the_published_case_comes_first():
    assert [sample.key for sample in samples()[:2]] == ["five-stores", "town"]
    assert "Manik" in samples()[0].about


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.key)
def test_a_sample_reads_cleanly(sample):
    reading = read_tables(sample.folder)
    assert reading.warnings == ()
    assert any(reading.data.tables.values())


def test_a_clean_folder_needs_no_heavy_library():
    script = (
        "import sys; from app.exchange.importer.reader import read_tables; from app.exchange.samples import samples;"
        "read_tables(samples()[0].folder); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert {"numpy", "babel", "python_calamine", "charset_normalizer", "openpyxl"}.isdisjoint(loaded)


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.key)
def test_every_order_of_a_sample_is_planned_and_printed(sample, tmp_path):
    data = read_tables(sample.folder).data
    for date in {order.date for order in data[Order]}:
        plan = plan_day(data, date, Options(seconds=0.1))
        assert (plan.unplanned, plan.violations) == ((), ())
    if data[Order]:
        assert write_plan(plan, tmp_path / "plan.pdf") == ()


def test_the_published_case_shows_the_published_saving():
    data = read_tables(samples()[0].folder).data
    plan = plan_day(data, data[Order][0].date, Options())
    assert plan.usual_cost - plan.costs.total == 56_580


def test_the_working_week_opens_on_a_day_with_a_split_order_and_a_courier():
    data = read_tables(next(sample for sample in samples() if sample.key == "working-week").folder).data
    plan = plan_day(data, data[Order][0].date, Options(seconds=0.3))
    calls = [stop.store for trip in plan.trips for stop in trip.stops]
    assert calls.count("Cricket Food Store") > 1
    assert [each.store for each in plan.by_courier] == ["Acorn Wholefoods"]


def test_the_working_week_saves_by_letting_orders_wait_though_its_friday_is_nearly_full():
    data = read_tables(next(sample for sample in samples() if sample.key == "working-week").folder).data
    week = WeekPlanner(data, data[Order][0].date, 5).plan().week
    assert week.saving > 40

"""The Calculate page, with plans made by hand in place of the engine's."""

from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from app.records.days.basis import basis_of
from app.records.faults import InputError
from app.records.loads import Load
from app.records.results.plan import Hold, Point
from app.records.results.stops import Unplanned
from app.ui.common import dialogs
from app.ui.screens.calculate.views.figures import figures_of
from solvers.stopping import Progress

ROUTES = ([(3, 4), (6, 0)], [(-2, -3), (-5, 2), (-1, 5)])


@pytest.fixture
def engine(monkeypatch):
    """Put a function of the data, the options and the job's handle in the search's place."""

    def install(search):
        def work(data, day, options, _roads, handle):
            return search(options, handle).resting_on(basis_of(data, day))

        monkeypatch.setattr("app.ui.screens.calculate.search_runner._search", work)

    return install


@pytest.fixture
def show(shop, engine):
    def calculate(plan):
        engine(lambda *_: plan)
        page = shop.go("Calculate")
        shop.click(page.run_button)
        shop.wait()
        return page

    return calculate


def pixel(view, x, y):
    return view.map.transform().map(QPointF(x, y)).toPoint()


def test_with_nothing_entered_it_says_what_is_missing(newcomer):
    page = newcomer.go("Calculate")
    assert not page.run_button.isEnabled()
    assert "depot" in page.empty.advice.text()


def test_the_cost_falls_live_and_stop_keeps_the_best_plan(shop, engine, make_plan, qtbot):
    def search(_, handle):
        handle.report(Progress(0.1, 0.1, 120))
        handle.report(Progress(0.2, 0.2, 80))
        assert handle.cancel.wait(60)
        return make_plan(*ROUTES)

    engine(search)
    page = shop.go("Calculate")
    shop.click(page.run_button)
    qtbot.waitUntil(lambda: page.progress.best.text() == "80")
    assert list(page.progress.chart.curve.getData()[1]) == [120, 80]
    assert page.run_button.text() == "Stop"
    shop.click(page.run_button)
    shop.wait()
    assert shop.cells(page.view.trips)[0] == ["Van 1", "2", "12.5", "1 h 30 min", "20 kg", "50%", "€40.00"]
    assert shop.cells(page.view.stops)[0] == ["1.  Shop 1.1", "08:20", "5 min", "08:32", "10 kg"]
    assert shop.cells(page.view.costs) == [
        ["Fuel", "€60.00", "75%"],
        ["Crew", "€20.00", "25%"],
        ["Total", "€80.00", "100%"],
    ]
    assert not page.aim.isVisible()
    assert not page.view.details.isTabVisible(page.view.details.indexOf(page.view.holds))


def test_a_plan_is_kept_and_says_when_it_is_out_of_date(shop, show, make_plan):
    plan = show(make_plan(*ROUTES)).plan
    shop.launch()
    page = shop.go("Calculate")
    shop.wait()
    assert page.plan == plan and not page.notices.outdated.isVisible()
    shop.go("Orders")
    shop.type("9\n")
    shop.go("Calculate")
    shop.wait()
    assert page.notices.outdated.isVisible()
    shop.click(page.printing.print_button)
    assert "out of date" in shop.asked[-1]
    shop.control("Z")
    shop.wait()
    assert not page.notices.outdated.isVisible()


def test_a_hurried_plan_offers_a_longer_search_that_goes_on_from_it(shop, show, make_plan, monkeypatch):
    plan, given = make_plan(*ROUTES), []

    def revise(_data, before, keep, options, *_):
        given.append((keep, options.seconds))
        return replace(before, search=plan.search)

    monkeypatch.setattr("app.ui.screens.calculate.search_runner._revise", revise)
    page = show(replace(plan, search=replace(plan.search, seconds=4.0, is_improving=True)))
    assert page.notices.hurried.isVisible() and page.notices.longer_button.text() == "Search 12 s more"
    shop.click(page.notices.longer_button)
    shop.wait()
    assert given == [("best", 12)]
    assert not page.notices.hurried.isVisible()


def test_a_refusal_is_shown_in_place(shop, engine):
    def search(*_):
        raise InputError("This algorithm cannot keep opening hours.")

    engine(search)
    page = shop.go("Calculate")
    shop.click(page.run_button)
    shop.wait()
    assert page.refusal.isVisible() and "opening hours" in page.refusal.message.text()
    assert page.run_button.text() == "Calculate"


def test_advanced_options_are_checked_and_passed_on(shop, engine, make_plan):
    given = []
    engine(lambda options, _: given.append(options) or make_plan(*ROUTES))
    page = shop.go("Calculate")
    shop.click(page.advanced_button)
    page.advanced.algorithm.setFocus()
    shop.press(Qt.Key.Key_Down)
    shop.click(page.advanced.fields["population"].input)
    shop.type("1")
    shop.press(Qt.Key.Key_F5)
    assert "at least 2" in page.advanced.fields["population"].note.text()
    shop.type("5\t0.2")
    shop.press(Qt.Key.Key_F5)
    shop.wait()
    assert [(each.algorithm, each.population, each.gamma) for each in given] == [("firefly-classic", 15, 0.2)]


def test_the_map_and_the_lists_select_together(shop, show, make_plan):
    view = show(make_plan(*ROUTES)).view
    shop.click(view.map, pixel(view, -5, 2))
    assert (view.trips.selected_rows(), view.stops.selected_rows()) == ([1], [1])
    shop.click(view.map, pixel(view, 4.5, 2))
    assert (view.trips.selected_rows(), view.stops.selected_rows()) == ([0], [])
    shop.click_cell(view.stops, 1)
    assert (view.map.trip, view.map.chosen.name) == (0, "Shop 1.2")
    shop.click(view.map, pixel(view, 5, -3))
    assert (view.trips.selected_rows(), view.map.trip) == ([], None)


def test_the_map_pans_and_zooms(shop, show, make_plan):
    view = show(make_plan(*ROUTES)).view
    start = pixel(view, 3, 4)
    QTest.mousePress(view.map, Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(view.map, start + QPoint(-30, 20))
    QTest.mouseRelease(view.map, Qt.MouseButton.LeftButton, pos=start + QPoint(-30, 20))
    assert (pixel(view, 3, 4), view.map.trip) == (start + QPoint(-30, 20), None)
    view.map.setFocus()
    shop.type("++")
    assert view.map.zoom == 2.25
    shop.type("0")
    assert pixel(view, 3, 4) == start


@pytest.mark.parametrize("routes", [[], [[(0, 0)]], [[(x, y) for x in range(40)] for y in range(40)]])
def test_the_map_is_drawn_with_no_stops_one_spot_or_many(show, make_plan, routes):
    view = show(make_plan(*routes)).view
    view.select(0 if routes else None)
    picture = view.map.grab().toImage()
    assert picture.pixelColor(pixel(view, 0, 0) + QPoint(-9, 0)) != picture.pixelColor(6, 30)


def test_an_unplanned_order_has_its_reason_and_advice(shop, show, make_plan):
    left = Unplanned(
        store="Far", reason="window", message="Earliest 09:30, closes 08:30.", advice="Start earlier.", load=Load()
    )
    plan = make_plan(*ROUTES, unplanned=(left,))
    page = show(replace(plan, points=(*plan.points, Point(name="Far", x=9, y=9))))
    assert page.notices.left_out.message.text() == "1 order could not be planned."
    shop.click(page.view.map, pixel(page.view, 9, 9))
    assert page.view.unplanned.isVisible()
    assert shop.cells(page.view.unplanned) == [["Far", "Earliest 09:30, closes 08:30.", "Start earlier."]]


def test_a_cold_plan_shows_holds_satisfaction_risks_and_clusters(shop, show, make_plan):
    hold = Hold(
        label="Cabin 1", temperature_class="frozen", capacity_litres=Decimal(200), contents=(("A", Decimal(50)),)
    )
    stop = {"earliest": 490, "latest": 530, "closes": 525, "satisfaction": 0.8}
    plan = make_plan(*ROUTES, stop_changes=stop, trip_changes={"holds": (hold,)})
    points = tuple(point if point.is_depot else replace(point, cluster=point.name[5]) for point in plan.points)
    view = show(replace(plan, points=points)).view
    assert shop.cells(view.holds) == [["Cabin 1", "frozen", "50 of 200", "25%", "A"]]
    assert {"08:10–08:50", "80%"} <= set(shop.cells(view.stops)[0])
    assert "after it closes at 08:45" in view.stops.model().index(0, 2).data(Qt.ItemDataRole.ToolTipRole)
    assert "4 out of 5" in [label.text() for label in view.figures.findChildren(QLabel)]
    outlines = {name: set(corners) for name, corners in view.map.scene.clusters.items()}
    assert outlines == {"1": set(ROUTES[0]), "2": set(ROUTES[1])}


def test_the_aim_is_offered_with_cold_goods_and_saved(shop):
    shop.fill(shop.go("Products").products.editor, temperature_class="frozen")
    shop.go("Calculate").aim.setFocus()
    shop.press(Qt.Key.Key_Down)
    assert shop.data.settings.objective == "satisfaction"


@pytest.mark.parametrize(
    ("costs", "figure"),
    [
        ({"baseline_cost": Decimal(100)}, ("Saving", "€20.00", "20% below “nearest store next”")),
        (
            {"baseline_cost": Decimal(100), "usual_cost": Decimal(64)},
            ("Extra cost", "€16.00", "25% above what you pay today"),
        ),
    ],
)
def test_the_saving_states_its_baseline(make_plan, costs, figure):
    assert figure in figures_of(make_plan(*ROUTES, **costs))


def test_print_opens_a_pdf_and_a_failed_save_says_why(shop, show, make_plan, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr("PySide6.QtGui.QDesktopServices.openUrl", lambda url: not opened.append(url.toLocalFile()))
    page = show(make_plan(*ROUTES))
    shop.click(page.printing.print_button)
    shop.wait()
    assert (tmp_path / opened[0]).read_bytes().startswith(b"%PDF")
    monkeypatch.setattr(dialogs, "file_to_save", lambda *_: tmp_path / "shop.kunang" / "plan.pdf")
    shop.click(page.printing.save_button)
    shop.wait()
    assert "could not be saved" in shop.messages()[0]


def test_what_is_paid_today_may_be_typed_after_calculating(shop, show, make_plan):
    page = show(make_plan(*ROUTES))
    shop.fill(shop.go("Settings").editor, usual_cost="100")
    shop.go("Calculate")
    assert "20% below what you pay today" in [label.text() for label in page.view.figures.findChildren(QLabel)]


def test_the_map_closes_in_on_a_trip_whose_stops_are_crowded(shop, show, make_plan):
    view = show(make_plan(ROUTES[1], [(9, 9), (9.1, 9), (9.1, 9.2)])).view
    shop.click_cell(view.trips, 1)
    assert (pixel(view, 9.1, 9) - pixel(view, 9, 9)).x() > 50
    shop.click_cell(view.trips, 0)
    assert view.map.zoom == 1

"""Real roads in the window, on a made-up village."""

import json
import shutil
from dataclasses import replace
from decimal import Decimal

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from app.planning.roads.road_loading import load_extract
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Depot, Distance, Store, Vehicle
from app.records.settings import Settings
from app.storage.project import Project
from app.ui.common import dialogs
from tests.roads.maps import position, village
from tests.roads.server import running
from tests.roads.test_clipping import FAR, country
from tests.ui.conftest import DAY


def at(spot):
    return dict(zip(("latitude", "longitude"), (Decimal(f"{angle:.6f}") for angle in position(spot)), strict=True))


def where(user, name):
    (place,) = (each for each in (*user.data[Depot], *user.data[Store]) if each.name == name)
    return place.latitude and pytest.approx((float(place.latitude), float(place.longitude)), abs=2e-4)


PLACED = (Depot(name="Depot", **at((900, -20))), Store(name="Mill", **at((900, 1020))))
FLEET = (Vehicle(name="Truck", height_m=Decimal("3.8"), cost_per_km=Decimal(1)), Vehicle(name="Van", count=0))


@pytest.fixture
def roads(user, tmp_path):
    return village().write(tmp_path / "village.osm.pbf")


@pytest.fixture
def start(user, tmp_path):
    def open_tab(*records, tab="places"):
        Project.create(tmp_path / "shop.kunang", Dataset.of(*records)).close()
        user.launch(tmp_path / "shop.kunang")
        page = user.go("Stores")
        user.click_tab(page.tabs, getattr(page, tab))
        user.wait()
        return getattr(page, tab)

    return open_tab


@pytest.fixture
def on_roads(roads):
    load_extract(str(roads))
    return Settings(roads=str(roads))


def choose(user, monkeypatch, chooser, path):
    monkeypatch.setattr(dialogs, "file_to_open", lambda *_: path)
    user.click(chooser.extract_button)


def test_sure_matches_are_taken_together_and_another_town_is_never_preselected(user, start, roads, monkeypatch, qtbot):
    addresses = {"Away": "Harbour Street 1, Eastby", "Mill": "5 Mill Lane, Old Quarter, Eastby"}
    tab = start(Depot(name="Golden Crust"), *(Store(name=name, address=text) for name, text in addresses.items()))
    choose(user, monkeypatch, tab.chooser, roads)
    qtbot.waitUntil(tab.find_all_button.isVisible, timeout=120_000)
    user.click(tab.find_all_button)
    user.wait()
    assert where(user, "Mill") == position((9020, 500))
    assert user.cells(tab.matches)[0] == ["1.  Harbour Street 1, Westwick", "Perhaps in another town"]
    user.type("\n")
    assert where(user, "Away") is None and not tab.use_button.isEnabled()
    user.click_cell(tab.matches, 0)
    user.click(tab.use_button)
    assert where(user, "Away") == position((100, -20))


def test_from_addresses_to_a_pdf_along_the_streets(user, start, roads, monkeypatch, tmp_path, qtbot):
    addresses = {"Mill": "Mühlstr. 12a", "Lane": "5 Mill Lane", "Lost": "Baker Street"}
    stores = [Store(name=name, address=address) for name, address in addresses.items()]
    orders = [Order(date=DAY, store=name) for name in ("Mill", "Lane")]
    tab = start(Depot(name="Golden Crust"), *stores, *FLEET, *orders)
    assert "download.geofabrik.de" in tab.chooser.state.text()
    choose(user, monkeypatch, tab.chooser, roads)
    qtbot.waitUntil(tab.find_all_button.isVisible, timeout=120_000)
    user.click(tab.find_all_button)
    user.wait()
    assert [row[1] for row in user.cells(tab.list)[2:]] == ["Doubtful: choose", "Not found"]
    assert (where(user, "Mill"), where(user, "Lane")) == (position((900, 1020)), None)
    assert user.cells(tab.matches)[1] == ["2.  Mill Lane 5, Eastby", "One of several that fit"]
    user.press(Qt.Key.Key_Down)
    user.type("\n")
    assert where(user, "Lane") == position((9020, 500))

    page = user.go("Calculate")
    user.click(page.run_button)
    user.wait()
    user.wait()
    view = page.view
    assert page.plan.km == pytest.approx(21, abs=0.05)
    assert pytest.approx(page.plan.projection.flat(position((2000, 1000))), abs=0.001) in view.map.scene.routes[0]
    qtbot.waitUntil(lambda: "Westwick" in view.map.streets.names)
    user.click_cell(view.stops, 1)
    assert "by road" in view.itinerary.text() and "Long Way" in view.itinerary.text()
    monkeypatch.setattr(dialogs, "file_to_save", lambda _parent, _title, suggestion, _kinds: suggestion)
    user.answers = [0]  # no time is allowed to unload
    user.click(page.printing.save_button)
    for action in page.printing.export_menu.actions()[1:]:
        action.trigger()
    user.wait()
    assert "Westwick" in PdfReader(tmp_path / f"Deliveries {DAY}.pdf").pages[0].extract_text()
    assert b"<trkpt" in (tmp_path / f"Deliveries {DAY}.gpx").read_bytes()
    assert len(json.loads((tmp_path / f"Deliveries {DAY}.geojson").read_bytes())["features"]) == 4

    # As on another computer: neither the extract nor its cache is there.
    plan = page.plan
    user.quit()
    roads.unlink()
    shutil.rmtree(tmp_path / "home" / "roads")
    user.launch(tmp_path / "shop.kunang")
    page = user.go("Calculate")
    user.wait()
    assert (page.plan, page.notices.outdated.isVisible()) == (plan, False)
    user.click(page.run_button)
    user.wait()
    assert "Choose it again" in page.refusal.message.text() and page.plan == plan


def test_a_wrong_file_or_cancel_leaves_the_project_as_it_was(user, start, roads, monkeypatch, tmp_path):
    chooser = start(*PLACED).chooser
    choose(user, monkeypatch, chooser, roads)
    user.click(chooser.cancel_button)
    user.wait()
    assert chooser.extract_button.isVisible() and not chooser.refusal.isVisible()
    choose(user, monkeypatch, chooser, tmp_path / "shop.kunang")
    user.wait()
    assert "not an OpenStreetMap extract" in chooser.refusal.message.text()
    assert (user.data.settings.roads, user.document.done) == (None, [])


def test_an_extract_of_another_region_is_refused(user, start, roads, on_roads, monkeypatch):
    chooser = start(Depot(name="Depot", **at((90_000, 0)))).chooser
    choose(user, monkeypatch, chooser, roads)
    user.wait()
    assert "another region" in chooser.refusal.message.text() and user.data.settings.roads is None


def test_click_drag_paste_and_search_each_give_a_position(user, start, on_roads):
    tab = start(*PLACED, Store(name="New"), on_roads)
    assert tab.chosen.name == "New"
    user.click(tab.map, tab.map.pixel_of(position((500, 500))).toPoint())
    assert where(user, "New") == position((500, 500))
    user.click(tab.map, tab.map.pixel_of(position((1200, 300))).toPoint())
    assert where(user, "New") == position((500, 500))

    def drag(start, end):
        QTest.mousePress(tab.map, Qt.MouseButton.LeftButton, pos=start)
        QTest.mouseMove(tab.map, end)
        QTest.mouseRelease(tab.map, Qt.MouseButton.LeftButton, pos=end)

    drag(*(tab.map.pixel_of(position(spot)).toPoint() for spot in ((500, 500), (700, 100))))
    assert where(user, "New") == position((700, 100))
    other = tab.map.pixel_of(position((900, 1020))).toPoint()
    drag(other, other + QPoint(40, 40))
    assert where(user, "Mill") == position((900, 1020))
    user.control("Z")
    assert where(user, "New") == position((500, 500))

    for text, expected in (("40.5, -30.25\n", (40.5, -30.25)), ("140.5, 3.1\n", (40.5, -30.25))):
        user.click(tab.search)
        tab.search.selectAll()
        user.type(text)
        assert where(user, "New") == expected
    assert "comes first" in tab.advice.text() and user.cells(tab.list)[2] == ["New", "Off the map"]
    tab.search.selectAll()
    user.type("golden crust\n")
    user.wait()
    user.click(tab.use_button)
    assert where(user, "New") == position((900, -20))
    user.click(tab.clear_button)
    assert where(user, "New") is None


def test_the_distances_say_where_each_figure_comes_from(user, start, on_roads):
    tab = start(*PLACED, *FLEET, on_roads, tab="distances")
    assert user.cells(tab.sheet.view) == [["", "2.8 road"], ["2.8 road", ""]]
    assert tab.source.text().endswith("by road for Truck, from village.osm.pbf.")
    tab.vehicle.setFocus()
    user.press(Qt.Key.Key_Down)
    user.wait()
    assert user.cells(tab.sheet.view)[1][0] == "1.2 road"
    user.click_cell(tab.sheet.view, 0, 1)
    user.type("1.2\n")
    user.click_cell(tab.sheet.view, 1, 0)
    assert [leg.km for leg in user.data[Distance]] == [Decimal("1.2")]
    assert "as typed for the way back" in tab.source.text()
    user.press(Qt.Key.Key_Delete)
    user.document.change("remove the roads", [replace(on_roads, roads=None)])
    user.wait()
    assert user.cells(tab.sheet.view)[1][0] == "≈ 1.4" and "straight line" in tab.source.text()


def test_a_server_that_came_with_the_project_is_contacted_only_after_asking(user, start):
    with running() as server:
        tab = start(*PLACED, *FLEET, Order(date=DAY, store="Mill"), Settings(roads=server.address), tab="distances")
        assert server.address in tab.trouble.message.text()
        page = user.go("Calculate")
        user.click(page.run_button)
        user.wait()
        assert (server.asked, page.plan) == ([], None) and server.address in user.asked[0]
        user.answers = [0]
        user.click(page.run_button)
        user.wait()
        assert page.plan.km == pytest.approx(2.08, abs=0.01)


def test_a_server_is_tried_before_it_is_kept(user, start):
    chooser = start(*PLACED).chooser
    with running() as server:
        server.canned = (503, "Down for repairs")
        user.click(chooser.server_button)
        user.type(f"{server.address}\n")
        user.wait()
        assert "HTTP status 503" in chooser.refusal.message.text() and user.data.settings.roads is None
        server.canned = None
        user.click(chooser.address)
        user.type("\n")
        user.wait()
    assert user.data.settings.roads == server.address
    user.click(chooser.remove_button)
    assert user.data.settings.roads is None


def test_vehicles_ask_for_height_and_weight_once_there_are_roads(user, start, on_roads):
    start(*FLEET)
    field = user.go("Vehicles").vehicles.editor.form.fields["height_m"]
    assert not field.isVisible()
    user.document.change("choose the roads", [on_roads])
    assert field.isVisible()


def test_a_large_map_is_clipped_and_follows_a_new_store(user, start, monkeypatch, tmp_path, qtbot):
    monkeypatch.setattr("app.planning.roads.road_source.LARGEST_WHOLE_MB", 0)
    tab, said = start(*PLACED), []
    user.window.context.said.connect(said.append)
    choose(user, monkeypatch, tab.chooser, country().write(tmp_path / "country.osm.pbf"))
    qtbot.waitUntil(lambda: tab.map.streets.extract is not None, timeout=120_000)
    assert "within 60 km of your places" in said[0] and "Far Street" not in tab.map.streets.extract.words.texts
    user.wait()
    tab.document.change("add a store", [Store(name="Far", **at(FAR))])
    qtbot.waitUntil(lambda: "Far Street" in tab.map.streets.extract.words.texts, timeout=120_000)
    assert "Off the map" not in str(user.cells(tab.list))

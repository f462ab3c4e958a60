"""The published case, from an empty window to paper, on the real engine."""

from pypdf import PdfReader

from app.ui.common import dialogs

STORES = ["Tk. Aulia", "Tk. H. Endin", "Tk. H. Mahmud", "Tk. Sinar Priangan", "Tk. Hamim"]
KM_DOWN_EACH_COLUMN = "2.6 3.1 5.9 3.5 3.1   1.2 3.3 0.9 1.3   3.2 0.9 2.4   2.4 4.7   2.3"
QUANTITIES_STORE_BY_STORE = "30 30 20   20 20 30   25 30 20   30 30 30   30 30 30"
VEHICLE_FIELDS = ("name", "volume_m3", "km_per_litre", "fuel_price", "maintenance_cost", "crew_cost")
VEHICLES = [("Toyota Innova", 2.9, 13.23, 7350, 6000, 109000), ("Toyota Dyna", 14.4, 5, 5150, 35000, 317000)]


def entered(values):
    return "".join(f"{value}\n" for value in values)


def test_five_stores_typed_into_the_forms_cost_what_was_published(newcomer, tmp_path, monkeypatch):
    user = newcomer
    user.click(user.window.current_screen.steps["depots"].action)
    user.type("Christian Store\n")
    user.click(user.go("Home").steps["stores"].action)
    user.type(entered(STORES))
    places = user.window.current_screen
    user.click_tab(places.tabs, places.distances)
    user.click_cell(places.distances.sheet.view, 1, 0)
    user.type(entered(KM_DOWN_EACH_COLUMN.split()))
    fleet = user.go("Vehicles").vehicles
    for vehicle in VEHICLES:
        user.click(fleet.add_button)
        user.fill(fleet.editor, **dict(zip(VEHICLE_FIELDS, vehicle, strict=True)))
    user.go("Products")
    user.type("Larutan Cap Kaki Tiga\t0.036\nPocari Sweat\t0.038\nKratingdaeng\t0.032\n")
    user.go("Orders")
    user.type(entered(QUANTITIES_STORE_BY_STORE.split()))
    user.fill(user.go("Settings").editor, currency="IDR")

    page = user.go("Calculate")
    user.click(page.run_button)
    user.wait()
    assert [(row[0], row[-1]) for row in user.cells(page.view.trips)[:1]] == [("Toyota Dyna", "Rp 366,420")]
    assert len(page.plan.trips) == 1
    assert page.view.map.is_sketch

    monkeypatch.setattr(dialogs, "file_to_save", lambda *_: tmp_path / "plan.pdf")
    user.click(page.printing.save_button)
    user.wait()
    assert "Rp 366,420" in PdfReader(tmp_path / "plan.pdf").pages[0].extract_text()

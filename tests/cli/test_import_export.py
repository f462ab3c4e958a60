import csv
import datetime as dt
import json
import random
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest

from app.bundle import DATA
from app.exchange.importer.reader import read_tables
from app.records.catalog import TABLES
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Depot, Distance, Product, Store, Vehicle
from app.records.relations.integrity import objections
from app.sources import is_project, read_project, read_source
from app.storage import backups
from app.storage.edits import edit_of
from app.storage.project import Project

FIVE = DATA / "samples" / "five-stores"
SAMPLES = sorted(folder for folder in (DATA / "samples").iterdir() if folder.is_dir())
AWKWARD = ["=1+1", "+62 21", "-", "-5", "@home", "'=x", "007", "7", "1e5", "Total", "#N/A", "_x0041_", '="a"', "TRUE"]
AWKWARD += ["2027-01-01", 'a "b", c', "Depot", "name", "kg", "仓库", "O'Neil", "1,250"]


def read_whole(path):
    return (read_project(path), ()) if is_project(path) else read_source(path)


def contents(path):
    data = read_whole(path)[0]
    return [data.settings, *(data[kind] for kind in TABLES)]


def there_and_back(kunang, project, target):
    copy = project.with_name(f"from {target}.kunang")
    assert kunang("export", project, project.with_name(target))[0] == 0
    status, _, said = kunang("import", project.with_name(target), copy)
    assert status == 0, said
    return contents(copy)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda folder: folder.name)
def test_a_sample_comes_back_from_an_export(kunang, tmp_path, sample):
    project = tmp_path / "shop.kunang"
    assert kunang("import", sample, project)[0] == 0
    assert there_and_back(kunang, project, "out.xlsx") == contents(project) == contents(sample)


@pytest.mark.parametrize("target", ["out.xlsx", "out"])
def test_awkward_texts_and_numbers_come_back_and_never_run(kunang, tmp_path, target):
    chance, project = random.Random(1), tmp_path / "shop.kunang"
    scraps = ["".join(chance.choices("='+-@\"#,;\t\n a1_x", k=4)).strip() or None for _ in range(200)]
    data = Dataset.of(
        Depot(name="=Hub", opens=510.5, latitude=Decimal("-36.1234567890123456789"), longitude=Decimal("1.250")),
        Vehicle(name="-Van", depot="=Hub", fuel_price=Decimal("1E+3"), km_per_litre=Decimal("12.345")),
        *(Store(name=text, code=f"{text}0", notes=text, allowed_vehicles=("-Van",)) for text in AWKWARD),
        *(Store(name=f"S{number}", notes=text) for number, text in enumerate(scraps)),
        *(Product(name=text) for text in AWKWARD),
        *(Order(date=dt.date(2027, 3, 4), store=text, product=text, priority=-1) for text in AWKWARD),
        *[Order(date=dt.date(2027, 3, 4), store="7", quantity=Decimal(0))] * 2,
        *(Distance(origin="=Hub", destination=text, km=Decimal("27.377")) for text in AWKWARD),
    )
    Project.create(project, data).close()
    assert there_and_back(kunang, project, target) == contents(project)
    if target == "out":
        with (tmp_path / "out" / "stores.csv").open(encoding="utf-8-sig", newline="") as file:
            assert not [cell for row in csv.reader(file) for cell in row if cell.startswith(tuple("=+-@"))]
    else:
        book = openpyxl.load_workbook(tmp_path / target)
        assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type in "fe"]
        assert book["stores"]["A2"].value == "=1+1"


def test_an_import_says_what_it_does_and_a_second_does_nothing(kunang, tmp_path):
    project = tmp_path / "shop.kunang"
    assert "Stores: adds 5." in kunang("import", FIVE, project, "--dry-run")[1] and not project.exists()
    kunang("import", FIVE, project)
    before = project.read_bytes()
    kunang("import", project, tmp_path / "twin.kunang")
    for source in (FIVE, tmp_path / "twin.kunang"):
        assert "Nothing was new" in kunang("import", source, project)[1]
    assert project.read_bytes() == before


def test_one_file_is_added_wholly_or_not_at_all(kunang, tmp_path):
    project, file = tmp_path / "shop.kunang", tmp_path / "monday.csv"
    kunang("import", FIVE, project)
    before, command = contents(project), ("import", file, project, "--table", "orders", "--date", "2030-01-07")
    file.write_text("Customer;Weight (kg)\ntk. aulia;1,250\nNobody;2\n")
    status, _, said = kunang(*command)
    assert status == 2 and "row 3" in said and "--decimal" in said and contents(project) == before
    file.write_text("Customer;Weight (kg)\ntk. aulia;1,250\n")
    assert kunang(*command, "--decimal", ",")[0] == 0
    added = Order(date=dt.date(2030, 1, 7), store="Tk. Aulia", weight_kg=Decimal("1.25"))
    assert read_whole(project)[0][Order][-1] == added
    assert contents(backups.restore(backups.listed(project)[0], project)) == before


@pytest.mark.parametrize("target", ["empty.xlsx", "empty"])
def test_templates_change_nothing_and_overwrite_nothing(kunang, tmp_path, target):
    kunang("import", FIVE, tmp_path / "shop.kunang")
    assert kunang("export", "--templates", tmp_path / target)[0] == 0
    assert "Nothing was new" in kunang("import", tmp_path / target, tmp_path / "shop.kunang")[1]
    assert "already there" in kunang("export", "--templates", tmp_path / target)[2]


def test_a_project_is_never_exported_over(kunang, tmp_path):
    project = tmp_path / "shop.kunang"
    kunang("import", FIVE, project)
    assert kunang("export", project, project)[0] == kunang("export", project, tmp_path / "a.csv")[0] == 2
    assert contents(project) == contents(FIVE)


def test_a_plan_goes_to_excel(kunang, tmp_path):
    assert ".xlsx" in kunang("plan", FIVE, "--excel", tmp_path / "plan.csv")[2]
    plan = json.loads(kunang("plan", FIVE, "--json", "--seconds", 0.1, "--excel", tmp_path / "plan.xlsx")[1])
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert dict(book["Summary"].values)["Total cost"] == 366_420
    stops = [(stop["store"], stop["arrives"]) for trip in plan["trips"] for stop in trip["stops"]]
    assert [(row[2], row[4]) for row in book["Stops"].values][1:] == stops
    assert sum(row[4] for row in list(book["Goods"].values)[1:]) == 405


def test_a_vehicle_with_a_semicolon_can_be_listed_edited_and_imported_again(kunang, tmp_path):
    (tmp_path / "vehicles.csv").write_text('name,count\n"Van; 6"" ramp",1\nBike,1\n')
    assert kunang("import", tmp_path / "vehicles.csv", tmp_path / "a.kunang")[0] == 0
    with Project.open(tmp_path / "a.kunang") as project:
        data = project.snapshot()
        van = replace(data[Vehicle][0], count=2)
        assert objections(data, van) == {}
        project.apply(edit_of(data, [van, Store(name="A", allowed_vehicles=(van.name, "Bike"))]))
    assert kunang("export", tmp_path / "a.kunang", tmp_path / "out")[0] == 0
    assert read_tables(tmp_path / "out").data[Store][0].allowed_vehicles == ('Van; 6" ramp', "Bike")

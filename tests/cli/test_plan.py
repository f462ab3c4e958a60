import json
import shutil
import subprocess
import sys

import pytest
from pypdf import PdfReader

from app.bundle import DATA
from app.exchange.importer.reader import read_tables
from app.storage.project import Project
from tests.exchange.test_benchmark_files import PLAIN

FIVE = DATA / "samples" / "five-stores"


def test_the_published_case_as_json(kunang):
    status, out, _ = kunang("plan", FIVE, "--json")
    plan = json.loads(out)
    assert (status, plan["total_cost"], plan["distance_km"], plan["satisfaction"]) == (0, 366_420, 14, None)
    assert (plan["unplanned"], plan["violations"], plan["warnings"], plan["proven_optimal"]) == ([], [], [], True)
    nothing = dict.fromkeys(("running", "day", "hours", "overtime", "courier"), 0)
    assert plan["costs"] == {"fuel": 14_420, "maintenance": 35_000, "crew": 317_000} | nothing
    (trip,) = plan["trips"]
    assert (trip["vehicle"], len(trip["stops"]), trip["stops"][0]["arrives"]) == ("Toyota Dyna", 5, "08:05")


def test_a_project_file_to_a_summary_and_a_pdf(kunang, tmp_path):
    Project.create(tmp_path / "shop.kunang", read_tables(FIVE).data).close()
    status, out, _ = kunang("plan", tmp_path / "shop.kunang", "--pdf", tmp_path / "plan.pdf", "--paper", "Letter")
    page = PdfReader(tmp_path / "plan.pdf").pages[0]
    assert status == 0
    assert "Rp 366,420" in out
    assert "Rp 366,420" in page.extract_text()
    assert page.mediabox.width == 612


def test_the_classic_algorithm_finds_the_published_answer(kunang):
    _, out, _ = kunang("plan", FIVE, "--algorithm", "firefly-classic", "--generations", 50, "--json")
    assert json.loads(out)["total_cost"] == 366_420


def test_a_benchmark_file(kunang, tmp_path):
    (tmp_path / "day.vrp").write_text(PLAIN)
    _, out, _ = kunang(
        "plan", tmp_path / "day.vrp", "--rounding", "dimacs", "--solution", tmp_path / "day.sol", "--json"
    )
    assert json.loads(out)["total_cost"] == 12.8
    assert (tmp_path / "day.sol").read_text() == "Route #1: 1\nRoute #2: 2\nCost: 12.8\n"


def test_a_bad_value_is_named_by_table_row_column_and_value(kunang, tmp_path):
    folder = shutil.copytree(FIVE, tmp_path / "day")
    (folder / "vehicles.csv").write_text("name,km_per_litre\nVan,5\nTruck,0\n")
    assert kunang("plan", folder, "--json") == (
        2,
        "",
        'vehicles, row 3, km_per_litre, "0": This must be more than 0.\n',
    )


def test_a_flood_of_faults_is_cut_short(kunang, tmp_path):
    folder = shutil.copytree(FIVE, tmp_path / "day")
    (folder / "orders.csv").write_text("date,store\n" + "2027-01-11,Nowhere\n" * 500)
    assert kunang("plan", folder)[2].splitlines()[100:] == ["… and 400 more."]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["plan", "nowhere"], "No such file"),
        (["plan", FIVE / "sample.toml"], "not a project"),
        (["plan", FIVE, "--date", "2030-01-01"], "no orders for 2030-01-01"),
        (["plan", FIVE, "--date", "soon"], "not a date"),
        (["plan", FIVE, "--seconds", "nan"], "must be a number"),
        (["plan", FIVE, "--threads", "0"], "from 1"),
        (["plan", FIVE, "--gamma", "1"], "not a setting"),
        (["plan", FIVE, "--pdf", "no/such/folder.pdf"], "folder does not exist"),
        (["plan", FIVE, "--algorithm", "firefly-cold-1"], "cannot honour"),
        (["plann", FIVE], "neither a project nor a command"),
    ],
)
def test_refusals(kunang, words, cause):
    status, out, err = kunang(*words)
    assert (status, out) == (2, "")
    assert cause in err


def test_the_input_is_never_overwritten(kunang, tmp_path):
    (path := tmp_path / "day.vrp").write_text(PLAIN)
    assert kunang("plan", path, "--solution", path)[0] == 2
    assert path.read_text() == PLAIN


def test_planning_loads_no_qt():
    script = (
        f"import sys; from app.cli.main import main; main(['plan', {str(FIVE)!r}]); print('PySide6' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "False"


def test_the_summary_marks_the_parts_of_a_split_order(kunang, tmp_path):
    tables = {
        "depots": "name,x_km,y_km\nDepot,0,0",
        "stores": "name,x_km,y_km\nA,3,4",
        "vehicles": "name,count,weight_kg\nVan,2,100",
        "products": "name,weight_kg\nFlour,10",
        "orders": "date,store,product,quantity\n2027-01-11,A,Flour,15",
        "settings": "setting,value\nsplit_orders,yes",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    out = kunang("plan", tmp_path)[1]
    assert "A  (part 1 of 2 of the order: " in out
    assert "A  (part 2 of 2 of the order: " in out

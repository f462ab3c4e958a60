"""Every command takes a project on a server, answers as it does for a file, and never repeats the password."""

import json
from pathlib import Path

import pytest

from app.cli import importing
from app.cli.commands import COMMANDS
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.sources import edit_for
from app.storage.edits import edit_of
from tests.postgres import PASSWORD

SAMPLES = Path(__file__).parents[2] / "data" / "samples"


def test_a_days_work_on_a_server(postgres, kunang, tmp_path):
    url, file = postgres.url(), tmp_path / "shop.kunang"

    def run(*words):
        status, out, err = kunang(*words)
        assert status == 0 and PASSWORD not in out + err, err
        return json.loads(out) if "--json" in words else out

    for project in (url, file):
        run("import", SAMPLES / "five-stores", project)
    plan = run("plan", url, "--algorithm", "greedy", "--save", "--json", "--excel", tmp_path / "plan.xlsx")
    assert run("plan", url, "--saved", "--json")["total_cost"] == plan["total_cost"]
    assert run("distances", url, "--json") == run("distances", file, "--json")
    assert run("close", url, "--date", plan["date"], "--json")["closed"]
    run("close", url, "--date", plan["date"], "--reopen")
    run("export", url, tmp_path / "tables")
    assert "Nothing was new" in run("import", tmp_path / "tables", url)

    for command, sample, key, more in (
        ("buy", "five-quotes", "total_cost", []),
        ("price", "three-retailers", "profit", []),
        ("allocate", "half-year", "front", ["--algorithm", "mopsoga", "--generations", 2]),
    ):
        url = postgres.url()
        run("import", SAMPLES / sample, url)
        answer = run(command, url, "--json", *more, *["--place"] * (command == "buy"))
        expected = run(command, SAMPLES / sample, "--json", *more)
        assert answer[key] == expected[key]
        if command == "buy":
            assert run("buy", url, "--on-order", "--json")["on_order"]


@pytest.mark.parametrize("command", [*COMMANDS, "nonsense"])
def test_no_slip_shows_the_password(postgres, kunang, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    url = postgres.url()
    for words in ([url, url, url], [url, f"--pdf={url}"], [url, "--date", url], [url, url], [f"{url}?x", "a"]):
        status, out, err = kunang(command, *words)
        assert status == 2 and err and "s3cr" not in out + err
    assert not list(tmp_path.iterdir())


def test_an_import_that_another_desk_overtakes_is_read_again(place, create, kunang, tmp_path, monkeypatch):
    (tmp_path / "products.csv").write_text("name,weight_kg\nSalt,2\n")
    with create(place, Dataset()) as other:

        def overtaken(*given):
            if not (data := other.snapshot())[Product]:
                other.apply(edit_of(data, [Product(name="Salt", code="S")]))
            return edit_for(*given)

        monkeypatch.setattr(importing, "edit_for", overtaken)
        monkeypatch.setenv("PGPASSWORD", PASSWORD)
        assert kunang("import", tmp_path / "products.csv", place)[0] == 0
        assert [(x.name, x.code, x.weight_kg) for x in other.snapshot()[Product]] == [("Salt", "S", 2)]

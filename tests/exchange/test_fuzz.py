"""Any bytes give a result or a clear refusal."""

import io
import random
import zipfile

import openpyxl

from app.exchange.cells.table import Findings
from app.exchange.detection.layout_detection import Context
from app.exchange.detection.table_detection import every_sheet, pasted_sheet
from app.exchange.importer.reader import read_sheets, read_tables
from app.exchange.importer.saved_mappings import SavedMappings
from app.exchange.importer.suggestions import keep_alike, layout_as, one_batch, suggest
from app.exchange.parsing.values import Answers
from app.records.catalog import TABLES
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.relations.integrity import faults_in

SCRAPS = [
    *(character.encode() for character in ',;\t"\n\r\0-.:%=()²٣ß'),
    *(b"e9", b"Total", b"1,250", b"03/04/27", b"9e999", b"sep=", b"name"),
    *(b"\xff\xfe", b"\xef\xbb\xbf", b"\xe9", b"9" * 400),
]


def spoil(raw, chance):
    for _ in range(chance.randint(1, 6)):
        at = chance.randrange(min(len(raw), chance.choice((40, 10_000))) + 1)
        scrap = chance.choice([*SCRAPS, chance.randbytes(3), b""])
        raw = raw[:at] + scrap + raw[at + chance.choice((0, 0, 1, 8)) :]
    return raw


def outcome(path):
    try:
        read_tables(path)
    except InputError as error:
        assert error.faults and all(fault.message and fault.table for fault in error.faults)
        return "refused"
    return "read"


def test_spoilt_text(tmp_path, rounds=500):
    chance = random.Random(1)
    tables = {
        "depots": b"name\nD\n",
        "stores": b"name,code,latitude,longitude,opens,allowed_vehicles\nA,007,1.5,2.125,08:00,Van\nB,,,,,\n",
        "vehicles": b"name;count;crew_cost;compartments;returns_to_depot\nVan;2;$1.250,50;frozen=2;no\n",
        "orders": b"date,store,quantity\n25/01/2027,7,2\n2027-01-11,B,1\n",
        "distances": b",D,A,B\nD,0,1,2\nA,1,0,3\nB,2,3,0\n",
        "settings": b"setting,value\nmarkup,5%\nspeed_kmh,30\n",
    }
    outcomes = set()
    for _ in range(rounds):
        victim = chance.choice(list(tables))
        for name, raw in tables.items():
            spoilt = spoil(raw, chance) if chance.random() < 0.95 else chance.randbytes(chance.randrange(200))
            (tmp_path / f"{name}.csv").write_bytes(spoilt if name == victim else raw)
        outcomes.add(outcome(tmp_path))
    assert outcomes == {"read", "refused"}


def test_spoilt_sheets_of_any_name_or_pasted(tmp_path, rounds=250):
    """As the import dialog reads them: guessed, remembered, and now and then taken for another table."""
    chance, memory, outcomes = random.Random(3), SavedMappings(), set()
    originals = [
        b"Run,Type,Store,Lat,Long,Date,Weight (lb)\n1,Depot,D,1,2,,\n1,Shop,A,1.1,2,25/01/2027,5\n1,Shop,B,1,2.1,,\n",
        b"Week 4\n\nStore;2027-01-25;2027-01-26\nA;1;2,5\nB;0;3\nTotal;1;5,5\n",
        b"m\tD\tA\tB\nD\t0\t1900\t2800\nA\t1900\t0\t3700\n",
        b"Truck\tCapacity\n\t(t)\nVan\t2\n",
    ]
    files = [tmp_path / f"{name}.csv" for name in ("a", "b", "c", "d")]
    for _ in range(rounds):
        victim = chance.randrange(len(files))
        for place, (file, raw) in enumerate(zip(files, originals, strict=True)):
            file.write_bytes(spoil(raw, chance) if place == victim else raw)
        try:
            sheets = every_sheet(files, Findings())
            if chance.random() < 0.3:
                sheets[-1] = pasted_sheet(files[victim].read_text("latin-1"), chance.choice((None, *TABLES)))
            layouts = suggest(sheets, Dataset(), memory, "2027-01-25", {})
            if chance.random() < 0.3:
                sheet, header = chance.choice(sheets), chance.choice((None, -1, 0, 1))
                layouts = keep_alike(layouts, sheet, layout_as(sheet, chance.choice(TABLES), Context(), header))
            used = [(sheet, layout) for sheet, layout in layouts.items() if layout]
            for sheet, layout in used:
                one_batch(sheet, layout)
            data = read_sheets(used, Dataset(), Answers(), Findings()).data
            assert not faults_in(data)
            assert not read_sheets(used, data, Answers(), Findings()).saved
            memory.remember(*chance.choice(used))
            outcomes.add("read")
        except InputError as error:
            assert all(fault.message for fault in error.faults)
            outcomes.add("refused")
            memory = SavedMappings(memory.text if chance.random() < 0.5 else "")
    assert outcomes == {"read", "refused"}


def test_spoilt_workbooks(tmp_path, rounds=150):
    chance, path, whole = random.Random(2), tmp_path / "day.xlsx", io.BytesIO()
    book = openpyxl.Workbook()
    book.active.title = "products"
    for row in (["name", "weight_kg"], ["Rice", 5], ["Oil", 0.9]):
        book.active.append(row)
    book.save(whole)
    with zipfile.ZipFile(whole) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    outcomes = set()
    for _ in range(rounds):
        victim = chance.choice([*parts, "the archive", *["xl/worksheets/sheet1.xml"] * 5])
        with zipfile.ZipFile(path, "w") as archive:
            for name, raw in parts.items():
                archive.writestr(name, spoil(raw, chance) if name == victim else raw)
        if victim == "the archive":
            path.write_bytes(spoil(path.read_bytes(), chance))
        outcomes.add(outcome(path))
    assert outcomes == {"read", "refused"}

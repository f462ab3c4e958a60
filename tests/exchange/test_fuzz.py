"""Any bytes give a result or a clear refusal."""

import io
import random
import zipfile

import openpyxl

from app.exchange.reading import read_tables
from app.records.faults import InputError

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

"""How long ``kunang import`` takes for many order lines, how soon it refuses too much, and how a large grid keeps up.

Run: python tests/benchmarks/importing.py [lines] [workbook] [limits] [grid]

The peer for imports is Python's csv module feeding a bare SQLite table, which checks nothing. For Linux and macOS.
"""

import csv
import datetime as dt
import os
import random
import resource
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import closing
from functools import partial
from pathlib import Path

from app.exchange.cells import limits
from app.exchange.exporter import writer
from app.exchange.importer.reader import read_tables
from app.records.dated.orders import Order

STORES, PRODUCTS, CAP_BYTES = 500, 200, 2_000_000_000


def write_tables(folder, lines):
    """Every store orders 20 products a day, for as many days as it takes."""
    chance = random.Random(1)
    folder.mkdir()
    (folder / "stores.csv").write_text("name,code\n" + "".join(f"Store {n},{n:04}\n" for n in range(STORES)))
    (folder / "products.csv").write_text("name,weight_kg\n" + "".join(f"Product {n},1.5\n" for n in range(PRODUCTS)))
    with (folder / "orders.csv").open("w") as file:
        file.write("Delivery date,Customer code,Item,Qty\n")
        for stop in range(lines // 20):
            day = dt.date(2027, 1, 13) + dt.timedelta(stop // STORES)
            for product in chance.sample(range(PRODUCTS), 20):
                file.write(f"{day:%d/%m/%Y},{stop % STORES:04},Product {product},{chance.randint(1, 200)}\n")
    return folder


def kunang_import(source, project):
    """Seconds from starting Python, under the memory cap, and the finished process."""
    cap = partial(resource.setrlimit, resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES)) if sys.platform == "linux" else None
    started = time.perf_counter()
    command = [sys.executable, "-m", "app", "import", source, project]
    run = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
    return time.perf_counter() - started, run


def bare_import(folder):
    started = time.perf_counter()
    with closing(sqlite3.connect(folder / "bare.sqlite")) as file, file, (folder / "orders.csv").open() as text:
        file.execute("CREATE TABLE orders (date, store, product, quantity)")
        file.executemany("INSERT INTO orders VALUES (?, ?, ?, ?)", csv.reader(text))
    return time.perf_counter() - started


def timed_import(title, source, project, lines):
    seconds, run = kunang_import(source, project)
    assert run.returncode == 0 and f"{lines:,}" in run.stdout, run.stderr
    print(f"{title}: {seconds:.2f} s, with {len(run.stderr.splitlines())} lines of progress")
    return seconds


def lines(room):
    times = []
    for count in (100_000, 1_000_000):
        folder = write_tables(room / str(count), count)
        times.append(timed_import(f"{count:,} lines of CSV", folder, room / f"{count}.kunang", count))
        print(f"  csv and sqlite3 alone: {bare_import(folder):.2f} s")
    print(f"Ten times the lines take {times[1] / times[0]:.1f} times as long")
    timed_import("100,000 lines again", room / "100000", room / "100000.kunang", 100_000)


def workbook(room):
    sheets = writer.table_sheets(read_tables(write_tables(room / "tables", 100_000)).data)
    started = time.perf_counter()
    writer.write(sheets, room / "book.xlsx")
    print(f"Writing 100,000 lines as xlsx: {time.perf_counter() - started:.2f} s")
    timed_import("100,000 lines of xlsx", room / "book.xlsx", room / "book.kunang", 100_000)


def past_limits(room):
    def bomb(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("xl/sharedStrings.xml", bytes(limits.UNPACKED_BYTES + 1))

    def far_cell(path):
        import openpyxl

        book = openpyxl.Workbook()
        book.active["A1"], book.active["XFD1048576"] = "name", "x"
        book.save(path)

    def text(make):
        return lambda path: path.write_text(make())

    cases = {
        "file size": ("csv", text(lambda: "name\n" + "x" * limits.FILE_BYTES)),
        "unpacked size": ("xlsx", bomb),
        "rows": ("csv", text(lambda: "name\n" + f"{'x' * 40}\n" * limits.ROWS)),
        "columns": ("csv", text(lambda: "name" + ",x" * 10_000_000)),
        "cells": ("csv", text(lambda: "name\n" + f"{'x,' * 20}\n" * (limits.CELLS // 19))),
        "text length": ("csv", text(lambda: "name\n" + "x" * 90_000_000)),
        "a far cell": ("xlsx", far_cell),
    }
    for name, (suffix, make) in cases.items():
        make(room / f"stores.{suffix}")
        seconds, run = kunang_import(room / f"stores.{suffix}", room / "never.kunang")
        assert run.returncode == 2, run.stderr
        print(f"Past {name}: refused in {seconds:.2f} s. {run.stderr.splitlines()[-1][:110]}")


def grid(room):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication, QWidget

    from app.ui.widgets.record_grid import RecordGrid

    application, window = QApplication([]), QWidget()
    view = RecordGrid(Order, (), window)
    view.resize(1000, 640)
    window.show()
    application.processEvents()
    orders = read_tables(write_tables(room / "grid", 100_000)).data[Order]

    def report(title, act, values):
        times = []
        for value in values:
            started = time.perf_counter()
            act(value)
            view.viewport().repaint()
            times.append(1000 * (time.perf_counter() - started))
        print(f"Grid of 100,000 rows, {title}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms")

    report("showing", lambda rows: view.show_records(rows, (), None), [orders])
    report("scrolling", view.verticalScrollBar().setValue, range(0, 100_000, 2_000))
    report("each letter of a search", view.search, ["store 12 product 7"[:typed] for typed in range(1, 19)])
    view.search("")
    report("sorting", partial(sort_by, view), range(4))


def sort_by(view, column):
    view.horizontalHeader().setSortIndicator(column, view.horizontalHeader().sortIndicatorOrder())


if __name__ == "__main__":
    parts = {"lines": lines, "workbook": workbook, "limits": past_limits, "grid": grid}
    for part in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as temporary:
            parts[part](Path(temporary))

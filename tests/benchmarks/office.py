"""What working together costs, on a server beside a file. Run it as python -m tests.benchmarks.office.

A project has 600 stores and 60 days of 1,000 order lines. Another desk changes a line while a window shows that day.
"""

import datetime as dt
import os
import statistics
import tempfile
import time
from decimal import Decimal
from pathlib import Path

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Product, Store
from app.storage.edits import edit_of
from app.storage.project import Project
from app.ui.window import MainWindow
from tests.postgres import Server

DAY, RUNS = dt.date(2027, 1, 11), 20


def tables():
    lines = (
        Order(date=DAY - dt.timedelta(ago), store=f"S{(n // 5 + ago) % 600}", product=f"P{n % 5}")
        for ago in range(60)
        for n in range(1000)
    )
    return Dataset.of(*(Store(name=f"S{n}") for n in range(600)), *(Product(name=f"P{n}") for n in range(5)), *lines)


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def measure(place):
    window = MainWindow()
    window.show()
    document, project = window.context.document, Project.open(place)
    document.load(project, project.snapshot(days=()))
    window.context.day = DAY
    window.show_page("Orders")

    def until_shown(quantity):
        while document.data[Order][0].quantity != quantity:
            QTest.qWait(5)

    saves, delays = [], []
    with Project.open(place) as other:
        for quantity in map(Decimal, range(2, RUNS + 2)):
            QTest.qWait(int(quantity) * 37 % 400)  # anywhere between two looks
            data = other.snapshot([DAY])
            saves.append(seconds(other.apply, edit_of(data, [data[Order][0].changed(quantity=quantity)])))
            delays.append(seconds(until_shown, quantity))
    window.close()
    middle = statistics.median
    return f"saved in {1000 * middle(saves):.0f} ms; shown after {middle(delays):.2f} s, at worst {max(delays):.2f} s"


def main():
    application, server = QApplication([]), Server()
    try:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["KUNANG_HOME"] = folder
            file, address = Path(folder) / "shop.kunang", server.address()
            with Project.create(file, tables()) as project:
                print(f"Moved to the server in {seconds(project.copy_to, address):.1f} s")
            print("File:", measure(file))
            print("Server:", measure(address))
    finally:
        server.remove()
        application.quit()


if __name__ == "__main__":
    main()

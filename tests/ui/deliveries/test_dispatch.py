from dataclasses import replace
from decimal import Decimal

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from app.planning.workbench.bench import Bench
from app.planning.workbench.draft import Draft, Run
from app.records.dated.orders import Order
from app.records.dated.rosters import Driver
from app.records.days.upkeep import PLAN
from app.records.delivery import Store, Vehicle
from app.records.results.plan import BY_HAND, Plan
from app.ui.common import dialogs
from app.ui.screens.closing.report_dialog import ReportDialog
from tests.papers.days import report


@pytest.fixture
def office(bakery, monkeypatch):
    """On Calculate, with Ash and Elm on Sari's van and Oak on Budi's. ``opened`` are the links that were opened."""
    bakery.opened = []
    monkeypatch.setattr("PySide6.QtGui.QDesktopServices.openUrl", lambda url: not bakery.opened.append(url))
    settings = replace(bakery.document.data.settings, service_minutes=Decimal(5))
    bakery.document.change("prepare", [settings, *(Driver(name=x, vehicle="Van") for x in ("Sari", "Budi"))])
    plan = Bench(bakery.document.data, bakery.today).plan_of(Draft((Run(0, 1, ((0, 1),)), Run(0, 2, ((2,),)))), BY_HAND)
    bakery.document.change_result("plan", PLAN, str(bakery.today), plan, Plan)
    bakery.page = bakery.go("Calculate")
    bakery.wait()
    return bakery


def dispatch(user):
    user.click(user.page.printing.dispatch_button)
    return user.page.printing.dialog


def pick(user, dialog, row, name):
    choice = dialog.drivers.choices[row]
    choice.showPopup()
    choice.view().setCurrentIndex(choice.model().index(choice.findText(name), 0))
    QTest.keyClick(choice.view(), Qt.Key.Key_Return)
    user.qtbot.waitUntil(lambda: choice not in dialog.drivers.choices)
    user.wait()


def drivers(user):
    trips = user.page.view.trips
    return [row[user.titles(trips).index("Driver")] for row in user.cells(trips)[:2]]


def printed(user):
    user.wait()
    return " ".join(page.extract_text() for page in PdfReader(user.opened[-1].toLocalFile()).pages)


def test_a_driver_for_the_day_can_be_undone_and_outlasts_calculating_renaming_and_reopening(office, monkeypatch):
    dialog = dispatch(office)
    pick(office, dialog, 0, "Budi")
    assert drivers(office) == ["Budi", ""] and "no driver" in dialog.drivers.concerns.message.text()
    dialog.accept()
    office.come_back()
    office.control("Z")
    assert drivers(office) == ["Sari", "Budi"]
    monkeypatch.setattr("PySide6.QtWidgets.QInputDialog.getText", lambda *_: (" <b>Eko</b> ", True))
    pick(office, dialog := dispatch(office), 0, "A new driver…")
    dialog.accept()
    assert drivers(office) == ["<b>Eko</b>", "Budi"]
    office.click(office.page.run_button)
    office.wait()
    data = office.data
    office.document.change("rename", [data[Driver][2].changed(name="Eko"), data[Vehicle][0].changed(name="Kombi")])
    office.launch(office.document.path)
    office.context.day = office.today
    assert {x.unit: x.driver_name for x in office.go("Calculate").plan.trips}["Kombi", 1] == "Eko"


def test_after_a_change_only_the_outdated_papers_are_printed(office):
    printing = office.page.printing
    office.click(printing.print_button)
    office.wait()
    assert office.asked == [] and not printing.banner.isVisible()
    office.document.change("note", [office.data[Store][1].changed(notes="Mind the dog")])
    office.wait()
    assert "Van 2 (Budi): other notes" in printing.banner.message.text() and printing.banner.isVisible()
    office.click(printing.outdated_button)
    assert "Mind the dog" in printed(office) and "Sari" not in printed(office) and not printing.banner.isVisible()
    office.control("Z")
    office.wait()
    assert printing.banner.isVisible()


def test_what_looks_wrong_is_asked_about_once(office):
    office.document.change("forget", [replace(office.data.settings, service_minutes=None)])
    office.click(office.page.run_button)
    office.wait()
    for answers, asked, opened in (([], 1, 0), ([0], 2, 1), ([], 2, 2)):
        office.answers = answers
        office.click(office.page.printing.print_button)
        office.wait()
        assert (len(office.asked), len(office.opened)) == (asked, opened)
    assert "No time is allowed to unload at 3 stores" in office.asked[0]


def test_one_drivers_papers_are_printed_and_all_are_saved(office, monkeypatch, tmp_path):
    page = dispatch(office).drivers
    office.click_cell(page.table, 1)
    office.click(page.print_button)
    assert "Budi" in printed(office) and [row[-1] for row in office.cells(page.table)] == ["Not given out", "Given out"]
    monkeypatch.setattr(dialogs, "folder_to_open", lambda *_: tmp_path / "out")
    office.click(page.folder_button)
    office.wait()
    assert len(list((tmp_path / "out").iterdir())) == 4 and office.cells(page.table)[0][-1] == "Given out"


def test_messages_follow_the_template_and_go_one_after_another(office):
    dialog = dispatch(office)
    office.click_tab(dialog.tabs, page := dialog.messages)
    for text, is_wrong in (("At {time}", True), ("<i>{store}</i> & {driver}", False)):
        page.fields["store_message"].selectAll()
        QTest.keyClicks(page.fields["store_message"], text)
        QTest.keyClick(page.fields["store_message"], Qt.Key.Key_Return)
        assert page.fault.isVisible() == is_wrong
    for control in (page.copy_button, page.whatsapp_button, page.mail_button):
        office.click(control)
    assert QGuiApplication.clipboard().text() == "<i>Ash</i> & Sari"
    chat, mail = (bytes(url.toEncoded().data()).decode() for url in office.opened)
    assert chat == "https://wa.me/?text=%3Ci%3EOak%3C%2Fi%3E%20%26%20Budi" and mail.endswith("%26%20Sari")
    assert [row[-1] for row in office.cells(page.table)] == ["Copied", "Opened in WhatsApp", "Opened in mail"]


def test_pasted_reports_are_one_step_and_replace_a_mark_only_when_told_to(office):
    plan, before, screen = office.page.plan, office.data[Order], office.go("Close the day")

    def paste(text):
        QGuiApplication.clipboard().setText(text)
        office.click(screen.outcomes.report_button)
        return next(each for each in screen.findChildren(ReportDialog) if each.isVisible())

    first = report(plan, 1, "f|Shut", "d40", "d")
    office.click(paste(first + report(plan, 2, "d")).mark_button)
    assert [(x[3], x[4], x[6]) for x in office.cells(screen.outcomes.table)][:2] == [
        ("Failed", "Shut", ""),
        ("Delivered", "", "40"),
    ]
    dialog = paste(first)
    assert not dialog.mark_button.isEnabled() and not dialog.replace.isVisible()
    dialog.text.appendPlainText(report(plan, 1, "d", "d40", "d", made=2))
    assert not dialog.mark_button.isEnabled()
    dialog.replace.click()
    office.click(dialog.mark_button)
    assert office.cells(screen.outcomes.table)[0][3:5] == ["Delivered", ""]
    office.come_back()
    office.control("Z")
    office.control("Z")
    assert office.data[Order] == before

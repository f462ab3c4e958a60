import shutil
from decimal import Decimal

import pytest
from playwright.sync_api import sync_playwright

from app.reports.driver_papers import write_papers
from tests.papers.days import ODD, outcomes, planned, tables

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")

DATA = tables()
PLAN = planned(DATA, ["Elm", "Oak", ODD], ["Ash"])
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]
PHONE = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True, "offline": True}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    return write_papers(PLAN, tmp_path_factory.mktemp("papers")).files[1].as_uri()


@pytest.fixture
def phone(browser, address):
    contexts, faults = [], []

    def open_page(script="", **options):
        contexts.append(browser.new_context(**PHONE, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
        page.add_init_script(script)
        page.goto(address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def tap(page, drop, name):
    page.locator(".drop").nth(drop).get_by_role("button", name=name).tap()


def test_a_driver_marks_the_stops_and_the_office_reads_the_report(phone):
    page = phone()
    tap(page, 0, "Problem")
    page.select_option("select", "s")
    page.fill("[name=reason]", "Sobek 😞 *dua*")
    for first, cash, fault in (("5", "30", "more than the 4"), ("4", "30", "all of it"), ("3", "1.250", "thousands")):
        page.locator("#amounts input").first.fill(first)
        page.fill("[name=cash]", cash)
        tap(page, 0, "Save")
        assert fault in page.inner_text(".fault")
    page.fill("[name=cash]", "30,25")
    tap(page, 0, "Save")
    tap(page, 1, "Problem")
    tap(page, 1, "Save")
    for drop, name in ((2, "Done"), (3, "Done"), (3, "Undo")):
        tap(page, drop, name)
    page.reload()
    text = page.input_value("textarea")
    assert text.startswith("Kunang report: Van 1 (Sari), Fri 11 Jan 2097\n1 of 4 done, 1 not marked, cash 130.25\n")
    found = outcomes(text, DATA, PLAN)
    assert "Unless you mark it" in found.pop(f"</script> ({ODD})")
    assert found == {
        "F-1 (Elm)": ("new", "short", [3, 2], Decimal("30.25"), "Sobek 😞 *dua*"),
        "F-2 (Elm)": ("new", "failed", [0], None, ""),
        "F-3 (Oak)": ("new", "delivered", [10], 100, ""),
    }
    assert page.evaluate("new URL(document.querySelector('#whatsapp').href).searchParams.get('text')") == text
    page.tap("#copy")
    assert page.inner_text("#copy") == "Copied"


def test_it_fits_a_phone_and_shows_text_as_text(phone):
    page = phone()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert all(each.bounding_box()["height"] >= 44 for each in page.locator("button:visible, a:visible").all())
    assert page.locator("h3").last.inner_text() == f"3. {ODD}" and not page.locator("img").count()
    assert [x.get_attribute("href") for x in page.get_by_role("link", name="Call").all()] == ["tel:02079460018"]
    assert page.get_by_role("link", name="Navigate").first.get_attribute("href").endswith("=51.010000%2C-0.500000")


def test_marks_survive_a_reload_where_nothing_may_be_stored(phone):
    page = phone("Object.defineProperty(window, 'localStorage', {get() { throw new Error('denied') }})")
    tap(page, 2, "Done")
    assert page.is_visible("#unsaved")
    page.reload()
    assert page.locator(".said").nth(2).inner_text() == "Done, cash 100"


def test_a_viewer_that_runs_no_script_still_lists_the_stops(phone):
    page = phone(java_script_enabled=False)
    assert page.is_visible("#static") and page.get_by_role("link", name="Navigate").count() == 4
    assert not page.locator("button:visible").count()

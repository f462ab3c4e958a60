import errno
import os
import re

import pytest
from pypdf import PdfReader

from app.records.faults import InputError
from app.reports.plan import write_plan
from app.reports.typesetting import fonts
from app.reports.typesetting.document import Document
from app.reports.typesetting.look import Col, Line
from tests.reports.plans import goods, plan, stop, trip, unplanned


def everywhere(text):
    one = trip(stop(text, address=text, notes=text, goods=(goods(text),)), label=text, depot=text)
    return plan(one, unplanned=(unplanned(text),), warnings=(text,))


@pytest.fixture
def no_system_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "system_fonts", tuple)


@pytest.mark.parametrize(("paper", "size"), [("A4", (595, 842)), ("Letter", (612, 792))])
def test_paper(printed, paper, size):
    box = printed(plan(trip(stop())), paper).reader.pages[0].mediabox
    assert (round(box.width), round(box.height)) == size


@pytest.mark.usefixtures("no_system_fonts")
@pytest.mark.parametrize("name", ["Müller Łódź Čaj ğı", "Phở Nguyễn Đức", "Αγορά Ψυρρή", "Їжак Магазин"])
def test_roboto_prints_european_and_vietnamese_names(printed, name):
    result = printed(everywhere(name))
    assert result.warnings == ()
    assert f"3 × {name}" in result.pages[-1]


@pytest.mark.parametrize("text", ["<b>A & B</b>", "<img src='x'/>", "&amp; &#60; <", "(a\\) {0} %s"])
def test_text_is_never_markup(printed, text):
    result = printed(everywhere(text))
    assert f"• {text}" in result.text
    assert f"3 × {text}" in result.pages[-1]


def test_split_accents_and_control_characters_are_tidied(printed):
    result = printed(everywhere("Cafe\u0301\x00\u200d"))
    assert result.warnings == ()
    assert "3 × Café " in result.text


@pytest.mark.parametrize("place", ["missing/plan.pdf", "."])
def test_an_unwritable_path_is_named(tmp_path, place):
    with pytest.raises(InputError, match="cannot be written"):
        write_plan(plan(), tmp_path / place)
    assert list(tmp_path.iterdir()) == []


def test_a_full_disk_leaves_the_earlier_file_whole(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "plan.pdf"
    path.write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_plan(plan(), path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]


@pytest.mark.parametrize("rows", [*range(42, 60, 2), *range(90, 102)])
@pytest.mark.parametrize("notes", [0, 2])
def test_no_section_ends_on_a_page_of_a_few_lines_or_loses_any(tmp_path, rows, notes):
    setter = (document := Document("Title")).setter
    table = setter.table([Col("Head", 1)], [Line([f"line {at}"]) for at in range(rows)])
    after = [*setter.heading("Notes"), *(setter.text(f"line {rows + at}") for at in range(notes))] if notes else []
    document.add_section("Section", [table, *after])
    document.save(tmp_path / "a.pdf")
    pages = [re.findall(r"line (\d+)", page.extract_text()) for page in PdfReader(tmp_path / "a.pdf").pages]
    assert [int(each) for page in pages for each in page] == list(range(rows + notes))
    assert min(map(len, pages)) >= 6

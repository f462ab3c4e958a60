"""Names in any script: which glyphs are drawn, in which order, and that they can be found again."""

import shutil

import pytest

from app import font_files
from app.reports.typesetting import fonts
from app.reports.typesetting.shaping import ShapedText, tidy
from tests.reports.plans import goods, plan, stop, trip

NAMES = {
    "Arabic": "بقالة السلام",
    "Hebrew": "מכולת שלום",
    "Hindi": "शर्मा किराना",
    "Thai": "ร้านน้ำใจ",
    "Bengali": "মুদি দোকান",
    "Tamil": "மளிகை கடை",
    "Burmese": "ကုန်စုံဆိုင်",
    "Khmer": "ហាងលក់ទំនិញ",
    "Amharic": "ሱቅ",
    "Georgian": "მაღაზია",
    "Chinese": "华联超市",
    "Japanese": "さくら商店",
    "Korean": "행복마트",
}


@pytest.fixture(autouse=True)
def no_system_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "system_fonts", tuple)


def line(text):
    return ShapedText(tidy(text), bold=False).line()


def glyphs(text):
    return [glyph.number for run in line(text) for glyph in run.glyphs]


def test_every_name_is_printed_and_can_be_found(printed):
    result = printed(plan(trip(*(stop(name, goods=(goods(name),)) for name in NAMES.values()))))
    assert result.warnings == () and "?" not in result.text
    assert [word for name in NAMES.values() for word in name.split() if word not in result.text] == []
    forms = [form.get_object() for form in result.reader.pages[1]["/Resources"]["/XObject"].values()]
    assert sum(form.get_data().rstrip().endswith(b"h f") for form in forms) > 50


@pytest.mark.parametrize("script", NAMES)
@pytest.mark.parametrize("bold", [False, True])
def test_no_glyph_is_the_box_for_a_missing_one(script, bold):
    numbers = [glyph.number for run in ShapedText(NAMES[script], bold).line() for glyph in run.glyphs]
    assert numbers and 0 not in numbers


def test_arabic_letters_join_unless_a_non_joiner_parts_them():
    (alone,) = glyphs("ع")
    assert len(set(glyphs("ععع")) - {alone}) == 3
    assert glyphs("ع\u200cع").count(alone) == 2


def test_hebrew_runs_from_the_right():
    assert glyphs("אב גד") == [number for letter in "דגבא" for number in glyphs(letter)]


def test_a_hindi_vowel_goes_before_its_consonant():
    assert glyphs("कि")[1:] == glyphs("क")


@pytest.mark.parametrize(
    ("text", "left_to_right"),
    [
        ("שלום 24", ["24", "שלום"]),
        ("Toko שלום עולם is far.", ["Toko", "עולם", "שלום", "is far."]),
        ("3 × חלב", ["3 ×", "חלב"]),
        ("שלום · 08:00–09:00", ["שלום", "· 08:00–09:00"]),
        ("מחסן → חנות", ["מחסן", "→", "חנות"]),
    ],
)
def test_names_and_figures_keep_their_places(text, left_to_right):
    assert [run.text.strip() for run in line(text) if run.text.strip()] == left_to_right


def test_brackets_in_a_name_from_the_right_still_face_what_they_hold():
    left, right = (fonts.own_face(False).font.get_nominal_glyph(ord(each)) for each in "()")
    assert glyphs("אב (ג)")[:3] == [left, *glyphs("ג"), right]


def test_a_long_name_from_the_right_starts_on_the_first_line():
    lines = ShapedText("אאא בבב גגג דדד", bold=False).lines(4.5)
    assert [[run.text for run in each if run.face] for each in lines] == [["בבב", "אאא"], ["דדד", "גגג"]]


@pytest.mark.parametrize("text", ["华联超市" * 9, "เจริญไพบูลย์" * 9])
def test_a_name_with_no_spaces_is_broken_to_fit(text):
    lines = ShapedText(text, bold=False).lines(7)
    texts = ["".join(run.text for run in each) for each in lines]
    assert "".join(texts) == text and max(sum(run.width for run in each) for each in lines) <= 7
    assert not any(each.endswith(("เ", "ไ")) for each in texts)


def test_a_script_that_no_font_has_is_reported(printed):
    result = printed(plan(trip(stop("Shop ᏣᎳᎩ"))))
    assert "Shop ???" in result.text and '"ᏣᎳᎩ"' in result.warnings[0]


def test_a_font_of_the_system_draws_what_the_others_lack(monkeypatch, tmp_path):
    (tmp_path / "broken.ttf").write_bytes(b"no font")
    (thai,) = (file for file in font_files.noto_scripts() if "Thai" in file.name)
    files = (tmp_path / "gone.ttf", tmp_path / "broken.ttf", shutil.copy(thai, tmp_path / "own.ttf"))
    monkeypatch.setattr(fonts, "_bundled", lambda _: ([], {"SC": font_files.roboto()}))
    monkeypatch.setattr(fonts, "system_fonts", lambda: files)
    assert [run.face.name for run in line("ร้าน")] == ["own"]

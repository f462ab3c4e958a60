"""Text in any script as lines of glyphs: Unicode's bidirectional algorithm (UAX 9), and shaping by HarfBuzz.

Lengths are in ems.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, groupby
from typing import NamedTuple

import uharfbuzz
from bidi import get_display

from app.reports.typesetting.fonts import Face, face_for, own_face

MISSING = "?"

_JOINERS = "\u200c\u200d"  # they decide how letters join, in Persian and the Indian scripts
_INVISIBLE = re.compile(f"[{_JOINERS}\ufe00-\ufe0f]")
# What the reports put between names and figures. Each part keeps its place, whichever way its letters run.
_BETWEEN_PARTS = re.compile(r"( [·×→] |: |^• |^\d+\. )")
_LEADS_ON = re.compile("[\u0e40-\u0e44\u0ec0-\u0ec4]")  # Thai and Lao vowels that stand before their consonant
_VIRAMA = 9  # the combining class of a mark that ties a consonant to the next


class Glyph(NamedTuple):
    """A glyph's ``number`` in its face, and its place from the start of its run."""

    number: int
    x: float
    y: float


class Run(NamedTuple):
    """Text in one face and direction. With no ``face`` it is plain Roboto, and needs no ``glyphs``."""

    text: str  # in the order of reading
    width: float
    face: Face | None = None
    glyphs: tuple[Glyph, ...] = ()
    runs_left: bool = False


class _Letter(NamedTuple):
    text: str  # with its marks
    face: Face
    level: int  # odd from right to left


def tidy(text: str) -> str:
    """The text on one line, with accents composed, and without characters that only control."""
    text = " ".join(unicodedata.normalize("NFC", text).split())
    if text.isascii() and text.isprintable():
        return text
    text = "".join(each for each in text if each in _JOINERS or unicodedata.category(each) not in ("Cc", "Cf", "Cs"))
    return plain if is_plain(plain := _INVISIBLE.sub("", text)) else text


def is_plain(text: str) -> bool:
    """Whether Roboto can set a tidy text as it stands, a character after another."""
    return text.isascii() or (own_face(False).has(text) and not any(map(unicodedata.combining, text)))


class ShapedText:
    """A tidy ``text``, in ``bold`` or not. ``missing`` are the stretches that no font has, which show as MISSING."""

    def __init__(self, text: str, bold: bool) -> None:
        self._own = own_face(bold)
        clusters = list(_clusters(text))
        faces = list(_faces(clusters, bold))
        starts = accumulate(map(len, clusters), initial=0)
        levels = [level for part in _BETWEEN_PARTS.split(text) for level in _levels(part)]
        self._letters = [
            _Letter(cluster if face else MISSING, face or self._own, levels[start])
            for cluster, face, start in zip(clusters, faces, starts, strict=False)
        ]
        stretches = groupby(zip(clusters, faces, strict=True), lambda pair: pair[1] is None)
        self.missing = ["".join(cluster for cluster, _ in pairs) for is_missing, pairs in stretches if is_missing]

    def line(self) -> list[Run]:
        """All of it on one line, from left to right."""
        return self._runs(self._letters)

    def lines(self, width: float) -> list[list[Run]]:
        """Broken at spaces to fit ``width``, and within a word only if that is wider than a line."""
        lines: list[list[_Letter]] = [[]]
        for is_space, letters in groupby(self._letters, lambda letter: letter.text == " "):
            word = list(letters)
            for piece in [word] if is_space or self._width(word) <= width else _syllables(word):
                if lines[-1] and not is_space and self._width(lines[-1] + piece) > width:
                    lines.append([])
                lines[-1] += piece
        return [self._runs(line[:-1] if line and line[-1].text == " " else line) for line in lines]

    def _width(self, letters: Sequence[_Letter]) -> float:
        return sum(run.width for run in self._runs(letters))

    def _runs(self, letters: Sequence[_Letter]) -> list[Run]:
        runs = [
            (level, _shape("".join(each.text for each in group), face, level % 2 == 1, face is self._own))
            for (face, level), group in groupby(letters, lambda letter: letter[1:])
        ]
        for depth in range(max((level for level, _ in runs), default=0), 0, -1):  # rule L2
            runs = _turned(runs, depth)
        return [run for _, run in runs]


def _turned(runs: list[tuple[int, Run]], depth: int) -> list[tuple[int, Run]]:
    """Reverse each stretch of runs whose levels are at least ``depth``."""
    stretches = groupby(runs, lambda run: run[0] >= depth)
    return [run for is_deep, stretch in stretches for run in list(stretch)[:: -1 if is_deep else 1]]


def _clusters(text: str) -> Iterator[str]:
    """Each letter with the marks and joiners that follow it."""
    start = 0
    for at, character in enumerate(text[1:], 1):
        if not unicodedata.category(character).startswith("M") and character not in _JOINERS + "\u0e33\u0eb3":
            yield text[start:at]
            start = at
    if text:
        yield text[start:]


def _faces(clusters: Sequence[str], bold: bool) -> Iterator[Face | None]:
    """A script's own punctuation stays in its font. Kana or Hangul say in whose forms Chinese characters are."""
    text, own, last = "".join(clusters), own_face(bold), None
    east_asian = "JP" if re.search("[\u3041-\u30ff]", text) else "KR" if re.search("[\uac00-\ud7a3]", text) else "SC"
    for cluster in clusters:
        if own.has(visible := _INVISIBLE.sub("", cluster)):
            yield own
        else:
            yield (last := last if last and last.has(visible) else face_for(visible, bold, east_asian))


def _levels(text: str) -> list[int]:
    """Each character's embedding level. A text runs the way that most of its letters do."""
    classes = [unicodedata.bidirectional(character) for character in text]
    if not (leftward := classes.count("R") + classes.count("AL")):
        return [0] * len(text)
    account = str(get_display(text, base_dir="R" if leftward > classes.count("L") else "L", debug=True))
    by_byte = re.findall(r"Level\(\s*(\d+)", account.rpartition("levels: [")[2])
    return [int(by_byte[at]) for at in accumulate((len(character.encode()) for character in text[:-1]), initial=0)]


def _syllables(word: Sequence[_Letter]) -> list[list[_Letter]]:
    """The smallest pieces that a line may end after."""
    pieces = [[word[0]]]
    for letter in word[1:]:
        last = pieces[-1][-1].text[-1]
        if _LEADS_ON.match(last) or last in _JOINERS or unicodedata.combining(last) == _VIRAMA:
            pieces[-1].append(letter)
        else:
            pieces.append([letter])
    return pieces


@lru_cache(maxsize=4096)
def _shape(text: str, face: Face, runs_left: bool, is_own: bool) -> Run:
    if is_own and text == " " * len(text):
        runs_left = False
    if is_own and not runs_left and is_plain(text):
        units = sum(face.font.get_glyph_h_advance(face.font.get_nominal_glyph(ord(each))) for each in text)
        return Run(text, units / face.units_an_em)
    buffer = uharfbuzz.Buffer()
    buffer.add_str(text)
    buffer.guess_segment_properties()
    buffer.direction = "rtl" if runs_left else "ltr"
    uharfbuzz.shape(face.font, buffer)
    glyphs, pen, em = [], 0, face.units_an_em
    for info, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
        glyphs.append(Glyph(info.codepoint, (pen + place.x_offset) / em, place.y_offset / em))
        pen += place.x_advance
    return Run(text, pen / em, face, tuple(glyphs), runs_left)

"""Font fallback, character by character: Roboto, else a TrueType font of the system, else "?" and a warning.

There is no text shaping and no bidirectional layout, so scripts that need them count as unprintable.
"""

import os
import re
import threading
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from pathlib import Path

import font_roboto
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR = "Roboto-Regular"
BOLD = "Roboto-Bold"
MISSING = "?"

# Fonts with many scripts, by file name, the best first. reportlab embeds TrueType outlines only.
_FALLBACKS = (
    *("dejavusans", "segoeui", "arialuni", "arial unicode", "msyh", "yugothr", "msgothic", "malgun", "simsun", "msjh"),
    *("droidsansfallback.*", "wqy-.*", "nanumgothic", "ipagp?", "applegothic", "stheiti light"),
    *("leelawui", "tahoma", "thonburi", "loma", "ebrima", "seguisym", "freesans", "notosans(?!mono)[a-z]*-regular"),
)
# Scripts whose letters join, or change places, by rules that reportlab does not apply: the Indian ones, Tibetan,
# Burmese, Khmer, Mongolian, Balinese and Javanese. Those written from the right are known by their direction.
_SHAPED = re.compile("[\u0900-\u0dff\u0f00-\u109f\u1780-\u18af\u1b00-\u1b7f\ua980-\ua9df]")
_EXAMPLES = 5
_loading = threading.RLock()


class Fonts:
    """The fonts of one document. It remembers what it could not draw."""

    def __init__(self) -> None:
        with _loading:
            self._own = {name: _load(Path(font_roboto.font_directory, f"{name}.ttf")) for name in (REGULAR, BOLD)}
        self._unprintable: dict[str, None] = {}

    def runs(self, text: str, font: str = REGULAR) -> list[tuple[str, str]]:
        """A text on one line, as pairs of a font's name and a piece. ``font`` is the one preferred: REGULAR or BOLD."""
        text = " ".join(unicodedata.normalize("NFC", text).split())
        if text.isascii() and text.isprintable():
            return [(font, text)]
        visible = (c for c in text if unicodedata.category(c) not in ("Cc", "Cf") and not "\ufe00" <= c <= "\ufe0f")
        runs = []
        for name, group in groupby(visible, lambda character: self._font_for(character, font)):
            piece = "".join(group)
            if name is None:
                self._unprintable[piece] = None
            runs.append((name, piece) if name else (font, MISSING * len(piece)))
        return runs

    def warnings(self) -> tuple[str, ...]:
        """What has been left out so far."""
        if not self._unprintable:
            return ()
        examples = ", ".join(f'"{text[:60]}"' for text in list(self._unprintable)[:_EXAMPLES])
        more = " and others" if len(self._unprintable) > _EXAMPLES else ""
        return (
            f"Some letters cannot be printed, and show as {MISSING} in the PDF: {examples}{more}. "
            "No font here has them, or their script runs from the right or joins its letters.",
        )

    def _font_for(self, character: str, own: str) -> str | None:
        if unicodedata.bidirectional(character) in ("R", "AL") or _SHAPED.match(character):
            return None
        if _has(self._own[own], character):
            return own
        with _loading:
            for font in map(_load, system_fonts()):
                if font and _has(font, character):
                    return font.fontName
        return None


@cache
def system_fonts() -> tuple[Path, ...]:
    """The files of the fallback fonts that this computer has."""
    files = sorted(file for folder in _font_folders() for file in folder.rglob("*.[tT][tT][fFcC]"))
    return tuple(file for name in _FALLBACKS for file in files if re.fullmatch(name, file.stem.lower()))


def _font_folders() -> Iterator[Path]:
    yield from map(Path, ("/usr/share/fonts", "/usr/local/share/fonts", "/Library/Fonts", "/System/Library/Fonts"))
    yield from (Path.home() / folder for folder in (".fonts", ".local/share/fonts", "Library/Fonts"))
    for variable, folder in (("WINDIR", "Fonts"), ("LOCALAPPDATA", "Microsoft/Windows/Fonts")):
        if root := os.environ.get(variable):
            yield Path(root, folder)


@cache
def _load(file: Path) -> TTFont | None:
    try:
        font = TTFont(file.stem, str(file))
    except Exception:  # a font that is damaged, may not be embedded or has other outlines fails in many ways
        return None
    pdfmetrics.registerFont(font)
    return font


def _has(font: TTFont | None, character: str) -> bool:
    return bool(font and font.face.charToGlyph.get(ord(character)))

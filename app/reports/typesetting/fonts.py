"""Font fallback, a letter with its marks at a time: Roboto, else Noto, else a font of the system."""

import os
import re
import threading
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import uharfbuzz
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from app import font_files

REGULAR = "Roboto-Regular"
BOLD = "Roboto-Bold"

# Fonts with rarer scripts and signs, by file name, the best first.
_FALLBACKS = (
    *("notosans(?!mono)[a-z]*-regular", "notoseriftibetan-regular", "dejavusans", "segoeui", "seguisym", "seguihis"),
    *("nirmala", "ebrima", "gadugi", "himalaya", "mvboli", "monbaiti", "javatext", "leelawui", "msyi"),
    *("msyh", "msjh", "yugothr", "malgun", "simsunb?", "arialuni", "arial unicode", "freesans"),
)
_BOLD_WEIGHT = 700
_loading = threading.RLock()


class Face:
    """A font ``file`` as HarfBuzz reads it. If its weight is variable, ``bold`` chooses that."""

    def __init__(self, file: Path, bold: bool) -> None:
        face = uharfbuzz.Face(uharfbuzz.Blob(file.read_bytes()))
        self.name = re.sub(r"\W", "", file.stem) + "Bold" * bold
        self.units_an_em: int = face.upem
        self.font: Any = uharfbuzz.Font(face)
        if bold:
            self.font.set_variations({"wght": _BOLD_WEIGHT})

    def has(self, characters: str) -> bool:
        return all(self.font.get_nominal_glyph(ord(each)) for each in characters)


@cache
def register() -> None:
    """Make REGULAR and BOLD known to reportlab."""
    with _loading:
        for name in (REGULAR, BOLD):
            pdfmetrics.registerFont(TTFont(name, str(font_files.roboto(bold=name == BOLD))))


def own_face(bold: bool) -> Face:
    """Roboto."""
    return _face(font_files.roboto(bold=bold), bold)


def face_for(characters: str, bold: bool, east_asian: str) -> Face | None:
    """The first font but Roboto that has all these characters. ``east_asian`` is SC, JP or KR, whichever goes first."""
    for file in _files(bold, east_asian):
        try:
            if (face := _face(file, bold)).has(characters):
                return face
        except OSError:  # a font of the system that cannot be read
            continue
    return None


def _files(bold: bool, east_asian: str) -> Iterator[Path]:
    scripts, han = _bundled(bold)
    yield from (*scripts, han[east_asian], *han.values())
    yield from system_fonts()


@cache
def _bundled(bold: bool) -> tuple[list[Path], dict[str, Path]]:
    return font_files.noto_scripts(), font_files.noto_east_asian(bold=bold)


def _face(file: Path, bold: bool) -> Face:
    with _loading:  # faces are told apart by identity, so each is loaded once
        return _load(file, bold)


_load = cache(Face)


@cache
def system_fonts() -> tuple[Path, ...]:
    """The files of the fallback fonts that this computer has."""
    files = sorted(file for folder in _font_folders() for file in folder.rglob("*.[oOtT][tT][fFcC]"))
    return tuple(file for name in _FALLBACKS for file in files if re.fullmatch(name, file.stem.lower()))


def _font_folders() -> Iterator[Path]:
    yield from map(Path, ("/usr/share/fonts", "/usr/local/share/fonts", "/Library/Fonts", "/System/Library/Fonts"))
    yield from (Path.home() / folder for folder in (".fonts", ".local/share/fonts", "Library/Fonts"))
    for variable, folder in (("WINDIR", "Fonts"), ("LOCALAPPDATA", "Microsoft/Windows/Fonts")):
        if root := os.environ.get(variable):
            yield Path(root, folder)

"""The open fonts that the window and the PDFs share: Roboto, and Noto for the scripts that it lacks."""

from importlib.util import find_spec
from pathlib import Path


def roboto(*, bold: bool = False) -> Path:
    """The font of all ordinary text."""
    return _package("rendercv_fonts") / "Roboto" / f"Roboto-{'Bold' if bold else 'Regular'}.ttf"


def noto_scripts() -> list[Path]:
    """A font of variable weight for each of some twenty scripts. Symbols and emoji come last."""
    files = (file for file in _package("manimgx_fonts").glob("*.ttf") if "Italic" not in file.name)
    return sorted(
        files, key=lambda file: ("Emoji" in file.name, "Symbols" in file.name, "Sans[" not in file.name, file)
    )


def noto_east_asian(*, bold: bool = False) -> dict[str, Path]:
    """By Noto's own suffix: SC for Chinese, JP for Japanese and KR for Korean."""
    folder = _package("rendercv_fonts") / "Noto Sans"
    return {each: folder / f"NotoSans{each}-{'Bold' if bold else 'Regular'}.ttf" for each in ("SC", "JP", "KR")}


def _package(name: str) -> Path:
    """Its folder, found without running it."""
    found = find_spec(name)
    if not found or not found.origin:
        raise ModuleNotFoundError(f"The fonts in {name} are not installed.", name=name)
    return Path(found.origin).parent

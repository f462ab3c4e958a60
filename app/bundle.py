"""Where the styles, the icon, the samples and the manual are, in a checkout and in an installed package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

RESOURCES = _ROOT / "resources"
DATA = _ROOT / "data"
MANUAL = _ROOT / "docs"

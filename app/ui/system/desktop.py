"""A preflight check for Qt's system libraries and a display. On Linux Qt aborts without them, so this uses no Qt."""

import ctypes
import os
import sys

# What Qt's wheels link to but do not bring, with the package that has it on Debian and Ubuntu.
_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def obstacle() -> str | None:
    """Why no window can be opened, and what to do about it; None if one can."""
    if not sys.platform.startswith("linux"):
        return None
    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    uses_x11 = platform.startswith("xcb")
    needed = _ALWAYS | _FOR_X11 if uses_x11 else _ALWAYS
    if absent := [library for library in needed if not _loads(library)]:
        return (
            f"Kunang's window needs system libraries that are not installed: {', '.join(absent)}.\n"
            f"On Debian or Ubuntu, run:\n  sudo apt install {' '.join(needed[library] for library in absent)}"
        )
    if uses_x11 and not os.environ.get("DISPLAY"):
        return 'There is no desktop to open the window on. Commands work without one: see "kunang --help".'
    return None


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True

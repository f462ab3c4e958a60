"""Installs a launcher for this user: a freedesktop.org entry, a Start menu shortcut or a macOS bundle."""

import os
import plistlib
import shlex
import struct
import subprocess
import sys
from pathlib import Path

import platformdirs
from PySide6.QtCore import QBuffer, QSize
from PySide6.QtGui import QIcon

from app.bundle import RESOURCES
from app.files import write_whole
from app.records.faults import InputError

_ABOUT = "Plan deliveries, purchases and prices"
_ARGUMENTS = ("-m", "app")
_FOLDER = Path(__file__).resolve().parents[3]  # started from here, Python finds this copy of the package
# The paths arrive in the environment, so that none has to be quoted for PowerShell.
_MAKE_SHORTCUT = (
    "$s = (New-Object -ComObject WScript.Shell).CreateShortcut($env:KUNANG_LINK); $s.TargetPath = $env:KUNANG_PYTHON; "
    f"$s.Arguments = '{' '.join(_ARGUMENTS)}'; $s.WorkingDirectory = $env:KUNANG_FOLDER; "
    f"$s.IconLocation = $env:KUNANG_ICON; $s.Description = '{_ABOUT}'; $s.Save()"
)


def menu_name() -> str:
    """What this desktop calls the place where launchers go."""
    return {"win32": "the Start menu", "darwin": "Applications"}.get(sys.platform, "the applications menu")


def add_to_menu(platform: str = sys.platform) -> Path:
    """Make the entry, or renew it, and give its path. Deleting that takes it away again."""
    try:
        return {"win32": _start_menu_shortcut, "darwin": _application_bundle}.get(platform, _desktop_entry)()
    except (OSError, subprocess.SubprocessError) as error:
        raise InputError(f"Kunang could not be added to {menu_name()}. {error}") from error


def _desktop_entry() -> Path:
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    icon = _write(data / "icons/hicolor/scalable/apps/kunang.svg", (RESOURCES / "icon.svg").read_bytes())
    python = "".join(f"\\{each}" if each in '"`$\\' else each for each in sys.executable).replace("%", "%%")
    fields = {
        "Type": "Application",
        "Name": "Kunang",
        "Comment": _ABOUT,
        "Exec": f'"{python}" {" ".join(_ARGUMENTS)} %f',
        "Path": str(_FOLDER),
        "Icon": str(icon),
        "Categories": "Office;",
        "StartupWMClass": "Kunang",
    }
    lines = ["[Desktop Entry]", *(f"{name}={value}".replace("\\", "\\\\") for name, value in fields.items()), ""]
    return _write(data / "applications/kunang.desktop", "\n".join(lines).encode())


def windows_icon() -> bytes:
    """The content of an .ico file."""
    png = _png(256)
    return struct.pack("<3H4B2H2I", 0, 1, 1, 0, 0, 0, 0, 1, 32, len(png), 22) + png  # one picture, where 0 means 256


def _start_menu_shortcut() -> Path:
    icon = _write(platformdirs.user_data_path("kunang", appauthor=False) / "kunang.ico", windows_icon())
    roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming")
    link = roaming / "Microsoft/Windows/Start Menu/Programs/Kunang.lnk"
    link.parent.mkdir(parents=True, exist_ok=True)
    without_console = Path(sys.executable).with_name("pythonw.exe")
    python = without_console if without_console.exists() else sys.executable
    paths = {"LINK": link, "PYTHON": python, "FOLDER": _FOLDER, "ICON": icon}
    subprocess.run(
        ["powershell", "-NoProfile", "-NonInteractive", "-Command", _MAKE_SHORTCUT],
        env=os.environ | {f"KUNANG_{name}": str(path) for name, path in paths.items()},
        check=True,
        capture_output=True,
        timeout=30,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    return link


def _application_bundle() -> Path:
    bundle = Path.home() / "Applications/Kunang.app"
    script = f"#!/bin/sh\ncd {shlex.quote(str(_FOLDER))} && exec {shlex.join([sys.executable, *_ARGUMENTS])}\n"
    _write(bundle / "Contents/MacOS/kunang", script.encode()).chmod(0o755)
    png = _png(512)
    header = struct.pack(">4sI4sI", b"icns", len(png) + 16, b"ic09", len(png) + 8)
    _write(bundle / "Contents/Resources/kunang.icns", header + png)
    facts = {
        "CFBundleName": "Kunang",
        "CFBundleIdentifier": "local.kunang",
        "CFBundleExecutable": "kunang",
        "CFBundleIconFile": "kunang.icns",
        "CFBundlePackageType": "APPL",
        "NSHighResolutionCapable": True,
    }
    _write(bundle / "Contents/Info.plist", plistlib.dumps(facts))
    return bundle


def _png(side: int) -> bytes:
    buffer = QBuffer()
    QIcon(str(RESOURCES / "icon.svg")).pixmap(QSize(side, side), 1.0).save(buffer, "PNG")
    return bytes(buffer.data().data())


def _write(path: Path, content: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, content)
    return path

"""What .ci/windows/test tries, with Wine started. Its arguments are the installer and a folder for pictures."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
DRIVE = Path(os.environ["WINEPREFIX"], "drive_c")
PROGRAM, WORK = DRIVE / "Programas de José" / "Kunang", DRIVE / "Toko Müller 商店"
PYTHON = PROGRAM / "kunang-python"
SAMPLES = PYTHON / "Lib/site-packages/app/bundled/data/samples"
INSTALLER, SEEN = (Path(each).absolute() for each in sys.argv[1:])
ENTRY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Kunang"
DAY = "2027-01-11"

# A street with a depot and a store on it, which the installed osmium writes.
STREET = """
import osmium
from osmium.osm import mutable
with osmium.SimpleWriter(r"C:\\street.osm.pbf") as writer:
    for number, east in ((1, 0), (2, 0.1)):
        writer.add_node(mutable.Node(id=number, location=(east, 1)))
    writer.add_way(mutable.Way(id=1, nodes=[1, 2], tags={"highway": "residential", "name": "شارع الميناء"}))
"""
# As the window does it: in a child process, and as if the extract were a large one.
CLIP = """
import sys
from app.planning.roads import road_loading, road_source
from app.records.delivery import Depot
road_source.LARGEST_WHOLE_MB = 0
depot = Depot(name="Depot", latitude=1, longitude=0)
print(road_loading.load_extract(sys.argv[1], apart=True, places=[depot]).clip.reach_km)
"""


def in_wine(word):
    if isinstance(word, Path):
        word = f"C:/{word.relative_to(DRIVE)}" if word.is_relative_to(DRIVE) else f"Z:{word}"
        return word.replace("/", "\\")
    return word


def run(*words, status=0):
    done = subprocess.run(["wine", *map(in_wine, words)], input=b"", capture_output=True, cwd=WORK, timeout=900)
    assert done.returncode == status, (words, done.returncode, (done.stdout + done.stderr).decode(errors="replace"))
    return done.stdout.decode(errors="replace")


def kunang(*words):
    return run(PYTHON / "python.exe", "-I", "-m", "app", *words)


def setup(program, *words, status=0):
    """NSIS takes the rest of its command line as the folder, with no quotes, so that goes a word at a time."""
    run(program, "/S", *" ".join(words).split(), status=status)


def until(is_true):
    ends = time.monotonic() + 180
    while not (found := is_true()):
        assert time.monotonic() < ends, "It never came."
        time.sleep(0.2)
    return found


def windows_named(title):
    found = subprocess.run(["xdotool", "search", "--onlyvisible", "--name", title], capture_output=True, text=True)
    return found.stdout.split()


def running():
    """The programs of this Wine, whose own tasklist prints nothing."""
    names = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if process.joinpath("cwd").readlink().is_relative_to(DRIVE):
                names.append(process.joinpath("comm").read_text())
    return "".join(names)


def double_click(file, title):
    """Open a file as Explorer would, and wait for a window of that title."""
    quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(["wine", "start", "/unix", file], check=True, timeout=60, cwd=WORK, **quiet)
    until(lambda: windows_named(title))
    assert "pythonw.exe" in running() and "conhost.exe" not in running(), "A console opened."


def close_window():
    run("taskkill", "/im", "pythonw.exe")
    until(lambda: "pythonw.exe" not in running())


def text_of(pdf):
    shutil.copy(pdf, SEEN)
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True, check=True).stdout


def shortcuts():
    return list(DRIVE.glob("users/*/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Kunang.lnk"))


def it_installs_for_one_user():
    assert b'level="asInvoker"' in INSTALLER.read_bytes()[:300_000]
    setup(INSTALLER, f"/D={in_wine(PROGRAM)}")
    assert "Kunang" in run("reg", "query", ENTRY) and len(shortcuts()) == 1
    assert run("cmd", "/c", PROGRAM / "kunang.cmd", "--version").startswith("Kunang ")


def a_click_on_a_sample_plans_it_and_the_window_saves_a_pdf():
    for sample in ("five-stores", "town"):
        (WORK / "window.pdf").unlink(missing_ok=True)
        script = ROOT / "tests/benchmarks/first_plan.py"
        print(sample, said := run(PYTHON / "python.exe", "-I", script, "--sample", sample, "--keep", WORK), end="")
        assert said.startswith("A plan by firefly") and "Delivery plan" in text_of(WORK / "window.pdf")
    shutil.copy(WORK / "firefly.png", SEEN)


def every_command_runs():
    plan = json.loads(kunang("plan", SAMPLES / "five-stores", "--json", "--excel", "rencana é.xlsx"))
    assert plan["total_cost"] == 366_420
    for command, sample, *more in (
        ("plan", "five-stores", "--algorithm", "firefly-classic", "--generations", "5"),
        ("buy", "five-quotes", "--date", DAY),
        ("allocate", "half-year", "--seconds", "1"),
        ("price", "three-retailers"),
        ("price", "three-retailers", "--algorithm", "genetic"),
        ("distances", "five-stores"),
    ):
        assert json.loads(kunang(command, SAMPLES / sample, *more, "--json"))
    kunang("import", SAMPLES / "town", "Café.kunang")
    kunang("export", "Café.kunang", "tablas ñ.xlsx")
    kunang("import", "tablas ñ.xlsx", "copy.kunang")
    kunang("plan", "copy.kunang", "--date", DAY, "--seconds", "1", "--save")
    kunang("close", "copy.kunang", "--date", DAY)


def a_map_is_read_and_clipped_and_names_in_other_scripts_are_printed():
    run(PYTHON / "python.exe", "-I", "-c", STREET)
    roads = (DRIVE / "street.osm.pbf").rename(WORK / "peta é.osm.pbf")
    tables = {
        "depots": "name,latitude,longitude\nמחסן,1,0\n",
        "stores": "name,latitude,longitude\nकिराना ร้านน้ำใจ 商店,1,0.1\n",
        "vehicles": "name,cost_per_km\nVan,1\n",
        "orders": f"date,store\n{DAY},किराना ร้านน้ำใจ 商店\n",
    }
    (WORK / "día").mkdir()
    for name, text in tables.items():
        (WORK / "día" / f"{name}.csv").write_text(text, encoding="utf-8")
    plan = json.loads(kunang("plan", "día", "--roads", roads, "--pdf", "día.pdf", "--json"))
    assert round(plan["distance_km"], 1) == 22.2 and plan["warnings"] == []
    assert all(word in text_of(WORK / "día.pdf") for word in ("מחסן", "किराना", "商店", "الميناء"))
    assert run(PYTHON / "python.exe", "-I", "-c", CLIP, roads).strip() == "60"


def nothing_was_compiled():
    assert not list(DRIVE.glob("users/**/*.kernel"))


def the_start_menu_opens_the_window():
    double_click(shortcuts()[0], "Kunang$")
    close_window()


def a_project_opens_on_a_double_click_and_holds_off_the_installer():
    for key in (
        ".kunang",
        "Kunang.Project",
    ):  # Windows looks at the user's classes and the machine's, Wine at those alone
        run("reg", "copy", rf"HKCU\Software\Classes\{key}", rf"HKLM\Software\Classes\{key}", "/s", "/f")
    double_click(WORK / "Café.kunang", "^Caf.*Kunang$")
    setup(INSTALLER, status=2)
    assert SAMPLES.is_dir()
    close_window()


def uninstalling_leaves_projects_alone():
    projects = [WORK / "Café.kunang", Path(shutil.copy(WORK / "Café.kunang", PROGRAM))]
    before = [project.read_bytes() for project in projects]
    setup(PROGRAM / "uninstall.exe")
    until(lambda: not shortcuts() and "Un" not in running())
    assert list(PROGRAM.iterdir()) == projects[1:] and [project.read_bytes() for project in projects] == before
    for key in (ENTRY, r"HKCU\Software\Classes\.kunang"):
        run("reg", "query", key, status=1)


WORK.mkdir()
for step in (
    it_installs_for_one_user,
    a_click_on_a_sample_plans_it_and_the_window_saves_a_pdf,
    every_command_runs,
    a_map_is_read_and_clipped_and_names_in_other_scripts_are_printed,
    nothing_was_compiled,
    the_start_menu_opens_the_window,
    a_project_opens_on_a_double_click_and_holds_off_the_installer,
    uninstalling_leaves_projects_alone,
):
    step()
    print("Yes:", step.__name__.replace("_", " "), flush=True)

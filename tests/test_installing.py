"""Kunang as a user gets it: from a wheel or a git address, outside the checkout, by the README's commands."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
README = (ROOT / "README.md").read_text(encoding="utf-8")
PLAN_A_SAMPLE = """
import app.bundle, app.cli.main
print(app.bundle.RESOURCES / "style.qss")
app.cli.main.main(["plan", str(app.bundle.DATA / "samples/five-stores"), "--json", "--pdf", "plan.pdf"])
"""


def run(*words, **named):
    done = subprocess.run(words, capture_output=True, text=True, **named)
    assert done.returncode == 0, done.stderr
    return done.stdout


def as_wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def as_git_address(folder):
    """Of the files as they are now, committed or not."""
    for name in ("app", "solvers", "resources", "data", "docs"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    for words in ("init", "add .", "-c user.name=Test -c user.email= -c commit.gpgsign=false commit -m Copy"):
        run("git", *words.split(), cwd=folder)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("packed", [as_wheel, as_git_address])
def test_an_installed_copy_plans_a_sample(packed, tmp_path):
    """Its libraries are those of the tests."""
    source, target = packed(tmp_path / "source"), tmp_path / "Programas de José"
    alone = ("--no-deps", "--no-index", "--no-build-isolation", "--no-compile")
    run(sys.executable, "-m", "pip", "install", *alone, "--target", target, source)
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target), "PYTHONUTF8": "1"}, "encoding": "utf-8"}
    styles, plan = run(sys.executable, "-c", PLAN_A_SAMPLE, **outside).splitlines()
    assert Path(styles).is_file() and Path(styles).is_relative_to(target)
    assert json.loads(plan)["total_cost"] == 366_420 and (tmp_path / "plan.pdf").is_file()
    (entries,) = target.glob("kunang-*/entry_points.txt")
    assert "[gui_scripts]\nkunang-window" in entries.read_text()


def test_the_readmes_commands_for_powershell_use_nothing_that_5_1_lacks():
    (commands,) = re.findall(r"```powershell\n(.*?)```", README, re.DOTALL)
    assert not re.search(r"&&|\|\||\?\?|\bbash\b|python3|/bin/", commands)
    programs = set(re.findall(r"\.\\\.venv\\Scripts\\([\w-]+)", commands))
    assert programs == {"pip", "pytest", *PROJECT["gui-scripts"]}


def test_qt_is_at_least_the_release_that_the_window_needs():
    (allowed,) = (each.specifier for each in map(Requirement, PROJECT["dependencies"]) if "PySide6" in each.name)
    (shipped,) = re.findall(r"^QT=(\S+)", (ROOT / ".ci/windows/build").read_text(), re.MULTILINE)
    assert "6.8.0.2" not in allowed and "6.8.1" in allowed and shipped in allowed

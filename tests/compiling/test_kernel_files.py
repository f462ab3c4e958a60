"""Compiled code on disk: damaged, moved and shipped."""

import shutil
import tomllib
from pathlib import Path

import numba
import pytest
from packaging.requirements import Requirement

from solvers import cache, compiling


def triple(number):
    return 3 * number


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "own").mkdir()
    monkeypatch.setattr(compiling, "cache_folder", lambda _: tmp_path / "own")
    monkeypatch.setattr(cache, "_ROOT", tmp_path)
    return tmp_path / "own"


def has_to_compile(number=2):
    """As a new process would find it."""
    fresh = compiling.kernel(triple)
    assert fresh(number) == 3 * number
    return bool(fresh.stats.cache_misses)


@pytest.mark.parametrize(
    "spoil",
    [lambda whole: b"", lambda whole: whole[:900], lambda whole: whole.replace(b"ELF", b"\0\0\0") + b"\0"],
    ids=["empty", "cut", "code"],
)
def test_a_damaged_file_is_discarded_and_compiled_again(folder, spoil):
    assert [has_to_compile(), has_to_compile()] == [True, False]
    (file,) = folder.glob("*.kernel")
    file.write_bytes(spoil(file.read_bytes()))
    assert [has_to_compile(), has_to_compile()] == [True, False]
    assert len(list(folder.glob("*.kernel"))) == 1


def test_each_signature_has_its_own_code(folder):
    assert [has_to_compile(number) for number in (2, 2.5, 2, 2.5)] == [True, True, False, False]


def test_another_processors_code_is_used_only_if_it_came_with_the_installer(folder):
    has_to_compile()
    (file,) = folder.glob("*.kernel")
    name, signature, _, checksum = file.name.split("-")
    other = file.rename(folder / f"{name}-{signature}-other-{checksum}")
    shutil.copytree(folder, cache.shipped_twin(folder))
    assert not has_to_compile()
    (cache.shipped_twin(folder) / other.name).unlink()
    assert has_to_compile()


def test_a_full_disk_does_not_stop_the_work(folder, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert [has_to_compile(), has_to_compile()] == [True, True]


def test_numba_is_held_to_the_releases_whose_private_parts_were_tried():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    (allowed,) = (each.specifier for each in map(Requirement, project["dependencies"]) if each.name == "numba")
    assert numba.__version__ in allowed and "0.62.1" in allowed  # the last for Intel Macs
    assert "0.99" not in allowed

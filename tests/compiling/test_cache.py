import pytest

from solvers import cache

SOURCES = {
    "solvers/a/kernels/loop.py": "from solvers.b.kernels.cost import cost\nfrom solvers.c import rates\n",
    "solvers/a/kernels/beside.py": "",
    "solvers/b/kernels/cost.py": "import solvers.rng\nfrom solvers.a.kernels.loop import loop\n",
    "solvers/b/kernels/unused.py": "",
    "solvers/c/rates.py": "",
    "solvers/rng.py": "",
    "solvers/stopping.py": "",
}
UNREACHED = ("solvers/b/kernels/unused.py", "solvers/stopping.py")


@pytest.mark.parametrize("changed", SOURCES)
def test_kernels_are_compiled_again_if_and_only_if_something_that_they_reach_changes(changed, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_ROOT", tmp_path)
    monkeypatch.setattr(cache, "user_cache_path", lambda name: tmp_path / name)
    for name, text in SOURCES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    folder_of = cache.cache_folder.__wrapped__
    before = folder_of(tmp_path / "solvers/a/kernels")
    (tmp_path / changed).write_text(SOURCES[changed] + "LIMIT = 2\n")
    assert (folder_of(tmp_path / "solvers/a/kernels") == before) == (changed in UNREACHED)


def test_with_no_cache_to_write_to_a_child_process_uses_its_parents_folder(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr("solvers.cache.user_cache_path", lambda _: tmp_path / "file" / "cache")
    monkeypatch.setattr("os.environ", {})
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    parents, childs = (cache.cache_folder.__wrapped__(tmp_path) for _ in range(2))
    assert parents == childs
    assert parents.is_dir()


def test_a_copy_of_the_sources_elsewhere_has_the_same_kernels(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "user_cache_path", lambda name: tmp_path / name)
    for root in ("built", "installed"):
        (tmp_path / root / "a/kernels").mkdir(parents=True)
        (tmp_path / root / "a/kernels/loop.py").write_text("LIMIT = 1\n")
    assert len({cache.cache_folder.__wrapped__(tmp_path / root / "a/kernels") for root in ("built", "installed")}) == 1

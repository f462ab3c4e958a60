import subprocess
import sys

import pytest

from app.exchange.reading import read_tables
from app.exchange.samples import samples


def test_the_published_case_comes_first():
    assert [sample.key for sample in samples()[:2]] == ["five-stores", "town"]
    assert "Manik" in samples()[0].about


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.key)
def test_a_sample_reads_cleanly(sample):
    reading = read_tables(sample.folder)
    assert reading.warnings == ()
    assert any(reading.data.tables.values())


def test_a_clean_folder_needs_no_heavy_library():
    script = (
        "import sys; from app.exchange.reading import read_tables; from app.exchange.samples import samples;"
        "read_tables(samples()[0].folder); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert {"numpy", "babel", "python_calamine", "charset_normalizer", "openpyxl"}.isdisjoint(loaded)

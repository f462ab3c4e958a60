import json

import numpy as np
import pytest

from app.bundle import DATA
from app.cli.main import main
from solvers.allocation.metrics import diversity, spacing, undominated

LINE = np.array([[0.0, 400, 7], [1, 300, 7], [4, 0, 7]])  # neighbours lie √2 / 4, √2 / 4 and 3 √2 / 4 away


def test_spacing_is_equation_37_whatever_the_units():
    assert spacing(LINE, LINE) == pytest.approx(6**-0.5) == spacing(LINE * [9, 1, 5], LINE * [9, 1, 5])
    even = np.array([[0.0, 2, 0], [1, 1, 0], [2, 0, 0]])
    assert spacing(even, even) == pytest.approx(0) and spacing(LINE[:2], LINE) is None


def test_diversity_is_equation_36():
    assert diversity(LINE[:2], LINE) == 0
    assert diversity(np.array([[0, 520, 7], [5.6, 0, 7]]), LINE) == pytest.approx(0.5 / 2)
    assert diversity(np.array([[9.0, 400, 7]]), LINE[:1]) == 1


def test_only_distinct_undominated_points_are_a_reference():
    assert undominated(np.vstack([LINE + np.array([0, 0, 1]), LINE, LINE])).tolist() == LINE.tolist()


def test_the_command_gives_diversity_only_against_a_second_search(capsys):
    def run(*more):
        short = ["--algorithm", "mopsoga", "--generations", "2"]
        assert main(["allocate", str(DATA / "samples" / "half-year"), *short, *more]) == 0
        return capsys.readouterr().out

    alone, measured = json.loads(run("--json")), json.loads(run("--json", "--diversity"))
    assert alone["diversity"] is None and measured["diversity"] > 0
    assert alone["front"] == measured["front"] and alone["spacing"] == measured["spacing"] > 0
    assert f"Diversity: {measured['diversity']:.4f}" in run("--diversity")

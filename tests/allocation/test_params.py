import pytest

from solvers.allocation.problem import published

NAMES = "crossover", "mutation", "cognitive", "social", "inertia", "keep", "population", "generations"


@pytest.mark.parametrize(
    ("suppliers", "products", "periods", "values"),
    [
        (3, 2, 2, (0.6, 0.1, 1.5, 2.5, 0.999, 0.3, 50, 40)),
        (4, 2, 2, (0.2, 0.2, 3, 1, 0.85, 0.6, 50, 40)),
        (6, 3, 3, (0.6, 0.1, 1.5, 2.5, 0.999, 0.3, 75, 60)),
        (10, 5, 6, (0.4, 0.2, 2, 2, 0.7, 0.4, 100, 80)),
        (13, 10, 10, (0.4, 0.2, 2, 2, 0.7, 0.4, 100, 80)),
    ],
)
def test_each_size_in_the_paper_gets_its_own_settings(suppliers, products, periods, values):
    assert published(suppliers * products * periods) == dict(zip(NAMES, values, strict=True))

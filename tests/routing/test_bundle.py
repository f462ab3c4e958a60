from dataclasses import dataclass

import numba
import numpy as np
import pytest

from solvers.bundle import Bundle


@dataclass(frozen=True, eq=False)
class Inner(Bundle):
    table: np.ndarray


@dataclass(frozen=True, eq=False)
class Outer(Bundle):
    record: np.ndarray
    inner: Inner
    out: np.ndarray


@numba.njit
def scale_last_column(outer):
    table = outer.inner.table
    for row in range(len(table)):
        outer.out[row] = table[row, table.shape[1] - 1] * outer.record.factor
    outer.record.calls += 1


def bundle(table):
    return Outer(np.array((0, 0.5), [("calls", "i8"), ("factor", "f8")]), Inner(table), np.zeros(len(table)))


def test_compiled_code_reads_and_writes_the_very_arrays():
    outer = bundle(np.arange(6, dtype=np.int32).reshape(2, 3))
    scale_last_column(outer)
    assert outer.out.tolist() == [1.0, 2.5]
    assert outer.record["calls"] == 1


def test_an_array_with_gaps_is_refused():
    with pytest.raises(ValueError, match="contiguous"):
        _ = Inner(np.zeros((4, 4))[:, ::2])._words

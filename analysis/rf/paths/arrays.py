"""Array types and the index helpers that the engine's kernels share."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

# Sort keys pack several figures into one integer, where a station's number takes this many bits.
STATION_BITS = 12
STATION_MASK = (1 << STATION_BITS) - 1
CHUNK = 100_000  # elements worked at once: bounds memory, and stays in the processor's cache


def entries(matrix: Floats, rows: Ints, columns: Ints) -> Floats:
    """matrix[rows, columns] in half the time, for a matrix that is laid out by rows."""
    values: Floats = matrix.take(rows * matrix.shape[1] + columns)
    return values


def sums(places: Ints, values: Floats, size: int) -> Floats:
    """The sum of the values at each place from 0 to size."""
    return np.bincount(places, values, size).astype(np.float64, copy=False)


def where_true(matrix: Mask) -> tuple[Ints, Ints]:
    """np.nonzero(matrix), which is several times slower in two dimensions than in one."""
    places = matrix.ravel().nonzero()[0]
    rows = places // max(matrix.shape[1], 1)
    return rows, places - rows * matrix.shape[1]


def distinct(numbers: Ints) -> Ints:
    """np.unique(numbers) for small ones from 0 up. That loads numpy.ma, which takes longer than a small study."""
    return np.bincount(numbers).nonzero()[0]


def runs(starts: Ints, counts: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Lay out range(start, start + count) for every row, as (row, value) arrays of about CHUNK elements."""
    ends = np.cumsum(counts)
    first, done = 0, 0
    while len(ends) and done < ends[-1]:
        last = max(first + 1, int(np.searchsorted(ends, done + CHUNK, side="right")))
        part = counts[first:last]
        rows = np.repeat(np.arange(first, last), part)
        values = np.arange(done, ends[last - 1]) + np.repeat(starts[first:last] - ends[first:last] + part, part)
        yield rows, values
        first, done = last, int(ends[last - 1])

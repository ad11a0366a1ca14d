"""Looks stations up by frequency, so that a search need not try the last party to a product."""

from collections.abc import Iterator

import numpy as np

from analysis.rf.paths.arrays import Floats, Ints, Mask, runs

_BUCKET_HZ = 4096
_MAX_BUCKETS = 32_768


class FrequencyIndex:
    """Finds the stations within reach_hz of a frequency, and a few more: callers make the exact test."""

    def __init__(self, members: Mask, frequency_hz: Ints, reach_hz: int) -> None:
        stations = np.flatnonzero(members)
        self._stations = stations[np.argsort(frequency_hz[stations])]
        sorted_hz = frequency_hz[self._stations]
        low_hz, high_hz = (int(sorted_hz[0]), int(sorted_hz[-1])) if len(stations) else (0, 0)
        reach_hz += 1  # for rounding in the callers' division
        self._sorted_hz, self._reach_hz = sorted_hz, reach_hz
        self._step_hz = max(_BUCKET_HZ, (high_hz - low_hz + 2 * reach_hz) // _MAX_BUCKETS)
        # The buckets at both ends are empty, and take whatever lies beyond.
        self._origin_hz = low_hz - reach_hz - 2 * self._step_hz
        # A station is near every bucket from that of its lowest frequency to that of its highest.
        lowest, highest = self._buckets(sorted_hz - reach_hz), self._buckets(sorted_hz + reach_hz)
        buckets = int(highest.max(initial=0)) + 2
        self._first = np.bincount(highest + 1, minlength=buckets).cumsum()
        self._count = np.bincount(lowest, minlength=buckets).cumsum() - self._first

    def near(self, frequency_hz: Floats | Ints, spread_hz: Floats | None = None) -> Iterator[tuple[Ints, Ints]]:
        """Chunks of (place in frequency_hz, station). `spread_hz` widens the reach of each place."""
        buckets = self._buckets(frequency_hz)
        counts = self._count.take(buckets, mode="clip")
        found = np.flatnonzero(counts > 0 if spread_hz is None else (counts > 0) & (spread_hz == 0))
        for rows, places in runs(self._first[buckets[found]], counts[found]):
            yield found[rows], self._stations[places]
        if spread_hz is not None and len(wide := np.flatnonzero(spread_hz)):
            edges_hz = frequency_hz[wide] + np.array([[-1], [1]]) * (spread_hz[wide] + self._reach_hz)
            first, stop = np.searchsorted(self._sorted_hz, edges_hz)
            for rows, places in runs(first, stop - first):
                yield wide[rows], self._stations[places]

    def has_near(self, frequency_hz: Floats | Ints) -> Mask:
        counts: Ints = self._count.take(self._buckets(frequency_hz), mode="clip")
        return counts > 0

    def _buckets(self, frequency_hz: Floats | Ints) -> Ints:
        return ((frequency_hz - self._origin_hz) / self._step_hz).astype(np.int64)

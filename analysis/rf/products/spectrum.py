"""How many products fall on each frequency."""

from typing import NamedTuple

import numpy as np

from analysis.rf.paths.arrays import Ints
from sites.base.radio import NARROW_SPACING_HZ, WIDE_SPACING_HZ


class Spectrum(NamedTuple):
    """The products of one order, by rising frequency."""

    frequency_hz: Ints
    counts: Ints

    @property
    def total(self) -> int:
        """The number of products."""
        return int(self.counts.sum())

    def within(self, low_hz: int, high_hz: int) -> "Spectrum":
        """Keep the products from `low_hz` to `high_hz`, both included."""
        part = slice(*np.searchsorted(self.frequency_hz, [low_hz, high_hz + 1]))
        return Spectrum(self.frequency_hz[part], self.counts[part])

    def by_channel(self, spacing_hz: int) -> dict[int, int]:
        """Counts by the nearest carrier of 25 or of 8.33 kHz. Halfway between two, the upper one takes it."""
        parts = 3 if spacing_hz == NARROW_SPACING_HZ else 1
        number = (2 * parts * self.frequency_hz + WIDE_SPACING_HZ) // (2 * WIDE_SPACING_HZ)
        channels = summed((2 * number * WIDE_SPACING_HZ + parts) // (2 * parts), self.counts)
        return dict(zip(channels.frequency_hz.tolist(), channels.counts.tolist(), strict=True))


def summed(frequency_hz: Ints, count: Ints) -> Spectrum:
    """Build a spectrum by adding up the counts on each frequency."""
    distinct_hz, place = np.unique(frequency_hz, return_inverse=True)
    sums = np.zeros(len(distinct_hz), dtype=np.int64)
    np.add.at(sums, place, count)
    return Spectrum(distinct_hz[sums > 0], sums[sums > 0])

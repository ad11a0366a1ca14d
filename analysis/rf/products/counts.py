"""Counts products exactly, to the hertz, without listing them.

The generating function is the product, over all channels, of 1 + Σₖ u·t^|k|·x^(k·f). Its coefficient of uˢ·tⁿ·xᶠ is the
number of products of s signals and order n on frequency f. It is multiplied out in whole numbers, a channel at a
time. Powers of x are held as rows over the 25 kHz grid, with one row for each remainder that occurs: 8.33 kHz channels
and offset carriers add rows, and nothing is rounded.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import comb

import numpy as np

from analysis.rf.errors import StudyError
from analysis.rf.paths.arrays import CHUNK, Ints
from analysis.rf.products.enumeration import product_batches
from analysis.rf.products.mixer import Mixer
from analysis.rf.products.spectrum import Spectrum, summed
from sites.base.radio import WIDE_SPACING_HZ

MAX_CELLS = 20_000_000  # held at once, at 8 bytes each
MAX_ADDITIONS = 10_000_000_000
MAX_TALLIED = 200_000_000  # sums, in the band or not: the fifth order of about 60 carriers
_STEP_HZ = WIDE_SPACING_HZ
_CALL_COST = 2_000  # additions that take as long as starting one


class _TooManyRowsError(Exception):
    pass


def count_products(mixer: Mixer) -> dict[int, Spectrum]:
    """Count the products on each frequency, by order, lowest first. Raises StudyError where there are too many."""
    orders = sorted(set(mixer.orders))
    carriers = len(mixer.distinct())
    sums = sum(
        comb(carriers, signals) * comb(orders[-1] - 1, signals - 1) * 2**signals
        for signals in range(1, min(orders[-1], mixer.max_signals) + 1)
    )
    if sums >= 2**63:
        raise StudyError(
            f"{carriers:,} frequencies have too many products of order {orders[-1]} to count. Ask for fewer signals."
        )
    with suppress(_TooManyRowsError):
        return _by_series(mixer, orders)
    if sums > MAX_TALLIED:
        raise StudyError(
            "Too many of these frequencies lie off the 25 kHz grid, each in its own way, for their products to be "
            "counted. Leave some out, or ask for a lower order."
        )
    return {order: _by_tally(replace(mixer, orders=(order,))) for order in orders}


def _by_series(mixer: Mixer, orders: Sequence[int]) -> dict[int, Spectrum]:
    channels: dict[int, list[int]] = defaultdict(list)
    for carrier_hz, channel_hz, _ in mixer.distinct():
        channels[channel_hz].append(carrier_hz)
    carriers_hz = [carrier_hz for group in channels.values() for carrier_hz in group]
    series = _Series(mixer, max(carriers_hz, default=0))
    # Each new remainder adds rows to every later step, so the rare ones go last.
    common = Counter(carrier_hz % _STEP_HZ for carrier_hz in carriers_hz)
    for group in sorted(channels.values(), key=lambda group: -min(common[hz % _STEP_HZ] for hz in group)):
        series.multiply(group)
    return {order: series.spectrum(order, carriers_hz) for order in orders}


def _by_tally(mixer: Mixer) -> Spectrum:
    """A few dozen carriers with no common grid have fewer products than the series has cells."""
    held = [Spectrum(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64))]
    waiting = 0
    for batch in product_batches(mixer):
        held.append(Spectrum(*np.unique(batch.frequency_hz, return_counts=True)))
        waiting += len(held[-1].frequency_hz)
        if waiting > max(len(held[0].frequency_hz), CHUNK):
            held, waiting = [_joined(held)], 0
    return _joined(held)


def _joined(spectra: Sequence[Spectrum]) -> Spectrum:
    return summed(*(np.concatenate(columns) for columns in zip(*spectra, strict=True)))


class _Series:
    def __init__(self, mixer: Mixer, highest_hz: int) -> None:
        self._band_hz = low_hz, high_hz = mixer.band_hz
        self._order = top = max(mixer.orders)
        # Signals need counting only where their number is limited by more than the order.
        self._max_signals = mixer.max_signals if mixer.max_signals < top else None
        # For each order, the grid points that it can reach and from which the band can still be reached.
        self._first = [max(-n * highest_hz, low_hz - (top - n) * highest_hz) // _STEP_HZ for n in range(top + 1)]
        self._stop = [min(n * highest_hz, high_hz + (top - n) * highest_hz) // _STEP_HZ + 1 for n in range(top + 1)]
        # By order, then by (signals, remainder).
        self._rows: list[dict[tuple[int, int], Ints]] = [{} for _ in range(top + 1)]
        self._cells = self._additions = 0
        if self._first[0] < self._stop[0]:
            self._rows[0][0, 0] = np.ones(1, dtype=np.int64)

    def multiply(self, carriers_hz: Sequence[int]) -> None:
        """Take in one channel, of whose carriers a product may hold one. Going down keeps it from being used twice."""
        for order in reversed(range(self._order)):
            moves = [
                (order + size, sign * size * carrier_hz)
                for size in range(1, self._order - order + 1)
                for sign in (1, -1)
                for carrier_hz in carriers_hz
            ]
            for (signals, remainder_hz), row in self._rows[order].items():
                if signals != self._max_signals:
                    for new_order, shift_hz in moves:
                        steps, new_remainder_hz = divmod(remainder_hz + shift_hz, _STEP_HZ)
                        key = signals + 1 if self._max_signals else 0, new_remainder_hz
                        self._add(row, self._first[order] + steps, new_order, key)

    def _add(self, row: Ints, row_first: int, order: int, key: tuple[int, int]) -> None:
        first, stop = self._first[order], self._stop[order]
        low, high = max(first, row_first), min(stop, row_first + len(row))
        if low >= high:
            return
        target = self._rows[order].get(key)
        if target is None:
            target = self._rows[order][key] = np.zeros(stop - first, dtype=np.int64)
            self._cells += stop - first
        self._additions += high - low + _CALL_COST
        if self._cells > MAX_CELLS or self._additions > MAX_ADDITIONS:
            raise _TooManyRowsError
        target[low - first : high - first] += row[low - row_first : high - row_first]

    def spectrum(self, order: int, carriers_hz: Sequence[int]) -> Spectrum:
        # One carrier alone gives a harmonic, which is no intermodulation product.
        frequencies_hz = [order * np.array(carriers_hz, dtype=np.int64)]
        counts = [np.full(len(carriers_hz), -1)]
        for (_, remainder_hz), row in self._rows[order].items():
            places = np.flatnonzero(row)
            frequencies_hz.append((self._first[order] + places) * _STEP_HZ + remainder_hz)
            counts.append(row[places])
        frequency_hz, count = np.concatenate(frequencies_hz), np.concatenate(counts)
        inside = (frequency_hz >= self._band_hz[0]) & (frequency_hz <= self._band_hz[1])
        return summed(frequency_hz[inside], count[inside])

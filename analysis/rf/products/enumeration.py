"""Lists products: in arrays as fast as they come, or one by one in order of frequency from any offset."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analysis.rf.paths.arrays import Ints
from analysis.rf.products.mixer import Mixer
from analysis.rf.products.spectrum import Spectrum

Places = NDArray[np.int16]

_SORTED_AT_ONCE = 200_000
_LONG_RANGE = 10
_BATCH = 30_000  # products: larger working arrays leave the cache, and are mapped afresh each time


class Batch(NamedTuple):
    """Products of one mix (row of coefficients). Product i sums coefficients[j] times the carrier at places[j][i]."""

    coefficients: tuple[int, ...]
    places: tuple[Places, ...]
    frequency_hz: Ints


class Product(NamedTuple):
    """One intermodulation product."""

    frequency_hz: int
    order: int
    coefficients: tuple[int, ...]
    places: tuple[int, ...]  # of the carriers that the coefficients go with


def product_batches(mixer: Mixer) -> Iterator[Batch]:
    """Yield every product once, by order and then by mix, in batches of bounded size."""
    if len(distinct := mixer.distinct()) < 2:
        return
    carriers_hz, channels_hz, places = np.array(distinct, dtype=np.int64).T.copy()
    walk = _Walk(carriers_hz, channels_hz, mixer.band_hz)
    in_place = np.array_equal(places, np.arange(len(places)))
    for order in sorted(set(mixer.orders)):
        for mix in _mixes(order):
            if 2 <= len(mix) <= mixer.max_signals:
                for columns, frequency_hz in walk.extend(mix, (), np.zeros(1, dtype=np.int64)):
                    given = columns if in_place else tuple(map(places.astype(np.int16).take, columns))
                    yield Batch(mix, given, frequency_hz)


def list_products(mixer: Mixer, spectra: Mapping[int, Spectrum], offset: int = 0) -> Iterator[Product]:
    """The products that `spectra` count, by order, then frequency, then number of signals.

    The counts tell on which frequency an offset falls, so nothing below it is listed.
    """
    for order, spectrum in spectra.items():
        ends = np.cumsum(spectrum.counts)
        while offset < spectrum.total:
            first = int(np.searchsorted(ends, offset, side="right"))
            before = int(ends[first] - spectrum.counts[first])
            last = max(first, int(np.searchsorted(ends, before + _SORTED_AT_ONCE, side="right")) - 1)
            band_hz = spectrum.frequency_hz.item(first), spectrum.frequency_hz.item(last)
            batches = product_batches(replace(mixer, orders=(order,), band_hz=band_hz))
            yield from (_as_they_come if first == last else _by_frequency)(batches, order, offset - before)
            offset = int(ends[last])
        offset -= spectrum.total


def _as_they_come(batches: Iterator[Batch], order: int, skip: int) -> Iterator[Product]:
    for mix, places, frequency_hz in batches:
        for hz, *row in np.column_stack([frequency_hz, *places])[skip:].tolist():
            yield Product(hz, order, mix, tuple(row))
        skip = max(skip - len(frequency_hz), 0)


def _by_frequency(batches: Iterator[Batch], order: int, skip: int) -> Iterator[Product]:
    held = [(batch.coefficients, np.column_stack(batch.places), batch.frequency_hz) for batch in batches]
    frequency_hz = np.concatenate([hz for _, _, hz in held])
    number = np.concatenate([np.full(len(hz), number) for number, (_, _, hz) in enumerate(held)])
    row = np.concatenate([np.arange(len(hz)) for _, _, hz in held])
    for place in np.argsort(frequency_hz, kind="stable")[skip:].tolist():
        mix, places, _ = held[number.item(place)]
        yield Product(frequency_hz.item(place), order, mix, tuple(places[row.item(place)].tolist()))


@cache
def _mixes(order: int) -> list[tuple[int, ...]]:
    """Each way to split an order into coefficients, spelt once: the positive ones first, the larger first."""
    mixes = [
        (*added, *(-size for size in taken))
        for positive in range(order, 0, -1)
        for added in _partitions(positive, positive)
        for taken in _partitions(order - positive, order)
    ]
    return sorted(mixes, key=len)


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not total:
        yield ()
    for size in range(min(total, largest), 0, -1):
        yield from ((size, *rest) for rest in _partitions(total - size, size))


def _parts(sizes: Ints) -> Iterator[slice]:
    """Runs of rows whose sizes add up to about a batch."""
    ends = np.cumsum(sizes)
    cuts = [0, *np.searchsorted(ends, np.arange(_BATCH, ends[-1], _BATCH)).tolist(), len(sizes)]
    return map(slice, cuts, cuts[1:])


class _Walk:
    """Chooses a carrier for each coefficient in turn, only from the range with which the band can still be reached."""

    def __init__(self, carriers_hz: Ints, channels_hz: Ints, band_hz: tuple[int, int]) -> None:
        self._carriers_hz = carriers_hz
        self._channels_hz = channels_hz
        self._shares_channels = len(np.unique(channels_hz)) < len(channels_hz)
        self._band_hz = band_hz

    def extend(
        self, mix: tuple[int, ...], chosen: tuple[Places, ...], sum_hz: Ints
    ) -> Iterator[tuple[tuple[Places, ...], Ints]]:
        if len(chosen) == len(mix):
            yield chosen, sum_hz
            return
        coefficient = mix[len(chosen)]
        starts, stops = self._range(coefficient, mix[len(chosen) + 1 :], sum_hz)
        if chosen and coefficient == mix[len(chosen) - 1]:  # A + B is B + A
            starts = np.maximum(starts, chosen[-1] + 1)
        # Where ranges are long, cutting the chosen carriers out of them is far cheaper than sifting the products.
        cut = bool(chosen) and not self._shares_channels and (stops - starts).mean() > _LONG_RANGE
        if cut:
            holes = np.sort(np.column_stack(chosen), axis=1)
            firsts = np.maximum(np.column_stack([starts, holes + 1]), starts[:, None]).ravel()
            starts, stops = firsts, np.minimum(np.column_stack([holes, stops]), stops[:, None]).ravel()
            sum_hz = np.repeat(sum_hz, len(chosen) + 1)
            chosen = tuple(np.repeat(column, len(chosen) + 1) for column in chosen)
        terms_hz, sizes = coefficient * self._carriers_hz, np.maximum(stops - starts, 0)
        for part in _parts(sizes):
            size = sizes[part]
            new = np.repeat(starts[part] - np.cumsum(size) + size, size)
            new += np.arange(len(new))
            frequency_hz = terms_hz.take(new)
            frequency_hz += np.repeat(sum_hz[part], size)
            columns = (*(np.repeat(column[part], size) for column in chosen), new.astype(np.int16))
            if chosen and not cut:
                *earlier_hz, new_hz = map(self._channels_hz.take, columns)
                fresh = np.all([channel_hz != new_hz for channel_hz in earlier_hz], axis=0)
                columns, frequency_hz = tuple(column[fresh] for column in columns), frequency_hz[fresh]
            if len(frequency_hz):
                yield from self.extend(mix, columns, frequency_hz)

    def _range(self, coefficient: int, rest: tuple[int, ...], sum_hz: Ints) -> tuple[Ints, Ints]:
        ends_hz = [sorted(other * self._carriers_hz.item(end) for end in (0, -1)) for other in rest]
        least_hz = self._band_hz[0] - sum(high_hz for _, high_hz in ends_hz) - sum_hz
        most_hz = self._band_hz[1] - sum(low_hz for low_hz, _ in ends_hz) - sum_hz
        if coefficient < 0:
            least_hz, most_hz = -most_hz, -least_hz
        terms_hz = abs(coefficient) * self._carriers_hz
        return np.searchsorted(terms_hz, least_hz), np.searchsorted(terms_hz, most_hz, side="right")

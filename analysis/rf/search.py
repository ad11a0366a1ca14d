"""The two tools that spare the engine from trying every product: a ranking by strength and an index by frequency.

A product is made in one radio, the centre, and its level is a weighted sum of the strengths with which the other
signals get there. So the signals are tried strongest first, only while the sum can still reach the level needed,
and the last party to a product is not tried at all but looked up by its frequency.
"""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from analysis.rf.arrays import CHUNK, Floats, Ints, Mask, runs
from analysis.rf.scene import NO_PATH_DB

_ROW_SPAN_DB = 4 * NO_PATH_DB  # more than any two strengths differ
_COLUMN_MASK = 4095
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
        self._step_hz = max(_BUCKET_HZ, (high_hz - low_hz + 2 * reach_hz) // _MAX_BUCKETS)
        # The buckets at both ends are empty, and take whatever lies beyond.
        self._origin_hz = low_hz - reach_hz - 2 * self._step_hz
        edges_hz = np.arange(self._origin_hz, high_hz + reach_hz + 2 * self._step_hz, self._step_hz)
        self._first = np.searchsorted(sorted_hz, edges_hz - reach_hz)
        self._count = np.searchsorted(sorted_hz, edges_hz + self._step_hz + reach_hz, side="right") - self._first

    def near(self, frequency_hz: Floats | Ints) -> Iterator[tuple[Ints, Ints]]:
        """Chunks of (place in frequency_hz, station)."""
        buckets = ((frequency_hz - self._origin_hz) / self._step_hz).astype(np.int64)
        counts = self._count.take(buckets, mode="clip")
        found = np.flatnonzero(counts)
        for rows, places in runs(self._first[buckets[found]], counts[found]):
            yield found[rows], self._stations[places]


class Ranking:
    """For each centre its signals by strength, those that may lead a product before the others.

    A product is met once, with its signals in this order, and only if the first of them may lead. That is how a
    search is held to the products in which certain stations take part.
    """

    def __init__(self, strength_db: Floats, may_lead: Mask, *, one_lead: Mask) -> None:
        """`one_lead` marks the centres at which no product has two signals that may lead."""
        may_lead = may_lead & (strength_db > -NO_PATH_DB / 2)
        self._one_lead = one_lead
        self._leads = may_lead.sum(axis=1)
        self._order = _argsort_rows(2 * _ROW_SPAN_DB - strength_db - _ROW_SPAN_DB * may_lead)
        self._places = self._order + np.arange(len(strength_db))[:, None] * strength_db.shape[1]
        self._strength_db = strength_db.take(self._places)
        # [centre, rank]: the strongest signal from that rank on.
        self._best_db = np.full((len(strength_db), strength_db.shape[1] + 1), -NO_PATH_DB)
        np.maximum.accumulate(self._strength_db[:, ::-1], axis=1, out=self._best_db[:, -2::-1])

    def walk(self, weights: Ints, tail_weights: Ints, needed_db: Callable[[], Floats]) -> Iterator[tuple[Ints, ...]]:
        """Chunks of (form, centre, one or two stations) whose weighted strengths may reach needed_db()[form, centre].

        `weights` has a row for each form, and `tail_weights` counts a further signal that ranks after these. Ranks
        are taken in widening shells, and the need is asked again for each, since it rises as strong products are found.
        """
        signals = weights.shape[1]
        ranks = self._strength_db.shape[1] if signals == 2 else int(self._leads.max(initial=0))
        start = 0
        while start < ranks:
            stop = min(max(3 * start, 5), ranks)
            need_db = needed_db()
            best_db = (weights[:, -1] + tail_weights)[:, None] * self._best_db[:, start]
            if signals == 2:
                best_db += weights[:, :1] * self._strength_db[:, 0]
            forms, centres = np.nonzero((best_db >= need_db) & (self._leads > (start if signals == 1 else 0)))
            if not len(forms):
                return
            step = max(CHUNK // (stop - start), 1)
            for first in range(0, len(forms), step):
                form, centre = forms[first : first + step], centres[first : first + step]
                spare_db = (
                    weights[form, -1:] * self._strength_db[centre, start:stop]
                    + tail_weights[form, None] * self._best_db[centre, start + 1 : stop + 1]
                    - need_db[form, centre, None]
                )
                if signals == 2:
                    yield from self._pairs(form, centre, start, spare_db, weights[form, 0])
                else:
                    rows, rank = np.nonzero((spare_db >= 0) & (np.arange(start, stop) < self._leads[centre, None]))
                    yield form[rows], centre[rows], self._order[centre[rows], start + rank]
            start = stop

    def _pairs(
        self, form: Ints, centre: Ints, start: int, spare_db: Floats, weight: Ints
    ) -> Iterator[tuple[Ints, ...]]:
        """Join each second signal to the leads before it that are strong enough to make up what it lacks."""
        rows, second = np.nonzero(spare_db >= -(weight * self._strength_db[centre, 0])[:, None])
        least_db = -spare_db[rows, second] / weight[rows]
        form, centre, second = form[rows], centre[rows], second + start
        leads = self._leads[centre]
        limit = np.minimum(second, leads)
        limit[self._one_lead[centre] & (second < leads)] = 0
        count = self._count_at_least(centre, least_db, limit)
        for rows, first in runs(np.zeros_like(count), count):
            here = centre[rows]
            yield form[rows], here, self._order[here, first], self._order[here, second[rows]]

    def _count_at_least(self, centre: Ints, least_db: Floats, limit: Ints) -> Ints:
        """How many of each centre's first `limit` signals reach least_db, by a binary search of all rows at once."""
        count = np.zeros_like(limit)
        before_row = centre * self._strength_db.shape[1] - 1
        for bit in reversed(range(int(limit.max(initial=0)).bit_length())):
            trial = np.minimum(count + (1 << bit), limit)
            count = np.where(self._strength_db.take(before_row + trial) >= least_db, trial, count)
        return count

    @cached_property
    def ranks(self) -> Ints:
        """[centre, station]: where the station stands."""
        ranks = np.empty(self._order.size, dtype=np.int64)
        ranks[self._places] = np.arange(self._order.shape[1])
        return ranks.reshape(self._order.shape)


def _argsort_rows(keys: Floats) -> Ints:
    """Several times as fast as argsort: each column's number rides in the lowest bits of its key, which is positive.

    That blurs a key by under 1e-7 dB, which the slack in every bound covers.
    """
    bits = keys.view(np.int64)
    bits &= ~_COLUMN_MASK
    bits |= np.arange(keys.shape[1])
    bits.sort(axis=1)
    return bits & _COLUMN_MASK

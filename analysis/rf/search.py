"""The two tools that spare the engine from trying every product: a ranking by strength and an index by frequency.

A product is made in one radio, the centre, and its level is a weighted sum of the strengths with which the other
signals get there. So the signals are tried strongest first, only while the sum can still reach the level needed,
and the last party to a product is not tried at all but looked up by its frequency.
"""

from collections.abc import Callable, Iterator

import numpy as np

from analysis.rf.arrays import CHUNK, Floats, Ints, Mask, runs
from analysis.rf.scene import NO_PATH_DB

_ROW_SPAN_DB = 4 * NO_PATH_DB  # more than any two strengths differ
_STATION_MASK = 4095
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
        self._given_db: Floats = np.ascontiguousarray(strength_db)
        self._may_lead = may_lead & (strength_db > -NO_PATH_DB / 2)
        self._one_lead = one_lead
        self._leads = np.count_nonzero(self._may_lead, axis=1)
        self._strongest_db = strength_db.max(axis=1)
        self._strongest_lead_db = strength_db.max(axis=1, where=self._may_lead, initial=-NO_PATH_DB)
        # Each by [centre, rank], and filled only for the centres that a walk gets to.
        self._sorted = np.zeros(len(strength_db), dtype=bool)
        self._order = np.empty(strength_db.shape, dtype=np.int64)
        self._strength_db = np.empty(strength_db.shape)
        self._best_db = np.empty((len(strength_db), strength_db.shape[1] + 1))  # the strongest from that rank on

    def follows(self, centre: Ints, later: Ints, earlier: Ints) -> Mask:
        """Whether one station ranks after another."""
        later_key, earlier_key = (
            _sort_keys(self._given_db[centre, station], self._may_lead[centre, station], station)
            for station in (later, earlier)
        )
        return later_key > earlier_key

    def walk(self, weights: Ints, tail_weights: Ints, needed_db: Callable[[], Floats]) -> Iterator[tuple[Ints, ...]]:
        """Chunks of (form, centre, one or two stations) whose weighted strengths may reach needed_db()[form, centre].

        `weights` has a row for each form, and `tail_weights` counts a further signal that ranks after these. Ranks
        are taken in widening shells, and the need is asked again for each, since it rises as strong products are found.
        """
        signals = weights.shape[1]
        need_db = needed_db()
        rest = weights[:, 1:].sum(axis=1) + tail_weights
        lacking_db = need_db - rest[:, None] * self._strongest_db
        alive = (weights[:, :1] * self._strongest_lead_db >= lacking_db) & (self._leads > 0)
        if signals == 1:
            least_db = (lacking_db / weights).min(axis=0, initial=np.inf)
            few = self._may_lead & (self._given_db >= least_db[:, None])
            if np.count_nonzero(few) * len(weights) <= CHUNK:  # not worth a sort
                centre, station = np.divmod(np.flatnonzero(few), few.shape[1])
                form, rows = np.nonzero(weights * self._given_db[centre, station] >= lacking_db[:, centre])
                yield form, centre[rows], station[rows]
                return
        forms, centres = np.nonzero(alive)
        self._sort(alive.any(axis=0))
        ranks = self._given_db.shape[1] if signals == 2 else int(self._leads.max(initial=0))
        start = 0
        while start < ranks and len(forms):
            stop = min(max(3 * start, 5), ranks)
            if start:
                need_db = needed_db()
                best_db = (weights[forms, -1] + tail_weights[forms]) * self._best_db[centres, start]
                if signals == 2:
                    best_db += weights[forms, 0] * self._strongest_lead_db[centres]
                still = (best_db >= need_db[forms, centres]) & (signals == 2 or self._leads[centres] > start)
                forms, centres = forms[still], centres[still]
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
        rows, second = np.nonzero(spare_db >= -(weight * self._strongest_lead_db[centre])[:, None])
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
        before_row = centre * self._given_db.shape[1] - 1
        for bit in reversed(range(int(limit.max(initial=0)).bit_length())):
            trial = np.minimum(count + (1 << bit), limit)
            count = np.where(self._strength_db.take(before_row + trial) >= least_db, trial, count)
        return count

    def _sort(self, wanted: Mask) -> None:
        centres = np.flatnonzero(wanted & ~self._sorted)
        self._sorted |= wanted
        stations = self._given_db.shape[1]
        keys = _sort_keys(self._given_db[centres], self._may_lead[centres], np.arange(stations))
        keys.sort(axis=1)
        keys &= _STATION_MASK
        self._order[centres] = keys
        self._strength_db[centres] = strength_db = self._given_db.take(keys + centres[:, None] * stations)
        self._best_db[centres, :-1] = np.maximum.accumulate(strength_db[:, ::-1], axis=1)[:, ::-1]
        self._best_db[centres, -1] = -NO_PATH_DB


def _sort_keys(strength_db: Floats, may_lead: Mask, station: Ints) -> Ints:
    """Rising with rank. The station rides in the lowest bits, so a plain sort does the work of a far slower argsort.

    That blurs a strength by under 1e-7 dB, which the slack in every bound covers.
    """
    keys: Ints = (np.where(may_lead, _ROW_SPAN_DB, 2 * _ROW_SPAN_DB) - strength_db).view(np.int64)
    keys &= ~_STATION_MASK
    keys |= station
    return keys

"""Spares the engine from trying every product, by taking signals in the order of their strength.

A product is made in one radio, the *centre*: the host of a transmitter product, or the victim of a receiver product.
Its *mix* is its row of coefficients, and its level is a sum of the *strengths* with which its signals reach the
centre, weighted by the mix. So signals are tried strongest first, and only while that sum can reach the level needed.
A product's first signal is its *lead*. Signals that may not lead are *followers*.
"""

from collections.abc import Callable, Iterator

import numpy as np

from analysis.rf.paths.arrays import CHUNK, STATION_MASK, Floats, Ints, Mask, entries, runs, where_true
from analysis.rf.paths.scene import NO_PATH_DB

Sieve = Callable[[Ints, Ints, Ints], Mask]

# Signals are sorted by a key: one of these two constants, less the signal's strength. The constants lie further apart
# than any two strengths, so all leads sort before all followers, and each group sorts strongest first.
_LEAD_DB, _FOLLOWER_DB = 4 * NO_PATH_DB, 8 * NO_PATH_DB
_FEW_PLACES = 10_000  # cheaper to test one by one than to sift from a whole matrix
# Each shell of ranks has a fixed cost, which outweighs its size where few searches are alive: those take wider ones.
_FEW_SEARCHES = 100
_SHELLS, _WIDE_SHELLS = (5, 3), (24, 12)  # ranks in the first, and the factor by which each next one ends later


class Ranking:
    """For each centre its signals by strength, those that may lead a product before the others.

    A product is met once, with its signals in this order, and only if the first of them may lead. That is how a
    search is held to the products in which certain stations take part.
    """

    def __init__(self, strength_db: Floats, may_lead: Mask, *, one_lead: Mask | None = None) -> None:
        """Both are [centre, station]. `one_lead` marks the centres where no product has two signals that may lead."""
        self._strength_db: Floats = np.ascontiguousarray(strength_db)
        self._may_lead = may_lead & (strength_db > -NO_PATH_DB / 2)
        self._one_lead = one_lead
        self._strongest_db = strength_db.max(axis=1)
        self._leads, self._strongest_lead_db = _count_and_highest(self._strength_db, self._may_lead)
        # [centre, rank], filled only for the centres that a walk gets to. One more rank ends each row with no signal.
        self._keys = np.empty((len(strength_db), strength_db.shape[1] + 1))
        self._sorted = np.zeros(len(strength_db), dtype=bool)

    def follows(self, centre: Ints, later: Ints, earlier: Ints) -> Mask:
        """Whether one station ranks after another."""
        later_key, earlier_key = (
            _sort_keys(self._strength_db[centre, station], self._may_lead[centre, station], station)
            for station in (later, earlier)
        )
        return later_key > earlier_key

    def walk(
        self, weights: Ints, tail_weights: Ints, needed_db: Callable[[], Floats], sieve: Sieve | None = None
    ) -> Iterator[tuple[Ints, ...]]:
        """Chunks of (mix, centre, one or two stations) whose weighted strengths may reach needed_db()[mix, centre].

        `weights` has a row for each mix, and `tail_weights` counts a further signal that ranks after these.
        `sieve` tells which (mix, centre, second signal) can give a product at all, whatever the lead.
        """
        need_db = needed_db()
        later_weights = (weights[:, 1:].sum(axis=1) + tail_weights)[:, None]
        # What the lead must bring, even if every later signal is the centre's strongest.
        least_lead_db = (need_db - later_weights * self._strongest_db) / weights[:, :1]
        alive = (self._strongest_lead_db >= least_lead_db) & (self._leads > 0)
        if not alive.any():
            return
        if weights.shape[1] == 1 and (leads := self._few_that_reach(least_lead_db, self._may_lead)):
            yield leads
            return
        pairs = None
        if weights.shape[1] == 2 and (sole := self._leads == 1).any():
            # With one station proposed most centres have one lead, so only the second signal is open.
            least_second_db = (need_db - weights[:, :1] * self._strongest_lead_db) / later_weights
            if seconds := self._few_that_reach(np.where(alive & sole, least_second_db, np.inf), ~self._may_lead):
                kept = sieve(*seconds) if sieve else slice(None)
                mix, centre, second = (column[kept] for column in seconds)
                pairs = mix, centre, self._may_lead.argmax(axis=1)[centre], second
                alive &= ~sole
        yield from self._in_shells(alive, weights, tail_weights, need_db, needed_db, sieve)
        if pairs:  # last, or each shell would have to rank their hits again
            yield pairs

    def _in_shells(
        self,
        alive: Mask,
        weights: Ints,
        tail_weights: Ints,
        need_db: Floats,
        needed_db: Callable[[], Floats],
        sieve: Sieve | None,
    ) -> Iterator[tuple[Ints, ...]]:
        """Take ranks in widening shells, and ask the need again for each: it rises as strong products are found."""
        in_pairs = weights.shape[1] == 2
        if not alive.any():
            return
        self._sort(np.logical_or.reduce(alive))
        mixes, centres = where_true(alive)
        ranks = self._strength_db.shape[1] if in_pairs else int(self._leads.max())
        first_shell, growth = _SHELLS if len(mixes) > _FEW_SEARCHES else _WIDE_SHELLS
        start = 0
        while start < ranks and len(mixes):
            stop = min(max(growth * start, first_shell), ranks)
            if start:
                need_db = needed_db()
                most_db = self._most_from_db(start, centres, weights[mixes], tail_weights[mixes])
                still = most_db >= need_db[mixes, centres]
                mixes, centres = mixes[still], centres[still]
            step = max(CHUNK // (stop - start), 1)
            for first in range(0, len(mixes), step):
                mix, centre = mixes[first : first + step], centres[first : first + step]
                strength_db, onward_db = self._shell_db(centre, start, stop + 1)
                # Over the need, from the last walked signal and the best tail after it. A pair's lead is yet to come.
                spare_db = weights[mix, -1:] * strength_db[:, :-1] - need_db[mix, centre, None]
                if tail_weights.any():
                    spare_db += tail_weights[mix, None] * onward_db[:, 1:]
                if in_pairs:
                    yield from self._pairs(mix, centre, start, spare_db, weights[mix, 0], sieve)
                else:
                    rows, rank = where_true((spare_db >= 0) & (np.arange(start, stop) < self._leads[centre, None]))
                    yield mix[rows], centre[rows], self._station(centre[rows], start + rank)
            start = stop

    def _few_that_reach(self, least_db: Floats, among: Mask) -> tuple[Ints, Ints, Ints] | None:
        """Each (mix, centre, station) that reaches least_db[mix, centre], if they are too few to be worth a sort."""
        if np.count_nonzero(among) * len(least_db) > _FEW_PLACES:
            among = among & (self._strength_db >= least_db.min(axis=0)[:, None])
        places = np.flatnonzero(among)
        if len(places) * len(least_db) > CHUNK:
            return None
        centre, station = np.divmod(places, among.shape[1])
        mix, rows = where_true(self._strength_db.take(places) >= least_db.take(centre, axis=1))
        return mix, centre[rows], station[rows]

    def _most_from_db(self, rank: int, centre: Ints, weights: Ints, tail_weights: Ints) -> Floats:
        """For each row, the highest sum that a product can have whose last walked signal has this rank or a later."""
        most_db: Floats = (weights[:, -1] + tail_weights) * self._shell_db(centre, rank, rank + 1)[1][:, 0]
        if weights.shape[1] == 2:
            most_db += weights[:, 0] * self._strongest_lead_db[centre]
        else:
            most_db[self._leads[centre] <= rank] = -np.inf
        return most_db

    def _shell_db(self, centre: Ints, start: int, stop: int) -> tuple[Floats, Floats]:
        """[row, rank]: the strength at each rank, and the highest from that rank on."""
        keys, leads = self._keys[centre, start:stop], self._leads[centre]
        strength_db = _FOLLOWER_DB - keys
        if start >= leads.max(initial=0):
            return strength_db, strength_db
        is_lead = np.arange(start, stop) < leads[:, None]
        lead_db, first_follower_db = _LEAD_DB - keys, _FOLLOWER_DB - self._keys[centre, leads]
        return (
            np.where(is_lead, lead_db, strength_db),
            np.where(is_lead, np.maximum(lead_db, first_follower_db[:, None]), strength_db),
        )

    def _pairs(
        self, mix: Ints, centre: Ints, start: int, spare_db: Floats, weight: Ints, sieve: Sieve | None
    ) -> Iterator[tuple[Ints, ...]]:
        """Join each second signal to the leads before it that are strong enough to make up what it lacks."""
        rows, second = where_true(spare_db >= -(weight * self._strongest_lead_db[centre])[:, None])
        if sieve:
            kept = sieve(mix[rows], centre[rows], self._station(centre[rows], second + start))
            rows, second = rows[kept], second[kept]
        least_db = -entries(spare_db, rows, second) / weight[rows]
        mix, centre, second = mix[rows], centre[rows], second + start
        leads = self._leads[centre]
        limit = np.minimum(second, leads)
        if self._one_lead is not None:
            limit[self._one_lead[centre] & (second < leads)] = 0
        count = self._count_at_least(centre, least_db, limit)
        second = self._station(centre, second)
        for rows, first in runs(np.zeros_like(count), count):
            here = centre[rows]
            yield mix[rows], here, self._station(here, first), second[rows]

    def _count_at_least(self, centre: Ints, least_db: Floats, limit: Ints) -> Ints:
        """How many of each centre's first `limit` leads reach least_db, by a binary search of all rows at once.

        The caller has seen that the first does.
        """
        count = np.minimum(limit, 1)
        rows = np.flatnonzero(limit > 1)
        found, limit, last_key = count[rows], limit[rows], _LEAD_DB - least_db[rows]
        before_row = centre[rows] * self._keys.shape[1] - 1
        for bit in reversed(range(int(limit.max(initial=0)).bit_length())):
            trial = np.minimum(found + (1 << bit), limit)
            found = np.where(self._keys.take(before_row + trial) <= last_key, trial, found)
        count[rows] = found
        return count

    def _station(self, centre: Ints, rank: Ints) -> Ints:
        return entries(self._keys, centre, rank).view(np.int64) & STATION_MASK

    def _sort(self, wanted: Mask) -> None:
        centres = np.flatnonzero(wanted & ~self._sorted)
        self._sorted |= wanted
        keys = _sort_keys(self._strength_db[centres], self._may_lead[centres], np.arange(self._strength_db.shape[1]))
        keys.sort(axis=1)
        self._keys[centres, :-1] = keys
        self._keys[centres, -1] = _FOLLOWER_DB + NO_PATH_DB


def _count_and_highest(values: Floats, among: Mask) -> tuple[Ints, Floats]:
    """For each row, of the places marked."""
    if np.count_nonzero(among) > among.size // 16:
        counts = among.sum(axis=1, dtype=np.int16).astype(np.int64)  # summed fastest in 16 bits
        return counts, values.max(axis=1, where=among, initial=-NO_PATH_DB)
    rows, columns = where_true(among)
    highest = np.full(len(values), -NO_PATH_DB)
    np.maximum.at(highest, rows, entries(values, rows, columns))
    return np.bincount(rows, minlength=len(values)), highest


def _sort_keys(strength_db: Floats, may_lead: Mask, station: Ints) -> Floats:
    """Rising with rank. The station rides in the lowest bits, so a plain sort does the work of a far slower argsort.

    That blurs a strength by under 1e-7 dB, which the slack in every bound covers.
    """
    keys = np.where(may_lead, _LEAD_DB, _FOLLOWER_DB)
    keys -= strength_db
    bits = keys.view(np.int64)
    bits &= ~STATION_MASK
    bits |= station
    return keys

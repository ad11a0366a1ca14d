"""Findings while they are still rows of arrays, and the order in which they rank."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from analysis.rf.mechanisms.base import Cases
from analysis.rf.paths.arrays import STATION_BITS, STATION_MASK, Floats, Ints, Mask

MAX_SIGNALS = 3
_COEFFICIENT_BIAS = 8  # a coefficient, −7 to 7, is packed as this less itself, so that the largest sorts first
_SOURCE_BITS = STATION_BITS + 4  # a coefficient above a station's number
_SCORE_BITS = 42
_CONFLICT_SCORE = 1 << 40
_SCORE_FLOOR_DB = -100_000.0
SCORE_STEP_DB = 1e-6  # excesses nearer than this are a tie, so rounding noise does not decide an order


class Hits(NamedTuple):
    """Stations are numbers in a scene. Unused places hold source 0 with coefficient 0; a missing level is NaN."""

    victim: Ints
    sources: Ints
    coefficients: Ints
    frequency_hz: Ints
    level_dbm: Floats
    limit_dbm: Floats
    excess_db: Floats
    probability: Floats
    conflict: Mask
    detail: Ints  # as in Cases, or unrated.BOTH_SEND

    @property
    def size(self) -> int:
        return len(self.victim)

    @property
    def cases(self) -> Cases:
        return Cases(self.victim, self.sources, self.coefficients, self.frequency_hz, self.detail)

    def take(self, rows: Ints | Mask) -> "Hits":
        if rows.dtype == bool:
            rows = np.flatnonzero(rows)
        columns: list[Any] = [column.take(rows, axis=0) for column in self]
        return Hits(*columns)

    def score(self) -> Ints:
        """Higher is worse: conflicts first, then by excess, and those with no level last."""
        steps = np.rint(np.fmax(self.excess_db, _SCORE_FLOOR_DB) / SCORE_STEP_DB).astype(np.int64)
        score: Ints = steps - round(_SCORE_FLOOR_DB / SCORE_STEP_DB) + self.conflict * _CONFLICT_SCORE
        return score

    def identity(self) -> Ints:
        """The sources and their coefficients as one number, which settles ties."""
        codes = _codes(self.sources, self.coefficients) * (self.coefficients != 0)
        identity: Ints = codes[:, 0] << 2 * _SOURCE_BITS | codes[:, 1] << _SOURCE_BITS | codes[:, 2]
        return identity

    def with_victim(self) -> Ints:
        return self.victim << MAX_SIGNALS * _SOURCE_BITS | self.identity()

    def distinct(self, owner: Ints, *, at_stations: bool = True) -> "Hits":
        """The worst of the rows that differ only in which channel a radio is on. `owner` is as in a Scene."""
        victim = owner[self.victim] if at_stations else self.victim
        keys = self._replace(victim=victim, sources=owner[self.sources]).with_victim()
        rows = np.lexsort((self.with_victim(), -self.score(), self.frequency_hz, keys))
        is_first = np.ones(self.size, dtype=bool)
        is_first[1:] = (np.diff(keys[rows]) != 0) | (np.diff(self.frequency_hz[rows]) != 0)
        return self.take(np.sort(rows[is_first]))

    def ranks(self) -> tuple[Ints, Ints]:
        """The rows by victim, worst first, and the place of each in its victim's list."""
        keys = (self.victim << _SCORE_BITS) - self.score()
        rows = np.argsort(keys)
        tied = np.diff(keys[rows]) == 0
        if tied.any():
            places = np.flatnonzero(np.append(tied, False) | np.append(False, tied))
            ties = self.take(rows[places])
            rows[places] = rows[places][np.lexsort((ties.frequency_hz, ties.identity(), keys[rows[places]]))]
        victims = self.victim[rows]
        counts = np.bincount(victims)
        return rows, np.arange(self.size) - (np.cumsum(counts) - counts)[victims]

    def worst(self, keep: int | None, owner: Ints) -> tuple["Hits", Ints]:
        """Each victim's `keep` worst, on whichever of its channels, and the victims that had more."""
        if keep is None or self.size <= keep:
            return self, self.victim[:0]
        rows, places = self._replace(victim=owner[self.victim], sources=owner[self.sources]).ranks()
        return self.take(rows[places < keep]), self.victim[rows[places == keep]]


def joined(batches: Sequence[Hits]) -> Hits:
    batches = [batch for batch in batches if batch.size]
    if len(batches) <= 1:
        return batches[0] if batches else NO_HITS
    columns: list[Any] = [np.concatenate(parts) for parts in zip(*batches, strict=True)]
    return Hits(*columns)


def in_order(sources: Ints, coefficients: Ints) -> tuple[Ints, Ints]:
    """One spelling for each product: the largest coefficient first, then by station."""
    codes = np.sort(_codes(sources, coefficients), axis=1)
    return codes & STATION_MASK, _COEFFICIENT_BIAS - (codes >> STATION_BITS)


def padded(columns: Ints) -> Ints:
    rows = np.zeros((len(columns), MAX_SIGNALS), dtype=np.int64)
    rows[:, : columns.shape[1]] = columns
    return rows


def _codes(sources: Ints, coefficients: Ints) -> Ints:
    return (_COEFFICIENT_BIAS - coefficients) << STATION_BITS | sources


_INTS, _FLOATS, _ROWS = np.zeros(0, dtype=np.int64), np.zeros(0), np.zeros((0, MAX_SIGNALS), dtype=np.int64)
NO_HITS = Hits(_INTS, _ROWS, _ROWS, _INTS, _FLOATS, _FLOATS, _FLOATS, _FLOATS, np.zeros(0, dtype=bool), _INTS)

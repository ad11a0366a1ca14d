"""The disturbed time that each of many candidates would cause and suffer.

A *seat* is one receiver with one candidate on the airport. Seats are counted as a study counts its receivers.
"""

from bisect import bisect
from functools import cached_property

import numpy as np

from analysis.rf.mechanisms import COMBINED
from analysis.rf.mechanisms.base import LEAST_PROBABILITY, PROBABILITY_SLACK, Cases
from analysis.rf.mechanisms.combined import DETAIL_PER_DB
from analysis.rf.mechanisms.disturbance import Disturbance, Interferers
from analysis.rf.paths.arrays import Floats, Ints, Mask, sums
from analysis.rf.paths.scene import Scene
from analysis.rf.search.hits import MAX_SIGNALS, NO_HITS, Hits
from analysis.rf.search.interferers import SAMPLED_FROM, find_interferers
from analysis.rf.search.pool import Scope

_LEAST_SHARE = 0.02  # of the first transmitter's, for another to be named beside it
_TIE_DB = 0.05  # several together set a margin only where they come this much nearer than any one alone
_SAMPLE_ERROR = 2.0  # the most by which two samples of one receiver's time are taken to differ, as a factor


class Times:
    """Candidates stand last in the scene, after the other stations in order of name. Results are by station."""

    def __init__(self, scene: Scene, scope: Scope) -> None:
        self._scene, self._first = scene, int(scope.focus.argmax())
        self._too_often = max(scene.criteria.conflict_probability * PROBABILITY_SLACK, LEAST_PROBABILITY)
        rows = find_interferers(scene, scope)
        cases = rows.cases
        candidate = np.maximum(cases.sources.max(axis=1), cases.victim)
        seats, seat = np.unique(candidate * scene.size + cases.victim, return_inverse=True)
        self._candidate, self._victim = np.divmod(seats, scene.size)
        # All candidates take the one number that a study would give them, since numbers settle ties.
        self._own = bisect(scene.names[: self._first], scene.names[-1])
        self._stations = np.insert(np.arange(self._first), self._own, self._first)
        number = np.append(np.argsort(self._stations), np.full(scene.size - self._first - 1, self._own))
        self._owner = number[scene.owner[self._stations]]
        self._rows = rows._replace(cases=cases._replace(victim=seat, sources=number[cases.sources]))

    @property
    def suffered(self) -> Floats:
        """The probability that each candidate's own receiver is disturbed."""
        return self._by_candidate(self._probability * (self._victim == self._candidate))

    @property
    def caused(self) -> Floats:
        """The same for the other receivers, added up."""
        return self._by_candidate(self._probability * (self._victim != self._candidate))

    @property
    def in_conflict(self) -> Mask:
        """The candidates with which some receiver is disturbed too often."""
        return self._by_candidate(self._probability >= self._too_often) > 0

    @property
    def unsure(self) -> Mask:
        """The candidates so near too often that a study, which takes another sample of weak products, may differ."""
        rows = self._rows
        of_three = sums(rows.cases.victim, rows.weight * (rows.cases.coefficients[:, -1] != 0), len(self._victim))
        near = self._probability * _SAMPLE_ERROR >= self._too_often
        return self._by_candidate(near & (of_three >= SAMPLED_FROM)) > 0

    def combined(self, margin_db: Floats) -> Hits:
        """Each candidate's worst receiver for signals together, where they leave less than its margin to any one.

        The excess is that of a `combined` conflict, or under 0, the dB by which all signals may rise before it is one.
        """
        over = (margin_db < 0) | self.in_conflict
        from_db = _TIE_DB - margin_db
        from_db = np.where(margin_db < 0, from_db, np.where(over, 0.0, np.minimum(from_db, 0.0)))[self._candidate]
        rows = self._rows.take(np.flatnonzero(~self._rows.conflict))
        rows = rows._replace(excess_db=rows.excess_db - from_db[rows.cases.victim])
        seats, rows = self._among(rows, self._disturbed(rows) >= self._too_often)
        if not len(seats):
            return NO_HITS
        excess_db = from_db[seats] + self._disturbance(rows, seats).excess_db(self._too_often)
        order = np.lexsort((-excess_db, self._candidate[seats]))
        worst = order[np.unique(self._candidate[seats[order]], return_index=True)[1]]
        sources, named = self._leading_sources(rows, seats, worst)
        scene, seats = self._scene, seats[worst]
        victim, conflict = self._victim[seats], over[self._candidate[seats]]
        detail = np.ceil(excess_db[worst] * DETAIL_PER_DB).astype(np.int64)
        detail = np.where(conflict, detail.clip(min=1), detail.clip(max=0))
        cases = Cases(victim, sources * named, named.astype(np.int64), scene.listen_hz[victim], detail)
        return Hits(
            **cases._asdict(),
            level_dbm=COMBINED.level_dbm(scene, cases),
            limit_dbm=COMBINED.limit_dbm(scene, cases),
            excess_db=detail / DETAIL_PER_DB,
            probability=self._probability[seats],
            conflict=conflict,
        )

    @cached_property
    def _probability(self) -> Floats:
        return self._disturbed(self._rows)

    def _disturbed(self, rows: Interferers) -> Floats:
        """The probability for each seat. Most have too little to pass the limit even with everything on the air."""
        probability = np.zeros(len(self._victim))
        loads = rows.weight * 10 ** (np.minimum(rows.excess_db, 10.0) / 10)
        seats, rows = self._among(rows, sums(rows.cases.victim, loads, len(probability)) > 1)
        if len(seats):
            probability[seats] = self._disturbance(rows, seats).probability()
        return probability

    def _disturbance(self, rows: Interferers, seats: Ints) -> Disturbance:
        return Disturbance.of(rows, self._scene.duty[self._stations], self._owner, victims=len(seats))

    @staticmethod
    def _among(rows: Interferers, wanted: Mask) -> tuple[Ints, Interferers]:
        """Some seats, and their rows with each victim as a place among them."""
        rows = rows.take(np.flatnonzero(wanted[rows.cases.victim]))
        cases = rows.cases._replace(victim=(wanted.cumsum() - 1)[rows.cases.victim])
        return np.flatnonzero(wanted), rows._replace(cases=cases)

    def _leading_sources(self, rows: Interferers, seats: Ints, places: Ints) -> tuple[Ints, Mask]:
        """For some places among the seats, the transmitters that matter most, and which columns name one."""
        size, cases = len(self._stations), rows.cases
        line = np.full(len(seats), len(places))  # a last line takes the other seats
        line[places] = np.arange(len(places))
        shares = rows.shares(np.ones(len(seats)))[:, None] * (cases.coefficients != 0)
        cells = line[cases.victim, None] * size + self._owner[cases.sources]
        table = sums(cells.ravel(), shares.ravel(), (len(places) + 1) * size).reshape(-1, size)[:-1]
        table[:, self._own] *= 1.01  # at another's receiver it is in every row, and is named first
        table = np.pad(table, ((0, 0), (0, MAX_SIGNALS)))
        numbers = np.argsort(-table, axis=1, kind="stable")[:, :MAX_SIGNALS]
        top = np.take_along_axis(table, numbers, axis=1)
        candidate = self._candidate[seats[places], None]
        sources = np.where(numbers == self._own, candidate, self._stations.take(numbers, mode="clip"))
        return sources, top > _LEAST_SHARE * top[:, :1]

    def _by_candidate(self, values: Floats | Mask) -> Floats:
        return sums(self._candidate, values.astype(np.float64), self._scene.size)

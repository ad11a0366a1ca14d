"""The search for all that bears on a receiver's disturbed time, which no cut changes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from analysis.rf.mechanisms import SEARCHED
from analysis.rf.mechanisms.base import BaseMechanism, Cases, is_probable
from analysis.rf.mechanisms.disturbance import Interferers
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import Scene
from analysis.rf.results import MECHANISMS
from analysis.rf.search.hits import NO_HITS, padded
from analysis.rf.search.pool import Pool, Scope
from analysis.rf.search.run import fill

# How far under the limit an interferer still counts. Many that are on the air together can add up; rare ones cannot.
DEPTH_DB = 30.0
RARE_DEPTH_DB = {2: 20.0, 3: 7.0}  # for products that are not frequent, by their number of signals
# Three signals of which two never stop are frequent: all such products of the third come and go together.
FREQUENT = {2: 0.2, 3: 0.045}

# A receiver with this many rare three-signal products, counting those passed over, has its weaker ones sampled.
SAMPLED_FROM = 50

# Where single sources disturb a receiver this often already, its time needs its rare products only to these depths.
_BUSY = 0.1
_BUSY_DEPTH_DB = {2: 7.0, 3: 2.0}


def find_interferers(scene: Scene, scope: Scope, *, time_only: bool = False) -> Interferers:
    """The interferers in which a station in focus takes part, but for products made in a broadcaster.

    With alternatives, each row has just one of them, and a receiver's time is to be counted for each apart.
    `time_only` leaves out what adds little or nothing to a receiver's whole time, which a combined finding would need.
    """
    none = np.zeros(0)
    batches = [Interferers(NO_HITS.cases, NO_HITS.victim, none, none, NO_HITS.conflict, none)]
    steady_load = np.zeros(scene.size)
    alone = np.zeros((scene.size, scene.size), dtype=bool) if time_only else None
    for mechanism in SEARCHED if scope.focus.any() else ():
        fill(_InterfererPool(scene, scope, mechanism, batches, steady_load, alone), warnings_too=False)
    # Joined a column at a time, and each let go as it is, so that the rows are never held twice.
    columns: list[Any] = list(zip(*((*batch.cases, *batch[1:]) for batch in batches), strict=True))
    batches.clear()
    for place, parts in enumerate(columns):
        columns[place] = np.concatenate(parts)
    return Interferers(Cases(*columns[: len(Cases._fields)]), *columns[len(Cases._fields) :])


class _InterfererPool(Pool):
    """Keeps every row down to a depth. Its two classes of products are the frequent and the rare."""

    def __init__(
        self,
        scene: Scene,
        scope: Scope,
        mechanism: BaseMechanism,
        batches: list[Interferers],
        steady_load: Floats,
        alone: Mask | None,
    ) -> None:
        """All mechanisms share the last three. `alone` is [victim, source]: it disturbs whenever it sends."""
        super().__init__(scene, scope, mechanism)
        self.floor_db = -DEPTH_DB
        self._rows, self._steady_load, self._alone = batches, steady_load, alone
        self._floors_db = np.full(scene.size, self.floor_db)
        self._sampling = False
        self._met = np.zeros(scene.size)
        self._one_in = np.ones(scene.size, dtype=np.int64)

    def _classes(self, signals: int) -> Iterator[tuple[bool, Mask]]:
        self._probable_from = FREQUENT[signals]
        for frequent, leads in super()._classes(signals):
            # What is always on leaves less room under the limit, so that weaker products fill it.
            room_db = 10 * np.log10(np.clip(1 - self._steady_load, 0.1, 1.0))
            busy = False if self._alone is None else self._alone @ self.scene.duty >= _BUSY
            rare_db = room_db - np.where(busy, _BUSY_DEPTH_DB[signals], RARE_DEPTH_DB[signals])
            self._floors_db = np.full(self.scene.size, -DEPTH_DB) if frequent else rare_db
            self._sampling = self.mechanism.made_in_receiver and signals == 3 and not frequent
            yield frequent, leads

    def needed_dbm(self, probable: bool) -> Floats:
        """A search asks this before each shell of weaker signals, which is when the sampling is set."""
        self._one_in = 1 + (self._met // SAMPLED_FROM).astype(np.int64)
        return np.where(self.scene.receives, self.scene.limit_dbm + self._floors_db, np.inf)

    def sample(self, mix: Ints, victim: Ints, second: Ints) -> Mask:
        chosen: Mask = (second + 7 * victim + 13 * mix) % self._one_in[victim] == 0
        return chosen

    def offer(self, cases: Cases, level_dbm: Floats, valid: Mask | bool = True) -> None:
        scene, mechanism = self.scene, self.mechanism
        excess_db = level_dbm - mechanism.conflict_level_dbm(scene, cases)
        counts = valid & (excess_db > self._floors_db[cases.victim])
        if self.scope.alternatives:
            counts &= self.scope.focus[cases.victim] + self.scope.focus[cases.sources].sum(axis=1) == 1
        elif not self.scope.focus.all():
            counts &= self.scope.focus[cases.victim] | self.scope.focus[cases.sources].any(axis=1)
        if self._alone is not None and cases.sources.shape[1] > 1:
            counts &= ~self._alone[cases.victim[:, None], cases.sources].any(axis=1)
        rows = np.flatnonzero(counts)
        cases, excess_db = cases.take(rows), excess_db[rows]
        probability = mechanism.probability(scene, cases)
        conflict = (excess_db > 0) & (is_probable(probability, scene.criteria) | mechanism.held_to_isolation)
        if self._alone is not None and cases.sources.shape[1] == 1:
            self._alone[cases.victim[conflict], cases.source[conflict]] = True
        weight = self._one_in[cases.victim].astype(np.float64)
        if self._sampling:
            # A receiver that alternatives share meets only one of them at a time.
            sharing = np.where(self.scope.focus, 1, self.scope.focus.sum()) if self.scope.alternatives else 1
            self._met += np.bincount(cases.victim, weight, scene.size) / sharing
        steady = np.flatnonzero(probability == 1)
        np.add.at(self._steady_load, cases.victim[steady], 10 ** (np.minimum(excess_db[steady], 0.0) / 10))
        cases = cases._replace(sources=padded(cases.sources), coefficients=padded(cases.coefficients))
        number = np.full(len(rows), MECHANISMS.index(mechanism.name))
        self._rows.append(Interferers(cases, number, excess_db, probability, conflict, weight))

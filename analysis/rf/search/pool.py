"""What a search is after, and the pool that judges what it offers and keeps each victim's worst."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from analysis.rf.errors import StudyError
from analysis.rf.mechanisms.base import PROBABILITY_SLACK, BaseMechanism, Cases
from analysis.rf.paths.arrays import CHUNK, Floats, Ints, Mask
from analysis.rf.paths.scene import Scene
from analysis.rf.search.hits import SCORE_STEP_DB, Hits, in_order, joined, padded

T = TypeVar("T")

MAX_UNCUT = 2_000_000  # findings of one mechanism, where no cut bounds them
_COLOCATION_POWER_DBM = 50.0  # §1.6 works with 100 W
_SLACK_DB = 10 * SCORE_STEP_DB  # a bound errs to the side of looking


@dataclass(frozen=True, kw_only=True)
class Scope:
    focus: Mask  # a hit counts when one of these stations takes part
    keep: int | None = None
    headroom_db: float | None = None  # None: warnings too. Else conflicts, and what comes this near to being one
    alternatives: bool = False  # the focus holds one station tried in several variants, of which no two meet
    warnings_only: bool = False  # nothing is probable enough to be a conflict
    tick: Callable[[], None] = lambda: None  # called between chunks

    @cached_property
    def pairs(self) -> Mask:
        """The pairs of two stations that count."""
        pairs: Mask = self.focus[:, None] ^ self.focus if self.alternatives else self.focus[:, None] | self.focus
        np.fill_diagonal(pairs, False)
        return pairs


class Pool:
    """One mechanism's hits. It holds one more for each victim than is kept, to tell whether the list was cut."""

    def __init__(self, scene: Scene, scope: Scope, mechanism: BaseMechanism) -> None:
        self.scene = scene
        self.scope = scope
        self.mechanism = mechanism
        self._probable_from = np.inf if scope.warnings_only else scene.criteria.conflict_probability * PROBABILITY_SLACK
        # The excess that a hit must pass to count.
        self.floor_db = -(scene.criteria.margin_db if scope.headroom_db is None else scope.headroom_db)
        self._batches: list[Hits] = []
        self._unsorted = 0
        self._last_db = np.full(scene.size, -np.inf)  # the excess in last place, once a list is full
        self._last_is_conflict = np.zeros(scene.size, dtype=bool)

    def is_probable(self, probability: Floats) -> Mask:
        return probability >= self._probable_from

    def is_of_class(self, products: Cases, probable: bool) -> Mask:
        """Whether each is a product at all, with its sources on different channels, and belongs to this pass."""
        probability = self.mechanism.probability(self.scene, products)
        belongs: Mask = self.is_probable(probability) == probable
        return belongs & self.scene.on_different_channels(products.sources)

    def passes(self, rank: Callable[[Mask], T]) -> Iterator[tuple[int, bool, T]]:
        """The passes of a search for products, as (signals, probable, rank(leads)). One of `leads` must take part."""
        ranked: dict[bytes, T] = {}  # only the latest, which is most often the only one
        for signals in (2, 3):
            for probable, leads in self._classes(signals):
                if (key := leads.tobytes()) not in ranked:
                    ranked = {key: rank(leads)}
                yield signals, probable, ranked[key]

    def _classes(self, signals: int) -> Iterator[tuple[bool, Mask]]:
        """Products probable enough to be conflicts, then the rest; each with stations of which one must take part.

        The two are sought apart because any conflict outranks any warning, so they have different levels to reach.
        """
        duty = np.sort(self.scene.duty[self.scene.powered])
        if len(duty) < signals:
            return
        if duty[-signals:].prod() >= self._probable_from * PROBABILITY_SLACK:
            yield True, self.scene.duty**signals >= self._probable_from * PROBABILITY_SLACK
        if duty[:signals].prod() * PROBABILITY_SLACK < self._probable_from and self.scope.headroom_db is None:
            yield False, np.ones(self.scene.size, dtype=bool)

    def needed_dbm(self, probable: bool) -> Floats:
        """For each victim, a level under which a product of this class cannot enter its list."""
        self._settle()
        if probable:
            needed_db = np.where(self._last_is_conflict, self._last_db, np.minimum(self._last_db, 0.0))
        else:
            needed_db = np.where(self._last_is_conflict, np.inf, self._last_db)
        needed_dbm = self.scene.limit_dbm + np.maximum(needed_db, self.floor_db) - _SLACK_DB
        return np.where(self.scene.receives, needed_dbm, np.inf)

    def least_over_limit_db(self) -> Floats:
        """For each victim, a level over the limit under which a single source cannot count."""
        least_db = self.mechanism.tolerance_db(self.scene) + self.floor_db
        return np.minimum(least_db, -self.mechanism.margin_db(self.scene.criteria))

    def sample(self, mix: Ints, victim: Ints, second: Ints) -> Mask:
        """Which second signals of a receiver's three-signal products to try. A pool that keeps findings tries all."""
        return np.ones(len(victim), dtype=bool)

    def offer(self, cases: Cases, level_dbm: Floats, valid: Mask | bool = True) -> None:
        """Judge some cases at these levels, and take those that count."""
        scene, mechanism = self.scene, self.mechanism
        limit_dbm = mechanism.limit_dbm(scene, cases)
        excess_db = level_dbm - limit_dbm - mechanism.tolerance_db(scene)[cases.victim]
        counts = excess_db > self.floor_db
        if mechanism.held_to_isolation and self.scope.headroom_db is None:
            counts |= (level_dbm - limit_dbm + scene.criteria.margin_db > 0) & _colocated(scene, cases)
        if not len(rows := np.flatnonzero(counts & valid)):
            return
        cases = cases.take(rows)
        probability = mechanism.probability(scene, cases)
        probable = self.is_probable(probability) | mechanism.held_to_isolation
        hits = _hits(cases, level_dbm[rows], limit_dbm[rows], excess_db[rows], probability)
        hits = hits._replace(conflict=probable & (hits.excess_db > 0))
        self.add(hits, probable | (self.scope.headroom_db is None))

    def add(self, hits: Hits, counts: Mask | bool = True) -> None:
        """Take hits that are judged already."""
        hits = hits.take(counts & (self.in_focus(hits) > 0))
        self._batches.append(hits)
        self._unsorted += hits.size
        if self.scope.keep is None and self._unsorted > MAX_UNCUT:
            raise StudyError(
                f"The study has more than {MAX_UNCUT:,} findings of one mechanism. Keep only the worst for each "
                "receiver, or change fewer stations in one proposal."
            )
        if self._unsorted > CHUNK:
            self._settle()

    def in_focus(self, hits: Hits) -> Ints:
        """How many of each hit's parties are in focus."""
        focus = self.scope.focus
        count: Ints = sum((focus[hits.sources] & (hits.coefficients != 0)).T, focus[hits.victim].astype(np.int64))
        return count

    def hits(self) -> Hits:
        hits = joined(self._batches)
        return hits.distinct(self.scene.owner) if self.scene.has_tunings else hits

    def _settle(self) -> None:
        keep = self.scope.keep
        if keep is None or not self._unsorted or sum(batch.size for batch in self._batches) <= keep:
            return
        hits = self.hits()
        if np.bincount(hits.victim).max() > keep:
            rows, places = hits._replace(sources=self.scene.owner[hits.sources]).ranks()
            last = rows[places == keep]
            self._last_db[hits.victim[last]] = np.fmax(hits.excess_db[last], -np.inf)
            self._last_is_conflict[hits.victim[last]] = hits.conflict[last]
            hits = hits.take(rows[places <= keep])
        self._batches, self._unsorted = [hits], 0


def _hits(cases: Cases, level_dbm: Floats, limit_dbm: Floats, excess_db: Floats, probability: Floats) -> Hits:
    """Cases with no unused place, as warnings."""
    return Hits(
        victim=cases.victim,
        sources=padded(cases.sources),
        coefficients=padded(cases.coefficients),
        frequency_hz=cases.frequency_hz,
        level_dbm=level_dbm,
        limit_dbm=limit_dbm,
        excess_db=excess_db,
        probability=probability,
        conflict=np.zeros(len(level_dbm), dtype=bool),
        detail=cases.detail,
    )


def without_level(scene: Scene, cases: Cases) -> Hits:
    nothing = np.full(len(cases.victim), np.nan)
    return _hits(cases, nothing, nothing, nothing, scene.duty[cases.sources].prod(axis=1))


def product_cases(scene: Scene, victim: Ints, sources: Ints, coefficients: Ints) -> Cases:
    """Products in their one spelling, with no host yet."""
    sources, coefficients = in_order(sources, coefficients)
    frequency_hz = (scene.carrier_hz[sources] * coefficients).sum(axis=1)
    return Cases(victim, sources, coefficients, frequency_hz, np.full(len(victim), -1))


def _colocated(scene: Scene, cases: Cases) -> Mask:
    """Within the colocation distance, which a pair with a measured isolation and no known distance is taken to be.

    A stronger transmitter is near as far out as it gives the field that 100 W gives there.
    """
    near_ft = scene.criteria.colocation_ft * 10 ** (np.maximum(scene.power_dbm - _COLOCATION_POWER_DBM, 0.0) / 20)
    return ~(scene.geometry.distance_ft[cases.source, cases.victim] > near_ft[cases.source])

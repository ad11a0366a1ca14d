"""What a study says of each receiver: how long it is disturbed, by whom, and whether that is a conflict of its own."""

from collections.abc import Iterator
from functools import cached_property, reduce
from typing import Any

import numpy as np

from analysis.rf.mechanisms import COMBINED
from analysis.rf.mechanisms.base import LEAST_PROBABILITY, Cases, is_probable
from analysis.rf.mechanisms.combined import DETAIL_PER_DB
from analysis.rf.mechanisms.disturbance import Disturbance, Interferers
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import Scene
from analysis.rf.results import MECHANISMS, Receiver
from analysis.rf.search.hits import MAX_SIGNALS, NO_HITS, Hits
from analysis.rf.search.interferers import find_interferers
from analysis.rf.search.pool import Scope

SECONDS_PER_HOUR = 3600
_ROWS_AT_ONCE = 300_000  # receivers are counted a block at a time past this, to bound the memory
_WORSE_BY_DB = 0.1  # about the step in which a sum's excess is found
_LEAST_SHARE = 0.02  # of the first transmitter's, for another to be named beside it


class Exposure:
    """The interferers of a scene in which a station in focus takes part, and the time that they add up to."""

    def __init__(self, scene: Scene, scope: Scope, *, time_only: bool = False) -> None:
        """`time_only` is quicker, and serves all but `combined`."""
        self.scene, self.scope = scene, scope
        self.interferers = find_interferers(scene, scope, time_only=time_only)

    @cached_property
    def probability(self) -> Floats:
        """That each station is disturbed."""
        rows, duty, owner = self.interferers, self.scene.duty, self.scene.owner
        if (blocks := 1 + len(rows.weight) // _ROWS_AT_ONCE) == 1:
            return Disturbance.of(rows, duty, owner).probability()
        parts = (rows.take(np.flatnonzero(rows.cases.victim % blocks == block)) for block in range(blocks))
        return reduce(np.add, (Disturbance.of(part, duty, owner).probability() for part in parts))

    @cached_property
    def in_conflict(self) -> Mask:
        """The receivers with a conflict of any mechanism."""
        in_conflict = self._is_too_often(self.probability)
        in_conflict[self.interferers.cases.victim[self.interferers.conflict]] = True
        return in_conflict

    def combined(self) -> Hits:
        """A conflict for each receiver that is disturbed too often by interferers that are no conflicts alone."""
        scene, rows = self.scene, self.interferers
        if not (too_often := self._is_too_often(self.probability)).any():
            return NO_HITS
        rows = rows.take(np.flatnonzero(too_often[rows.cases.victim] & ~rows.conflict))
        disturbance = Disturbance.of(rows, scene.duty, scene.owner)
        probability = disturbance.probability()
        if not len(victim := np.flatnonzero(self._is_too_often(probability))):
            return NO_HITS
        excess_db = disturbance.excess_db(max(scene.criteria.conflict_probability, LEAST_PROBABILITY))[victim]
        sources, named = self._leading_sources(rows, probability)
        sources, named = sources[victim], named[victim]
        detail = np.ceil(excess_db * DETAIL_PER_DB).clip(min=1).astype(np.int64)
        cases = Cases(victim, sources * named, named.astype(np.int64), scene.listen_hz[victim], detail)
        return Hits(
            **cases._asdict(),
            level_dbm=COMBINED.level_dbm(scene, cases),
            limit_dbm=COMBINED.limit_dbm(scene, cases),
            excess_db=detail / DETAIL_PER_DB,
            probability=probability[victim],
            conflict=np.ones(len(victim), dtype=bool),
        )

    def worse_off_than(self, before: "Exposure") -> set[str]:
        """The receivers that all their interferers together disturb for longer than before, or further over."""
        was = dict(zip(before.listeners, before._severity(), strict=True))
        return {
            key[0]
            for key, (probability, excess_db) in zip(self.listeners, self._severity(), strict=True)
            if key not in was or probability > was[key][0] * (1 + 1e-6) or excess_db > was[key][1] + _WORSE_BY_DB
        }

    @property
    def listeners(self) -> list[tuple[str, int]]:
        """What each number of the scene stands for in any scene: a name, and any channel but its first."""
        is_further = (self.scene.owner != np.arange(self.scene.size)).tolist()
        return [
            (one.name, one.listen_hz * further) for one, further in zip(self.scene.stations, is_further, strict=True)
        ]

    def _severity(self) -> Iterator[tuple[float, float]]:
        often = max(self.scene.criteria.conflict_probability, LEAST_PROBABILITY)
        excess_db = Disturbance.of(self.interferers, self.scene.duty, self.scene.owner).excess_db(often)
        return zip(self.probability.tolist(), excess_db.tolist(), strict=True)

    def receivers(self, cautious: "Exposure", listed: Mask) -> tuple[Receiver, ...]:
        """The receivers that are listed or may be disturbed, the longest disturbed first, each on its worst channel."""
        scene = self.scene
        # Sampling aside, less isolation never gives less time.
        cautious_probability = np.maximum(cautious.probability, self.probability)
        shown = np.flatnonzero(scene.receives & (listed | (cautious_probability > 0)))
        order = shown[np.lexsort((-cautious_probability[shown], -self.probability[shown]))].tolist()
        order = [order[place] for place in np.sort(np.unique(scene.owner[order], return_index=True)[1]).tolist()]
        cautious_by_name = scene.highest_by_name(cautious_probability)
        causes = dict(cautious._causes(self.probability == 0)) | dict(self._causes(self.probability > 0))
        return tuple(
            Receiver(
                station=scene.names[number],
                limit_dbm=scene.limit_dbm.item(number),
                raised_db=scene.raised_db.item(number),
                disturbed_s_per_hour=SECONDS_PER_HOUR * self.probability.item(number),
                cautious_s_per_hour=SECONDS_PER_HOUR * cautious_by_name[scene.names[number]],
                **causes.get(number, {}),
            )
            for number in order
        )

    def _causes(self, wanted: Mask) -> Iterator[tuple[int, dict[str, Any]]]:
        """For some receivers that are disturbed at all, the mechanism and the transmitters that matter most."""
        size, rows = self.scene.size, self.interferers
        if not (wanted := wanted & (self.probability > 0)).any():
            return
        if (self.probability[~wanted] > 0).any():  # which spares a whole airport a copy of its rows
            rows = rows.take(np.flatnonzero(wanted[rows.cases.victim]))
        places = rows.cases.victim * len(MECHANISMS) + rows.mechanism
        shares = np.bincount(places, rows.shares(self.probability), size * len(MECHANISMS)).reshape(size, -1)
        sources, named = self._leading_sources(rows, self.probability)
        for victim in np.flatnonzero(wanted).tolist():
            names = tuple(self.scene.names[source] for source in sources[victim][named[victim]].tolist())
            yield victim, {"mechanism": MECHANISMS[shares[victim].argmax()], "sources": names}

    def _leading_sources(self, rows: Interferers, probability: Floats) -> tuple[Ints, Mask]:
        """[victim, place]: the transmitters that matter most, and which of the places name one."""
        size, cases = self.scene.size, rows.cases
        shares = rows.shares(probability)[:, None] * (cases.coefficients != 0)
        table = np.zeros((size, size + MAX_SIGNALS))
        table[:, :size] = np.bincount(
            (cases.victim[:, None] * size + self.scene.owner[cases.sources]).ravel(), shares.ravel(), size**2
        ).reshape(size, size)
        # A finding of a proposal must name a proposed station, so the one that matters most comes first.
        in_focus = table[:, :size] * self.scope.focus
        others = np.flatnonzero(~self.scope.focus & in_focus.any(axis=1))
        table[others, in_focus[others].argmax(axis=1)] = table[others].max(axis=1) * 1.01
        sources = np.argsort(-table, axis=1, kind="stable")[:, :MAX_SIGNALS]
        top = np.take_along_axis(table, sources, axis=1)
        return sources, top > _LEAST_SHARE * top[:, :1]

    def _is_too_often(self, probability: Floats) -> Mask:
        return is_probable(probability, self.scene.criteria) & (probability >= LEAST_PROBABILITY)

"""Who pays (ASRI §1): the newest station, and any older one that fails an installation rule bearing on the finding."""

import math
from dataclasses import replace
from datetime import date
from functools import cache, cached_property
from itertools import compress
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from analysis.rf.arrays import Ints, Mask
from analysis.rf.budget_terms import each
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.results import Mechanism
from analysis.rf.rules import failures_by_pair, failures_by_station
from analysis.rf.rules.site import ACROSS_FT, STACKED_FT
from analysis.rf.scene import Scene

Texts = tuple[str, ...]
Bits = NDArray[np.uint8]  # sets of mechanisms

NOBODY = -1  # an unused place among a finding's parties

_BITS = {mechanism: 1 << place for place, mechanism in enumerate(get_args(Mechanism))}
_PROPOSED = date.max.toordinal() + 1
_UNDATED = 0
_DATE_NOTES = (
    (),
    ("No installation date is on file for these stations, so all their licensees are named.",),
    ("A station with no installation date on file is taken as the older.",),
)


class Responsibility:
    def __init__(self, scene: Scene, snapshot: Snapshot | None, parties: Ints) -> None:
        """`parties` are those of every finding to be asked about. Without the snapshot, no rule is checked."""
        self._scene = scene
        self._snapshot = snapshot
        self._parties = parties
        self._newness = np.array([_newness(station) for station in scene.stations], dtype=np.int64)
        numbers: dict[str, int] = {}
        self._licensee = np.array([numbers.setdefault(station.licensee, len(numbers)) for station in scene.stations])
        self._licensees = list(numbers)

    def of(self, mechanism: Mechanism, parties: Ints) -> tuple[list[Texts], list[Texts]]:
        """For each row of parties: the licensees, the newest station's first, and notes on why."""
        present = parties != NOBODY
        newness = np.where(present, self._newness[parties], -1)
        newest = newness.max(axis=1)
        is_newest = newness == newest[:, None]
        older = present & ~is_newest
        at_fault = older & self._at_fault(mechanism, parties) if older.any() else older

        licensees = np.where(is_newest | at_fault, self._licensee[parties], -1)
        if len(rows := np.flatnonzero(at_fault.any(axis=1))):
            licensees[rows] = licensees[rows[:, None], np.argsort(at_fault[rows], axis=1, kind="stable")]
        guessed = (newest != _PROPOSED) & (newness == _UNDATED).any(axis=1)
        date_note = np.where(newest == _UNDATED, 1, 2 * guessed)
        return each(self._names, *licensees.T), each(self._notes, date_note, *np.where(at_fault, parties, NOBODY).T)

    def _names(self, *licensees: int) -> Texts:
        return tuple({self._licensees[number]: None for number in licensees if number >= 0 and self._licensees[number]})

    def _notes(self, date_note: int, *at_fault: int) -> Texts:
        names = (self._scene.names[party] for party in at_fault if party != NOBODY)
        faults = (f"{name} was there first, but fails an installation rule that bears on this." for name in names)
        return (*_DATE_NOTES[date_note], *faults)

    def _at_fault(self, mechanism: Mechanism, parties: Ints) -> Mask:
        """Which parties fail a rule that bears on the mechanism, alone or on account of another party."""
        alone, together = self._faults
        faults = alone[parties]
        for other in parties.T:
            faults |= together[parties, other[:, None]]
        at_fault: Mask = (faults & _BITS[mechanism]) > 0
        return at_fault

    @cached_property
    def _faults(self) -> tuple[Bits, Bits]:
        """The mechanisms on which failures bear: [station] for its own, [station, neighbour] for those of two.

        Each has one more place, which NOBODY indexes and which stays empty.
        """
        scene, places = self._scene, self._scene.size + 1
        alone, together = np.zeros(places, dtype=np.uint8), np.zeros((places, places), dtype=np.uint8)
        if self._snapshot is None:
            return alone, together
        number = {name: place for place, name in enumerate(scene.names)}
        for name, mechanisms in failures_by_station(_only(self._snapshot, scene, self._parties)).items():
            alone[number[name]] = _bits(mechanisms)
        for (name, other), mechanisms in failures_by_pair(_only(self._snapshot, scene, self._crowding())).items():
            together[number[name], number[other]] = _bits(mechanisms)
        return alone, together

    def _crowding(self) -> Ints:
        """The stations that stand so near to another party of the same finding that the two may break a rule."""
        geometry = self._scene.geometry
        a, b = (self._parties.T[places].ravel() for places in np.triu_indices(self._parties.shape[1], 1))
        close = (a != NOBODY) & (b != NOBODY) & (geometry.distance_ft[a, b] <= math.hypot(ACROSS_FT, STACKED_FT))
        return np.concatenate([a[close], b[close]])


def _only(snapshot: Snapshot, scene: Scene, stations: Ints) -> Snapshot:
    wanted = np.zeros(scene.size + 1, dtype=bool)
    wanted[stations] = True
    return replace(snapshot, stations=tuple(compress(scene.stations, wanted.tolist())))


@cache
def _bits(mechanisms: frozenset[Mechanism]) -> int:
    return sum(_BITS[mechanism] for mechanism in mechanisms)


def _newness(station: Station) -> int:
    if station.proposed:
        return _PROPOSED
    return station.installed_on.toordinal() if station.installed_on else _UNDATED

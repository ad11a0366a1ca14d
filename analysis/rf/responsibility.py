"""Who pays (ASRI §1): the newest station, and any older one that fails an installation rule bearing on the finding."""

import math
from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np

from analysis.rf.arrays import Ints, Mask
from analysis.rf.budget_terms import each
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.results import Mechanism
from analysis.rf.rules import failures_by_pair, failures_by_station
from analysis.rf.rules.site import ACROSS_FT, STACKED_FT
from analysis.rf.scene import Scene

Texts = tuple[str, ...]

_PROPOSED = date.max.toordinal() + 1
_UNDATED = 0
_DATE_NOTES = (
    (),
    ("No installation date is on file for these stations, so all their licensees are named.",),
    ("A station with no installation date on file is taken as the older.",),
)


class Responsibility:
    def __init__(self, scene: Scene, snapshot: Snapshot | None) -> None:
        """Without the scene's snapshot, no rule is checked."""
        self._scene = scene
        self._snapshot = snapshot
        self._newness = np.array([_newness(station) for station in scene.stations], dtype=np.int64)
        numbers: dict[str, int] = {}
        self._licensee = np.array([numbers.setdefault(station.licensee, len(numbers)) for station in scene.stations])
        self._licensees = list(numbers)

    def of(self, mechanism: Mechanism, parties: Ints, present: Mask) -> tuple[list[Texts], list[Texts]]:
        """For each row of parties: the licensees, the newest station's first, and notes on why."""
        newness = np.where(present, self._newness[parties], -1)
        newest = newness.max(axis=1)
        is_newest = newness == newest[:, None]
        older = present & ~is_newest
        at_fault = older & self._at_fault(mechanism, parties, present) if older.any() else older

        licensees = np.where(is_newest | at_fault, self._licensee[parties], -1)
        licensees = np.take_along_axis(licensees, np.argsort(at_fault, axis=1, kind="stable"), axis=1)
        guessed = (newest != _PROPOSED) & (newness == _UNDATED).any(axis=1)
        date_note = np.where(newest == _UNDATED, 1, 2 * guessed)
        return each(self._names, *licensees.T), each(self._notes, date_note, *np.where(at_fault, parties, -1).T)

    def _names(self, *licensees: int) -> Texts:
        return tuple({self._licensees[number]: None for number in licensees if number >= 0 and self._licensees[number]})

    def _notes(self, date_note: int, *at_fault: int) -> Texts:
        names = (self._scene.names[party] for party in at_fault if party >= 0)
        faults = (f"{name} was there first, but fails an installation rule that bears on this." for name in names)
        return (*_DATE_NOTES[date_note], *faults)

    def _at_fault(self, mechanism: Mechanism, parties: Ints, present: Mask) -> Mask:
        size = self._scene.size
        alone = np.zeros(size, dtype=bool)
        together = np.zeros((size, size), dtype=bool)
        for station, neighbour, mechanisms in self._failures:
            if mechanism in mechanisms and neighbour is None:
                alone[station] = True
            elif mechanism in mechanisms:
                together[station, neighbour] = True
        with_a_party = together[parties[:, :, None], parties[:, None, :]] & present[:, None, :]
        at_fault: Mask = alone[parties] | with_a_party.any(axis=2)
        return at_fault

    @cached_property
    def _failures(self) -> list[tuple[int, int | None, frozenset[Mechanism]]]:
        """(station, the neighbour on whose account it fails if any, the mechanisms on which that bears)."""
        if self._snapshot is None:
            return []
        scene = self._scene
        number = {name: place for place, name in enumerate(scene.names)}
        # Only stations this near to another can break a rule together.
        close = (scene.geometry.distance_ft <= math.hypot(ACROSS_FT, STACKED_FT)).sum(axis=1) > 1
        neighbours = replace(
            self._snapshot, stations=tuple(scene.stations[place] for place in np.flatnonzero(close).tolist())
        )
        return [
            *((number[name], None, bearing) for name, bearing in failures_by_station(self._snapshot).items()),
            *(
                (number[name], number[other], bearing)
                for (name, other), bearing in failures_by_pair(neighbours).items()
            ),
        ]


def _newness(station: Station) -> int:
    if station.proposed:
        return _PROPOSED
    return station.installed_on.toordinal() if station.installed_on else _UNDATED

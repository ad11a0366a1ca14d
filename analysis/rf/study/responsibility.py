"""Who pays (ASRI §1): the newest station, and any older one that fails an installation rule bearing on the finding."""

import math
from dataclasses import replace
from datetime import date
from functools import cache, reduce
from itertools import combinations, compress

import numpy as np

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms.terms import each
from analysis.rf.paths.arrays import Ints, distinct, where_true
from analysis.rf.paths.scene import Scene
from analysis.rf.results import MECHANISMS, Mechanism
from analysis.rf.rules import failures_by_pair, failures_by_station
from analysis.rf.rules.site import ACROSS_FT, STACKED_FT

Texts = tuple[str, ...]

NOBODY = -1  # an unused place among a finding's parties

_PROPOSED = date.max.toordinal() + 1
_UNDATED = 0
_DATE_NOTES = (
    (),
    ("No installation date is on file for these stations, so all their licensees are named.",),
    ("A station with no installation date on file is taken as the older.",),
)
_UNORDERED = len(_DATE_NOTES)  # added to a place among those
_UNORDERED_NOTE = (
    "The installation dates on file do not tell which station is the newest, so each that may be is named."
)


def who_pays(
    scene: Scene, snapshot: Snapshot | None, mechanism: Ints, parties: Ints
) -> tuple[list[Texts], list[Texts]]:
    """For each row of parties: the licensees, the newest station's first, and notes on why.

    `mechanism` holds places in MECHANISMS. Without the scene's snapshot, no rule is checked.
    """
    present = parties != NOBODY
    parties = np.where(present, scene.owner[parties], NOBODY)
    newness = np.array([*map(_newness, scene.stations), -1], dtype=np.int64)[parties]
    newest = reduce(np.maximum, newness.T)
    # A date that is known only to its month or year may be any day of it.
    latest = np.array([*map(_latest, scene.stations), -1], dtype=np.int64)[parties]
    is_newest = latest >= newest[:, None]
    at_fault = present & ~is_newest
    if snapshot is not None and at_fault.any():
        at_fault &= (_faults(scene, snapshot, mechanism, parties) >> mechanism[:, None] & 1) > 0
    else:
        at_fault[:] = False

    numbers: dict[str, int] = {}
    licensee = np.array([numbers.setdefault(station.licensee, len(numbers)) for station in scene.stations])
    licensees = list(numbers)
    named = np.where(is_newest | at_fault, licensee[parties], NOBODY)
    rows = distinct(where_true(at_fault)[0])
    named[rows] = named[rows[:, None], np.argsort(at_fault[rows], axis=1, kind="stable")]
    guessed = (newest != _PROPOSED) & reduce(np.logical_or, newness.T == _UNDATED)
    date_note = np.where(newest == _UNDATED, 1, 2 * guessed)
    date_note += _UNORDERED * ((is_newest.sum(axis=1) > 1) & (is_newest & (latest != newness)).any(axis=1))

    def names(*numbers: int) -> Texts:
        return tuple({licensees[number]: None for number in numbers if number != NOBODY and licensees[number]})

    def notes(date_note: int, *stations: int) -> Texts:
        names = (scene.names[number] for number in stations if number != NOBODY)
        faults = (f"{name} was there first, but fails an installation rule that bears on this." for name in names)
        return (*_DATE_NOTES[date_note % _UNORDERED], *[_UNORDERED_NOTE] * (date_note >= _UNORDERED), *faults)

    return each(names, *named.T), each(notes, date_note, *np.where(at_fault, parties, NOBODY).T)


def _faults(scene: Scene, snapshot: Snapshot, mechanism: Ints, parties: Ints) -> Ints:
    """For each party, a bit for each mechanism on which its failures bear, alone or with another party."""
    number = dict(zip(scene.names, scene.owner.tolist(), strict=True))
    own = np.zeros(scene.size + 1, dtype=np.int64)  # NOBODY indexes the extra place
    involved = np.zeros((scene.size + 1, len(MECHANISMS)), dtype=bool)
    involved[parties, mechanism[:, None]] = True
    bits = (involved[:-1] @ (1 << np.arange(len(MECHANISMS)))).tolist()
    at_stake = {name: _mechanisms(bits[place]) for name, place in number.items()}
    for name, mechanisms in failures_by_station(_only(snapshot, scene, parties), at_stake).items():
        own[number[name]] = _bits(mechanisms)
    faults = own[parties]

    # Every two parties of a finding that stand near enough to each other to break a rule.
    first, second = np.array(list(combinations(range(parties.shape[1]), 2))).T
    a, b = parties[:, first], parties[:, second]
    near = scene.geometry.distance_ft[a, b] <= math.hypot(ACROSS_FT, STACKED_FT)
    rows, pair = where_true(near & (a != NOBODY) & (b != NOBODY))
    a, b = a[rows, pair], b[rows, pair]
    together = np.zeros((scene.size, scene.size), dtype=np.uint16)
    for (name, other), mechanisms in failures_by_pair(_only(snapshot, scene, np.append(a, b))).items():
        together[number[name], number[other]] = _bits(mechanisms)
    np.bitwise_or.at(faults, (rows, first[pair]), together[a, b].astype(np.int64))
    np.bitwise_or.at(faults, (rows, second[pair]), together[b, a].astype(np.int64))
    return faults


def _only(snapshot: Snapshot, scene: Scene, stations: Ints) -> Snapshot:
    wanted = np.zeros(scene.size + 1, dtype=bool)
    wanted[stations] = True
    some = compress(scene.stations, wanted.tolist())
    return replace(snapshot, stations=tuple(replace(one, main_hz=None) if one.main_hz else one for one in some))


@cache
def _bits(mechanisms: frozenset[Mechanism]) -> int:
    return sum(1 << MECHANISMS.index(mechanism) for mechanism in mechanisms)


@cache
def _mechanisms(bits: int) -> frozenset[Mechanism]:
    return frozenset(mechanism for place, mechanism in enumerate(MECHANISMS) if bits >> place & 1)


def _newness(station: Station) -> int:
    if station.proposed:
        return _PROPOSED
    return station.installed_on.toordinal() if station.installed_on else _UNDATED


def _latest(station: Station) -> int:
    known_in_part = station.installed_on and station.installed_by
    return known_in_part.toordinal() if known_in_part and not station.proposed else _newness(station)

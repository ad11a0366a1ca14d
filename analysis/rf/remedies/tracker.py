"""Tracks the findings at or near a conflict, and how far each is from clearing under any set of measures.

Trying a measure on these few is far cheaper than a study. A measure may also raise a finding that is not tracked yet:
`discover` looks for those with the engine's own search, and a full study has the last word on every plan.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.mechanisms.base import Cases, WorkSite
from analysis.rf.paths.arrays import Floats, Ints
from analysis.rf.paths.scene import NO_PATH_DB, Scene
from analysis.rf.remedies.plans import Measure, Measures, touches, unmoved_pairs, with_measure, with_measures
from analysis.rf.results import MECHANISMS, Mechanism, Source
from analysis.rf.search.hits import MAX_SIGNALS
from analysis.rf.search.pool import Scope
from analysis.rf.search.run import Progress, find_hits

FindingKey = tuple[str, str, tuple[Source, ...], int]  # as Finding.key

SPARE_DB = 0.1  # so that rounding, in a table or in coordinates, cannot bring a conflict back
_NO_WORSE_DB = 0.005
_TRIALS_AT_ONCE = 80


class RatedFinding(NamedTuple):
    """A finding that has a level, as the engine's search returns it."""

    key: FindingKey
    mechanism: Mechanism
    sources: tuple[Source, ...]
    detail: int
    probability: float
    excess_db: float  # past the level at which it is a conflict


class OpenFinding(NamedTuple):
    """A finding that is not cleared yet, with its stations as the measures so far leave them."""

    mechanism: Mechanism
    victim: Station
    sources: tuple[Station, ...]
    coefficients: tuple[int, ...]
    origin: Station  # the host of a transmitter product, else the first source
    detail: int

    @property
    def work_site(self) -> WorkSite:
        return MECHANISM_BY_NAME[self.mechanism].work_site(self.origin, self.sources, self.victim, self.detail)


class Rows(NamedTuple):
    """Findings of any mechanisms as arrays."""

    mechanism: Ints  # a place in MECHANISMS
    parties: Ints  # the sources, then the victim, which also fills the places of unused sources
    coefficients: Ints
    frequency_hz: Ints
    detail: Ints

    def take(self, rows: Ints) -> "Rows":
        return Rows(*(column[rows] for column in self))

    def over_limit_db(self, scene: Scene) -> Floats:
        """[row, route]: each finding's level less its limit in a scene, without searching for it again."""
        over_db = np.full((len(self.mechanism), MAX_SIGNALS), -NO_PATH_DB)
        cases = Cases(self.parties[:, -1], self.parties[:, :-1], self.coefficients, self.frequency_hz, self.detail)
        for number in np.unique(self.mechanism).tolist():
            places = np.flatnonzero(self.mechanism == number)
            mechanism, some = MECHANISM_BY_NAME[MECHANISMS[number]], cases.take(places)
            levels_dbm = mechanism.route_levels_dbm(scene, some)
            over_db[places, : levels_dbm.shape[1]] = levels_dbm - mechanism.conflict_level_dbm(scene, some)[:, None]
        return over_db


def rated_findings(
    scene: Scene, focus: Collection[str], headroom_db: float | None, progress: Progress
) -> Iterator[RatedFinding]:
    """The findings with a level in which a station in focus takes part. `headroom_db` is as in a Scope."""
    names = [station.name for station in scene.stations]
    scope = Scope(focus=np.array([name in focus for name in names], dtype=bool), headroom_db=headroom_db)
    found = find_hits(scene, scope, progress, warnings_too=False)
    for mechanism in (name for name in MECHANISMS if name in found):
        hits = found[mechanism].take(~np.isnan(found[mechanism].excess_db))
        excess_db = hits.excess_db
        detail = hits.detail * (mechanism == "spurious")
        columns = hits.victim, hits.sources, hits.coefficients, hits.frequency_hz, detail, hits.probability, excess_db
        for victim, numbers, mix, frequency_hz, *rest in zip(*(column.tolist() for column in columns), strict=True):
            sources = tuple([Source(names[number], size) for number, size in zip(numbers, mix, strict=True) if size])
            yield RatedFinding(
                (mechanism, names[victim], tuple(sorted(sources)), frequency_hz), mechanism, sources, *rest
            )


class Tracker:
    """Holds findings as rows, and works out their levels under trial measures.

    `tolerated` are conflicts that may stay, as long as they get no worse.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        focus: Collection[str],
        tolerated: Mapping[FindingKey, RatedFinding],
        progress: Progress,
        headroom_db: float = 6.0,
    ) -> None:
        self.snapshot = snapshot
        self._focus, self._tolerated, self._headroom_db = focus, tolerated, headroom_db
        self._progress = progress
        self._number = {station.name: number for number, station in enumerate(snapshot.stations)}
        self.keys: list[FindingKey] = []
        self._known: set[tuple[FindingKey, int]] = set()
        nothing = np.zeros((0, MAX_SIGNALS + 1), dtype=np.int64)
        self._rows = Rows(nothing[:, 0], nothing, nothing[:, :-1], nothing[:, 0], nothing[:, 0])
        self._offset_db: Floats = np.zeros(0)  # from a row's relative level to what it still lacks
        self._lacking: dict[Measures, Floats] = {}
        self.scenes = 0  # the work done so far

    def discover(self, chosen: Measures) -> bool:
        """Track whatever is at or near a conflict under these measures. Returns whether a new one is open."""
        scene = self._scene(with_measures(self.snapshot.stations, chosen), chosen)
        seen = rated_findings(scene, self._focus, self._headroom_db, self._progress)
        start = len(self.keys)
        self.add([one for one in seen if (one.key, one.detail) not in self._known], chosen)
        return bool(self.open_db(chosen)[start:].any())

    def add(self, new: Sequence[RatedFinding], chosen: Measures = (), goal_db: float | None = None) -> None:
        """Track more findings. `goal_db` is an excess to bring them down to, in place of merely clearing them."""
        if not new:
            return
        rows = Rows(*map(np.array, zip(*map(self._row, new), strict=True)))
        excess_db = np.array([one.excess_db for one in new])
        offset_db = excess_db - self._levels_db(rows, chosen).max(axis=1)
        first_db = self._levels_db(rows, ()).max(axis=1) + offset_db if chosen else excess_db
        # What is no conflict to begin with need only stay that way.
        allowed_db = np.where(first_db > 0, -SPARE_DB, np.maximum(first_db + 1e-9, -SPARE_DB))
        for place, one in enumerate(new):
            if goal_db is not None:
                allowed_db[place] = goal_db - SPARE_DB
            elif (today := self._tolerated.get(one.key)) and one.probability <= today.probability * (1 + 1e-9):
                allowed_db[place] = today.excess_db + _NO_WORSE_DB
        self.keys += [one.key for one in new]
        self._known.update((one.key, one.detail) for one in new)
        self._rows = Rows(*map(np.concatenate, zip(self._rows, rows, strict=True)))
        self._offset_db = np.concatenate([self._offset_db, offset_db - allowed_db])
        self._lacking.clear()

    def open_db(self, chosen: Measures) -> Floats:
        """For each row, the decibels that it still lacks, summed over its routes. Zero is clear."""
        return _summed(self._lacking_db(chosen))

    def open_findings(self, chosen: Measures, rows: Iterable[int]) -> Iterator[OpenFinding]:
        """Yield the findings in some rows, as they stand under the chosen measures."""
        stations = with_measures(self.snapshot.stations, chosen)
        routes = self._lacking_db(chosen).argmax(axis=1)
        for row in rows:
            coefficients = tuple(size for size in self._rows.coefficients[row].tolist() if size)
            parties = [stations[party] for party in self._rows.parties[row].tolist()]
            yield OpenFinding(
                MECHANISMS[self._rows.mechanism.item(row)],
                parties[-1],
                tuple(parties[: len(coefficients)]),
                coefficients,
                parties[routes.item(row)],
                self._rows.detail.item(row),
            )

    def try_each(self, chosen: Measures, trials: Sequence[Measure]) -> tuple[Ints, Floats]:
        """Add each trial in turn to the chosen measures. Returns the rows touched, and open_db as [trial, row]."""
        stations = with_measures(self.snapshot.stations, chosen)
        targets = {(trial.station, trial.antenna): trial for trial in trials}
        touched = {
            target: [number for number, station in enumerate(stations) if touches(trial, station)]
            for target, trial in targets.items()
        }
        in_play = np.zeros(len(stations), dtype=bool)
        in_play[[number for numbers in touched.values() for number in numbers]] = True
        matters = in_play[self._rows.parties].any(axis=1)
        if all(trial.filter for trial in trials):  # a filter raises nothing
            matters &= self.open_db(chosen) > 0
        places = np.flatnonzero(matters)
        rows = self._rows.take(places)
        numbers, parties = np.unique(rows.parties, return_inverse=True)
        parties = parties.reshape(rows.parties.shape)
        place_of = {number: place for place, number in enumerate(numbers.tolist())}

        # Every trial's variant of a station stands in one scene, where each copy of a row names only its own trial's.
        open_db = []
        for start in range(0, len(trials), _TRIALS_AT_ONCE):
            batch = trials[start : start + _TRIALS_AT_ONCE]
            involved = [stations[number] for number in place_of]
            numbering = np.tile(np.arange(len(involved)), (len(batch), 1))
            for turn, trial in enumerate(batch):
                for number in touched[trial.station, trial.antenna]:
                    if number in place_of:
                        numbering[turn, place_of[number]] = len(involved)
                        involved.append(_variant(stations[number], trial, turn))
            copies = rows.take(np.tile(np.arange(len(places)), len(batch)))
            copies = copies._replace(parties=numbering[:, parties].reshape(-1, MAX_SIGNALS + 1))
            levels_db = copies.over_limit_db(self._scene(involved, chosen)).reshape(len(batch), len(places), -1)
            open_db.append(_summed(levels_db + self._offset_db[places, None]))
        return places, np.concatenate(open_db)

    def _lacking_db(self, chosen: Measures) -> Floats:
        if chosen not in self._lacking:
            self._lacking[chosen] = self._levels_db(self._rows, chosen) + self._offset_db[:, None]
        return self._lacking[chosen]

    def _levels_db(self, rows: Rows, chosen: Measures) -> Floats:
        if not len(rows.mechanism):
            return np.zeros((0, 1))
        numbers, parties = np.unique(rows.parties, return_inverse=True)
        involved = with_measures((self.snapshot.stations[number] for number in numbers.tolist()), chosen)
        rows = rows._replace(parties=parties.reshape(rows.parties.shape))
        return rows.over_limit_db(self._scene(involved, chosen))

    def _scene(self, stations: Sequence[Station], chosen: Measures) -> Scene:
        self._progress(0.0)
        self.scenes += 1
        return Scene(stations, unmoved_pairs(self.snapshot.pairs, chosen), self.snapshot.criteria)

    def _row(self, one: RatedFinding) -> tuple[int, list[int], list[int], int, int]:
        victim, unused = self._number[one.key[1]], MAX_SIGNALS - len(one.sources)
        parties = [self._number[source.station] for source in one.sources] + [victim] * (unused + 1)
        coefficients = [source.coefficient for source in one.sources] + [0] * unused
        return MECHANISMS.index(one.mechanism), parties, coefficients, one.key[3], one.detail


def _variant(station: Station, trial: Measure, turn: int) -> Station:
    if not trial.spot:
        return with_measure(station, trial)
    # Under another name, the antenna is free of what was measured at its old spot.
    east_ft, north_ft, height_ft = trial.spot
    antenna = replace(station.antenna, name=f"\0{turn}", east_ft=east_ft, north_ft=north_ft, height_ft=height_ft)
    return replace(station, antenna=antenna)


def _summed(lacking_db: Floats) -> Floats:
    total_db: Floats = np.maximum(lacking_db, 0.0).sum(axis=-1)
    return total_db

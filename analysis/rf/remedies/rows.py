"""Interferers as rows of arrays, whose levels can be worked out again under any measures without a search."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.mechanisms.base import Cases, WorkSite
from analysis.rf.paths.arrays import STATION_BITS, STATION_MASK, Floats, Ints, Mask
from analysis.rf.paths.scene import NO_PATH_DB, Scene
from analysis.rf.paths.tunings import in_study_order
from analysis.rf.remedies.plans import Measure, Measures, touches, unmoved_pairs, with_measure, with_measures
from analysis.rf.results import MECHANISMS, Mechanism
from analysis.rf.search.hits import MAX_SIGNALS
from analysis.rf.search.run import Progress

_TRIALS_AT_ONCE = 80


class OpenFinding(NamedTuple):
    """An interferer that has yet to fall, with its stations as the measures so far leave them."""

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
    """Interferers of any mechanisms."""

    mechanism: Ints  # a place in MECHANISMS
    parties: Ints  # the sources, then the victim, which also fills the places of unused sources
    coefficients: Ints
    frequency_hz: Ints
    detail: Ints

    @classmethod
    def of(cls, mechanism: Ints, cases: Cases) -> "Rows":
        sources = np.where(cases.coefficients != 0, cases.sources, cases.victim[:, None])
        parties = np.column_stack([sources, cases.victim])
        return cls(mechanism, parties, cases.coefficients, cases.frequency_hz, cases.detail)

    @property
    def cases(self) -> Cases:
        return Cases(self.parties[:, -1], self.parties[:, :-1], self.coefficients, self.frequency_hz, self.detail)

    def take(self, rows: Ints) -> "Rows":
        return Rows(*(column[rows] for column in self))

    def sets(self, duty: Floats) -> Ints:
        """Number the rows so that those which are on the air together, at one victim, have one number."""
        sources = self.parties[:, :-1]
        a, b, c = np.sort(np.where((self.coefficients != 0) & (duty[sources] < 1), sources, STATION_MASK)).T
        keys = ((self.parties[:, -1] << STATION_BITS | a) << STATION_BITS | b) << STATION_BITS | c
        numbers: Ints = np.unique(keys, return_inverse=True)[1]
        return numbers

    def routes(self) -> Ints:
        """The place among each row's sources of a transmitter product's host, and otherwise 0."""
        is_product = self.mechanism == MECHANISMS.index("transmitter_im")
        return np.where(is_product, (self.parties == self.detail[:, None]).argmax(axis=1), 0)

    def work_sites(self) -> Ints:
        """The station at which each row is made. Both this and `routes` need the numbers that a search gave."""
        in_receiver = np.array([MECHANISM_BY_NAME[name].made_in_receiver for name in MECHANISMS])[self.mechanism]
        return np.where(in_receiver, self.parties[:, -1], self.parties[np.arange(len(in_receiver)), self.routes()])

    def excess_db(self, scene: Scene) -> Floats:
        """[row, route]: each row's excess in a scene, by each way that its signal can take."""
        excess_db = np.full((len(self.mechanism), MAX_SIGNALS), -NO_PATH_DB)
        for number in np.unique(self.mechanism).tolist():
            places = np.flatnonzero(self.mechanism == number)
            mechanism, some = MECHANISM_BY_NAME[MECHANISMS[number]], self.cases.take(places)
            levels_dbm = mechanism.route_levels_dbm(scene, some)
            excess_db[places, : levels_dbm.shape[1]] = levels_dbm - mechanism.conflict_level_dbm(scene, some)[:, None]
        return excess_db

    def finding(self, row: int, route: int, stations: Sequence[Station]) -> OpenFinding:
        coefficients = tuple(size for size in self.coefficients[row].tolist() if size)
        parties = [stations[party] for party in self.parties[row].tolist()]
        mechanism, sources = MECHANISMS[self.mechanism.item(row)], tuple(parties[: len(coefficients)])
        return OpenFinding(mechanism, parties[-1], sources, coefficients, parties[route], self.detail.item(row))


class Levels:
    """Works out rows' levels at one airport. Its stations are numbered by name, as a study numbers them."""

    def __init__(self, snapshot: Snapshot, progress: Progress) -> None:
        self.stations = in_study_order(snapshot.stations)
        self._snapshot, self._progress = snapshot, progress
        self.work = 0.0  # done so far, in small scenes

    def scene(self, chosen: Measures) -> Scene:
        """The whole airport under some measures."""
        return self._scene(with_measures(self.stations, chosen), chosen)

    def touched(self, rows: Rows, measures: Sequence[Measure]) -> Mask:
        """The rows of which some measures change a party."""
        names, antennas = {one.station for one in measures}, {one.antenna for one in measures if one.spot}
        changed = np.array([one.name in names or one.antenna.name in antennas for one in self.stations], dtype=bool)
        return np.asarray(changed[rows.parties].any(axis=1))

    def under(self, rows: Rows, chosen: Measures) -> Floats:
        """[row, route]: the excess under some measures."""
        if not len(rows.mechanism):
            return np.zeros((0, MAX_SIGNALS))
        numbers, parties = np.unique(rows.parties, return_inverse=True)
        involved = with_measures((self.stations[number] for number in numbers.tolist()), chosen)
        return rows._replace(parties=parties.reshape(rows.parties.shape)).excess_db(self._scene(involved, chosen))

    def under_each(self, rows: Rows, chosen: Measures, trials: Sequence[Measure]) -> Floats:
        """[trial, row, route]: the excess with each trial in turn added to the chosen measures."""
        numbers, parties = np.unique(rows.parties, return_inverse=True)
        parties = parties.reshape(rows.parties.shape)
        stations = with_measures((self.stations[number] for number in numbers.tolist()), chosen)
        targets = {(trial.station, trial.antenna): trial for trial in trials}
        touched = {
            target: [place for place, station in enumerate(stations) if touches(trial, station)]
            for target, trial in targets.items()
        }
        # Every trial's variant of a station stands in one scene, where each copy of a row names only its own trial's.
        excess_db = []
        for start in range(0, len(trials), _TRIALS_AT_ONCE):
            batch, involved = trials[start : start + _TRIALS_AT_ONCE], list(stations)
            numbering = np.tile(np.arange(len(involved)), (len(batch), 1))
            for turn, trial in enumerate(batch):
                for place in touched[trial.station, trial.antenna]:
                    numbering[turn, place] = len(involved)
                    involved.append(_variant(stations[place], trial, turn))
            copies = rows.take(np.tile(np.arange(len(parties)), len(batch)))
            copies = copies._replace(parties=numbering[:, parties].reshape(-1, MAX_SIGNALS + 1))
            excess_db.append(copies.excess_db(self._scene(involved, chosen)).reshape(len(batch), -1, MAX_SIGNALS))
        return np.concatenate(excess_db)

    def _scene(self, stations: Sequence[Station], chosen: Measures) -> Scene:
        self._progress(0.0)
        self.work += 1 + (len(stations) / 130) ** 2
        return Scene(stations, unmoved_pairs(self._snapshot.pairs, chosen), self._snapshot.criteria)


def _variant(station: Station, trial: Measure, turn: int) -> Station:
    if not trial.spot:
        return with_measure(station, trial)
    # Under another name, the antenna is free of what was measured at its old spot.
    return replace(station, antenna=replace(station.antenna.moved_to(*trial.spot), name=f"\0{turn}"))

"""The rules that a station's neighbours decide: the survey, spacing, and isolation between transmitters."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.isolation import IsolationMatrices, free_space_loss_db
from analysis.rf.paths.arrays import Floats, Mask
from analysis.rf.rules.station import RECEIVES_ONLY, Outcome
from sites.base.radio import UNITY_GAIN_DBI, format_feet

ACROSS_FT = 60.0
STACKED_FT = 25.0
ISOLATION_DB = 45.0
_SLACK_FT = 0.05  # coordinates and metres do not convert to whole feet
# §1.6 calls the 45 dB nominal, and its own 25 ft gives 44.8 dB at the foot of the enroute band.
_ENOUGH_DB = ISOLATION_DB - 0.5
_MOST_CAUTION_DB = 10.5  # under free space: both dipoles' gain, and a full reflection

_NO_POSITION: Outcome = "not_stated", "The antenna's position is not known."
_ROUGH_POSITION: Outcome = "not_stated", "The antenna's position is only rough."


def too_near(horizontal_ft: Floats, vertical_ft: Floats) -> Mask:
    """Whether antennas break the spacing rule of ASRI §1.6: under 60 ft across and under 25 ft up or down."""
    return (horizontal_ft < ACROSS_FT - _SLACK_FT) & (vertical_ft < STACKED_FT - _SLACK_FT)


class Site:
    """Checks some stations against all that stand near enough to them to matter."""

    def __init__(self, snapshot: Snapshot, subjects: Sequence[Station]) -> None:
        self._radius_ft = snapshot.criteria.colocation_ft
        self._unlocated = sum(not station.antenna.located for station in snapshot.stations)
        self._has_unlocated_transmitter = any(one.transmits and not one.antenna.located for one in snapshot.stations)
        self.stations = sorted(_around(snapshot, subjects), key=lambda station: station.name)
        self._row = {station.name: row for row, station in enumerate(self.stations)}
        self._paths = IsolationMatrices(replace(snapshot, stations=tuple(self.stations)))
        self._doubt_ft = np.array([station.antenna.doubt_ft for station in self.stations], dtype=np.float64)
        self._transmits: Mask = np.array([station.transmits for station in self.stations], dtype=bool)
        fm_only = np.array([station.only_sends_fm for station in self.stations], dtype=bool)
        self._concerned: Mask = ~(fm_only[:, None] & fm_only)

    def outcomes(self, station: Station) -> dict[str, Outcome]:
        """Check one station against each rule that its neighbours decide, by the rule's id."""
        row = self._row[station.name]
        return {
            "site-survey": self._survey(row),
            "antenna-spacing": self._spacing(row),
            "transmitter-isolation": self._isolation(row),
            "shared-antenna-isolation": self._sharing(row),
        }

    def broken_pairs(self) -> Iterator[tuple[str, Station, Station]]:
        """Yield (rule, station, neighbour) wherever the station fails a rule on account of that neighbour."""
        for row, other in np.argwhere(self._crowded).tolist():
            yield "antenna-spacing", self.stations[row], self.stations[other]
        for row, other in np.argwhere(self._combined).tolist():
            station = self.stations[row]
            if not _has_isolator(station) and self._paths.to_transmitter_filters_db[other, row] < _ENOUGH_DB:
                yield "shared-antenna-isolation", station, self.stations[other]

    @cached_property
    def _spaced_from(self) -> Mask:
        """Two antennas that only receive cannot disturb each other."""
        return self._concerned & ~self._paths.shared_antenna & (self._transmits[:, None] | self._transmits)

    @cached_property
    def _crowded(self) -> Mask:
        return self._spaced_from & ~self._paths.rough & too_near(self._paths.horizontal_ft, self._paths.vertical_ft)

    @cached_property
    def _can_mix(self) -> Mask:
        channel_hz = np.array([station.frequency_hz for station in self.stations], dtype=np.int64)
        switched = np.array([len(station.channels) > 1 for station in self.stations], dtype=bool)
        channel_hz[switched] = -np.flatnonzero(switched)  # one of its channels differs from any other station's
        mixes: Mask = self._transmits[:, None] & self._transmits & (channel_hz[:, None] != channel_hz)
        return mixes & self._concerned

    @cached_property
    def _combined(self) -> Mask:
        return self._can_mix & self._paths.shared_antenna

    def _survey(self, row: int) -> Outcome:
        if not self.stations[row].antenna.located:
            return _NO_POSITION
        count = np.count_nonzero(self._paths.distance_ft[row] <= self._radius_ft) - 1
        found = f"Other stations within {format_feet(self._radius_ft)} ft: {count}."
        if self._unlocated:
            return "advice", f"{found} Stations with no position, which may be as near: {self._unlocated}."
        if self._rough_within(row, self._radius_ft).any():
            return "advice", f"{found} That count rests on rough positions."
        return "pass", found

    def _spacing(self, row: int) -> Outcome:
        crowded, distance_ft = self._crowded[row], self._paths.distance_ft[row]
        if count := np.count_nonzero(crowded):
            more = f" Other stations that are too near: {count - 1}." if count > 1 else ""
            return "fail", f"{self._where(row, crowded)}; it takes 60 ft across or 25 ft up or down.{more}"
        if not self.stations[row].antenna.located:
            return _NO_POSITION
        if self.stations[row].antenna.rough:
            return _ROUGH_POSITION
        if (rough := self._rough_within(row, ACROSS_FT) & self._spaced_from[row]).any():
            name = self.stations[int(rough.argmax())].name
            return "advice", f"{name} may be within 60 ft, since its position is rough. Check on the roof."
        if self._unlocated:
            return "not_stated", "No located antenna is too near, but stations with no position could not be checked."
        reach_ft = max(self._radius_ft, ACROSS_FT)
        if (near := self._spaced_from[row] & (distance_ft <= reach_ft)).any():
            return "pass", f"{self._where(row, near)}, and no other that it must keep clear of is nearer."
        return "pass", f"No antenna that it must keep clear of is within {format_feet(reach_ft)} ft."

    def _rough_within(self, row: int, reach_ft: float) -> Mask:
        """The stations that a rough position could put so near to this one."""
        nearest_ft: Floats = self._paths.horizontal_ft[row] - self._doubt_ft - self._doubt_ft[row]
        rough: Mask = self._paths.rough[row]
        return rough & (nearest_ft < reach_ft)

    def _where(self, row: int, among: Mask) -> str:
        """The nearest of some stations, in words."""
        other = int(np.where(among, self._paths.distance_ft[row], np.inf).argmin())
        across, up = (format_feet(ft.item(row, other)) for ft in (self._paths.horizontal_ft, self._paths.vertical_ft))
        return f"{self.stations[other].name} is {across} ft across and {up} ft up or down"

    @cached_property
    def _between_transmitters_db(self) -> Floats:
        """The lesser of the two directions, and infinite where it is unknown or of no concern."""
        into_db = self._paths.to_transmitter_db
        either_db = np.minimum(into_db, into_db.T)
        return np.where(self._can_mix & ~self._paths.shared_antenna & ~np.isnan(either_db), either_db, np.inf)

    def _isolation(self, row: int) -> Outcome:
        if not self._transmits[row]:
            return RECEIVES_ONLY
        other = int(self._between_transmitters_db[row].argmin())
        least_db = self._between_transmitters_db[row, other]
        if self.stations[row].only_sends_fm and least_db >= _ENOUGH_DB:
            return "not_applicable", "It only sends FM, outside the aeronautical band."
        if least_db < _ENOUGH_DB:
            return "advice", (
                f"There is {least_db:.1f} dB between it and {self.stations[other].name}. "
                "More spacing or a cavity would bring that to 45 dB."
            )
        if not self.stations[row].antenna.located:
            return _NO_POSITION
        if (self._rough_within(row, self._radius_ft) & self._can_mix[row]).any():
            return "not_stated", "It cannot be told from rough positions."
        if self._has_unlocated_transmitter:
            return "not_stated", "No located transmitter is too near, but those with no position could not be checked."
        if least_db < ISOLATION_DB:
            return "pass", (
                f"There is {least_db:.1f} dB between it and {self.stations[other].name}, "
                "which is within half a decibel of the nominal 45 dB."
            )
        return "pass", "The study gives it 45 dB or more from every transmitter on another antenna and channel."

    def _sharing(self, row: int) -> Outcome:
        station, combined = self.stations[row], self._combined[row]
        if not combined.any():
            return "not_applicable", "It does not share its antenna between transmitters."
        if _has_isolator(station):
            return "pass", "It has an external isolator."
        into_db = np.where(combined, self._paths.to_transmitter_filters_db[:, row], np.inf)
        other = int(into_db.argmin())
        filtering = f"Filters give it {into_db[other]:.1f} dB from {self.stations[other].name} on the same antenna"
        if into_db[other] < _ENOUGH_DB:
            return "fail", f"{filtering}. It needs 45 dB, or an external isolator."
        if station.radio.built_in_isolator and "radio" not in station.assumed:
            return "pass", f"{filtering}, and its radio has an isolator built in."
        return "advice", f"{filtering}. That is enough if its radio has an isolator built in; if not, fit one."


def _has_isolator(station: Station) -> bool:
    return any(fitted.filter.kind == "isolator" for fitted in station.filters)


def _around(snapshot: Snapshot, subjects: Sequence[Station]) -> Sequence[Station]:
    """Leaves out stations so far from every subject that free space alone gives 45 dB."""
    stations = snapshot.stations
    if len(subjects) == len(stations):
        return stations
    gain_db = max(max(station.antenna.gain_dbi for station in stations) - UNITY_GAIN_DBI, 0.0)
    lowest_hz = min(hz + min(station.offset_hz, 0) for station in stations for hz, _ in station.channels)
    lacking_db = ISOLATION_DB + 2 * gain_db + snapshot.criteria.allowance_db - free_space_loss_db(1000.0, lowest_hz)
    if snapshot.criteria.isolation_model == "cautious":
        lacking_db += _MOST_CAUTION_DB
    reach_ft = max(1000.0 * 10 ** (lacking_db / 20), snapshot.criteria.colocation_ft, ACROSS_FT)
    reach_ft += 2 * max(station.antenna.doubt_ft for station in stations)
    here, there = (
        np.array([(one.antenna.east_ft, one.antenna.north_ft) for one in group], dtype=np.float64)
        for group in (subjects, stations)
    )
    near = (np.abs(here[:, None] - there).max(axis=2) <= reach_ft).any(axis=0)
    named = {subject.antenna.name for subject in subjects}
    pairs = ({pair.antenna_a, pair.antenna_b} for pair in snapshot.pairs)
    named = named.union(*[pair for pair in pairs if pair & named])
    return [one for one, is_near in zip(stations, near.tolist(), strict=True) if is_near or one.antenna.name in named]

"""The measures that could ease a finding, each where the physics needs it, and the burden of each."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from analysis.rf.equipment import Filter, FittedFilter, Parts, Radio
from analysis.rf.inputs import Antenna, Roof, Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.paths.arrays import Floats
from analysis.rf.paths.coverage import signal_to_spare_db
from analysis.rf.paths.losses import Path, filter_loss_db, in_path, pass_frequency_hz, passes_all_channels
from analysis.rf.paths.roofs import has_room, most_rise_ft, roof_under
from analysis.rf.remedies.limits import Limits, most_power_w
from analysis.rf.remedies.plans import Measure, MeasureKind, Measures, Spot, with_measure, with_measures
from analysis.rf.remedies.ranges import keeps_coverage
from analysis.rf.remedies.rows import OpenFinding
from analysis.rf.rules.site import ACROSS_FT, too_near
from analysis.rf.rules.station import COMPANY_SERVICES

# The guidelines' order of preference. A part's relative cost and its loss come on top.
BURDENS: dict[MeasureKind, float] = {
    "move": 1.0,
    "power": 1.6,
    "bandpass": 1.8,
    "notch": 2.2,
    "attenuator": 2.4,
    "crystal": 3.0,
    "isolator": 6.0,
    "radio": 8.0,
    "frequency": 50.0,
}
BURDEN_PER_DB = 0.3
BURDEN_PER_FT_ACROSS = 0.003
BURDEN_PER_FT_UP = 0.01
# Times the burden, for work on a radio that is not the applicant's: it takes a rival's consent, a visit and an outage.
OTHER_TENANT = 4.0
AIR_TRAFFIC_CONTROL = 6.0
AIR_TRAFFIC_CONTROL_AMONG_ALL = 2.0  # in a whole airport's plan, which has no applicant
# In place of BURDENS["frequency"], which is the cost of what is installed and networked (ASRI §2.2.6).
UNBUILT_FREQUENCY = 2.0
BURDEN_PER_GRADE = 2.0  # on top: up to 8 for a channel in use at another airport, and 10 for one shared here

MAX_FILTERS_ADDED = 4  # to one station
MAX_FILTERS = 12  # as many as a station table holds
_LONGEST_CASCADE = 3  # in a set of parts, so that the optimizer has room for one filter more
_BANDPASS_TRIED = 5  # types, the lightest of the catalogue
# With less, a filter would serve only as an attenuator. A plain cavity gives 0.7 dB at 50 kHz and 0.2 dB at 25 kHz.
_LEAST_REJECTION_DB = 0.5
_POWERS_W = (0.5, *range(1, 11), 12, 15, 20, 25, 30, 40, 50, 60, 75, 100, 150, 200, 250)  # that an installer can set
_RINGS = (0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)  # as parts of the farthest move
_BEARINGS = np.arange(12) * np.pi / 6
CLEARANCE_FT = 0.2  # beyond the rule, so that a spot still meets it once written as latitude and longitude


def added_loss_db(measures: Iterable[Measure], station: Station, path: Path) -> float:
    """The insertion loss that measures put in one direction of a station."""
    own_hz = pass_frequency_hz(station, path)
    added = (measure.filter for measure in measures if measure.station == station.name and measure.filter)
    return sum((filter_loss_db(fitted, own_hz, own_hz, path) for fitted in added), 0.0)


def part_burden(part: Filter) -> float:
    """The burden of fitting a filter to the applicant's own radio."""
    return BURDENS[cast(MeasureKind, part.kind)] + part.relative_cost + BURDEN_PER_DB * part.insertion_loss_db


def is_unbuilt(station: Station, snapshot: Snapshot) -> bool:
    """Whether a station exists only on paper, and is part of no network, so that its channel is cheap to change."""
    stands = any(one.name == station.name for one in snapshot.replaced)
    installed = station.installed_on is not None and station.installed_on < snapshot.taken_on
    return station.proposed and not (stands or installed or station.network)


def frequency_burden(station: Station, snapshot: Snapshot, grade: int = 0) -> float:
    """The burden of giving a station another channel. `grade` is the Candidate's, and 0 for a free one."""
    return (UNBUILT_FREQUENCY if is_unbuilt(station, snapshot) else BURDENS["frequency"]) + BURDEN_PER_GRADE * grade


def own_stations(snapshot: Snapshot) -> set[str]:
    """The names of the proposed stations, and of their licensees' others."""
    applicants = {station.licensee for station in snapshot.stations if station.proposed} - {""}
    return {station.name for station in snapshot.stations if station.proposed or station.licensee in applicants}


class Options:
    """Offers the measures that the catalogue and the limits allow for a finding, each with its burden."""

    def __init__(self, snapshot: Snapshot, parts: Parts, limits: Limits) -> None:
        self._snapshot, self._parts, self._limits = snapshot, parts, limits
        self._whole = not snapshot.is_proposal
        self._own = own_stations(snapshot)
        held = (one for one in snapshot.stations if not self._may_touch(one) or not self._may_move(one))
        self._held_antennas = {station.antenna.name for station in held}
        self._filters: dict[tuple[Filter, int | None, int, Path, int], bool] = {}
        stock = (part for part in parts.filters if part.kind == "bandpass" and not part.loss_sweep)
        self._bandpass = sorted(stock, key=part_burden)
        self._ladders: dict[str, list[Measures]] = {}
        self._with_coverage = {one.name: one for one in snapshot.stations if one.coverage}

    def equipment(self, finding: OpenFinding, chosen: Measures) -> list[Measure]:
        """Offer filters and radios at the work site (ASRI §2.2.2 to §2.2.4), and less power at the sources."""
        station, signals = finding.work_site
        measures = [measure for source in finding.sources for measure in self.powers_of(source, chosen)]
        if signals and self._may_touch(station):
            in_receiver = MECHANISM_BY_NAME[finding.mechanism].made_in_receiver
            parts = (*self._fitted(station, signals, chosen, in_receiver=in_receiver), *self._radios(station, chosen))
            measures += (measure for measure in parts if self._still_hears(station, measure, chosen))
        return [one for one in measures if self.keeps_coverage(one.station, (*chosen, one))]

    def keeps_coverage(self, name: str, measures: Measures) -> bool:
        """Whether a station keeps its stated coverage. A new radio may yet be dropped, so it must with either."""
        if (old := self._with_coverage.get(name)) is None:
            return True
        [new] = with_measures([old], [one for one in measures if not one.spot])
        return all(keeps_coverage(old, one, self._snapshot.criteria) for one in (new, replace(new, radio=old.radio)))

    def moves(self, finding: OpenFinding, chosen: Measures) -> list[Measure]:
        """Offer new spots (ASRI §2.2.1) for each party's antenna that may move and has not."""
        moved = {measure.antenna for measure in chosen}
        parties = {party.antenna.name: party for party in (*finding.sources, finding.victim) if party.antenna.located}
        free = (party for name, party in parties.items() if name not in moved and name not in self._held_antennas)
        return [measure for party in free for measure in self._moves(party, chosen)]

    def moves_of(self, station: Station) -> list[Measure]:
        """Offer every new spot for a station's antenna, if it may move."""
        held = station.antenna.name in self._held_antennas or not station.antenna.located
        return [] if held else list(self._moves(station, ()))

    def kits(self, station: Station) -> list[Measures]:
        """Sets of parts worth trying on a new station: cascades of one bandpass filter, with the best radio or not."""
        if not self._may_touch(station):
            return [()]
        cascades = [cascade for part in self._bandpass[:_BANDPASS_TRIED] for cascade in self._cascades(station, part)]
        return [(*some, *radio) for radio in dict.fromkeys([(), self._best_radio(station)]) for some in ((), *cascades)]

    def ladder(self, station: Station) -> list[Measures]:
        """A few sets of parts for a standing station, each heavier than the last, by which to estimate its work."""
        if not self._may_touch(station):
            return [()]
        if station.name not in self._ladders:
            plain, *dear = [self._cascades(station, part) for part in self._bandpass[:_BANDPASS_TRIED]] or [[]]
            steepest = (dear or [plain])[-1]
            most = steepest[-1] if steepest else ()
            rungs = [*plain[:1], *steepest[:1], most, (*most, *self._best_radio(station))]
            self._ladders[station.name] = list(dict.fromkeys(rungs))
        return self._ladders[station.name]

    def _cascades(self, station: Station, part: Filter) -> list[Measures]:
        if not passes_all_channels(FittedFilter(filter=part), station):
            return []
        room = min(_LONGEST_CASCADE, MAX_FILTERS - len(station.filters))
        fits = (n for n in range(1, room + 1) if n * part.insertion_loss_db <= self._limits.max_added_loss_db + 1e-9)
        cascades = ((self._fitting(station, part, None),) * count for count in fits)
        return [one for one in cascades if self.keeps_coverage(station.name, one)]

    def _best_radio(self, station: Station) -> Measures:
        """The one of the highest third-order intercept, if that is better than the station's."""
        rated = [(one.radio.iip3_dbm, -one.burden, one) for one in self._radios(station, ()) if one.radio]
        best = max(rated, key=lambda one: one[:2], default=None)
        return (best[2],) if best and best[0] > station.radio.iip3_dbm else ()

    def _fitting(self, station: Station, part: Filter, notch_hz: int | None) -> Measure:
        kind = cast(MeasureKind, part.kind)
        return Measure(
            kind=kind,
            station=station.name,
            filter=FittedFilter(filter=part, notch_hz=notch_hz),
            burden=self._burden(kind, station, part_burden(part) - BURDENS[kind]),
            relative_cost=part.relative_cost,
        )

    def _may_touch(self, station: Station) -> bool:
        foreign = self._limits.own_stations_only and not self._whole and station.name not in self._own
        return station.name not in self._limits.fixed and not foreign and not station.is_broadcaster

    def _still_hears(self, station: Station, measure: Measure, chosen: Measures) -> bool:
        """With an attenuator, all that a plan adds must fit within the signal that a stated coverage has to spare."""
        if measure.kind != "attenuator" and not _has(chosen, "attenuator", station):
            return True
        changed = with_measure(station, measure)
        # With its old radio too, since a new one may yet be dropped from the plan.
        old = next(one.radio for one in self._snapshot.stations if one.name == station.name)
        return bool((signal_to_spare_db([changed, replace(changed, radio=old)], self._snapshot.criteria) >= 0).all())

    def _may_move(self, station: Station) -> bool:
        return station.proposed or station.name in self._limits.also_movable

    def _burden(self, kind: MeasureKind, station: Station, extra: float) -> float:
        burden = BURDENS[kind] + extra
        if self._whole:
            burden *= AIR_TRAFFIC_CONTROL_AMONG_ALL if station.service == "atc" else 1.0
        elif station.name not in self._own:
            burden *= AIR_TRAFFIC_CONTROL if station.service == "atc" else OTHER_TENANT
        return round(burden, 3)

    def powers_of(self, station: Station, chosen: Measures) -> Iterator[Measure]:
        """An applicant turns down only what it proposes. At a whole airport, any company station may be asked."""
        may = station.service in COMPANY_SERVICES if self._whole else station.proposed
        power_w, least_w = station.power_w or 0.0, self._limits.least_power_w(station)
        if not may or not self._may_touch(station) or least_w >= power_w or _has(chosen, "power", station):
            return
        for new_w in map(float, _POWERS_W):
            if least_w - 1e-8 <= new_w < power_w and new_w <= most_power_w(station):
                burden = self._burden("power", station, BURDEN_PER_DB * 10 * math.log10(power_w / new_w))
                yield Measure(kind="power", station=station.name, power_w=new_w, burden=burden)

    def _fitted(
        self, station: Station, signals: Sequence[tuple[Path, int]], chosen: Measures, *, in_receiver: bool
    ) -> Iterator[Measure]:
        added = [measure for measure in chosen if measure.station == station.name and measure.filter]
        if len(added) >= MAX_FILTERS_ADDED or len(station.filters) >= MAX_FILTERS:
            return
        in_use: dict[Path, bool] = {"transmit": station.transmits, "receive": station.receives}
        paths = [path for path, used in in_use.items() if used]
        room_db = {path: self._limits.max_added_loss_db - added_loss_db(added, station, path) for path in paths}
        for part in self._parts.filters:
            # A measured filter is one specimen, tuned to its own channel.
            if part.kind == "combiner" or part.loss_sweep:
                continue
            if part.kind in ("attenuator", "crystal", "isolator") and _has(chosen, part.kind, station):
                continue
            if part.kind == "attenuator" and not (in_receiver and station.coverage):
                continue
            if any(in_path(part, path) and part.insertion_loss_db > room_db[path] + 1e-9 for path in paths):
                continue
            for notch_hz in _notches_hz(part, station, signals):
                if not passes_all_channels(FittedFilter(filter=part, notch_hz=notch_hz), station):
                    continue
                if part.kind == "attenuator" or any(
                    self._rejects(part, notch_hz, station, path, hz) for path, hz in signals
                ):
                    yield self._fitting(station, part, notch_hz)

    def _rejects(self, part: Filter, notch_hz: int | None, station: Station, path: Path, frequency_hz: int) -> bool:
        pass_hz = pass_frequency_hz(station, path)
        key = part, notch_hz, pass_hz, path, frequency_hz
        if key not in self._filters:
            loss_db = filter_loss_db(FittedFilter(filter=part, notch_hz=notch_hz), pass_hz, frequency_hz, path)
            self._filters[key] = loss_db >= part.insertion_loss_db + _LEAST_REJECTION_DB
        return self._filters[key]

    def _radios(self, station: Station, chosen: Measures) -> Iterator[Measure]:
        if _has(chosen, "radio", station):
            return
        for radio in self._parts.radios:
            if radio.name != station.radio.name and _suits(radio, station):
                burden = self._burden("radio", station, radio.relative_cost)
                yield Measure(
                    kind="radio", station=station.name, radio=radio, burden=burden, relative_cost=radio.relative_cost
                )

    def _moves(self, station: Station, chosen: Measures) -> Iterator[Measure]:
        antenna, limits = station.antenna, self._limits
        # Others count at their old spots too, since their own moves may yet be dropped from the plan.
        moves = [measure for measure in chosen if measure.spot]
        others = {one.antenna for one in (*self._snapshot.stations, *with_measures(self._snapshot.stations, moves))}
        roof = roof_under(self._snapshot.roofs, antenna)
        most_up_ft = min(limits.move_up_ft, most_rise_ft(antenna, roof, self._snapshot.criteria) if roof else math.inf)
        if antenna.height_doubt_ft and antenna.mast_ft is None:  # a height that is only assumed cannot be added to
            most_up_ft = 0.0
        for spot, across_ft, up_ft in _free_spots(antenna, others, limits.move_across_ft, most_up_ft, roof):
            burden = self._burden("move", station, BURDEN_PER_FT_ACROSS * across_ft + BURDEN_PER_FT_UP * up_ft)
            yield Measure(kind="move", station=station.name, antenna=antenna.name, spot=spot, burden=burden)


def _has(chosen: Measures, kind: str, station: Station) -> bool:
    return any(measure.kind == kind and measure.station == station.name for measure in chosen)


def _notches_hz(part: Filter, station: Station, signals: Sequence[tuple[Path, int]]) -> Sequence[int | None]:
    if part.kind != "notch":
        return [None]
    own_hz = station.used_hz
    least_hz = max(part.min_notch_offset_hz, 1)
    return sorted({hz for _, hz in signals if all(abs(hz - pass_hz) >= least_hz for pass_hz in own_hz)})


def _suits(radio: Radio, station: Station) -> bool:
    """It covers the station's frequencies, and breaks no installation rule."""
    own_hz = station.used_hz
    covers = radio.band_low_hz <= min(own_hz) and max(own_hz) <= radio.band_high_hz
    lawful = radio.type_accepted is not False and not radio.aircraft_radio
    return covers and lawful and radio.modulation == station.radio.modulation


def _free_spots(
    antenna: Antenna, others: Iterable[Antenna], across_ft: float, up_ft: float, roof: Roof | None
) -> Iterator[tuple[Spot, float, float]]:
    """Yield each spot within reach that keeps the spacing rule (ASRI §1.6), with how far across and up it is.

    An antenna on a roof stays on it.
    """
    here = _place(antenna)
    around = np.array([_place(one) for one in others if one.located and one.name != antenna.name]).reshape(-1, 4) - here
    around[:, 2] += np.nan_to_num(around[:, 3])  # a ground elevation counts only against another
    around = around[np.hypot(around[:, 0], around[:, 1]) <= across_ft + ACROSS_FT + 1, :3]

    shifts = _shifts(around, across_ft, up_ft)
    if roof:
        in_place = ~shifts[:, :2].any(axis=1) & (antenna.doubt_ft == 0)
        shifts = shifts[in_place | has_room(roof, here[:2] + shifts[:, :2])]
    gaps = shifts[:, None] - around
    clearance_ft = CLEARANCE_FT * shifts[:, None, :2].any(axis=2)
    crowded = too_near(np.hypot(gaps[..., 0], gaps[..., 1]) - clearance_ft, np.abs(gaps[..., 2])).any(axis=1)
    for east_ft, north_ft, rise_ft in shifts[~crowded & shifts.any(axis=1)].tolist():
        spot = Spot(here.item(0) + east_ft, here.item(1) + north_ft, round(here.item(2) + rise_ft, 6))
        yield spot, math.hypot(east_ft, north_ft), rise_ft


def _place(antenna: Antenna) -> Floats:
    return np.array([antenna.east_ft, antenna.north_ft, antenna.height_ft, antenna.ground_elevation_ft], dtype=float)


def _shifts(around: Floats, across_ft: float, up_ft: float) -> Floats:
    """Rings round the old spot, and the stack straight above each neighbour, in whole feet and at three heights."""
    directions = np.column_stack([np.sin(_BEARINGS), np.cos(_BEARINGS)])
    rings = [part * across_ft * directions for part in _RINGS]
    across = np.trunc(np.vstack([(0, 0), *rings, around[:, :2]]).round(6))
    across = np.unique(across[np.hypot(across[:, 0], across[:, 1]) <= across_ft], axis=0)
    ups = np.unique([0, up_ft // 2, up_ft // 1])
    return np.column_stack([np.repeat(across, len(ups), axis=0), np.tile(ups, len(across))])

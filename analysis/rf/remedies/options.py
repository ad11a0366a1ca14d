"""The measures that could ease a finding, each where the physics needs it, and the burden of each."""

import math
from collections.abc import Iterable, Iterator, Sequence

from analysis.rf.equipment import Filter, FittedFilter, Parts, Radio
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms.spurious import Spur
from analysis.rf.paths.losses import Path, filter_loss_db, in_path, pass_frequency_hz
from analysis.rf.remedies.applying import with_measures
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.plans import Measure, MeasureKind
from analysis.rf.remedies.spots import free_spots
from analysis.rf.remedies.watch import State, Trouble

# The guidelines' order of preference. A part's relative cost and its loss come on top.
BURDENS: dict[MeasureKind, float] = {
    "move": 1.0,
    "power": 1.6,
    "bandpass": 1.8,
    "notch": 2.2,
    "crystal": 3.0,
    "isolator": 6.0,
    "radio": 8.0,
    "frequency": 50.0,
}
BURDEN_PER_DB = 0.3
BURDEN_PER_FT_ACROSS = 0.003
BURDEN_PER_FT_UP = 0.01
OTHER_TENANT = 1.5  # times the burden, for work on a radio that is not the applicant's
AIR_TRAFFIC_CONTROL = 2.0

MAX_FILTERS_ADDED = 4  # to one station
MAX_FILTERS = 12  # as many as a station table holds
COMPANY_SERVICES = ("enroute", "local")
# With less, a filter would serve only as an attenuator. A plain cavity gives 0.7 dB at 50 kHz and 0.2 dB at 25 kHz.
_LEAST_REJECTION_DB = 0.5
_POWER_STEPS = 4


def work_site(trouble: Trouble) -> tuple[Station, list[tuple[Path, int]]]:
    """The station at which a finding is cured, and the signals that a filter there has to reject."""
    victim, origin = trouble.victim, trouble.origin
    listen_hz = pass_frequency_hz(victim, "receive")
    if trouble.mechanism == "transmitter_im":
        others = (source for source in trouble.sources if source.name != origin.name)
        return origin, [("transmit", listen_hz), *(("reverse", source.frequency_hz) for source in others)]
    if trouble.mechanism == "co_channel":
        return origin, []
    if trouble.mechanism == "transmitter_noise":
        return origin, [("transmit", listen_hz)]
    if trouble.mechanism == "spurious" and trouble.detail not in (Spur.IMAGE, Spur.INTERMEDIATE):
        return origin, [("receive" if trouble.detail == Spur.LEAKAGE else "transmit", listen_hz)]
    return victim, [("receive", source.frequency_hz) for source in trouble.sources]


def added_loss_db(measures: Iterable[Measure], station: Station, path: Path) -> float:
    """The insertion loss that measures put in one direction of a station."""
    own_hz = pass_frequency_hz(station, path)
    added = (measure.filter for measure in measures if measure.station == station.name and measure.filter)
    return sum((filter_loss_db(fitted, own_hz, own_hz, path) for fitted in added), 0.0)


def own_stations(snapshot: Snapshot) -> set[str]:
    """The proposed stations, and their licensees' others."""
    applicants = {station.licensee for station in snapshot.stations if station.proposed} - {""}
    return {station.name for station in snapshot.stations if station.proposed or station.licensee in applicants}


class Options:
    def __init__(self, snapshot: Snapshot, parts: Parts, limits: Limits) -> None:
        self._snapshot, self._parts, self._limits = snapshot, parts, limits
        self._whole = not snapshot.is_proposal
        self._own = own_stations(snapshot)
        held = (one for one in snapshot.stations if not self._may_touch(one) or not self._may_move(one))
        self._held_antennas = {station.antenna.name for station in held}
        self._filters: dict[tuple[Filter, int | None, int, Path, int], bool] = {}

    def equipment(self, trouble: Trouble, state: State) -> list[Measure]:
        """Filters and radios at the work site, and less power at the sources."""
        station, signals = work_site(trouble)
        measures = [measure for source in trouble.sources for measure in self._powers(source, state)]
        if signals and self._may_touch(station):
            measures += self._fitted(station, signals, state)
            measures += self._radios(station, state)
        return measures

    def moves(self, trouble: Trouble, state: State) -> list[Measure]:
        """Of each party's antenna that may move and has not, the spots that keep the spacing rule."""
        moved = {measure.antenna for measure in state}
        parties = {party.antenna.name: party for party in (*trouble.sources, trouble.victim) if party.antenna.located}
        free = (party for name, party in parties.items() if name not in moved and name not in self._held_antennas)
        return [measure for party in free for measure in self._moves(party, state)]

    def _may_touch(self, station: Station) -> bool:
        foreign = self._limits.own_stations_only and not self._whole and station.name not in self._own
        return station.name not in self._limits.fixed and not foreign

    def _may_move(self, station: Station) -> bool:
        return station.proposed or station.name in self._limits.also_movable

    def _burden(self, kind: MeasureKind, station: Station, extra: float) -> float:
        burden = BURDENS[kind] + extra
        if station.name not in self._own:
            burden *= AIR_TRAFFIC_CONTROL if station.service == "atc" else 1.0 if self._whole else OTHER_TENANT
        return round(burden, 3)

    def _powers(self, station: Station, state: State) -> Iterator[Measure]:
        """An applicant turns down only what it proposes. At a whole airport, any company station may be asked."""
        may = station.service in COMPANY_SERVICES if self._whole else station.proposed
        power_w, least_w = station.power_w or 0.0, self._limits.least_power_w(station)
        if not may or not self._may_touch(station) or least_w >= power_w or _has(state, "power", station):
            return
        steps_w = (power_w * (least_w / power_w) ** (step / _POWER_STEPS) for step in range(1, _POWER_STEPS))
        for new_w in sorted(
            {math.ceil(step_w * 2) / 2 for step_w in steps_w} | {math.ceil(least_w * 100 - 1e-6) / 100}
        ):
            if least_w - 1e-8 <= new_w < power_w:
                burden = self._burden("power", station, BURDEN_PER_DB * 10 * math.log10(power_w / new_w))
                yield Measure(kind="power", station=station.name, power_w=new_w, burden=burden)

    def _fitted(self, station: Station, signals: Sequence[tuple[Path, int]], state: State) -> Iterator[Measure]:
        added = [measure for measure in state if measure.station == station.name and measure.filter]
        if len(added) >= MAX_FILTERS_ADDED or len(station.filters) >= MAX_FILTERS:
            return
        in_use: dict[Path, bool] = {"transmit": station.transmits, "receive": station.receives}
        paths = [path for path, used in in_use.items() if used]
        room_db = {path: self._limits.max_added_loss_db - added_loss_db(added, station, path) for path in paths}
        for part in self._parts.filters:
            if part.kind == "combiner" or (part.kind in ("crystal", "isolator") and _has(state, part.kind, station)):
                continue
            if any(in_path(part, path) and part.insertion_loss_db > room_db[path] + 1e-9 for path in paths):
                continue
            for notch_hz in _notches_hz(part, station, signals):
                if any(
                    self._rejects(part, notch_hz, pass_frequency_hz(station, path), path, hz) for path, hz in signals
                ):
                    yield Measure(
                        kind=part.kind,
                        station=station.name,
                        filter=FittedFilter(filter=part, notch_hz=notch_hz),
                        burden=self._burden(
                            part.kind, station, part.relative_cost + BURDEN_PER_DB * part.insertion_loss_db
                        ),
                        relative_cost=part.relative_cost,
                    )

    def _rejects(self, part: Filter, notch_hz: int | None, pass_hz: int, path: Path, frequency_hz: int) -> bool:
        key = part, notch_hz, pass_hz, path, frequency_hz
        if key not in self._filters:
            loss_db = filter_loss_db(FittedFilter(filter=part, notch_hz=notch_hz), pass_hz, frequency_hz, path)
            self._filters[key] = loss_db >= part.insertion_loss_db + _LEAST_REJECTION_DB
        return self._filters[key]

    def _radios(self, station: Station, state: State) -> Iterator[Measure]:
        if _has(state, "radio", station):
            return
        for radio in self._parts.radios:
            if radio.name != station.radio.name and _suits(radio, station):
                burden = self._burden("radio", station, radio.relative_cost)
                yield Measure(
                    kind="radio", station=station.name, radio=radio, burden=burden, relative_cost=radio.relative_cost
                )

    def _moves(self, station: Station, state: State) -> Iterator[Measure]:
        antenna, limits = station.antenna, self._limits
        # Others count at their old spots too, since their own moves may yet be dropped from the plan.
        moves = [measure for measure in state if measure.spot]
        others = {one.antenna for one in (*self._snapshot.stations, *with_measures(self._snapshot.stations, moves))}
        for spot, across_ft, up_ft in free_spots(antenna, others, limits.move_across_ft, limits.move_up_ft):
            burden = self._burden("move", station, BURDEN_PER_FT_ACROSS * across_ft + BURDEN_PER_FT_UP * up_ft)
            yield Measure(kind="move", station=station.name, antenna=antenna.name, spot=spot, burden=burden)


def _has(state: State, kind: str, station: Station) -> bool:
    return any(measure.kind == kind and measure.station == station.name for measure in state)


def _notches_hz(part: Filter, station: Station, signals: Sequence[tuple[Path, int]]) -> Sequence[int | None]:
    if part.kind != "notch":
        return [None]
    own_hz = station.frequency_hz, pass_frequency_hz(station, "receive")
    least_hz = max(part.min_notch_offset_hz, 1)
    return sorted({hz for _, hz in signals if all(abs(hz - pass_hz) >= least_hz for pass_hz in own_hz)})


def _suits(radio: Radio, station: Station) -> bool:
    """It covers the station's frequencies, and breaks no installation rule."""
    own_hz = station.frequency_hz, pass_frequency_hz(station, "receive")
    covers = radio.band_low_hz <= min(own_hz) and max(own_hz) <= radio.band_high_hz
    lawful = radio.type_accepted is not False and not radio.aircraft_radio
    return covers and lawful and radio.modulation == station.radio.modulation

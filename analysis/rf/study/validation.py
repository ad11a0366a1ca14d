"""Refuses a snapshot that cannot be studied. A NaN would fail every comparison, and so pass for "no interference"."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import fields
from itertools import pairwise
from operator import attrgetter
from typing import get_args

from analysis.rf.equipment import Cable, Curve, Filter, FilterKind, Radio
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Antenna, Coverage, Criteria, Emission, IsolationModel, Role, Snapshot, Station
from analysis.rf.paths.tunings import MAX_TUNINGS
from sites.base.radio import MAX_STATIONS

SAME_SPOT_FT = 1.0

_MAX_HZ = 100e9
_MAX_DB = 300.0
_MAX_FT = 1e8
_ROLES = get_args(Role)
# (field, whether it is required, lowest, highest)
_STATION_FIGURES = (
    ("frequency_hz", True, 1, _MAX_HZ),
    ("spacing_hz", True, 1, 1e8),
    ("offset_hz", True, -_MAX_HZ, 1e8),
    ("rx_frequency_hz", False, 1, _MAX_HZ),
    ("rx_spacing_hz", False, 1, 1e8),
    ("power_w", False, 1e-9, 1e8),
    ("im_attenuation_db", False, 0, _MAX_DB),
    ("duty_cycle", False, 0, 1),
    ("cable_length_ft", False, 0, 100_000),
    ("antenna.gain_dbi", True, -_MAX_DB, _MAX_DB),
    ("antenna.east_ft", False, -_MAX_FT, _MAX_FT),
    ("antenna.north_ft", False, -_MAX_FT, _MAX_FT),
    ("antenna.height_ft", False, -_MAX_FT, _MAX_FT),
    ("antenna.doubt_ft", True, 0, _MAX_FT),
    ("antenna.height_doubt_ft", True, 0, _MAX_FT),
    ("antenna.mast_ft", False, 0, _MAX_FT),
    ("antenna.ground_elevation_ft", False, -_MAX_FT, _MAX_FT),
)


def check_snapshot(snapshot: Snapshot) -> None:
    count = max(len(snapshot.stations), len(snapshot.replaced))
    if count > MAX_STATIONS:
        raise StudyError(f"This airport has {count:,} stations; a study takes {MAX_STATIONS:,} at most.")
    if (count := sum(1 + len(station.other_channels) for station in snapshot.stations)) > MAX_TUNINGS:
        raise StudyError(f"This airport's radios have {count:,} channels; a study takes {MAX_TUNINGS:,} at most.")
    _check_criteria(snapshot.criteria)
    check_stations(snapshot.stations)
    check_stations(snapshot.replaced)
    for pair in snapshot.pairs:
        owner = f"Antennas {pair.antenna_a} and {pair.antenna_b}"
        _optional(owner, "distance_ft", pair.distance_ft, 0, _MAX_FT)
        _optional(owner, "isolation_db", pair.isolation_db, 0, _MAX_DB)
        _check_curve(owner, "isolation_sweep", pair.isolation_sweep)


def check_stations(stations: Sequence[Station]) -> None:
    for name, count in Counter(station.name for station in stations).items():
        if count > 1:
            raise StudyError(f"{count} stations are named {name}. Each needs a name of its own.")
    _check_figures(stations)
    first_on: dict[str, Station] = {}
    equipment: dict[int, Radio | Filter | Cable | None] = {}
    for station in stations:
        _check_station(station)
        other = first_on.setdefault(station.antenna.name, station)
        if other is not station and not same_antenna(other.antenna, station.antenna):
            names = " and ".join(sorted((other.name, station.name)))
            raise StudyError(f"{names} share antenna {other.antenna.name} but differ on its position, height or gain.")
        equipment[id(station.radio)], equipment[id(station.cable)] = station.radio, station.cable
        for fitted in station.filters:
            equipment[id(fitted.filter)] = fitted.filter
            _optional(f"Station {station.name}", "notch_hz", fitted.notch_hz, 0, _MAX_HZ)
    for part in equipment.values():
        if part is not None:
            _check_equipment(part)


def same_spot(a: Antenna, b: Antenna) -> bool:
    return all(
        (one is None) == (other is None) and abs((one or 0) - (other or 0)) <= SAME_SPOT_FT
        for one, other in ((a.east_ft, b.east_ft), (a.north_ft, b.north_ft), (a.height_ft, b.height_ft))
    )


def same_antenna(a: Antenna, b: Antenna) -> bool:
    return same_spot(a, b) and abs(a.gain_dbi - b.gain_dbi) < 0.01


def _check_station(station: Station) -> None:
    if station.role not in _ROLES or station.coverage or station.emission:
        _one_of(f"Station {station.name}", "role", station.role, _ROLES)
        for name, choices in (("coverage", Coverage), ("emission", Emission)):
            if value := getattr(station, name):
                _one_of(f"Station {station.name}", name, value, get_args(choices))
    if station.power_w is None and station.transmits and station.antenna.located:
        raise StudyError(f"Station {station.name} transmits but has no power.")
    for carrier_hz, spacing_hz in station.other_channels:
        _required(f"Station {station.name}", "a carrier in other_channels", carrier_hz, 1, _MAX_HZ)
        _required(f"Station {station.name}", "a spacing in other_channels", spacing_hz, 1, 1e8)
    if station.offset_hz:
        _required(f"Station {station.name}", "offset_hz", station.offset_hz, 1 - station.frequency_hz, 1e8)


def _check_figures(stations: Sequence[Station]) -> None:
    """A field at a time, and only its distinct values, which are few."""
    senders = [station for station in stations if station.transmits]
    for path, required, low, high in _STATION_FIGURES:
        owners, figure_of = senders if path == "power_w" else stations, attrgetter(path)
        values = set(map(figure_of, owners))
        if not all(not required if value is None else low <= value <= high for value in values):
            for station in owners:
                check = _required if required else _optional
                check(f"Station {station.name}", path.removeprefix("antenna."), figure_of(station), low, high)


def _check_criteria(criteria: Criteria) -> None:
    for name, low, high in (
        ("margin_db", 0, _MAX_DB),
        ("allowance_db", -_MAX_DB, _MAX_DB),
        ("noise_conflict_db", -_MAX_DB, _MAX_DB),
        ("conflict_probability", 0, 1),
        ("colocation_ft", 0, _MAX_FT),
        ("duty_cycle", 0, 1),
        ("atc_duty_cycle", 0, 1),
        ("ramp_loss_db", 0, _MAX_DB),
        ("flight_loss_db", 0, _MAX_DB),
        ("mast_ft", 0, _MAX_FT),
        ("further_order_db", 0, _MAX_DB),
    ):
        _required("The airport's criteria", name, getattr(criteria, name), low, high)
    _one_of("The airport's criteria", "isolation_model", criteria.isolation_model, get_args(IsolationModel))
    for frequency_hz in criteria.protected_hz:
        _required("The airport's criteria", "protected_hz", frequency_hz, 1, _MAX_HZ)
    for frequency_hz in criteria.data_link_hz:
        _required("The airport's criteria", "data_link_hz", frequency_hz, 1, _MAX_HZ)


def _check_equipment(part: Radio | Filter | Cable) -> None:
    owner = f"{type(part).__name__} type {part.name}"
    for name in (field.name for field in fields(part)):
        value = getattr(part, name)
        if name in ("noise_dbc", "tolerated_dbm", "preselector_db", "rejection_db", "loss_sweep"):
            _check_curve(owner, name, value)
        elif name == "spurs_dbc":
            for offset_hz, level_dbc in value:
                _required(owner, name, offset_hz, -_MAX_HZ, _MAX_HZ)
                _required(owner, name, level_dbc, -_MAX_DB, _MAX_DB)
        elif name.endswith(("_db", "_db_per_100_ft")):
            _required(owner, name, value, 0, _MAX_DB)
        elif name.endswith(("_dbm", "_dbc")):
            _required(owner, name, value, -_MAX_DB, _MAX_DB)
        elif name.endswith(("_hz", "_q")):
            _optional(owner, name, value, 0, _MAX_HZ)
    if isinstance(part, Filter) and part.kind not in get_args(FilterKind):
        raise StudyError(f"{owner}: {part.kind!r} is no kind of filter.")
    if isinstance(part, Radio) and not (part.noise_dbc and part.tolerated_dbm):
        raise StudyError(f"{owner} needs a noise curve and a curve of the tolerated carrier.")


def _check_curve(owner: str, name: str, curve: Curve) -> None:
    for offset_hz, value_db in curve:
        _required(owner, f"an offset in {name}", offset_hz, 0, _MAX_HZ)
        _required(owner, f"a value in {name}", value_db, 0 if name.endswith(("_db", "_sweep")) else -_MAX_DB, _MAX_DB)
    if any(earlier[0] >= later[0] for earlier, later in pairwise(curve)):
        raise StudyError(f"{owner}: the offsets in {name} must rise.")


def _one_of(owner: str, name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise StudyError(f"{owner}: the {name} {value!r} is none of {', '.join(choices)}.")


def _optional(owner: str, name: str, value: float | None, low: float, high: float) -> None:
    if value is not None:
        _required(owner, name, value, low, high)


def _required(owner: str, name: str, value: float | None, low: float, high: float) -> None:
    if value is None or math.isnan(value):
        raise StudyError(f"{owner}: {name} is not a number.")
    if not low <= value <= high:
        raise StudyError(f"{owner}: {name} is {value:g}, outside {low:g} to {high:g}.")

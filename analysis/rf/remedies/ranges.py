"""How far a station works aircraft, how much of that a plan may give up, and what a plan's notes say of it."""

import math
from collections.abc import Iterator, Sequence

from analysis.rf.inputs import Criteria, Station
from analysis.rf.paths.coverage import AIRCRAFT_DBM, FT_PER_NM, REACH, further_loss_db
from analysis.rf.paths.losses import Path, cable_loss_db, filter_loss_db, pass_frequency_hz
from analysis.rf.paths.propagation import free_space_loss_db
from analysis.rf.rules.station import COMPANY_SERVICES
from sites.base.radio import UNITY_GAIN_DBI

AIRCRAFT_THRESHOLD_DBM = -101.0  # assumed to be a ground radio's
_WHEN_SHORT_DB = 2.0  # room for a light filter on a station that falls short of its coverage with no plan at all
_RETUNING_DB = 0.55  # the further free-space loss from the lowest enroute channel to the highest
_NOTABLE_DB = 3.0
_NAMED = 3


def _over_threshold_db(station: Station, criteria: Criteria, distance_nm: float) -> dict[Path, float]:
    """For each direction in use, the signal over the threshold of the radio that is to hear it."""
    room_db: dict[Path, float] = {}
    if station.transmits and station.power_w:
        room_db["transmit"] = 30 + 10 * math.log10(station.power_w) - AIRCRAFT_THRESHOLD_DBM
    if station.receives:
        room_db["receive"] = AIRCRAFT_DBM - station.radio.threshold_dbm
    for path in room_db:
        hz = pass_frequency_hz(station, path)
        loss_db = free_space_loss_db(distance_nm * FT_PER_NM, hz) + further_loss_db(station.coverage, criteria)
        loss_db += cable_loss_db(station.cable, station.cable_length_ft, hz)
        loss_db += sum(filter_loss_db(fitted, hz, hz, path) for fitted in station.filters)
        room_db[path] += station.antenna.gain_dbi - UNITY_GAIN_DBI - loss_db
    return room_db


def range_nm(station: Station, criteria: Criteria) -> float:
    """How far off an aircraft in line of sight both hears the station and is heard."""
    return float(10 ** (min(_over_threshold_db(station, criteria, 1.0).values(), default=math.inf) / 20))


def bearable_loss_db(station: Station, criteria: Criteria) -> dict[Path, float]:
    """For each direction, the signal that a station can give up and keep its coverage. Empty if it states none."""
    if not station.coverage:
        return {}
    spare_db = _over_threshold_db(station, criteria, REACH[station.coverage].radius_nm)
    reserve_db = _RETUNING_DB * station.proposed
    return {path: max(db - reserve_db, 0.0) if db >= 0 else _WHEN_SHORT_DB for path, db in spare_db.items()}


def keeps_coverage(old: Station, new: Station, criteria: Criteria) -> bool:
    """Whether what a plan makes of a station still reaches and hears the coverage that it states."""
    if not old.coverage:
        return True
    before_db, after_db = (_over_threshold_db(one, criteria, 1.0) for one in (old, new))
    return all(before_db[path] - after_db[path] <= db + 1e-9 for path, db in bearable_loss_db(old, criteria).items())


def range_notes(changes: Sequence[tuple[Station, Station]], criteria: Criteria) -> Iterator[str]:
    """Say what range is lost, given stations without and with a plan. One that comes twice counts at its worst."""
    worst: dict[str, tuple[float, float, Station]] = {}
    for old, new in changes:
        before_nm, after_nm = range_nm(old, criteria), range_nm(new, criteria)
        for_aircraft = old.coverage or old.service in COMPANY_SERVICES
        if for_aircraft and after_nm < (worst[old.name][0] if old.name in worst else math.inf):
            worst[old.name] = after_nm, before_nm, old
    kept, unstated = [], []
    for after_nm, before_nm, station in sorted(worst.values(), key=lambda one: one[0]):
        if station.coverage and after_nm < (radius_nm := REACH[station.coverage].radius_nm):
            without = f", against {_nm(before_nm)} without this work" if _nm(before_nm) != _nm(after_nm) else ""
            yield (
                f"{station.name} falls short of its stated {radius_nm:g} NM: it would work aircraft to about "
                f"{_nm(after_nm)}{without}. Check its power, cable and filters."
            )
        elif after_nm < before_nm * 10 ** (-_NOTABLE_DB / 20):
            if station.coverage:
                kept.append(station.name)
            else:
                unstated.append((station.name, before_nm, after_nm))
    if unstated:
        name, before_nm, after_nm = unstated[0]
        rest = f" Range is also lost at {_listed([one[0] for one in unstated[1:]])}." if unstated[1:] else ""
        yield (
            f"{name} loses range: it would work aircraft in line of sight to as little as {_nm(after_nm)}, against "
            f"about {_nm(before_nm)} without this work.{rest} To keep a range, state it as the station's coverage."
        )
    if kept:
        gives, covers = ("gives", "covers") if len(kept) == 1 else ("give", "cover")
        yield (
            f"{_listed(kept)} {gives} up more than {_NOTABLE_DB:g} dB of signal, and still {covers} the stated range "
            "in both directions. The figures for aircraft are assumed."
        )


def _nm(distance_nm: float) -> str:
    """Two figures, rounded down so that a shortfall never reads as enough."""
    step = 10.0 ** (math.floor(math.log10(distance_nm)) - 1)
    return f"{math.floor(distance_nm / step) * step:,g} NM"


def _listed(names: Sequence[str]) -> str:
    shown = [*names[:_NAMED], f"{len(names) - _NAMED} more"] if len(names) > _NAMED else names
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else shown[0]

"""A receiver's limit, which follows from the aircraft that it must hear."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.rf.inputs import Coverage, Criteria, Station
from analysis.rf.paths.arrays import Floats
from analysis.rf.paths.losses import cable_losses_db, filter_losses_db
from analysis.rf.paths.propagation import free_space_loss_db
from sites.base.radio import UNITY_GAIN_DBI

AIRCRAFT_DBM = 40.0
PROTECTION_DB = 14.0  # by which the wanted signal must lead the interference
FT_PER_NM = 6076.12


class Reach(NamedTuple):
    radius_nm: float
    ceiling_ft: float


# The classes are the FCC's. Their figures are assumed.
REACH: dict[Coverage, Reach] = {
    "ramp": Reach(2, 100),
    "helicopter": Reach(20, 2_000),
    "low": Reach(50, 10_000),
    "medium": Reach(100, 20_000),
    "high": Reach(200, 45_000),
}


def further_loss_db(coverage: str, criteria: Criteria) -> float:
    """What a wanted signal loses beyond free space."""
    return criteria.ramp_loss_db if coverage == "ramp" else criteria.flight_loss_db


def signal_to_spare_db(stations: Sequence[Station], criteria: Criteria) -> Floats:
    """For each station, its weakest wanted signal less 14 dB, over its radio's threshold. NaN with no coverage."""
    spare_db = np.full(len(stations), np.nan)
    stated = {row: REACH[station.coverage] for row, station in enumerate(stations) if station.coverage}
    if not stated:
        return spare_db
    some = [stations[row] for row in stated]
    radius_nm = np.array([reach.radius_nm for reach in stated.values()], dtype=np.float64)
    further_db = [further_loss_db(station.coverage, criteria) for station in some]
    listen_hz = np.array([[station.listen_hz] for station in some], dtype=np.int64)
    own_loss_db = cable_losses_db(some, listen_hz) + filter_losses_db(some, "receive", listen_hz)
    wanted_dbm = AIRCRAFT_DBM - free_space_loss_db(radius_nm * FT_PER_NM, listen_hz[:, 0]) - further_db
    wanted_dbm += [station.antenna.gain_dbi - UNITY_GAIN_DBI for station in some] - own_loss_db[:, 0]
    spare_db[list(stated)] = wanted_dbm - PROTECTION_DB - [station.radio.threshold_dbm for station in some]
    return spare_db

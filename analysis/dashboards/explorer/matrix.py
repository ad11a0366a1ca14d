"""The isolation matrix: each pair's excess of noise or blocking, for the whole airport by roofs, and close up."""

import base64
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.isolation import IsolationMatrices
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.mechanisms.base import Cases, SingleSource
from analysis.rf.paths.arrays import Floats
from analysis.rf.paths.scene import Scene
from analysis.rf.paths.tunings import tunings

CLOSE_UP_STATIONS = 6
# Past this a cell is under a pixel wide.
MOST_STATIONS = 400
NEAR_DB = 3  # with less to spare, a pair is marked as near a conflict
_UNKNOWN = 255
_ZERO = 128  # the byte for an excess of 0 dB


class Cell(NamedTuple):
    """The isolation from one transmitter to one receiver."""

    available_db: float
    excess_db: float

    @property
    def needed_db(self) -> float:
        """To have no conflict."""
        return self.available_db + self.excess_db

    @property
    def grade(self) -> str:
        return "conflict" if self.excess_db > 0 else "near" if self.excess_db > -NEAR_DB else "enough"

    @property
    def gap_db(self) -> float:
        return abs(self.excess_db)


class CloseUp(NamedTuple):
    """The matrix of a few stations, with a row for each transmitter."""

    receivers: Sequence[Station]
    rows: Sequence[tuple[Station, Sequence[Cell | None]]]


def matrix_data(snapshot: Snapshot, roofs: Sequence[Sequence[Station]], conflicts: Mapping[str, int]) -> dict[str, Any]:
    """What static/js/explorer/matrix.js draws. Each matrix is a byte of whole decibels a cell, by rows, in base64."""
    # Dozens of far broadcasters would leave the airport's own stations a corner.
    located = [one.name for roof in roofs for one in roof]
    quiet = {one.name for roof in roofs for one in roof if one.is_broadcaster and not conflicts.get(one.name)}
    kept = set(
        sorted((name for name in located if name not in quiet), key=lambda name: -conflicts.get(name, 0))[
            :MOST_STATIONS
        ]
    )
    roofs = [[station for station in roof if station.name in kept] for roof in roofs]
    stations = [station for roof in roofs for station in roof]
    data = {
        "names": [station.name for station in stations],
        "roof_starts": list(accumulate((len(roof) for roof in roofs if roof), initial=0))[:-1],
        "left_out": len(located) - len(kept) - len(quiet),
        "broadcasters_left_out": len(quiet),
        "near_db": NEAR_DB,
    }
    if len(stations) <= CLOSE_UP_STATIONS:
        return data
    available_db, excess_db = _isolation_db(replace(snapshot, stations=tuple(stations)))
    return data | {
        "excess": _as_bytes(excess_db + _ZERO, excess_db),
        "available": _as_bytes(available_db, excess_db),
        # Listed, since whole decibels cannot tell on which side of the limit a near case lies.
        "conflicts": np.flatnonzero(excess_db > 0).tolist(),
    }


def close_up(snapshot: Snapshot, wanted: Sequence[str]) -> CloseUp | None:
    """The matrix of the wanted stations, filled up with those nearest to the first."""
    located = {station.name: station for station in snapshot.stations if station.antenna.located}
    first = sorted(located.values(), key=lambda station: station.is_broadcaster)[:1]
    stations = [located[name] for name in dict.fromkeys(wanted) if name in located] or first
    others = (station for name, station in located.items() if name not in {one.name for one in stations})
    stations += sorted(others, key=lambda other: math.dist(position_ft(other), position_ft(stations[0])))
    stations = stations[:CLOSE_UP_STATIONS]
    columns = [place for place, station in enumerate(stations) if station.receives]
    if len(stations) < 2 or not columns or not any(station.transmits for station in stations):
        return None
    available_db, excess_db = _isolation_db(replace(snapshot, stations=tuple(stations)))

    def cell(row: int, column: int) -> Cell | None:
        found = Cell(available_db.item(row, column), excess_db.item(row, column))
        return None if math.isnan(found.excess_db) else found

    rows = [(one, [cell(row, column) for column in columns]) for row, one in enumerate(stations) if one.transmits]
    return CloseUp([stations[column] for column in columns], rows)


def pairs_of(snapshot: Snapshot, name: str) -> list[dict[str, Any]]:
    """One station's row and column, the greatest excess first."""
    paths = IsolationMatrices(snapshot)
    ours = np.array([other == name for other in paths.names])
    excess_db = _excess_db(snapshot, paths)
    cells = np.argwhere((ours[:, None] | ours) & ~np.isnan(excess_db)).tolist()
    return [
        {
            "transmitter": paths.names[row],
            "receiver": paths.names[column],
            "required_db": round(paths.required_db.item(row, column), 2),
            "available_db": round(paths.available_db.item(row, column), 2),
            "excess_db": round(excess_db.item(row, column), 2),
        }
        for row, column in sorted(cells, key=lambda cell: -excess_db.item(*cell))
    ]


def _isolation_db(snapshot: Snapshot) -> tuple[Floats, Floats]:
    """[transmitter, receiver]: what is available, and the excess."""
    paths = IsolationMatrices(snapshot)
    return paths.available_db, _excess_db(snapshot, paths)


def _excess_db(snapshot: Snapshot, paths: IsolationMatrices) -> Floats:
    """The greatest of the mechanisms that are held to isolation, as each judges it. NaN where there is none."""
    scene = Scene(tunings(snapshot.stations), snapshot.pairs, snapshot.criteria)
    place = np.unique(scene.owner, return_inverse=True)[1]
    known = ~np.isnan(paths.required_db - paths.available_db)[place[:, None], place]
    excess_db = np.full(known.shape, np.nan)
    for mechanism in MECHANISM_BY_NAME.values():
        if not (isinstance(mechanism, SingleSource) and mechanism.held_to_isolation):
            continue
        for pairs in mechanism.pairs(scene):
            source, victim = np.nonzero(pairs.possible & known)
            frequency_hz = scene.listen_hz[victim] if pairs.frequency_hz is None else pairs.frequency_hz[source]
            sources = source[:, None]
            cases = Cases(victim, sources, np.ones_like(sources), frequency_hz, np.full(len(source), pairs.detail))
            over_db = mechanism.level_dbm(scene, cases) - mechanism.conflict_level_dbm(scene, cases)
            excess_db[source, victim] = np.fmax(excess_db[source, victim], over_db)
    return scene.by_station(excess_db, np.fmax)


def _as_bytes(values_db: Floats, excess_db: Floats) -> str:
    cells = np.where(np.isnan(excess_db), _UNKNOWN, np.clip(values_db.round(), 0, _UNKNOWN - 1))
    return base64.b64encode(cells.astype(np.uint8).tobytes()).decode()


def roofs_of(snapshot: Snapshot) -> list[list[Station]]:
    """Chains of located stations whose co-location rings touch, each roof followed by the nearest of the rest."""
    stations = [station for station in snapshot.stations if station.antenna.located]
    if not stations:
        return []
    east_ft, north_ft = np.array([position_ft(station) for station in stations], dtype=np.float32).T
    distance_ft = np.hypot(east_ft[:, None] - east_ft, north_ft[:, None] - north_ft)
    touches = distance_ft <= 2 * snapshot.criteria.colocation_ft
    left = np.ones(len(stations), dtype=bool)
    roofs = []
    seed = int(east_ft.argmin())
    while left.any():
        roof = edge = np.arange(len(stations)) == seed
        while (edge := touches[edge].any(axis=0) & ~roof).any():
            roof = roof | edge
        roofs.append(sorted((stations[place] for place in np.flatnonzero(roof).tolist()), key=position_ft))
        left &= ~roof
        seed = int(np.where(left, distance_ft[roof].min(axis=0), np.inf).argmin())
    return roofs


def position_ft(station: Station) -> tuple[float, float]:
    return station.antenna.east_ft or 0.0, station.antenna.north_ft or 0.0

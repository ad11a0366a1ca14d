"""The isolation matrix: required (ASRI §1.6) against available, for the whole airport by roofs, and close up."""

import base64
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from analysis.rf.inputs import Criteria, Snapshot, Station
from analysis.rf.isolation import IsolationMatrices
from analysis.rf.paths.arrays import Floats

CLOSE_UP_STATIONS = 6
# Past this a cell is under a pixel wide.
MOST_STATIONS = 400
_UNKNOWN = 255


class Cell(NamedTuple):
    """The isolation from one transmitter to one receiver."""

    required_db: float
    available_db: float
    grade: str  # enough; far, which is short but no finding; short; or conflict

    @property
    def gap_db(self) -> float:
        return abs(self.required_db - self.available_db)


class CloseUp(NamedTuple):
    """The matrix of a few stations, with a row for each transmitter."""

    receivers: Sequence[Station]
    rows: Sequence[tuple[Station, Sequence[Cell | None]]]


def matrix_data(snapshot: Snapshot, roofs: Sequence[Sequence[Station]], conflicts: Mapping[str, int]) -> dict[str, Any]:
    """What static/js/explorer/matrix.js draws. Each matrix is a byte of whole decibels a cell, by rows, in base64."""
    located = [station.name for roof in roofs for station in roof]
    kept = set(sorted(located, key=lambda name: -conflicts.get(name, 0))[:MOST_STATIONS])
    roofs = [[station for station in roof if station.name in kept] for roof in roofs]
    stations = [station for roof in roofs for station in roof]
    data = {
        "names": [station.name for station in stations],
        "roof_starts": list(accumulate((len(roof) for roof in roofs if roof), initial=0))[:-1],
        "left_out": len(located) - len(kept),
        "conflict_db": snapshot.criteria.noise_conflict_db,
    }
    if len(stations) <= CLOSE_UP_STATIONS:
        return data
    paths = IsolationMatrices(replace(snapshot, stations=tuple(stations)))
    short_db = paths.required_db - paths.available_db
    return data | {
        "required": _as_bytes(paths.required_db, short_db),
        "available": _as_bytes(paths.available_db, short_db),
        # Listed, since whole decibels cannot tell on which side of the limit a near case lies.
        "conflicts": np.flatnonzero(short_db > snapshot.criteria.noise_conflict_db).tolist(),
    }


def close_up(snapshot: Snapshot, wanted: Sequence[str]) -> CloseUp | None:
    """The matrix of the wanted stations, filled up with those nearest to the first."""
    located = {station.name: station for station in snapshot.stations if station.antenna.located}
    stations = [located[name] for name in dict.fromkeys(wanted) if name in located] or list(located.values())[:1]
    others = (station for name, station in located.items() if name not in {one.name for one in stations})
    stations += sorted(others, key=lambda other: math.dist(position_ft(other), position_ft(stations[0])))
    stations = stations[:CLOSE_UP_STATIONS]
    columns = [place for place, station in enumerate(stations) if station.receives]
    if len(stations) < 2 or not columns or not any(station.transmits for station in stations):
        return None
    paths = IsolationMatrices(replace(snapshot, stations=tuple(stations)))

    def cell(row: int, column: int) -> Cell | None:
        required_db, available_db = paths.required_db.item(row, column), paths.available_db.item(row, column)
        if math.isnan(short_db := required_db - available_db):
            return None
        return Cell(required_db, available_db, _grade(short_db, paths.distance_ft.item(row, column), snapshot.criteria))

    rows = [(one, [cell(row, column) for column in columns]) for row, one in enumerate(stations) if one.transmits]
    return CloseUp([stations[column] for column in columns], rows)


def pairs_of(snapshot: Snapshot, name: str) -> list[dict[str, Any]]:
    """One station's row and column, the shortest first."""
    paths = IsolationMatrices(snapshot)
    ours = np.array([other == name for other in paths.names])
    short_db = paths.required_db - paths.available_db
    cells = np.argwhere((ours[:, None] | ours) & ~np.isnan(short_db)).tolist()
    return [
        {
            "transmitter": paths.names[row],
            "receiver": paths.names[column],
            "required_db": round(paths.required_db.item(row, column), 2),
            "available_db": round(paths.available_db.item(row, column), 2),
        }
        for row, column in sorted(cells, key=lambda cell: -short_db.item(*cell))
    ]


def _grade(short_db: float, distance_ft: float, criteria: Criteria) -> str:
    if short_db > criteria.noise_conflict_db:
        return "conflict"
    if short_db <= 0:
        return "enough"
    return "far" if distance_ft > criteria.colocation_ft else "short"


def _as_bytes(values_db: Floats, short_db: Floats) -> str:
    cells = np.where(np.isnan(short_db), _UNKNOWN, np.clip(values_db.round(), 0, _UNKNOWN - 1))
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

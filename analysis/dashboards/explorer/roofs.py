"""Groups the stations that stand together."""

import numpy as np

from analysis.rf.inputs import Snapshot, Station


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

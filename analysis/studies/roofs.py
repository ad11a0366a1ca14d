"""An airport's roofs as the engine takes them: only those that matter, in few corners, and none over another."""

from collections.abc import Iterable, Sequence

import shapely

from analysis.rf.inputs import Roof, Station
from analysis.rf.paths.roofs import reach_to_roof_ft
from sites.models import Airport
from sites.roofs.geometry import rings_of
from sites.roofs.layout import Layout, LocalRoof, airport_layout
from sites.stations.places import ESTIMATE_DOUBT

_TOLERANCE_FT = 1.0  # well within the room that a spot keeps from the edge


def roofs_under(airport: Airport, stations: Iterable[Station]) -> tuple[Roof, ...]:
    """The roofs that these stations stand on."""
    antennas = [station.antenna for station in stations if station.antenna.located]
    if not antennas:
        return ()
    layout = airport_layout(airport)
    if not layout.roofs:
        return ()
    under = [layout.roof_at(one.east_ft or 0.0, one.north_ft or 0.0, reach_to_roof_ft(one)) for one in antennas]
    return engine_roofs(layout, [roof for roof in layout.roofs if any(roof is one for one in under)])


def engine_roofs(layout: Layout, chosen: Sequence[LocalRoof]) -> tuple[Roof, ...]:
    """Where two overlap, the ground is the smaller one's, as it is in `Layout.roof_at`."""
    roofs = []
    index = shapely.STRtree([roof.area for roof in layout.roofs])
    for roof in chosen:
        smaller = [one for one in index.geometries.take(index.query(roof.area)) if one.area < roof.area.area]
        whole, *parts = shapely.make_valid([roof.area, *smaller], method="structure", keep_collapsed=False)
        area = whole.difference(shapely.union_all(parts)) if parts else whole
        if area.is_empty:
            continue
        parts = rings_of(area.simplify(_TOLERANCE_FT), places=1)
        rings = tuple(tuple((east, north) for east, north in ring[:-1]) for part in parts for ring in part)
        doubt_ft = ESTIMATE_DOUBT * (roof.height_ft or 0.0) * roof.height_is_estimate
        roofs.append(Roof(name=roof.name, rings=rings, height_ft=roof.height_ft, height_doubt_ft=doubt_ft))
    return tuple(roofs)

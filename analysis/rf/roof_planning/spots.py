"""The spots that each proposed antenna may take, and a first choice of them that keeps the spacing rule (ASRI §1.6)."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import shapely

from analysis.rf.inputs import Criteria, Roof, Snapshot, Station
from analysis.rf.paths.arrays import Floats, Ints
from analysis.rf.paths.roofs import EDGE_FT, mast_ft, roof_under
from analysis.rf.planning.best_spot import at_spot, crowded_among, on_roof
from analysis.rf.remedies.options import BURDEN_PER_FT_ACROSS, BURDENS, CLEARANCE_FT
from analysis.rf.roof_planning.plans import Freedom
from analysis.rf.rules.site import ACROSS_FT

MAKE_ROOM_FT = 300.0  # how far an exact spot that breaks the spacing rule may move
_STEP_FT = (ACROSS_FT + 2 * CLEARANCE_FT) / 6
_DRAWBACK_PER_FT = 0.02  # 150 ft from a gate weighs about as much as a cavity
_MOST_POINTS = 4000
_SWEEPS = 24  # directions in which a tight roof is filled


@dataclass(frozen=True)
class Spots:
    """Where one station may stand. Each point keeps the spacing rule with the antennas that do not move."""

    asked: Station
    roof: Roof | None
    criteria: Criteria
    points: Floats  # rows of (east_ft, north_ft)
    may_stay: bool  # the first point is the exact spot that was asked for
    by_gate: bool = False

    def station_at(self, number: int) -> Station:
        antenna, (east_ft, north_ft) = self.asked.antenna, self.points[number].tolist()
        if self.may_stay and not number:
            return self.asked
        if self.roof and antenna.doubt_ft:
            return on_roof(self.asked, east_ft, north_ft, self.roof, mast_ft(antenna, self.roof, self.criteria))
        return at_spot(self.asked, east_ft, north_ft, antenna.height_ft or 0.0)

    def moved_ft(self, number: int) -> float:
        """How far a point is from the exact spot that was asked for; 0 if none was."""
        return 0.0 if self.asked.antenna.doubt_ft else math.dist(self.points[number], _point(self.asked))

    def burden(self, number: int) -> float:
        moved_ft = self.moved_ft(number)
        return BURDENS["move"] + BURDEN_PER_FT_ACROSS * moved_ft if moved_ft else 0.0

    def drawback(self, number: int) -> float:
        """Its burden, and for a station that serves a gate, a weight for the distance from that."""
        away_ft = math.dist(self.points[number], _point(self.asked))
        return self.burden(number) + _DRAWBACK_PER_FT * away_ft * self.by_gate

    def roomy(self, others: Sequence[Station]) -> Ints:
        """The numbers of the points that keep the spacing rule with these too. A fixed spot always counts."""
        if self.is_fixed or not len(self.points):
            return np.arange(len(self.points))
        crowded = crowded_among(self.points, self.station_at(len(self.points) - 1), others, CLEARANCE_FT)
        if self.may_stay:
            crowded[0] = crowded_among(self.points[:1], self.asked, others).item()
        return np.flatnonzero(~crowded)

    @property
    def is_fixed(self) -> bool:
        return self.may_stay and len(self.points) == 1


def spots_of(snapshot: Snapshot, freedom: Freedom) -> dict[str, Spots]:
    """By name, where each proposed station may stand. Of two exact spots that are too near, the later one moves."""
    proposed = [one for one in snapshot.stations if one.proposed]
    radios = Counter(one.antenna.name for one in snapshot.stations)
    held = {one.name for one in proposed if radios[one.antenna.name] > 1 or one.name in freedom.pinned_spots}
    standing = [one for one in snapshot.stations if not one.proposed or one.name in held]
    staying: list[Station] = []
    for one in proposed:
        exact = one.name not in held and not one.antenna.doubt_ft
        if exact and not crowded_among(_point(one)[None], one, [*standing, *staying]).item():
            staying.append(one)
    spots = {}
    for one in proposed:
        roof, here = roof_under(snapshot.roofs, one.antenna), _point(one)[None]
        stays = one.name in held or any(one is other for other in staying)
        reach_ft = one.antenna.doubt_ft or max(freedom.move_across_ft, 0.0 if stays else MAKE_ROOM_FT)
        points = here[:0]
        if reach_ft and one.name not in held:
            anywhere = Spots(one, roof, snapshot.criteria, _points(here[0], reach_ft, roof), may_stay=False)
            points = anywhere.points[anywhere.roomy(standing)]
        points = np.vstack([here, points]) if stays else points
        spots[one.name] = Spots(one, roof, snapshot.criteria, points, stays, one.name in freedom.by_gates)
    return spots


def first_spots(spots: dict[str, Spots], standing: Sequence[Station]) -> dict[str, int]:
    """A point for as many stations as were found room: spread out, or where that leaves some out, packed tightly."""
    best: dict[str, int] = {}
    for bearing in (None, *(turn * math.tau / _SWEEPS for turn in range(_SWEEPS))):
        best = max(best, dict(_placed(spots, standing, bearing)), key=len)
        if len(best) == len(spots):
            break
    return best


def _placed(spots: dict[str, Spots], standing: Sequence[Station], bearing: float | None) -> Iterator[tuple[str, int]]:
    """Those that may stay, then those with the least choice, each at the loneliest point or the first of a sweep."""
    placed: list[Station] = []
    for name, own in sorted(spots.items(), key=lambda item: (not item[1].may_stay, len(item[1].points))):
        if not len(roomy := own.roomy(placed)):
            continue
        points = own.points[roomy]
        if own.may_stay and not roomy[0]:
            rank = np.zeros(1)
        elif bearing is not None:
            rank = points @ (math.cos(bearing), math.sin(bearing))
        elif own.asked.antenna.doubt_ft and not own.by_gate:
            rank = coupling(points, [*standing, *placed])
        else:
            rank = np.hypot(*(points - _point(own.asked)).T)
        number = roomy.item(rank.argmin())
        placed.append(own.station_at(number))
        yield name, number


def coupling(points: Floats, others: Sequence[Station]) -> Floats:
    """How closely each point is surrounded by other antennas: the sum of their inverse square distances."""
    total = np.zeros(len(points))
    for other in (one for one in others if one.antenna.located):
        total += 1 / np.maximum(((points - _point(other)) ** 2).sum(axis=1), 1.0)
    return total


def most_antennas(roof: Roof) -> int:
    """A number of antennas at one height that the roof provably cannot exceed, 60 ft apart and in from its edge.

    For each part it is the least of Oler's inequality for the convex hull, and of the room along a narrow strip.
    """
    total = 0
    for part in shapely.get_parts(_usable(roof, EDGE_FT)):
        if part.is_empty:
            continue
        hull, apart_ft = part.convex_hull, ACROSS_FT - 0.1
        most = 2 / math.sqrt(3) * hull.area / apart_ft**2 + hull.length / (2 * apart_ft) + 1
        corners = shapely.get_coordinates(hull.minimum_rotated_rectangle)
        width_ft, length_ft = sorted(np.hypot(*np.diff(corners[:3], axis=0).T).tolist())
        if width_ft < apart_ft:
            most = min(most, length_ft / math.sqrt(apart_ft**2 - width_ft**2) + 1)
        total += math.floor(most)
    return total


def _usable(roof: Roof, edge_ft: float) -> shapely.Geometry:
    areas = (shapely.Polygon(ring).buffer(0) for ring in roof.rings if len(ring) > 2)
    nothing: shapely.geometry.base.BaseGeometry = shapely.Polygon()
    return reduce(lambda area, ring: area.symmetric_difference(ring), areas, nothing).buffer(-edge_ft)


def _points(here: Floats, reach_ft: float, roof: Roof | None) -> Floats:
    """A grid within reach. On a roof it is kept in from the edge, and joined by points along that line."""
    area: shapely.geometry.base.BaseGeometry = shapely.Point(here).buffer(reach_ft)
    if roof:
        area = area.intersection(_usable(roof, EDGE_FT + CLEARANCE_FT))
    if area.is_empty:
        return np.zeros((0, 2))
    west_ft, south_ft, east_ft, north_ft = area.bounds
    box_sq_ft = (east_ft - west_ft) * (north_ft - south_ft)
    step_ft = _STEP_FT * math.ceil(math.sqrt(max(area.area, box_sq_ft / 50, 1.0) / _MOST_POINTS) / _STEP_FT)
    grid = np.stack(np.meshgrid(np.arange(west_ft, east_ft, step_ft), np.arange(south_ft, north_ft, step_ft)), axis=2)
    inside = grid.reshape(-1, 2)[shapely.contains_xy(area, *grid.reshape(-1, 2).T)]
    along = shapely.get_coordinates(shapely.segmentize(area, step_ft / 4)) if roof else inside[:0]
    return np.unique(np.vstack([inside, along]).round(1), axis=0)


def _point(station: Station) -> Floats:
    return np.array([station.antenna.east_ft, station.antenna.north_ft], dtype=np.float64)

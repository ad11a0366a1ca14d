"""Positions on the WGS 84 ellipsoid, and feet east and north of an airport's reference point.

The local plane is azimuthal equidistant: distance and bearing from the origin are exact, and the distance between
two points within ten miles of it is right to about one part in a million.
"""

import math
from typing import NamedTuple

from geographiclib.geodesic import Geodesic

METRES_PER_FOOT = 0.3048
METRES_PER_NM = 1852
FEET_PER_MILE = 5280
_MEAN_EARTH_RADIUS_FT = 6_371_008.8 / METRES_PER_FOOT
# The largest airports reach about five miles from their reference point; a broadcast mast matters from further away.
MAX_MILES = 10
MAX_BROADCAST_MILES = 40
LISTED_DOUBT_FT = 200  # a licence gives one position, in whole seconds, for all the antennas of a site
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


class Position(NamedTuple):
    latitude: float
    longitude: float


def to_local_ft(origin: Position, position: Position) -> tuple[float, float]:
    """(east_ft, north_ft) of a position."""
    line = Geodesic.WGS84.Inverse(*origin, *position)
    distance_ft, bearing = line["s12"] / METRES_PER_FOOT, math.radians(line["azi1"])
    return distance_ft * math.sin(bearing), distance_ft * math.cos(bearing)


def to_position(origin: Position, east_ft: float, north_ft: float) -> Position:
    bearing_deg = math.degrees(math.atan2(east_ft, north_ft))
    line = Geodesic.WGS84.Direct(*origin, bearing_deg, math.hypot(east_ft, north_ft) * METRES_PER_FOOT)
    return Position(line["lat2"], line["lon2"])


def rough_distance_ft(a: Position, b: Position) -> float:
    """The distance on a sphere: within 0.6%, and far quicker than a geodesic. For checks, not for studies."""
    lat_a, lon_a, lat_b, lon_b = map(math.radians, (*a, *b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    return 2 * _MEAN_EARTH_RADIUS_FT * math.asin(min(1.0, math.sqrt(math.sin((lat_b - lat_a) / 2) ** 2 + across)))


def distance_nm(a: Position, b: Position) -> float:
    """The distance between two airports, on a sphere, to a tenth of a nautical mile."""
    return round(rough_distance_ft(a, b) * METRES_PER_FOOT / METRES_PER_NM, 1)


def compass_direction(east_ft: float, north_ft: float) -> str:
    """The nearest of the eight points of the compass, for a step so far east and north."""
    return _COMPASS[round(math.degrees(math.atan2(east_ft, north_ft)) / 45) % len(_COMPASS)]


def max_miles(service: str | None) -> int:
    """How far a station of this service may stand from the origin."""
    return MAX_BROADCAST_MILES if service == "broadcast" else MAX_MILES

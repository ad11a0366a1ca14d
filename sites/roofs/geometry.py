"""Roof outlines, as GeoJSON in WGS 84 and as shapely shapes in feet east and north. It imports no Django."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from geographiclib.geodesic import Geodesic
from numpy.typing import NDArray
from shapely import MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry

from sites.base.geometry import METRES_PER_FOOT, Position
from sites.errors import InputError

Outline = dict[str, Any]  # a GeoJSON Polygon or MultiPolygon: longitude first
Area = Polygon | MultiPolygon
Pair = tuple[float, float]
Points = NDArray[np.float64]

JET_BRIDGE_REACH_FT = 200
MAX_CORNERS = 20_000
DEGREE_PLACES = 7  # about a centimetre, as OpenStreetMap keeps them
NOT_AN_OUTLINE = "An outline is a GeoJSON Polygon or MultiPolygon, with each corner as [longitude, latitude]."
TOO_MANY_CORNERS = f"The outline has more corners than the limit of {MAX_CORNERS:,}."
_EQUATOR_RADIUS_FT = Geodesic.WGS84.a / METRES_PER_FOOT
_ECCENTRICITY_SQUARED = Geodesic.WGS84.f * (2 - Geodesic.WGS84.f)


class NotDegreesError(InputError):
    """Coordinates that are too large to be a longitude and a latitude."""


def read_pair(value: object) -> Pair:
    """The first two numbers of a GeoJSON position. A third, the altitude, is dropped."""
    if not isinstance(value, list | tuple) or len(value) < 2 or not {type(value[0]), type(value[1])} <= {int, float}:
        raise InputError("A position is two numbers: [longitude, latitude].")
    if not (abs(value[0]) <= 180 and abs(value[1]) <= 180):  # a swapped pair passes, to be named as such
        raise NotDegreesError(
            "The coordinates are not degrees of longitude and latitude. If they are projected, in metres or feet, "
            "save them again in WGS 84 (EPSG:4326)."
        )
    return round(float(value[0]), DEGREE_PLACES), round(float(value[1]), DEGREE_PLACES)


def read_area(outline: object) -> Area:
    """The shape, in degrees, of an outline from outside. Open rings are closed. It may still cross itself."""
    if not isinstance(outline, dict) or outline.get("type") not in ("Polygon", "MultiPolygon"):
        raise InputError(NOT_AN_OUTLINE)
    parts: Any = [outline.get("coordinates")] if outline["type"] == "Polygon" else outline.get("coordinates")
    if not (_is_filled(parts) and all(_is_filled(rings) and all(map(_is_filled, rings)) for rings in parts)):
        raise InputError(NOT_AN_OUTLINE)
    if sum(len(ring) for rings in parts for ring in rings) > MAX_CORNERS:
        raise InputError(TOO_MANY_CORNERS)
    polygons = []
    for rings in parts:
        corners = [[read_pair(corner) for corner in ring] for ring in rings]
        if any(len(set(ring)) < 3 for ring in corners):
            raise InputError("An outline needs at least three different corners.")
        polygons.append(Polygon(corners[0], corners[1:]))
    return polygons[0] if len(polygons) == 1 else MultiPolygon(polygons)


def _is_filled(value: object) -> bool:
    return isinstance(value, list | tuple) and bool(value)


def mended(area: Area) -> Area:
    """The ground that a shape covers, where it crosses itself or its parts overlap."""
    whole = shapely.make_valid(area, method="structure", keep_collapsed=False)
    if not isinstance(whole, Polygon | MultiPolygon) or whole.is_empty:
        raise InputError("The outline encloses no area.")
    return whole


def rings_of(area: Area, places: int) -> list[list[list[list[float]]]]:
    """The corners as a GeoJSON MultiPolygon holds them: for each part, its outer ring and then its holes."""
    parts = area.geoms if isinstance(area, MultiPolygon) else [area]
    return [[shapely.get_coordinates(ring).round(places).tolist() for ring in shapely.get_rings(p)] for p in parts]


def outline_of(area: Area) -> Outline:
    """A shape in degrees as GeoJSON. One shape gives one text, whichever corner its rings began at."""
    parts = rings_of(shapely.orient_polygons(shapely.normalize(area)), DEGREE_PLACES)
    if len(parts) == 1:
        return {"type": "Polygon", "coordinates": parts[0]}
    return {"type": "MultiPolygon", "coordinates": parts}


def area_of(outline: Outline) -> Area:
    """The shape, in degrees, of a stored outline."""
    if outline["type"] == "Polygon":
        return Polygon(outline["coordinates"][0], outline["coordinates"][1:])
    return MultiPolygon([Polygon(rings[0], rings[1:]) for rings in outline["coordinates"]])


def _from_centre_ft(degrees: Points) -> Points:
    longitude, latitude = np.radians(degrees).T
    radius = _EQUATOR_RADIUS_FT / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
    across, up = radius * np.cos(latitude), radius * (1 - _ECCENTRICITY_SQUARED) * np.sin(latitude)
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), up])


def _offsets_ft(origin: Position, degrees: Points) -> Points:
    return _from_centre_ft(degrees) - _from_centre_ft(np.array([[origin.longitude, origin.latitude]]))


def to_feet(origin: Position, degrees: Points) -> Points:
    """Rows of (longitude, latitude) as rows of (east_ft, north_ft), all at once.

    It projects onto the tangent plane, which is within 0.1 ft of `sites.base.geometry.to_local_ft` out to ten miles.
    """
    lat, lon = map(math.radians, origin)
    east = [-math.sin(lon), math.cos(lon), 0]
    north = [-math.sin(lat) * math.cos(lon), -math.sin(lat) * math.sin(lon), math.cos(lat)]
    feet: Points = _offsets_ft(origin, degrees) @ np.array([east, north]).T
    return feet


def straight_distances_ft(origin: Position, degrees: Points) -> Points:
    """How far each row of (longitude, latitude) is from the origin, through the earth. For telling near from far."""
    distances: Points = np.linalg.norm(_offsets_ft(origin, degrees), axis=1)
    return distances


def areas_in_feet(origin: Position, areas: Sequence[Area]) -> list[Area]:
    """Shapes in degrees as shapes in feet east and north of the origin."""
    return list(shapely.transform(np.array(areas, dtype=object), lambda degrees: to_feet(origin, degrees)))


def centre_of(area: Area) -> Pair:
    """A point that is on the roof: its centroid, unless that falls in a yard or between two wings."""
    point = area.centroid if area.contains(area.centroid) else area.point_on_surface()
    return point.x, point.y


def nearest_point_on(area: Area, east_ft: float, north_ft: float) -> Pair:
    """The point itself if it is on the roof, else the nearest point of the roof's edge."""
    x, y = shapely.shortest_line(area, Point(east_ft, north_ft)).coords[0]
    return x, y


def reach_ft(shape: BaseGeometry, east_ft: float, north_ft: float) -> float:
    """The distance from a point to the farthest part of a shape."""
    return float(np.hypot(*(shapely.get_coordinates(shape) - (east_ft, north_ft)).T).max())


def nearest_areas(areas: Sequence[Area], points: Points, within_ft: float = JET_BRIDGE_REACH_FT) -> list[int | None]:
    """For each point, the index of the area that it is on, or else nearest to within reach. The smallest wins a tie."""
    found: list[int | None] = [None] * len(points)
    if areas and len(points):
        pairs = shapely.STRtree(areas).query_nearest(shapely.points(points), max_distance=max(within_ft, 1e-6))
        for point, index in sorted(pairs.T.tolist(), key=lambda pair: (-areas[pair[1]].area, -pair[1])):
            found[point] = index
    return found

"""A roof's and a gate's values, as they are typed in or sent."""

import json

import numpy as np
import shapely

from sites.airports.models import Airport
from sites.base.geometry import FEET_PER_MILE, MAX_MILES
from sites.base.inputs import Input, number, text
from sites.base.values import format_number, parse_latitude, parse_length_ft, parse_longitude
from sites.errors import InputError
from sites.roofs import geometry
from sites.roofs.models import HEIGHT_LIMITS_FT, MAX_NAME_LENGTH

MAX_DISTANCE_FT = MAX_MILES * FEET_PER_MILE


def read_outline(value: object) -> geometry.Outline:
    """An outline from GeoJSON, its text, or corners typed as "latitude, longitude", one on each line."""
    if isinstance(value, str):
        value = _from_text(value.strip())
    if isinstance(value, dict) and value.get("type") == "Feature":
        value = value.get("geometry")
    area = geometry.read_area(value)
    if not area.is_valid:
        raise InputError("The outline crosses itself or encloses no area. Give its corners in order around the roof.")
    return geometry.outline_of(area)


def _from_text(typed: str) -> object:
    if typed.startswith(("{", "[")):
        try:
            return json.loads(typed)
        except (ValueError, RecursionError):
            raise InputError(geometry.NOT_AN_OUTLINE) from None
    corners = []
    for place, line in enumerate(typed.splitlines()[: geometry.MAX_CORNERS + 1], 1):
        parts = next((line.split(mark) for mark in ";\t," if mark in line.strip()), line.split())
        try:
            if len(parts) == 2:
                corners.append([parse_longitude(parts[1]), parse_latitude(parts[0])])
            elif parts:
                raise InputError("Give a latitude and a longitude, like 41.9786, -87.9047.")
        except InputError as error:
            raise InputError(f"Line {place}: {error}") from None
    return {"type": "Polygon", "coordinates": [corners]}


def show_outline(outline: geometry.Outline) -> str:
    """A plain outline as its corners, and one with holes or several parts as GeoJSON."""
    if outline["type"] != "Polygon" or len(outline["coordinates"]) > 1:
        return json.dumps(outline)
    return "\n".join(f"{latitude:.7f}, {longitude:.7f}" for longitude, latitude in outline["coordinates"][0][:-1])


def why_not_at(airport: Airport, degrees: geometry.Points) -> str:
    """Why these rows of (longitude, latitude) are not at the airport, or nothing if they all are."""

    def farthest_ft(points: geometry.Points) -> float:
        return float(geometry.straight_distances_ft(airport.origin, points).max())

    if farthest_ft(degrees) <= MAX_DISTANCE_FT and np.abs(degrees[:, 1]).max() <= 90:
        return ""
    if farthest_ft(degrees[:, ::-1]) <= MAX_DISTANCE_FT:
        return "Its latitude and longitude are swapped."
    if farthest_ft(degrees * (-1, 1)) <= MAX_DISTANCE_FT:
        return "Its longitude has the wrong sign. West is negative."
    return f"It is more than {MAX_MILES} miles from {airport.code}'s reference point."


def corners_of(outline: geometry.Outline) -> geometry.Points:
    return shapely.get_coordinates(geometry.area_of(outline))


NAME = text("name", "Name", MAX_NAME_LENGTH, "As people at the airport say it.")
HEIGHT = number(
    "height_ft", "Height", "ft", HEIGHT_LIMITS_FT, "Of the roof above the ground, like 45 or 14 m. Empty if not known.",
    parse_length_ft, blank=None,
)  # fmt: skip
OUTLINE = Input(
    "outline", "Outline", read_outline, "Its corners in order, one on each line, like 41.9786, -87.9047. Or GeoJSON.",
    show=show_outline, lines=8,
)  # fmt: skip
POSITION = (
    Input("latitude", "Latitude", parse_latitude, "Like 41.978611 or 41°58'43\"N.", show=format_number, kind="number"),
    Input("longitude", "Longitude", parse_longitude, "Like -87.904722. West is negative.", show=format_number,
          kind="number"),
)  # fmt: skip
ROOF_INPUTS = (NAME, HEIGHT, OUTLINE)
GATE_INPUTS = (NAME, *POSITION)

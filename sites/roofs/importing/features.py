"""Finds the roofs and gates among a file's features, and says why each of the others is set aside."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sites.airports.lookup import listed_airport_near
from sites.airports.models import Airport
from sites.base.geometry import FEET_PER_MILE, MAX_MILES, Position, rough_distance_ft
from sites.base.values import is_blank, parse_length_ft, parse_number
from sites.base.values.text import quoted
from sites.errors import InputError
from sites.roofs import geometry
from sites.roofs.importing.contents import OSM_ID, Contents, Item
from sites.roofs.inputs import MAX_DISTANCE_FT, why_not_at
from sites.roofs.models import HEIGHT_LIMITS_FT, MAX_NAME_LENGTH

STOREY_FT = 13
# A file is a neighbour's if all of it is this far from our reference point, and its middle this near to theirs.
APART_MILES, BESIDE_MILES = 3, 1.5
MAX_EXAMPLES = 5
_BUILDINGS = ("terminal", "hangar", "tower", "control_tower")
_HEIGHT_UNITS = {"height_ft": "ft", "height_m": "m", "height": "m", "building:height": "m"}
_SHAPES = {"Point": "point", "Polygon": "area", "MultiPolygon": "area", "LineString": "line", "MultiLineString": "line"}


@dataclass
class Found:
    """A roof or a gate of the file."""

    noun: str
    name: str  # empty for a building that has none
    kind: str  # such as "hangar", for a stand-in name
    source_id: str
    shape: Any  # a roof's outline, or a gate's [longitude, latitude]
    corner: geometry.Pair
    height_ft: float | None = None
    height_is_estimate: bool = False
    notes: list[str] = field(default_factory=list)
    key: str = ""  # tells it from the others, in this file and in the next
    is_repeated: bool = False  # another of the file has its name


@dataclass
class Reading:
    """All that was made of a file."""

    source: str
    is_openstreetmap: bool  # for certain, since the file says so
    has_osm_tags: bool
    notices: list[str]
    found: list[Found] = field(default_factory=list)
    set_aside: dict[str, list[str]] = field(default_factory=dict)  # by the reason, each one's name or id

    def put_aside(self, reason: str, label: str) -> None:
        self.set_aside.setdefault(reason, []).append(label)

    @property
    def set_aside_count(self) -> int:
        return sum(map(len, self.set_aside.values()))

    @property
    def set_aside_groups(self) -> list[dict[str, Any]]:
        return [
            {"reason": reason, "count": len(labels), "examples": list(dict.fromkeys(labels))[:MAX_EXAMPLES]}
            for reason, labels in sorted(self.set_aside.items(), key=lambda group: -len(group[1]))
        ]


def find_features(contents: Contents, airport: Airport) -> Reading:
    """InputError refuses a file that is of another place, or holds no roof or gate."""
    items = contents.items
    _require_at(airport, items)
    has_ids = any(OSM_ID.fullmatch(item.source_id) or item.tags.keys() & {"osm_id", "osm_way_id"} for item in items)
    has_tags = any("aeroway" in item.tags for item in items)
    reading = Reading(contents.source, contents.names_openstreetmap or has_ids, has_tags, [*contents.notices])
    for place, item in enumerate(items, 1):
        try:
            reading.found.append(_found(item, is_tagged=has_ids))
        except InputError as error:
            reading.put_aside(str(error), (_name(item, "name", "ref") or item.source_id or f"feature {place}")[:60])
    _drop_far(reading, airport)
    _give_keys(reading)
    if not reading.found:
        causes = "".join(f" {one['count']:,} set aside: {one['reason']}" for one in reading.set_aside_groups[:3])
        raise InputError(f"The file holds no roof and no gate.{causes}")
    if not reading.is_openstreetmap and any(item.tags.get("height", "")[-1:].isdigit() for item in items):
        reading.notices.append("A height with no unit was read as metres. For feet, name the property height_ft.")
    return reading


def _require_at(airport: Airport, items: list[Item]) -> None:
    """Judge the file by the first position of each feature, before any shape is built."""
    pairs, projected = [], None
    for item in items:
        position = item.geometry.get("coordinates") if isinstance(item.geometry, dict) else None
        while isinstance(position, list | tuple) and position and isinstance(position[0], list | tuple):
            position = position[0]
        try:
            pairs.append(geometry.read_pair(position))
        except geometry.NotDegreesError as error:
            projected = error
        except InputError:
            continue  # it is set aside later, with its reason
    points = np.array(pairs).reshape(-1, 2)
    nearest_ft = geometry.straight_distances_ft(airport.origin, points).min(initial=np.inf)
    if projected and nearest_ft > MAX_DISTANCE_FT:
        raise projected
    if not pairs or nearest_ft <= APART_MILES * FEET_PER_MILE:
        return
    longitude, latitude = np.median(points, axis=0).tolist()
    cause = why_not_at(airport, np.array([[longitude, latitude]]))
    if cause and not cause.startswith("It is more"):
        raise InputError(f"The file is not at {airport.code}. {cause} Map files give the longitude first.")
    other = listed_airport_near(Position(latitude, longitude), BESIDE_MILES * FEET_PER_MILE)
    miles = rough_distance_ft(airport.origin, Position(latitude, longitude)) / FEET_PER_MILE
    if other and other.code != airport.code:
        raise InputError(
            f"The file is of another airport: {other.code}, {other.name}, {miles:,.0f} miles from {airport}."
        )
    if nearest_ft > MAX_DISTANCE_FT:
        raise InputError(f"The file is of another airport or place: it lies {miles:,.0f} miles from {airport.code}.")


def _name(item: Item, *tags: str) -> str:
    return next((item.tags[tag] for tag in tags if not is_blank(item.tags.get(tag))), "")


def _found(item: Item, *, is_tagged: bool) -> Found:
    """Where features carry no OpenStreetMap tags, every area is a roof and every named point a gate."""
    tags, shape = item.tags, item.geometry if isinstance(item.geometry, dict) else {}
    aeroway, form = tags.get("aeroway", ""), _SHAPES.get(str(shape.get("type")), "")
    is_building = tags.get("building", "no") != "no" or aeroway in _BUILDINGS
    if aeroway != "gate" and not is_building and (aeroway or is_tagged or "building" in tags):
        raise InputError(f"Neither a building nor a gate: {aeroway[:40].replace('_', ' ') or 'other features'}.")
    if "frequency_mhz" in tags:
        raise InputError("A station, not a gate. Stations are imported from a table.")
    if item.fault:
        raise InputError(item.fault)
    corners = shape.get("coordinates")
    if is_building and form == "line" and isinstance(corners, list) and corners[3:] and corners[0] == corners[-1]:
        form, shape = "area", {"type": "Polygon", "coordinates": [corners]}
    if form == "point" and (aeroway == "gate" or not is_building):
        name, at = _name(item, "ref", "name", "gate", "label", "title"), geometry.read_pair(corners)
        if not name:
            raise InputError("A point with no name or ref, which a gate needs.")
        name = re.sub(r"(?i)^gate\s+(?=\S*\d)", "", name)  # sentences put "gate" before a name themselves
        found = Found("gate", name, "gate", item.source_id[:100], list(at), at)
    elif form == "area" and (is_building or aeroway != "gate"):
        found = _roof(item, shape)
    else:
        reasons = {
            "line": "A line, not a closed outline or a point.",
            "point": "A building marked by a point, with no outline.",
            "area": "A gate drawn as an area, not a point.",
        }
        raise InputError(reasons.get(form, "It has no outline and no single position."))
    if len(found.name) > MAX_NAME_LENGTH:
        found.name = found.name[:MAX_NAME_LENGTH].rstrip()
        found.notes.append(f"Its name was cut to {MAX_NAME_LENGTH} characters.")
    return found


def _roof(item: Item, shape: dict[str, Any]) -> Found:
    area, notes = geometry.read_area(shape), []
    if not area.is_valid:
        area = geometry.mended(area)
        notes.append("Its outline crossed itself, and was mended. Check it on the map.")
    aeroway = item.tags.get("aeroway", "")
    kind = aeroway.replace("_", " ") if aeroway in _BUILDINGS else "building"
    name = _name(item, "name", "name:en", "ref", "label", "title")
    roof = Found("roof", name, kind, item.source_id[:100], geometry.outline_of(area), area.bounds[:2], notes=notes)
    low, high = HEIGHT_LIMITS_FT
    for tag in (*_HEIGHT_UNITS, "building:levels"):
        if is_blank(typed := item.tags.get(tag)):
            continue
        with suppress(InputError):
            unit = _HEIGHT_UNITS.get(tag)
            feet = parse_length_ft(typed, unit=unit) if unit else parse_number(typed) * STOREY_FT
            if low <= feet <= high:
                roof.height_ft, roof.height_is_estimate = round(float(feet), 1), not unit
                break
        notes.append(f"Its {tag}, {quoted(typed)}, gives no height from {low} to {high:,} ft, and was not used.")
    return roof


def _corners(found: Found) -> list[Any]:
    if found.noun == "gate":
        return [found.shape]
    parts = [found.shape["coordinates"]] if found.shape["type"] == "Polygon" else found.shape["coordinates"]
    return [corner for rings in parts for corner in rings[0]]


def _drop_far(reading: Reading, airport: Airport) -> None:
    corners = [_corners(found) for found in reading.found]
    points = np.array([corner for own in corners for corner in own]).reshape(-1, 2)
    is_far = (geometry.straight_distances_ft(airport.origin, points) > MAX_DISTANCE_FT) | (np.abs(points[:, 1]) > 90)
    far = set(np.repeat(np.arange(len(corners)), np.array([len(own) for own in corners], int))[is_far].tolist())
    for found in (reading.found[place] for place in sorted(far)):
        reason = f"More than {MAX_MILES} miles from {airport.code}'s reference point."
        reading.put_aside(reason, found.name or found.source_id or f"a {found.kind}")
    reading.found = [found for place, found in enumerate(reading.found) if place not in far]


def _give_keys(reading: Reading) -> None:
    """A key is OpenStreetMap's id, else the name, else the place. Other ids are often just row numbers."""
    distinct: dict[tuple[str, str], Found] = {}
    for found in reading.found:
        if distinct.setdefault((found.name.casefold(), repr(found.shape)), found) is not found:
            reading.put_aside("Given twice, with the same name and place.", found.name or f"a {found.kind}")
    reading.found = list(distinct.values())
    names = Counter((found.noun, found.name.casefold()) for found in reading.found)
    keys: Counter[str] = Counter()
    for found in reading.found:
        found.is_repeated = bool(found.name) and names[found.noun, found.name.casefold()] > 1
        key = f"{found.noun}:{found.source_id if OSM_ID.fullmatch(found.source_id) else found.name.casefold()}"
        if not OSM_ID.fullmatch(found.source_id) and (found.is_repeated or not found.name):
            key += "@{1:.6f},{0:.6f}".format(*found.corner)
        keys[key] += 1
        found.key = key if keys[key] == 1 else f"{key}#{keys[key]}"

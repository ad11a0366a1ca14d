"""Reads the JSON of OpenStreetMap's Overpass API, and writes the query that gives it."""

from collections import Counter
from typing import Any

import shapely

from sites.airports.models import Airport
from sites.base.values.text import quoted
from sites.errors import InputError
from sites.roofs import geometry
from sites.roofs.importing.contents import Contents, Item, check_count, plain, tags_of

QUERY_RADIUS_M = 5000
NO_POINTS = "The file lacks its points. End the query with “out geom;”."
Elements = dict[str, dict[str, Any]]


def overpass_query(airport: Airport) -> str:
    """The airport's gates, terminals, hangars and towers, and all buildings within its boundary if that is mapped."""
    around = f"(around:{QUERY_RADIUS_M},{airport.latitude:.5f},{airport.longitude:.5f})"
    return "\n".join(
        [
            "[out:json][timeout:90];",
            f'area["aeroway"="aerodrome"]["icao"="{airport.code}"]->.airport;',
            "(",
            '  wr["building"](area.airport);',
            '  node["aeroway"="gate"](area.airport);',
            f'  nwr["aeroway"~"^(gate|terminal|hangar|tower|control_tower)$"]{around};',
            ");",
            "out geom;",
        ]
    )


def read_overpass(document: dict[str, Any]) -> Contents:
    """Takes `out geom`, and `out body` with the nodes and ways that it refers to."""
    if "error" in (remark := plain(document.get("remark"))):
        raise InputError(f"Overpass stopped before it had finished: {quoted(remark)}. Run the query again.")
    elements: Elements = {}
    for element in _objects(document["elements"]):
        # A query that recurses lists an element twice, once without its tags.
        elements.setdefault(_id(element.get("type"), element.get("id")), {}).update(element)
    members = (member for element in elements.values() for member in _objects(element.get("members")))
    parts = {_id(member.get("type"), member.get("ref")) for member in members}
    features = {
        key: element
        for key, element in elements.items()
        if element.get("tags") or not (element.get("type") == "node" or key in parts)
    }
    check_count(len(features))
    return Contents("overpass", [_item(key, element, elements) for key, element in features.items()], True)


def _objects(value: object) -> list[dict[str, Any]]:
    return [one for one in value if isinstance(one, dict)] if isinstance(value, list) else []


def _id(kind: object, number: object) -> str:
    return f"{kind}/{number}"


def _item(key: str, element: dict[str, Any], elements: Elements) -> Item:
    item = Item(plain(key), tags_of(element.get("tags")))
    try:
        if element.get("type") == "node":
            item.geometry = {"type": "Point", "coordinates": _pair(element)}
        elif element.get("type") == "way":
            item.geometry = {"type": "LineString", "coordinates": _line(element, elements)}
        elif item.tags.get("type", "multipolygon") in ("multipolygon", "building"):
            item.geometry = _stitched(element, elements)
    except InputError as error:
        item.fault = str(error)
    return item


def _pair(node: object) -> geometry.Pair:
    if not isinstance(node, dict) or "lat" not in node:
        raise InputError(NO_POINTS)
    return geometry.read_pair([node.get("lon"), node["lat"]])


def _line(way: dict[str, Any], elements: Elements) -> list[geometry.Pair]:
    nodes = way.get("geometry")
    if not nodes and isinstance(way.get("nodes"), list):
        nodes = [elements.get(_id("node", number)) for number in way["nodes"]]
    if not isinstance(nodes, list) or len(nodes) < 2:
        raise InputError(NO_POINTS)
    return [_pair(node) for node in nodes]


def _stitched(relation: dict[str, Any], elements: Elements) -> geometry.Outline:
    """Join a relation's ways end to end. A ring within a ring is a hole, whatever role it was given."""
    ways = {
        _id(member.get("ref"), "" if "ref" in member else place): member
        for place, member in enumerate(_objects(relation.get("members")))
        if member.get("type") == "way" and member.get("role", "") in ("outer", "inner", "outline", "")
    }
    lines = [_line(elements.get(_id("way", way.get("ref")), {}) | way, elements) for way in ways.values()]
    if sum(map(len, lines)) > geometry.MAX_CORNERS:
        raise InputError(geometry.TOO_MANY_CORNERS)
    if any(count % 2 for count in Counter(end for line in lines for end in (line[0], line[-1])).values()):
        raise InputError("Its ways do not join into closed rings.")
    area = shapely.build_area(shapely.union_all([shapely.LineString(line) for line in lines]))
    if not isinstance(area, shapely.Polygon | shapely.MultiPolygon) or area.is_empty:
        raise InputError("Its ways enclose no area.")
    return geometry.outline_of(area)

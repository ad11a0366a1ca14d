"""Antennas as GeoJSON (RFC 7946) and KML. Each is given as the stations on it, of which only the tag is written."""

import json
from collections.abc import Sequence
from html import escape
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sites.base.geometry import METRES_PER_FOOT, Position, to_position
from sites.base.values import format_channel, format_number
from sites.stations.fields import StationData

GEOJSON_TYPE = "application/geo+json"
KML_TYPE = "application/vnd.google-earth.kml+xml"
Antennas = Sequence[Sequence[StationData]]


def geojson_bytes(airport: str, origin: Position, antennas: Antennas) -> bytes:
    """An unlocated antenna has a null geometry. Height is a property: GeoJSON's own is above the ellipsoid."""
    features = []
    for stations in antennas:
        first, place = stations[0], _place(stations[0], origin)
        properties = {
            "airport": airport,
            "name": first.antenna,
            "height_ft": first.height_ft,
            "ground_elevation_ft": first.ground_elevation_ft,
            "gain_dbi": first.gain_dbi,
            "stations": [_tag(station) for station in stations],
        }
        geometry = place and {"type": "Point", "coordinates": [place.longitude, place.latitude]}
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode()


def kml_bytes(airport: str, origin: Position, antennas: Antennas) -> bytes:
    """Each located antenna stands on a line as tall as its height above the ground."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document", name=f"Antennas at {airport}")
    for stations in antennas:
        first, place = stations[0], _place(stations[0], origin)
        if place is None or first.height_ft is None:
            continue
        # Viewers render a description as HTML, so users' text is escaped for that too.
        tags = "<br>".join(escape(", ".join(filter(None, _tag(station).values()))) for station in stations)
        description = f"{format_number(first.height_ft, 1)} ft above ground<br>{tags}"
        mark = _add(document, "Placemark", name=first.antenna, description=description)
        coordinates = f"{place.longitude:.8f},{place.latitude:.8f},{first.height_ft * METRES_PER_FOOT:.2f}"
        _add(mark, "Point", extrude="1", altitudeMode="relativeToGround", coordinates=coordinates)
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))


def _add(parent: Element, tag: str, **children: str) -> Element:
    element = SubElement(parent, tag)
    for child, text in children.items():
        SubElement(element, child).text = text
    return element


def _tag(station: StationData) -> dict[str, Any]:
    return {
        "name": station.name,
        "frequency_mhz": format_channel(station.channel),
        "call_sign": station.call_sign,
        "licensee": station.licensee,
    }


def _place(station: StationData, origin: Position) -> Position | None:
    if station.latitude is not None and station.longitude is not None:
        return Position(station.latitude, station.longitude)
    if station.east_ft is None or station.north_ft is None:
        return None
    return Position(*(round(degrees, 8) for degrees in to_position(origin, station.east_ft, station.north_ft)))

"""Antennas as GeoJSON (RFC 7946) and KML. Each is given as the stations on it, of which only the tag is written."""

import json
from collections.abc import Sequence
from html import escape
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sites.base.geometry import METRES_PER_FOOT, Position, to_position
from sites.base.radio import format_channels
from sites.base.values import format_channel, format_number
from sites.stations.fields import StationData
from sites.stations.places import Places, Site

GEOJSON_TYPE = "application/geo+json"
KML_TYPE = "application/vnd.google-earth.kml+xml"
Antennas = Sequence[Sequence[StationData]]


def geojson_bytes(places: Places, antennas: Antennas) -> bytes:
    """An unlocated antenna has a null geometry. Height is a property: GeoJSON's own is above the ellipsoid."""
    features = []
    for stations in antennas:
        first = stations[0]
        place, site = _place(first, places)
        properties = {
            "airport": places.airport.code,
            "name": first.antenna,
            "height_ft": site.height_ft if site and not site.height_doubt_ft else first.height_ft,
            "ground_elevation_ft": first.ground_elevation_ft,
            "gain_dbi": first.gain_dbi,
            "stations": [_tag(station) for station in stations],
        }
        if site:
            properties |= {"gate": first.gate, "roof": first.roof, "above_roof_ft": first.above_roof_ft}
            properties |= {"rough": site.rough, "doubt_ft": site.doubt_ft}
        geometry = place and {"type": "Point", "coordinates": [place.longitude, place.latitude]}
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode()


def kml_bytes(places: Places, antennas: Antennas) -> bytes:
    """Each located antenna stands on a line as tall as its height above the ground."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document", name=f"Antennas at {places.airport.code}")
    for stations in antennas:
        first = stations[0]
        place, site = _place(first, places)
        height_ft = site.height_ft if site else first.height_ft
        if place is None or height_ft is None:
            continue
        # Viewers render a description as HTML, so users' text is escaped for that too.
        tags = "<br>".join(escape(", ".join(filter(None, _tag(station).values()))) for station in stations)
        description = f"{format_number(height_ft, 1)} ft above ground<br>{tags}"
        if site and site.rough:
            description = (
                f"Rough position, assumed {escape(first.place_words or 'from its roof')}<br>About {description}"
            )
        mark = _add(document, "Placemark", name=first.antenna, description=description)
        coordinates = f"{place.longitude:.8f},{place.latitude:.8f},{height_ft * METRES_PER_FOOT:.2f}"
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
        **({"other_frequencies_mhz": format_channels(station.other_channels)} if station.other_channels else {}),
        "call_sign": station.call_sign,
        "licensee": station.licensee,
    }


def _place(station: StationData, places: Places) -> tuple[Position | None, Site | None]:
    """Its position, and its site if that is worked out from a roof or a gate."""
    site, place = places.site_of(station) if station.needs_roofs else None, places.stated_position(station)
    if site and not place:
        place = Position(*(round(degrees, 8) for degrees in to_position(places.airport.origin, *site[:2])))
    return place, site

"""Reads the placemarks of KML, as Google Earth and map programs write it."""

import re
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree

from sites.errors import InputError
from sites.roofs.importing.contents import Contents, Item, check_count, plain, tags_of

MAX_ELEMENTS = 2_000_000


def read_kml(text: str) -> Contents:
    check_count(len(re.findall(r"<(?:\w+:)?Placemark\b", text)))
    if text.count("<") > MAX_ELEMENTS:
        raise InputError(f"The KML has more tags than the limit of {MAX_ELEMENTS:,}.")
    try:
        root = ElementTree.fromstring(text)
    except DefusedXmlException:
        raise InputError("The KML declares entities, which are not read. Save it again from a map program.") from None
    except ElementTree.ParseError as error:
        raise InputError(f"The KML is damaged or cut short: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    notices = [
        f"The file's {what} were not read."
        for tag, what in (("NetworkLink", "links to other files"), ("GroundOverlay", "pictures"))
        if root.find(f".//{tag}") is not None
    ]
    items = [_item(placemark) for placemark in root.iter("Placemark")]
    return Contents("kml", items, "openstreetmap" in text.lower(), notices)


def _item(placemark: Element) -> Item:
    data = {one.get("name"): one.findtext("value") for one in placemark.iter("Data")}
    data |= {one.get("name"): one.text for one in placemark.iter("SimpleData")}
    tags = tags_of(data) | tags_of({"name": placemark.findtext("name")})
    item = Item(tags.get("@id") or plain(placemark.get("id")), tags)
    polygons, points = list(placemark.iter("Polygon")), list(placemark.iter("Point"))
    lines = [*placemark.iter("LineString"), *placemark.iter("LinearRing")]
    try:
        if polygons:
            parts = [_rings(polygon) for polygon in polygons]
            item.geometry = {"type": "MultiPolygon", "coordinates": parts}
            altitudes = [corner[2] for rings in parts for ring in rings for corner in ring if len(corner) > 2]
            if polygons[0].findtext("altitudeMode", "").strip() == "relativeToGround" and any(altitudes):
                tags.setdefault("height", f"{max(altitudes):.2f} m")
        elif len(points) == 1:
            item.geometry = {"type": "Point", "coordinates": next(iter(_positions(points[0])), None)}
        elif points or lines:
            item.geometry = {"type": "MultiPoint" if points else "LineString"}
            item.geometry["coordinates"] = _positions(lines[0]) if len(lines) == 1 else []
    except ValueError:
        item.fault = "Its coordinates are not numbers."
    return item


def _rings(polygon: Element) -> list[list[list[float]]]:
    rings = [*polygon.findall("outerBoundaryIs/LinearRing"), *polygon.findall("innerBoundaryIs/LinearRing")]
    return [_positions(ring) for ring in rings]


def _positions(shape: Element) -> list[list[float]]:
    text = re.sub(" ?, ?", ",", " ".join(shape.findtext("coordinates", "").split()))
    return [[float(number) for number in position.rstrip(",").split(",")] for position in text.split()]

"""Reads GeoJSON: a collection of features, one feature, or a bare geometry."""

import re
from typing import Any

from sites.errors import InputError
from sites.roofs.importing.contents import Contents, Item, check_count, plain, tags_of

# WGS 84, and the North American and European datums, which are within a few feet of it.
_DEGREES = re.compile(r"CRS:?8[34]|\b(4326|4979|4269|4258)\b|WGS ?84$", re.I)


def read_geojson(document: Any) -> Contents:
    features, about = document, {}
    if isinstance(document, dict):
        features = document.get("features", [document])
        about = {name: value for name, value in document.items() if name != "features"}
    if not isinstance(features, list) or (isinstance(document, dict) and "type" not in document):
        raise InputError("This JSON is neither GeoJSON nor an answer from Overpass.")
    check_count(len(features))
    crs = about.get("crs")
    system = tags_of(crs.get("properties")).get("name", "") if isinstance(crs, dict) else ""
    if system and not _DEGREES.search(system):
        raise InputError(
            f"The file's coordinates are in {system[:60]}, a projected or local system. "
            "Save it again in WGS 84 (EPSG:4326)."
        )
    return Contents("geojson", [_item(feature) for feature in features], "openstreetmap" in str(about).lower())


def _item(feature: object) -> Item:
    if not isinstance(feature, dict):
        return Item("", {})
    properties = feature.get("properties")
    tags = tags_of(properties) | tags_of(properties.get("tags") if isinstance(properties, dict) else None)
    shape = feature.get("geometry") if feature.get("type") == "Feature" or "geometry" in feature else feature
    return Item(tags.get("@id") or plain(feature.get("id")) or tags.get("id", ""), tags, _single(shape))


def _single(shape: Any) -> Any:
    """Programs wrap one point as a MultiPoint, and several outlines as a collection."""
    if not isinstance(shape, dict):
        return None
    points, parts = shape.get("coordinates"), shape.get("geometries")
    if shape.get("type") == "MultiPoint" and isinstance(points, list) and len(points) == 1:
        return {"type": "Point", "coordinates": points[0]}
    if not isinstance(parts, list) or not all(isinstance(part, dict) for part in parts):
        return shape
    polygons = [part.get("coordinates") for part in parts if part.get("type") == "Polygon"]
    for part in parts:
        if part.get("type") == "MultiPolygon" and isinstance(part.get("coordinates"), list):
            polygons += part["coordinates"]
    if polygons:
        return {"type": "MultiPolygon", "coordinates": polygons}
    return parts[0] if len(parts) == 1 else shape

"""Made-up outlines and map files at an airport, placed in feet by the geodesic reference."""

import json

from sites.base.geometry import to_position


def pair(airport, east_ft, north_ft):
    latitude, longitude = to_position(airport.origin, east_ft, north_ft)
    return [round(longitude, 7), round(latitude, 7)]


def ring(airport, west, south, east, north):
    return [pair(airport, *at) for at in ((west, south), (east, south), (east, north), (west, north), (west, south))]


def box(airport, *edges, holes=()):
    return {"type": "Polygon", "coordinates": [ring(airport, *edges), *(ring(airport, *hole) for hole in holes)]}


def point(airport, east_ft, north_ft):
    return {"type": "Point", "coordinates": pair(airport, east_ft, north_ft)}


def position(airport, east_ft, north_ft):
    return dict(zip(("longitude", "latitude"), pair(airport, east_ft, north_ft), strict=True))


def feature(geometry, id=None, **properties):
    return {"type": "Feature", "geometry": geometry, "properties": properties} | ({"id": id} if id else {})


def geojson(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members}, ensure_ascii=False).encode()

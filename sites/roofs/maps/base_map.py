"""An airport as static/js/site-map.js draws it, less the antennas, in feet east and north of its reference point."""

from typing import Any

from django.urls import reverse

from sites.airports.models import Airport
from sites.base.geometry import Position, to_local_ft
from sites.roofs.layout import Layout, airport_layout
from sites.roofs.maps.models import MapPicture
from sites.roofs.maps.pictures import picture_at

MAX_DRAWN = 3000  # of roofs, and of gates: a browser slows past this
Pair = tuple[float, float]


def base_map(airport: Airport, layout: Layout | None = None) -> dict[str, Any]:
    """The runways, roofs, gates and picture. Whoever may see the airport may see these."""
    layout = airport_layout(airport) if layout is None else layout
    picture = picture_at(airport)
    return {
        "origin": airport.origin._asdict(),
        "colocation_ft": airport.colocation_ft,
        "runways": runways_of(airport),
        "layout": _drawn(layout).as_json(),
        "picture": picture_json(airport, picture) if picture and picture.points else None,
        "antennas": [],
    }


def runways_of(airport: Airport) -> list[dict[str, Any]]:
    def feet(latitude: float, longitude: float) -> list[float]:
        return [round(value, 1) for value in to_local_ft(airport.origin, Position(latitude, longitude))]

    return [
        {
            "name": one.name,
            "width_ft": one.width_ft,
            "ends": [feet(one.start_latitude, one.start_longitude), feet(one.end_latitude, one.end_longitude)],
        }
        for one in airport.runways.all()
    ]


def picture_json(airport: Airport, picture: MapPicture) -> dict[str, Any]:
    url = f"{reverse('map-picture-file', args=[airport.code])}?{picture.checksum}"
    shown = ("width_px", "height_px", "points", "opacity_percent", "credit")
    return {"url": url} | {name: getattr(picture, name) for name in shown}


def _drawn(layout: Layout) -> Layout:
    """The layout within the limit. Past it, the roofs with gates are kept, and then the largest."""
    roofs = layout.roofs
    if len(roofs) > MAX_DRAWN:
        with_gates = {gate.roof_id for gate in layout.gates}
        roofs = tuple(sorted(roofs, key=lambda roof: (roof.id not in with_gates, -roof.area.area))[:MAX_DRAWN])
    return Layout(roofs, layout.gates[:MAX_DRAWN], layout.credit)

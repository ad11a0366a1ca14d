"""What static/js/site-map.js draws, in feet east and north of the airport's reference point."""

from collections.abc import Iterable
from typing import Any

from django import template

from analysis.rf.inputs import Station
from analysis.studies.display.access import disclosure_at
from analysis.studies.display.wording import channel_name
from analysis.studies.services import airport_snapshot
from sites.models import Airport
from sites.people.access import Viewer
from sites.roofs.maps.base_map import base_map

register = template.Library()


@register.simple_tag
def site_map_data(user: Viewer, airport: Airport) -> dict[str, Any]:
    """The map of the airport as it stands. A licensee gets its own antennas only."""
    return map_of(airport, disclosure_at(user, airport, airport_snapshot(airport)).snapshot.stations)


def map_of(airport: Airport, stations: Iterable[Station]) -> dict[str, Any]:
    return base_map(airport) | {"antennas": _antennas(stations)}


def _antennas(stations: Iterable[Station]) -> list[dict[str, Any]]:
    antennas: dict[str, dict[str, Any]] = {}
    for station in stations:
        antenna = station.antenna
        if antenna.east_ft is None or antenna.north_ft is None or antenna.height_ft is None:
            continue
        place = {"east_ft": round(antenna.east_ft, 1), "north_ft": round(antenna.north_ft, 1)}
        entry = {"name": antenna.name, **place, "height_ft": round(antenna.height_ft, 1), "stations": []}
        entry |= {"rough": True} if antenna.rough else {}
        tag = {"name": station.name, "licensee": station.licensee, "channel": channel_name(station)}
        antennas.setdefault(antenna.name, entry)["stations"].append(tag)
    return list(antennas.values())

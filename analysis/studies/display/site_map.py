"""What static/js/site-map.js draws, in feet east and north of the airport's reference point."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings

from analysis.rf.inputs import Station
from analysis.studies.display.access import disclosure_at
from analysis.studies.display.wording import channel_name
from analysis.studies.services import airport_snapshot
from sites.base.geometry import Position, to_local_ft
from sites.models import Airport
from sites.people.access import Viewer


def site_map_data(user: Viewer, airport: Airport) -> dict[str, Any]:
    """The map of the airport as it stands. A licensee gets its own antennas only."""
    return map_of(airport, disclosure_at(user, airport, airport_snapshot(airport)).snapshot.stations)


def map_of(airport: Airport, stations: Iterable[Station]) -> dict[str, Any]:
    def feet(latitude: float, longitude: float) -> list[float]:
        return [round(value, 1) for value in to_local_ft(airport.origin, Position(latitude, longitude))]

    return {
        "origin": airport.origin._asdict(),
        "colocation_ft": airport.colocation_ft,
        "tile_url": settings.AFC_TILE_URL,
        "tile_credit": settings.AFC_TILE_CREDIT,
        "runways": [
            {
                "name": runway.name,
                "width_ft": runway.width_ft,
                "ends": [
                    feet(runway.start_latitude, runway.start_longitude),
                    feet(runway.end_latitude, runway.end_longitude),
                ],
            }
            for runway in airport.runways.all()
        ],
        "antennas": _antennas(stations),
    }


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

"""Distances between antennas, taken as a study takes them."""

import math
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Q

from sites.base.geometry import Position, to_local_ft
from sites.people.access import Viewer
from sites.stations.models import Antenna, AntennaPair, Transmitter
from sites.stations.places import Places

_to_local_ft = lru_cache(maxsize=8192)(to_local_ft)  # a geodesic is slow, and a hub's antennas seldom move


class Neighbour(NamedTuple):
    """A station on the same antenna as another, or near it."""

    station: Transmitter
    distance_ft: float | None  # None on the same antenna
    surveyed: bool = False

    def distance_open_to(self, user: Viewer) -> bool:
        station = self.station
        in_sight = station.state == Transmitter.State.ACTIVE and station.airport.shows_nearby_antennas
        return in_sight or station.open_to(user)


def rise_ft(a: Antenna, b: Antenna, places: Places | None = None) -> float:
    """How far `b` stands above `a`. Ground elevations count only if both are known."""
    a_ft, b_ft = _height_ft(a, places), _height_ft(b, places)
    if a_ft is None or b_ft is None:
        return 0.0
    if a.ground_elevation_ft is None or b.ground_elevation_ft is None:
        return b_ft - a_ft
    return b_ft + b.ground_elevation_ft - a_ft - a.ground_elevation_ft


def _height_ft(antenna: Antenna, places: Places | None) -> float | None:
    if antenna.above_roof_ft is None or antenna.rough:
        return antenna.height_ft
    site = (places or Places(antenna.airport)).site_of(antenna)
    return site.height_ft if site else None


def distance_ft(a: Antenna, b: Antenna, origin: Position, places: Places | None = None) -> float | None:
    """In a straight line, from their positions; None if either is unlocated or rough."""
    if not (a.located and b.located) or a.rough or b.rough:
        return None
    return math.hypot(math.dist(_local_ft(a, origin), _local_ft(b, origin)), rise_ft(a, b, places))


def _local_ft(antenna: Antenna, origin: Position) -> tuple[float, float]:
    if antenna.latitude is None or antenna.longitude is None:
        return antenna.east_ft or 0.0, antenna.north_ft or 0.0
    return _to_local_ft(origin, Position(antenna.latitude, antenna.longitude))


def neighbours_of(station: Transmitter) -> list[Neighbour]:
    """The radios on its antenna, then those within the airport's co-location distance, nearest first."""
    airport, antenna = station.airport, station.antenna
    pairs = AntennaPair.objects.filter(Q(antenna_a=antenna) | Q(antenna_b=antenna)).exclude(distance_ft=None)
    surveyed_ft = {
        b if a == antenna.pk else a: ft for a, b, ft in pairs.values_list("antenna_a", "antenna_b", "distance_ft")
    }
    found, places = [], Places(airport)
    for other in airport.transmitters.current().exclude(pk=station.pk).select_related("antenna", "licensee"):
        apart_ft = surveyed_ft.get(other.antenna_id) or distance_ft(antenna, other.antenna, airport.origin, places)
        if other.antenna_id == antenna.pk:
            found.append(Neighbour(other, None))
        elif apart_ft is not None and apart_ft <= airport.colocation_ft:
            found.append(Neighbour(other, apart_ft, other.antenna_id in surveyed_ft))
    return sorted(found, key=lambda one: (-1 if one.distance_ft is None else one.distance_ft, one.station.name))

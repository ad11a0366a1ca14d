"""What a station at an airport in the database is checked against."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from sites.airports.models import Airport
from sites.equipment.stored import stored_catalogue
from sites.stations.models import ANTENNA_FIELDS
from sites.stations.validation import AntennaSite, StationContext


def station_context(
    airport: Airport,
    *,
    require_position: bool = False,
    without: Collection[str] = (),
    declarable: Collection[str] | None = None,
) -> StationContext:
    """`without` names stations to leave out, such as those being removed, so that they hold no antenna in place.

    An antenna with no radio left on it is left out too: a new station never inherits its position unasked.
    """
    left_out = {name.casefold() for name in without}
    columns = [f"antenna__{field}" for field in ("name", *ANTENNA_FIELDS)]
    carried: dict[tuple[Any, ...], set[str]] = defaultdict(set)
    for station, *antenna in airport.transmitters.current().values_list("name", *columns):
        if station.casefold() not in left_out:
            carried[tuple(antenna)].add(station)
    return StationContext(
        stored_catalogue(),
        origin=airport.origin,
        airport=airport.code,
        airport_aliases=tuple(filter(None, (airport.iata, airport.faa))),
        antennas=tuple(_site(antenna, names) for antenna, names in carried.items()),
        require_position=require_position,
        declarable=declarable,
    )


def _site(antenna: tuple[Any, ...], stations: set[str]) -> AntennaSite:
    name, *placement = antenna
    return AntennaSite(name=name, stations=frozenset(stations), **dict(zip(ANTENNA_FIELDS, placement, strict=True)))

"""Airports by ICAO, IATA or FAA code, from the airportsdata package."""

from functools import cache
from typing import Literal, NamedTuple

import airportsdata


class KnownAirport(NamedTuple):
    """An entry of the public list of airports."""

    code: str
    iata: str
    faa: str
    name: str
    city: str
    latitude: float
    longitude: float
    elevation_ft: float


def _faa(local_code: str) -> str:
    """The list also holds the odd local code from another country, which is longer than any of the FAA's."""
    return local_code if len(local_code) <= 5 else ""


@cache
def _by_code() -> dict[str, KnownAirport]:
    entries = airportsdata.load().values()
    airports = [
        KnownAirport(a["icao"], a["iata"], _faa(a["lid"]), a["name"], a["city"], a["lat"], a["lon"], a["elevation"])
        for a in entries
    ]
    # Later kinds win. An FAA code beats the same IATA code abroad, since these are US guidelines.
    kinds: tuple[Literal["iata", "faa", "code"], ...] = ("iata", "faa", "code")
    return {code: airport for kind in kinds for airport in airports if (code := getattr(airport, kind))}


def find_airport(code: str) -> KnownAirport | None:
    return _by_code().get(code.strip().upper())

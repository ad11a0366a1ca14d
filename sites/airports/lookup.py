"""Airports by ICAO, IATA or FAA code, from the airportsdata package."""

from functools import cache
from typing import Any, Literal, NamedTuple

from sites.base.geometry import Position, rough_distance_ft
from sites.errors import InputError

_UNITED_STATES = ("US", "PR", "VI", "GU", "AS", "MP")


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
def _entries() -> list[Any]:
    import airportsdata  # here, so that `afc study` of a table that names no airport starts sooner

    return list(airportsdata.load().values())


@cache
def _by_code() -> dict[str, KnownAirport]:
    entries = _entries()
    airports = [
        KnownAirport(a["icao"], a["iata"], _faa(a["lid"]), a["name"], a["city"], a["lat"], a["lon"], a["elevation"])
        for a in entries
    ]
    # Later kinds win. An FAA code beats the same IATA code abroad, since these are US guidelines.
    kinds: tuple[Literal["iata", "faa", "code"], ...] = ("iata", "faa", "code")
    return {code: airport for kind in kinds for airport in airports if (code := getattr(airport, kind))}


def find_airport(code: str) -> KnownAirport | None:
    """An FAA code comes before an IATA code. For a code that a person typed, see `typed_airport`."""
    code = code.strip().upper()
    return _by_code().get(code) if code else None  # the list is slow to load


@cache
def _shadowed() -> dict[str, KnownAirport]:
    """By IATA code, the US airports whose IATA code is another's FAA code."""
    home = (a for a in _entries() if a["iata"] and a["country"] in _UNITED_STATES)
    return {a["iata"]: _by_code()[a["icao"]] for a in home if _by_code()[a["iata"]].code != a["icao"]}


def ambiguity(code: str) -> str:
    """The words that ask which of two US airports a code means. Empty for any other code."""
    code = code.strip().upper()
    if len(code) != 3 or code not in _shadowed():
        return ""
    one, other = _shadowed()[code], _by_code()[code]
    return (
        f"{code} is the IATA code of {one.name} ({one.code}), and the FAA code of {other.name} ({other.code}). "
        f"Write {one.code} or {other.code}."
    )


def typed_airport(code: str) -> KnownAirport | None:
    """As `find_airport`, but a code that two US airports answer to is refused."""
    if words := ambiguity(code):
        raise InputError(words)
    return find_airport(code)


@cache
def airline_airports() -> tuple[KnownAirport, ...]:
    """The listed airports that have an IATA code."""
    return tuple({airport.code: airport for airport in _by_code().values() if airport.iata}.values())


def listed_airport_near(position: Position, within_ft: float) -> KnownAirport | None:
    """The nearest listed airport, if one is within this distance. One with an IATA code comes before any without."""
    band = {airport for airport in _by_code().values() if abs(airport.latitude - position.latitude) < 1}
    feet = {airport: rough_distance_ft(position, Position(airport.latitude, airport.longitude)) for airport in band}
    near = [airport for airport in band if feet[airport] <= within_ft]
    return min(near, key=lambda airport: (not airport.iata, feet[airport], airport.code), default=None)

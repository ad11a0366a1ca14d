"""Airport EX1: the guidelines' worked example (§2.3.1), less station B."""

from collections.abc import Iterable, Mapping

from sites.equipment.models import stored_catalogue
from sites.models import Airport, Licensee
from sites.stations.services.inventory import save_stations
from sites.stations.validation import StationContext, clean_station

_COLUMNS = ("name", "licensee", "frequency_mhz", "role", "power_w", "im_attenuation_db", "east_ft", "north_ft")
_STATIONS = (
    ("A", "Alpha Air", "130.400", "transceiver", 20, 60, 0, 0),
    ("C", "Charlie Cargo", "129.800", "receiver", None, None, 0, 1000),
    ("D", "Dune Regional", "131.600", "receiver", None, None, 60, -2000),
)


def stock(airport: Airport, rows: Iterable[Mapping[str, object]]) -> None:
    context = StationContext(stored_catalogue(), origin=airport.origin, airport=airport.code)
    save_stations(airport, [clean_station(row, context).station for row in rows], actor=None, reason="Made-up data.")


def make_example_airport() -> Airport:
    airport = Airport.objects.create(
        code="EX1", name="Worked example (made up)", latitude=41.978611, longitude=-87.904722, made_up=True
    )
    stock(airport, (dict(zip(_COLUMNS, station, strict=True), height_ft=30) for station in _STATIONS))
    Licensee.objects.get_or_create(name="Bravo Airways")
    return airport

"""An airport's inventory as a file that holds no more than its reader may see."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from django.contrib.auth.models import User

from sites.airports.models import Airport
from sites.exporting.maps import GEOJSON_TYPE, KML_TYPE, geojson_bytes, kml_bytes
from sites.stations.fields import COLUMNS, TAG_COLUMNS, StationData
from sites.stations.models import Transmitter
from sites.stations.places import Places
from sites.stations.rows import to_cells
from sites.tables.writer import CSV_TYPE, XLSX_TYPE, Worksheet, csv_bytes, station_cells, xlsx_bytes

CONTENT_TYPES = {"csv": CSV_TYPE, "xlsx": XLSX_TYPE, "geojson": GEOJSON_TYPE, "kml": KML_TYPE}


class Listed(NamedTuple):
    """A station, and whether the reader may see more than its tag."""

    station: StationData
    in_full: bool


def export_inventory(airport: Airport, kind: str, user: User | None, *, only_unlocated: bool = False) -> bytes:
    """With no user, as from the command line, everything is shown."""
    visible = Transmitter.objects.visible_to(user) if user else Transmitter.objects.all()
    stations = visible.filter(airport=airport).current().whole()
    listed = [Listed(station.as_data(), not user or station.open_to(user)) for station in stations.order_by("name")]
    if only_unlocated:
        listed = [one for one in listed if one.in_full and (one.station.rough or not one.station.located)]
    if kind == "csv":
        return csv_bytes(COLUMNS, _rows(listed, to_cells))
    if kind == "xlsx":
        return xlsx_bytes([Worksheet("Stations", COLUMNS, _rows(listed, station_cells))])
    draw = geojson_bytes if kind == "geojson" else kml_bytes
    return draw(Places(airport), _antennas(listed))


def _rows(listed: Sequence[Listed], cells_of: Callable[[StationData], dict[str, Any]]) -> list[list[object]]:
    return [
        [cell if in_full or column in TAG_COLUMNS else "" for column, cell in cells_of(station).items()]
        for station, in_full in listed
    ]


def _antennas(listed: Sequence[Listed]) -> list[list[StationData]]:
    """The stations on each antenna whose place the reader may know: for a licensee, those that carry its own."""
    known = {station.antenna for station, in_full in listed if in_full}
    by_antenna = defaultdict(list)
    for station, _ in listed:
        if station.antenna in known:
            by_antenna[station.antenna].append(station)
    return list(by_antenna.values())

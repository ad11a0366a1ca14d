"""An airport's inventory as a file that holds no more than its reader may see."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from django.contrib.auth.models import User

from sites.airports.models import Airport
from sites.errors import InputError
from sites.exporting.maps import GEOJSON_TYPE, KML_TYPE, geojson_bytes, kml_bytes
from sites.stations.fields import COLUMNS, TAG_COLUMNS, StationData
from sites.stations.models import Transmitter
from sites.stations.places import Places
from sites.stations.rows import EXTRA_PREFIX, to_cells
from sites.tables.headers import match_header
from sites.tables.reader import read_table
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
    if kind in ("csv", "xlsx"):
        kept = sorted({header for one in listed if one.in_full for header, _ in one.station.extra})
        header = [*COLUMNS, *_safe_headers(kept, listed)]
        if kind == "csv":
            return csv_bytes(header, _rows(listed, to_cells, kept))
        return xlsx_bytes([Worksheet("Stations", header, _rows(listed, station_cells, kept))])
    draw = geojson_bytes if kind == "geojson" else kml_bytes
    return draw(Places(airport), _antennas(listed))


def _rows(
    listed: Sequence[Listed], cells_of: Callable[[StationData], dict[str, Any]], kept: Sequence[str]
) -> list[list[object]]:
    """The station table's columns, then the `kept` ones of other tables."""
    rows = []
    for station, in_full in listed:
        extra = dict(station.extra if in_full else ())
        cells = [cell if in_full or column in TAG_COLUMNS else "" for column, cell in cells_of(station).items()]
        rows.append([*cells, *(extra.get(header, "") for header in kept)])
    return rows


def _safe_headers(kept: Sequence[str], listed: Sequence[Listed]) -> list[str]:
    """The headers of other tables' columns. One that an import would read as a field, or ask about, is marked."""
    headers = [EXTRA_PREFIX + header if match_header(header) else header for header in kept]
    plain: set[int] = set()
    if kept:
        with suppress(InputError):
            table = read_table(csv_bytes([*COLUMNS, *headers], _rows(listed, to_cells, kept)))
            asked = {question.key for question in table.questions}
            plain = {column.index for column in table.columns if column.unrecognised and column.key not in asked}
    places = enumerate(zip(kept, headers, strict=True), len(COLUMNS))
    return [header if place in plain else EXTRA_PREFIX + own for place, (own, header) in places]


def _antennas(listed: Sequence[Listed]) -> list[list[StationData]]:
    """The stations on each antenna whose place the reader may know: for a licensee, those that carry its own."""
    known = {station.antenna for station, in_full in listed if in_full}
    by_antenna = defaultdict(list)
    for station, _ in listed:
        if station.antenna in known:
            by_antenna[station.antenna].append(station)
    return list(by_antenna.values())

"""One airport's stations from a file alone, for the commands that work without a database."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from statistics import median_low
from typing import NamedTuple

from sites.airports.lookup import KnownAirport, ambiguity, find_airport, typed_airport
from sites.base.geometry import Position
from sites.base.radio import ENROUTE_HZ, MAX_STATIONS, WIDE_SPACING_HZ, Channel, block_hz
from sites.base.values import is_blank, parse_latitude, parse_longitude
from sites.base.values.text import quoted, squashed
from sites.equipment.catalogue import bundled_catalogue
from sites.errors import InputError
from sites.stations.fields import FIELDS, StationData
from sites.stations.validation import StationContext
from sites.stations.validation.confirmations import OWN_ANTENNA
from sites.stations.validation.plausibility import values_to_confirm
from sites.tables.corrections import channels_of_row, stray_rows
from sites.tables.formats.public_lists import listed_airport
from sites.tables.reader import read_table
from sites.tables.rows import check_rows
from sites.tables.table import Answers, Remark, Row, Table, rows_named, text_of

MANY_ROWS = 4
OPEN_CHANNEL = "130 MHz"  # stands in for one that is yet to be chosen, and gives its station the band's typical radio
ANTARCTIC_CIRCLE = -66.5  # as a latitude, a longitude of the eastern United States lies past it


class OtherAirport(NamedTuple):
    """Another airport of the same table, with its stations on the channels that matter."""

    code: str
    origin: Position
    records: tuple[StationData, ...]


@dataclass(frozen=True)
class AirportTable:
    """One airport's validated stations, as `read_airport_table` gives them."""

    records: tuple[StationData, ...]
    origin: Position | None  # None only if the airport is unknown and no row has coordinates
    airport: str
    notices: tuple[str, ...] = ()
    left_out: tuple[tuple[Channel, ...], ...] = ()  # the channels of each row that may be a station and was skipped
    elevation_ft: float | None = None  # the airport's, if it is a known one
    open_channels: tuple[str, ...] = ()  # the proposed stations that gave no frequency, and have a stand-in
    others: tuple[OtherAirport, ...] = ()


def read_airport_table(
    data: bytes | str,
    answers: Answers | None = None,
    airport: str = "",
    declarable: Collection[str] | None = None,
    *,
    leave_out_bad_rows: bool = False,
    open_channels: bool = False,
) -> AirportTable:
    """InputError lists every fault, a line to each. `airport` picks from a table of several, or names the only one.

    With `open_channels`, a proposed row may leave its frequency empty.
    """
    table = read_table(data, answers)
    if table.questions:
        raise InputError("\n".join(question.with_options for question in table.questions))
    if table.source == "runways":
        raise InputError("This is a list of runways, which holds no stations.")
    code, known, rows = _one_airport(table, airport)
    origin = Position(known.latitude, known.longitude) if known else _middle(rows)
    if not known:
        rows = _in_degrees_or_feet(rows, table)
        if origin and origin.latitude < ANTARCTIC_CIRCLE:
            table.notices.append(Remark(None, "", "These positions are in Antarctica. Are the two columns swapped?"))
    context = StationContext(bundled_catalogue(), origin, airport=code, declarable=declarable)
    rows = [row._replace(values=row.values | {"airport": code}) for row in rows]
    unset = {row.number for row in rows if open_channels and is_proposed(row) and is_blank(row.values["frequency_mhz"])}
    stand_in = {"frequency_mhz": OPEN_CHANNEL}
    rows = [row._replace(values=row.values | stand_in) if row.number in unset else row for row in rows]
    checked, skipped = check_rows(table, rows, context), list[Remark]()
    # A good row may have taken its antenna's position from a bad one, so what remains is checked again.
    while leave_out_bad_rows and checked.errors and checked.stations:
        skipped += checked.errors
        checked = check_rows(table, [row for row in rows if row.number in checked.stations], context)
    remarks = [*table.notices, *checked.notices, *(_as_skipped(remark) for remark in (*table.set_aside, *skipped))]
    if table.listed_airports:
        ours = {row.values["airport"] for row in rows}
        remarks = [remark for remark in remarks if not remark.row or table.listed_airports[remark.row] in ours]
    if checked.errors:
        # A column that was left out is often the cause of an error, so it is named too.
        raise InputError("\n".join(map(str, [*checked.errors, *(note for note in table.notices if not note.row)])))
    elevation_ft = known.elevation_ft if known else None
    row_of = {station.name: number for number, station in checked.stations.items()}
    for one in values_to_confirm(checked.stations.values(), origin, elevation_ft):
        if one.key == OWN_ANTENNA:
            continue  # the table has one notice for all such rows
        advice = f"Correct it, or write {one.confirmation} in a column confirmed_values."
        header = table.headers_by_field.get(one.column, one.column)
        remarks.append(Remark(row_of[one.station], header, f"{one.message} {advice}"))
    others = _other_airports(table, code, origin, checked.stations.values(), remarks)
    remarks.sort(key=lambda remark: remark.row or 0)
    numbers = sorted({*stray_rows(table), *(remark.row for remark in skipped if remark.row)})
    left_out = tuple(channels_of_row(table, number) for number in numbers)
    records, names = tuple(checked.stations.values()), tuple(name for name in row_of if row_of[name] in unset)
    return AirportTable(records, origin, code, _said_once(remarks), left_out, elevation_ft, names, others)


def is_proposed(row: Row) -> bool:
    return FIELDS["status"].spellings.get(squashed(text_of(row.values.get("status") or ""))) == "proposed"


def _said_once(remarks: list[Remark]) -> tuple[str, ...]:
    """The remarks in words, with one line for what is said of many rows."""
    rows: dict[tuple[str, str], list[int]] = defaultdict(list)
    for remark in remarks:
        rows[remark.column, remark.message] += [remark.row] if remark.row else []
    lines = []
    for remark in remarks:
        numbers = rows[remark.column, remark.message]
        if len(numbers) < MANY_ROWS or not remark.row:
            lines.append(str(remark))
        elif remark.row == numbers[0]:
            lines.append(str(remark).replace(f"Row {remark.row}", rows_named(numbers, most=len(numbers)), 1))
    return tuple(lines)


def _other_airports(
    table: Table, code: str, origin: Position | None, own: Collection[StationData], remarks: list[Remark]
) -> tuple[OtherAirport, ...]:
    """The stations elsewhere that are on or beside a channel in use here, or on an enroute one.

    A fault there is no reason to refuse this airport's study, so it only adds to `remarks`.
    """
    find = find_airport if table.source == "stations" else listed_airport
    texts = {row.airport for row in table.rows} - {""}
    known = {text: None if find is find_airport and ambiguity(text) else find(text.upper()) for text in texts}
    used_hz = {hz for one in own for hz, _ in filter(None, (one.channel, one.rx_channel, *one.other_channels))}
    blocks = {block_hz(hz) + step * WIDE_SPACING_HZ for hz in (*used_hz, *ENROUTE_HZ) for step in (-1, 0, 1)}
    by_code: dict[str, list[Row]] = {}
    for row in table.rows:
        other = listed.code if (listed := known.get(row.airport)) else row.airport.upper()
        if other not in (code, ""):
            channels = channels_of_row(table, row.number)
            if any(block_hz(hz) in blocks for hz, _ in channels) or (not channels and not table.listed_airports):
                by_code.setdefault(other, []).append(row)
    others, unchecked = [], list[int]()
    for other, rows in by_code.items():
        listed = known[rows[0].airport]
        there = Position(listed.latitude, listed.longitude) if listed else _middle(rows)
        stations: dict[int, StationData] = {}
        if origin and there:
            context = StationContext(bundled_catalogue(), there, airport=other)
            stations = check_rows(
                table, [row._replace(values=row.values | {"airport": other}) for row in rows], context
            ).stations
            others.append(OtherAirport(other, there, tuple(stations.values())))
        unchecked += (row.number for row in rows if row.number not in stations)
    if unchecked:
        cause = "they have errors, or an airport's position is not known"
        message = (
            f"Rows at other airports that were not checked for the same channel, since {cause}: {len(unchecked):,}."
        )
        remarks.append(Remark(None, "", f"{message} The first is row {min(unchecked)}."))
    return tuple(others)


def _as_skipped(remark: Remark) -> Remark:
    return remark._replace(message=f"Skipped. {remark.message}")


def _one_airport(table: Table, wanted: str) -> tuple[str, KnownAirport | None, list[Row]]:
    find = find_airport if table.source == "stations" else listed_airport
    typed = {row.airport for row in table.rows}
    codes = {text: known.code if (known := find(text.upper())) else text.upper() for text in typed}
    if find is find_airport and (chosen := find_airport(wanted)) and chosen.iata in codes and ambiguity(chosen.iata):
        codes[chosen.iata] = chosen.code  # --airport has said which of the two the rows mean
    named = sorted(set(codes.values()) - {""})
    if wanted:
        code = known.code if (known := typed_airport(wanted)) else wanted.strip().upper()
    elif len(named) > 1:
        some = ", ".join(quoted(name)[1:-1] for name in named[:8]) + (", …" if len(named) > 8 else "")
        raise InputError(f"The table holds {len(named):,} airports ({some}). Choose one with --airport.")
    else:
        code = named[0] if named else ""
    rows = [row for row in table.rows if codes[row.airport] in (code, "")]
    for text in sorted(typed) if find is find_airport and not wanted else ():
        typed_airport(text)
    if not rows:
        raise InputError(f"The table has no stations{f' at {quoted(code)}' if code else ''}.")
    if len(rows) > MAX_STATIONS:
        raise InputError(f"The table has {len(rows):,} stations, and an airport's limit is {MAX_STATIONS:,}.")
    return code, find(code) if code else None, rows


def _middle(rows: list[Row]) -> Position | None:
    """The row nearest to the median. It is a real antenna's place, and a stray row cannot drag it away."""
    places = []
    for row in rows:
        with suppress(InputError):
            latitude, longitude = row.values.get("latitude"), row.values.get("longitude")
            places.append(Position(parse_latitude(latitude), parse_longitude(longitude)))
    if not places:
        return None
    latitude, longitude = (median_low(axis) for axis in zip(*places, strict=True))
    return min(places, key=lambda place: (abs(place.latitude - latitude) + abs(place.longitude - longitude), place))


def _in_degrees_or_feet(rows: list[Row], table: Table) -> list[Row]:
    """Feet east and north count from a reference point. With that unknown, they cannot be mixed with coordinates."""
    by_degrees = {row.number for row in rows if not is_blank(row.values.get("latitude"))}
    by_feet = {row.number for row in rows if not is_blank(row.values.get("east_ft"))}
    if not by_degrees or not by_feet:
        return rows
    if by_feet - by_degrees:
        raise InputError(
            f"Row {min(by_degrees)} has latitude and longitude, and row {min(by_feet - by_degrees)} has feet east and "
            "north of a reference point that is not known. Name a real airport with --airport, or use one form."
        )
    table.notices.append(Remark(None, "", "Positions are given twice. Latitude and longitude were used."))
    return [row._replace(values=row.values | {"east_ft": None, "north_ft": None}) for row in rows]

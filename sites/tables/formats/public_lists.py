"""Public lists, recognised by their headers: the FAA's NASR FRQ.csv, and OurAirports' frequencies and runways.

An airport's rows give no antenna's position and no power, so their stations are unlocated. Every row is read or set
aside. `nasr_sites` also reads the rows that give a site's own position.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from sites.airports.lookup import KnownAirport, find_airport
from sites.base.geometry import FEET_PER_MILE, Position, rough_distance_ft
from sites.base.radio import AERONAUTICAL_BAND_HZ, WIDE_SPACING_HZ, Channel
from sites.base.values import format_channel, parse_frequency, parse_latitude, parse_longitude, parse_number, parse_text
from sites.base.values.patterns import regex
from sites.base.values.text import quoted
from sites.errors import InputError
from sites.tables import limits
from sites.tables.formats.nasr_sites import nasr_frequency, site_entries
from sites.tables.table import Remark, Row, Sheet, Source, Table, text_of

_SIGNATURES: dict[Source, set[str]] = {
    "nasr": {"serviced_facility", "freq", "freq_use"},
    "ourairports": {"airport_ident", "type", "description", "frequency_mhz"},
    "runways": {"airport_ident", "le_ident", "le_latitude_deg", "he_latitude_deg"},
}
_ALWAYS_ON = regex(r"ATIS|AWOS|ASOS|AWIS|AWIB|VOLMET|\bVOR|\bVOT\b|\bILS\b")
_NOT_CONTROL = regex(r"UNIC|CTAF|MULT|OPS|A/A|A/G|PTD|POST|ALCP|PMSV|MISC|ARCAL|PAL|RMP|RAMP|AWOS|ASOS|VOR|ILS")
# Radio stations' HF channels appear in kHz divided by ten, and two HF bands then fall among the UHF channels.
_HF_USERS = regex(r"RDO|RADIO|A/G|INFO|FSS|HF")
_HF_BANDS_TENTHS = ((285.0, 315.5), (340.0, 350.0))
_BANDS_MHZ = ((108, 150.8), (225, 400))
_LONGEST_RUNWAY_FT = 6 * FEET_PER_MILE  # on dry lakes

Cells = dict[str, str]


class Use(NamedTuple):
    """One row of a list: a channel, and one thing that it is used for."""

    row: int
    airport: str
    channel: Channel
    purpose: str
    notice: str
    near: Position | None = None


def public_source(sheet: Sheet) -> Source | None:
    """Which public list the sheet is, if its headers are those of one."""
    headers = set(_headers(sheet)) if sheet.lines else set()
    return next((source for source, needed in _SIGNATURES.items() if needed <= headers), None)


def listed_airport(code: str) -> KnownAirport | None:
    """These lists use ICAO and FAA codes, never IATA's. OurAirports puts a K before some FAA codes."""
    for candidate in (code, code[1:]) if re.fullmatch(r"K(?=.*[0-9])...", code) else (code,):
        if (airport := find_airport(candidate)) and candidate in (airport.code, airport.faa):
            return airport
    return None


def read_public(sheet: Sheet, table: Table) -> None:
    """Fill the table with the list's runways, or with a station for each channel of each airport."""
    table.source = public_source(sheet) or table.source
    if len(sheet.lines) - 1 > limits.MAX_ROWS:
        raise InputError(limits.TOO_MANY_ROWS)
    if table.source == "runways":
        table.rows = _read_each(sheet, table, _runway)
        return
    if table.source == "nasr":
        table.sites = site_entries(list(_cells(sheet)))
    by_channel: dict[tuple[str, int], list[Use]] = defaultdict(list)
    for use in _read_each(sheet, table, _nasr_use if table.source == "nasr" else _ourairports_use):
        by_channel[use.airport, use.channel.carrier_hz].append(use)
    for first, *repeats in by_channel.values():
        table.rows.append(_station([first, *repeats], table.source))
        table.set_aside += [Remark(use.row, "", f"It repeats the channel of row {first.row}.") for use in repeats]
        if first.notice:
            table.notices.append(Remark(first.row, "", first.notice))
    table.set_aside.sort()


def _headers(sheet: Sheet) -> list[str]:
    return [text_of(cell).lower() for cell in sheet.lines[0].cells]


def _cells(sheet: Sheet) -> Iterator[tuple[int, Cells]]:
    headers = _headers(sheet)
    for line in sheet.lines[1:]:
        yield line.number, defaultdict(str, zip(headers, map(text_of, line.cells), strict=False))


def _read_each(sheet: Sheet, table: Table, read: Callable[[int, Cells], Any]) -> list[Any]:
    results = []
    for number, row in _cells(sheet):
        table.listed_airports[number] = (row["serviced_facility"] or row["airport_ident"]).upper()
        try:
            results.append(read(number, row))
        except InputError as error:
            table.set_aside.append(Remark(number, "", str(error)))
    return results


def _code(text: str) -> str:
    if not text:
        raise InputError("It names no airport.")
    return parse_text(text, 100).upper()


def _nasr_use(number: int, row: Cells) -> Use:
    frequency = nasr_frequency(row)
    if row["serviced_site_type"] in ("RCAG", "RCO", "RCO1", "ARTCC", "FSS"):
        raise InputError("It is a remote site that serves no one airport.")
    if row["facility_type"] == "RCAG":
        raise InputError(f"It is transmitted from the remote site {quoted(row['facility'])}, not from the airport.")
    # A final R marks a channel on which the facility only receives; the aircraft's side is no ground transmitter.
    channel, notice = parse_frequency(frequency.removesuffix("R"))
    purpose = row["freq_use"] + (" (receive only)" if frequency.endswith("R") else "")
    place = row["lat_decimal"], row["long_decimal"]
    near = Position(parse_latitude(place[0]), parse_longitude(place[1])) if all(place) else None
    return Use(number, _code(row["serviced_facility"]), channel, purpose, notice, near)


def _ourairports_use(number: int, row: Cells) -> Use:
    text, purpose = row["frequency_mhz"], row["type"].upper()
    mhz = parse_number(text, decimal_mark="," if "," in text else ".")
    if mhz == 0:
        raise InputError("Its frequency is zero.")
    if "NDB" in purpose:
        raise InputError(f"{quoted(text)} is a non-directional beacon, in kHz.")
    if 22.5 <= mhz < 40:
        raise InputError(
            f"{quoted(text)} may be military UHF divided by ten ({mhz * 10:g} MHz). Check it at the source."
        )
    if not any(low <= mhz < high for low, high in _BANDS_MHZ):
        raise InputError(f"{quoted(text)} is in no VHF or UHF air band, so its unit is in doubt.")
    if _HF_USERS.search(purpose) and any(low <= mhz <= high for low, high in _HF_BANDS_TENTHS):
        raise InputError(f"{quoted(text)} may be an HF channel ({mhz * 10:g} kHz). Check it at the source.")
    channel, notice = parse_frequency(text)
    if channel.spacing_hz == WIDE_SPACING_HZ and channel.carrier_hz % WIDE_SPACING_HZ:
        raise InputError(f"{quoted(text)} is on no channel.")
    return Use(number, _code(row["airport_ident"]), channel, purpose, notice)


def _station(uses: list[Use], source: Source) -> Row:
    first = uses[0]
    always_on = [bool(_ALWAYS_ON.search(use.purpose)) for use in uses]
    navigation_aid = 108_000_000 <= first.channel.carrier_hz < AERONAUTICAL_BAND_HZ[0]
    control = not navigation_aid and not all(_NOT_CONTROL.search(use.purpose) for use in uses)
    role = "transmitter" if navigation_aid or all(always_on) else "transceiver"
    values = {
        "name": f"{first.purpose[:80]} {format_channel(first.channel)}".strip(),
        "airport": first.airport,
        "licensee": "FAA" if control and source == "nasr" else "",
        "frequency_mhz": format_channel(first.channel),
        "role": "receiver" if all(use.purpose.endswith("(receive only)") for use in uses) else role,
        "service": "atc" if control else "other",
        "duty_cycle": 1 if navigation_aid or any(always_on) else None,
    }
    return Row(first.row, values, near=first.near)


def _runway(number: int, row: Cells) -> Row:
    name = parse_text("/".join(filter(None, (row["le_ident"], row["he_ident"]))), 30)
    if row["closed"] == "1":
        raise InputError("The runway is closed.")
    if not all(row[f"{end}_{axis}_deg"] for end in ("le", "he") for axis in ("latitude", "longitude")):
        raise InputError("The runway lacks the coordinates of an end.")
    start, end = (
        Position(parse_latitude(row[f"{end}_latitude_deg"]), parse_longitude(row[f"{end}_longitude_deg"]))
        for end in ("le", "he")
    )
    if not name or rough_distance_ft(start, end) > _LONGEST_RUNWAY_FT:
        raise InputError("The runway's ends are miles apart." if name else "The runway has no name.")
    width_ft = parse_number(row["width_ft"], decimal_mark=".") if row["width_ft"] else 0
    values = {
        "airport": _code(row["airport_ident"]),
        "name": name,
        "start_latitude": start.latitude,
        "start_longitude": start.longitude,
        "end_latitude": end.latitude,
        "end_longitude": end.longitude,
        "width_ft": width_ft if width_ft > 0 else None,
    }
    return Row(number, values, near=start)

"""The rows of NASR's FRQ.csv that give a site's own position: remote sites, weather stations and navigation aids."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sites.base.geometry import MAX_MILES, Position
from sites.base.values import format_channel, parse_frequency, parse_latitude, parse_longitude
from sites.base.values.text import quoted
from sites.errors import InputError
from sites.tables.formats.list_entries import ROUGH_POSITION, Entry, Gone, ListedAirport, Nearby, Reading
from sites.tables.table import Remark

WHOLE_FILE_ROWS = 10_000  # more than this is no excerpt
Cells = Mapping[str, str]


class _Kind(NamedTuple):
    """A kind of site. NASR gives no power or height, so these are assumed; the powers are high ones."""

    site_types: str  # a pattern
    use: str
    power_w: float
    height_ft: float
    values: Mapping[str, Any]


_ALWAYS_ON = {"role": "transmitter", "service": "other", "duty_cycle": 1}
REMOTE = _Kind(r"RCAG|RCO1?", "Remote site", 50, 50, {"role": "transceiver", "service": "atc", "licensee": "FAA"})
_KINDS = (
    REMOTE,
    _Kind(r"(ASOS|AWOS|AWSS).*", "Weather station", 10, 30, _ALWAYS_ON),
    _Kind(r"VOT", "Navigation aid", 10, 30, _ALWAYS_ON),
    _Kind(r"D?VOR.*", "Navigation aid", 200, 16, _ALWAYS_ON),
)


def nasr_frequency(row: Cells) -> str:
    """The row's frequency in MHz, with a final R if it is only received. InputError if it is no radio channel."""
    frequency = row["freq"].partition("/")[0]  # 110.6/43X: a VOR and its DME channel
    if "NDB" in row["serviced_site_type"] or "NDB" in row["freq_use"]:
        raise InputError(f"{quoted(row['freq'])} is a non-directional beacon, in kHz.")
    if re.fullmatch(r"[0-9]+[XY]", frequency):
        raise InputError(f"{quoted(frequency)} is a DME or TACAN channel.")
    if row["serviced_site_type"] in ("DME", "TACAN") or re.search(r"(^| )(DME|TACAN)$", row["freq_use"]):
        raise InputError(
            f"The site has only a DME or TACAN. It is tuned as {quoted(frequency)}, but sends nothing there."
        )
    return frequency


def site_entries(rows: Sequence[tuple[int, Cells]]) -> list[Entry]:
    """An entry for each row whose transmitter's site is known. The others are left to the reader of airports' rows."""
    remote_sites: dict[str, set[Position]] = defaultdict(set)
    for _, row in rows:
        if _kind_of(row) is REMOTE and (position := _position(row)):
            remote_sites[_site(row)].add(position)
    entries = []
    for number, row in rows:
        kind, position = _kind_of(row), None
        if kind:
            position = _position(row)
        elif row["facility_type"] == "RCAG" and len(known := remote_sites[_site(row)]) == 1:
            kind, (position,) = REMOTE, known  # the row has the position of the airport that it serves
        if kind and position and (entry := _entry(number, row, kind, position)):
            entries.append(entry)
    return entries


def sites_near(entries: Sequence[Entry], airports: Sequence[ListedAirport], row_count: int) -> Reading:
    """Each airport's sites within ten miles, whichever airport they serve."""
    reading, nearby = Reading(), Nearby(airports, MAX_MILES)
    first_rows: dict[tuple[str, Position | None], int] = {}
    for entry in entries:
        near = nearby(entry.position) if entry.position else []
        if not near:
            continue
        if (first := first_rows.setdefault((entry.key, entry.position), entry.row)) != entry.row:
            reading.set_aside.append(Remark(entry.row, "", f"It repeats the channel of row {first}."))
            continue
        for airport in near:
            taken = reading.entries[airport.code]
            taken.append(entry._replace(key=entry.key + "+" * sum(one.key.rstrip("+") == entry.key for one in taken)))
    edition = max((entry.as_of for entry in entries), default="")
    for airport in airports:
        here = reading.entries[airport.code]
        keys, sites = {entry.key for entry in here}, {entry.key.rpartition("/")[0] for entry in here}
        for old in airport.earlier:
            if old.key not in keys and (row_count > WHOLE_FILE_ROWS or old.key.rpartition("/")[0] in sites):
                reading.gone[airport.code, old.key] = Gone("NASR no longer has this channel at the site.", edition)
    return reading


def _kind_of(row: Cells) -> _Kind | None:
    return next((kind for kind in _KINDS if re.fullmatch(kind.site_types, row["serviced_site_type"])), None)


def _site(row: Cells) -> str:
    """Two centres may each have a remote site of one name."""
    return f"{row['facility'][:80]}/{row['facility_type'][:20]}/{row['artcc_or_fss_id'][:20]}"


def _position(row: Cells) -> Position | None:
    try:
        return Position(parse_latitude(row["lat_decimal"]), parse_longitude(row["long_decimal"]))
    except InputError:
        return None


def _entry(number: int, row: Cells, kind: _Kind, position: Position) -> Entry | None:
    try:
        frequency = nasr_frequency(row)
        channel = parse_frequency(frequency.removesuffix("R")).channel
    except InputError:
        return None
    values = {
        "name": f"{row['freq_use'][:80]} {format_channel(channel)}".strip(),
        "frequency_mhz": format_channel(channel),
        "use": kind.use,
        "power_w": kind.power_w,
        "height_ft": kind.height_ft,
        **position._asdict(),
        **kind.values,
    }
    assumed = {
        "power_w": f"NASR gives no power, so {kind.power_w:g} W is assumed.",
        "height_ft": f"NASR gives no height, so {kind.height_ft:g} ft is assumed.",
        "latitude": ROUGH_POSITION,
    }
    if frequency.endswith("R"):
        values |= {"role": "receiver", "power_w": None, "duty_cycle": None}
        del assumed["power_w"]
    if all(abs(degrees * 60 - round(degrees * 60)) < 1e-4 for degrees in position):
        assumed["latitude"] += " This one is in whole minutes, and may be half a mile out."
    edition = re.sub(r"[^0-9]", "", row["eff_date"]) if re.match(r"[0-9]{4}\D[0-9]{2}\D", row["eff_date"]) else ""
    key = f"{_site(row)}/{channel.carrier_hz}"
    return Entry(number, key, values, assumed, region=row["serviced_site_type"][:20], as_of=edition[:8])

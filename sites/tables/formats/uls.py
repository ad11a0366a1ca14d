"""The FCC's ULS zips: the active aviation ground and land-mobile licences near an airport."""

import math
import re
from collections.abc import Callable, Sequence
from typing import IO, Any

from sites.base.radio import AERONAUTICAL_BAND_HZ, UNITY_GAIN_DBI
from sites.base.values import format_channel, parse_frequency
from sites.base.values.frequencies import HIGHEST_HZ, LOWEST_HZ
from sites.base.values.patterns import regex
from sites.errors import InputError
from sites.stations.fields import FIELDS
from sites.tables.formats.list_entries import (
    ROUGH_POSITION,
    Entry,
    Gone,
    ListedAirport,
    Nearby,
    Reading,
    feet,
    miles_between,
)
from sites.tables.formats.uls_records import Antenna, Frequency, Licence, Location, read_records
from sites.tables.table import Remark

AVIATION_MILES = 5  # the largest airports reach this far
LAND_MOBILE_MILES = 3  # a city has thousands more within ten
_DAMAGED = "A transmitter near the airport was set aside, as its records are not whole. No study counts it."
ASSUMED_HEIGHT_FT = 30.0
ASSUMED_AVIATION_W, ASSUMED_LAND_MOBILE_W = 55.0, 100.0  # high ones, so that they hide nothing
LAND_MOBILE_USE = "Land mobile"

_AVIATION = ("AF", "AA", "AR")
# Conventional and trunked 800 and 900 MHz, the industrial and public safety pools, 700 and 220 MHz, remote pickup.
_LAND_MOBILE = regex(r"[GYQ].|I[GKQ]|PW|S[GLY]|NC|RP")
_ENDED = {"C": "cancelled", "E": "expired", "T": "terminated"}
_COVERAGES = {"RL": "ramp", "HO": "helicopter", "LL": "low", "ML": "medium", "HL": "high"}
_ENROUTE_CLASS = regex(r"FA[0-9]?")
_UHF_HZ = 300_000_000
# It holds the enroute licences of all airlines. As their licensee it would make rivals' conflicts look like its own.
_HOLDS_FOR_OTHERS = regex(r"AVIATION SPECTRUM RESOURCES|AERONAUTICAL RADIO|\bASRI\b|\bARINC\b", re.I)


def read_uls(
    file: IO[bytes],
    airports: Sequence[ListedAirport],
    most_bytes: int | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Reading:
    """An entry for each channel at each fixed location. Row numbers are lines of FR.dat."""
    nearby, by_id = Nearby(airports, AVIATION_MILES), {code: one for one in airports for code in (one.code, one.faa)}
    by_id.pop("", None)

    def airports_of(location: Location) -> list[ListedAirport]:
        if location.position:
            return nearby(location.position)
        return [by_id[location.airport_id]] if location.airport_id in by_id else []

    followed = {_identifier(old) for airport in airports for old in airport.earlier}
    records = read_records(file, lambda location: bool(airports_of(location)), followed, most_bytes, progress)
    reading = Reading(rows_elsewhere=records.frequencies_elsewhere)
    for identifier, licence in records.licences.items():
        taken: dict[str, int] = {}
        for frequency in sorted(licence.frequencies, key=lambda one: -(one.erp_w or one.output_w or 0)):
            location = licence.locations[frequency.location]
            near = [airport for airport in airports_of(location) if _in_reach(licence, location, airport)]
            if not near:
                reading.rows_elsewhere += 1
                continue
            try:
                entry = _entry(identifier, licence, location, frequency)
                if taken.setdefault(entry.key, entry.row) != entry.row:
                    raise InputError("It repeats a channel of its licence at the same location, with no more power.")
            except InputError as error:
                reading.set_aside.append(Remark(frequency.row, "", str(error)))
                if not licence.status or (licence.status == "A" and frequency.mhz is None):
                    reading.notices.append(Remark(frequency.row, "", _DAMAGED, weighty=True))
                continue
            for airport in near:
                reading.entries[airport.code].append(entry)
    for airport in airports:
        present = {entry.key for entry in reading.entries[airport.code]}
        for old in airport.earlier:
            if old.key not in present and (gone := _gone(records.licences[_identifier(old)])):
                reading.gone[airport.code, old.key] = gone
    if count := records.unplaced_locations:
        message = f"Fixed locations in the whole file with neither coordinates nor an airport, left out: {count:,}."
        reading.notices.append(Remark(None, "", message))
    return reading


def _identifier(entry: Entry) -> str:
    return entry.key.partition("/")[0]


def _in_reach(licence: Licence, location: Location, airport: ListedAirport) -> bool:
    if licence.service in _AVIATION or location.position is None:
        return True
    return miles_between(airport.origin, location.position) <= LAND_MOBILE_MILES


def _gone(licence: Licence) -> Gone | None:
    """Only a licence's own records can show it: a daily file has just the licences that changed that day."""
    if licence.status and licence.status != "A":
        return Gone(f"Its licence is {_ENDED.get(licence.status, 'no longer active')}.", licence.last_action)
    if licence.status and licence.has_frequencies:
        return Gone("Its licence no longer has this channel near the airport.", licence.last_action)
    return None


def _entry(identifier: str, licence: Licence, location: Location, frequency: Frequency) -> Entry:
    """InputError says why the frequency is no station to be studied."""
    is_aviation = licence.service in _AVIATION
    if licence.status != "A":
        raise InputError("Its licence is not active." if licence.status else "The file has no header for its licence.")
    if not is_aviation and not _LAND_MOBILE.fullmatch(licence.service):
        raise InputError("Its licence is neither aviation ground nor land mobile.")
    if frequency.station_class.startswith("MO") or not location.is_fixed:
        raise InputError("It is for mobile or temporary radios, which have no one position.")
    if frequency.is_band or not LOWEST_HZ <= (frequency.mhz or 0) * 1e6 <= HIGHEST_HZ:
        raise InputError(f"It is not one channel from {LOWEST_HZ // 10**6} to {HIGHEST_HZ // 10**6:,} MHz.")
    channel = parse_frequency(f"{frequency.mhz:.6f}").channel
    values: dict[str, Any] = {
        "name": f"{licence.call_sign or identifier} {format_channel(channel)}",
        "licensee": "" if _HOLDS_FOR_OTHERS.search(licence.holder) else licence.holder[:200],
        "call_sign": licence.call_sign,
        "licence": licence.call_sign,
        "licence_expires": licence.expires,
        "frequency_mhz": format_channel(channel),
        **_kind(frequency, channel.carrier_hz, is_aviation),
    }
    assumed: dict[str, str] = {}
    antenna = licence.antennas.get((frequency.location, frequency.antenna), Antenna())
    if location.position or frequency.output_w or frequency.erp_w:
        values |= _power(frequency, antenna, is_aviation, assumed)
    if location.position:
        values |= location.position._asdict() | {"height_ft": _height_ft(location, antenna, assumed)}
        assumed["latitude"] = ROUGH_POSITION
        if location.ground_m:  # a zero stands for a blank
            values["ground_elevation_ft"] = feet(location.ground_m)
    key = f"{identifier}/{frequency.location}/{channel.carrier_hz}"
    return Entry(frequency.row, key, values, assumed, licence.holder, licence.service, licence.last_action)


def _kind(frequency: Frequency, carrier_hz: int, is_aviation: bool) -> dict[str, Any]:
    if not is_aviation:  # the licence does not say where it listens
        service = "uhf" if carrier_hz >= _UHF_HZ else "other"
        return {"role": "transmitter", "service": service, "emission": "narrow_fm", "use": LAND_MOBILE_USE}
    station_class = frequency.station_class
    # Weather broadcasts, and navigation aids with their test sets.
    if station_class == "FAB" or station_class.startswith("RL") or carrier_hz < AERONAUTICAL_BAND_HZ[0]:
        return {"role": "transmitter", "service": "other", "duty_cycle": 1}
    service = "enroute" if _ENROUTE_CLASS.fullmatch(station_class) else "atc" if station_class == "FAC" else "other"
    return {"role": "transceiver", "service": service, "coverage": _COVERAGES.get(frequency.coverage, "")}


def _power(frequency: Frequency, antenna: Antenna, is_aviation: bool, assumed: dict[str, str]) -> dict[str, float]:
    """The transmitter's output and the antenna's gain, such that the gain is counted once."""
    output_w, erp_w = frequency.output_w, frequency.erp_w
    if erp_w and not output_w:
        assumed["power_w"] = "The licence gives only the radiated power (ERP). It stands for the transmitter's."
        return {"power_w": erp_w}
    if not output_w:
        output_w = ASSUMED_AVIATION_W if is_aviation else ASSUMED_LAND_MOBILE_W
        assumed["power_w"] = f"The licence gives no power, so {output_w:g} W is assumed."
    over_dipole_db = 10 * math.log10(erp_w / output_w) if erp_w else antenna.gain_db or 0
    gain_dbi = round(UNITY_GAIN_DBI + over_dipole_db, 2)
    _, most_dbi = FIELDS["gain_dbi"].limits or (0, gain_dbi)
    if gain_dbi <= UNITY_GAIN_DBI:
        return {"power_w": output_w}
    assumed["gain_dbi"] = (
        "The gain is worked out from the licence's output and radiated power (ERP), so it includes the cable."
        if erp_w
        else f"The licence's gain of {over_dipole_db:g} dB is assumed to be over a dipole."
    )
    return {"power_w": output_w, "gain_dbi": min(gain_dbi, most_dbi)}


def _height_ft(location: Location, antenna: Antenna, assumed: dict[str, str]) -> float:
    if antenna.height_m:
        return feet(antenna.height_m)
    height_ft = feet(location.structure_m) if location.structure_m else ASSUMED_HEIGHT_FT
    what = f"its structure's {height_ft:g} ft" if location.structure_m else f"{height_ft:g} ft"
    assumed["height_ft"] = f"The licence gives no height for the antenna, so {what} is assumed."
    return height_ft

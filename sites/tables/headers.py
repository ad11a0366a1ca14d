"""Headers as people write them: which field a header names, and in what unit."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from sites.base.values.frequencies import FREQUENCY_UNITS
from sites.base.values.quantities import DECIBEL_UNITS, DUTY_UNITS, GAIN_UNITS, LENGTH_UNITS, POWER_UNITS
from sites.base.values.text import nearest, squashed
from sites.stations.fields import FIELDS

# Other names of each field, as letters alone. One that ends in ? is used only if no other column names the field.
_NAMES = {
    "name": "station stationname stationid? stn radioname radioid? transmittername id? label? sitename? site?",
    "airport": "airportcode airportid airportident icao icaocode iata? iatacode? locid? faaid? apt aerodrome",
    "licensee": "owner operator? airline? company? tenant? licenceholder licenseholder licencee organisation? "
    "organization? agency? ownername licenseename",
    "call_sign": "callsign call? fcccallsign",
    "network": "networkname",
    "frequency_mhz": "frequency freq frq txfrequency txfreq transmitfrequency transmitfreq frequencytx freqtx "
    "assignedfrequency channel? frequencies frequenz frequence frecuencia",
    "rx_frequency_mhz": "rxfrequency rxfreq receivefrequency receivefreq frequencyrx freqrx",
    "offset_khz": "offset carrieroffset",
    "role": "txrx",
    "service": "servicetype",
    "power_w": "power pwr txpower txpwr powertx transmitpower transmitterpower outputpower poweroutput powerout "
    "rfpower carrierpower tpo wattage",
    "im_attenuation_db": "imattenuation ima imatten imatt intermodattenuation intermodulationattenuation",
    "duty_cycle": "duty dutycycle",
    "radio": "radiotype radiomodel",
    "filters": "filter filtering cavity cavities cavityfilter cavityfilters filtertype",
    "antenna": "antennaname antennaid antennano antennanumber ant antid sharedantenna",
    "height_ft": "height ht hgt antennaheight antheight antht antennaht heightaboveground antennaheightaboveground",
    "ground_elevation_ft": "groundelevation groundelev groundlevel siteelevation groundelevationamsl "
    "groundelevationmsl",
    "gain_dbi": "gain antennagain antgain",
    "cable": "cabletype coax coaxtype feeder feedertype feedline feedlinetype transmissionline",
    "cable_length_ft": "cablelength cablelen cablerun coaxlength feederlength feedlinelength linelength",
    "outdoor_cable_ft": "outdoorcable outdoorcablelength cableoutdoors",
    "grounding_kit": "groundkit",
    "latitude": "lat antennalatitude antennalat gpslat gpslatitude",
    "longitude": "lon long lng antennalongitude antennalon antennalong gpslon gpslong gpslongitude",
    "east_ft": "east easting x? eastoffset offseteast",
    "north_ft": "north northing y? northoffset offsetnorth",
    "status": "stationstatus",
    "licence": "license licenceno licenseno licencenumber licensenumber fcclicense",
    "licence_expires": "licenseexpires licenceexpiry licenseexpiry licenseexpiration licenseexpirationdate expires "
    "expiry expirydate expiration expirationdate",
    "installed_on": "installed installdate dateinstalled installationdate",
    "declarations": "",
}
# Words that do not name a field, but suggest that a column holds it.
_HINTS = {
    "frequency_mhz": "freq mhz khz chan",
    "power_w": "power pwr watt dbm erp eirp output",
    "height_ft": "height hgt elev alt agl amsl",
    "gain_dbi": "gain dbi dbd",
    "im_attenuation_db": "intermod atten",
    "duty_cycle": "duty",
    "latitude": "lat coord gps wgs",
    "longitude": "lon lng",
    "east_ft": "east",
    "north_ft": "north",
    "cable_length_ft": "length",
}
_FILLERS = {"of", "the", "agl", "decimal", "deg", "degrees", "dd", "dms", "wgs84", "wgs", "84", "nad83", "required"}
_WORD = re.compile(r"[^\W_]+|%")
_LENGTHS = {spelling: unit for spelling, unit in LENGTH_UNITS.items() if spelling != "in"}  # as in "height in m"
_UNITS_BY_KEPT_UNIT = {
    "MHz": FREQUENCY_UNITS,
    "kHz": FREQUENCY_UNITS,
    "W": POWER_UNITS,
    "ft": _LENGTHS,
    "dB": DECIBEL_UNITS,
    "dBi": GAIN_UNITS | {"db": ""},  # "Gain (dB)" names the field and leaves the unit open
}
_OWN_UNITS = {
    "duty_cycle": DUTY_UNITS | {"fraction": "fraction"},
    "latitude": {"n": "", "s": "S"},
    "longitude": {"e": "", "w": "W"},
}
_UNIT_ALONE = {"mhz": "frequency_mhz", "watts": "power_w", "agl": "height_ft"}


class Match(NamedTuple):
    field: str
    unit: str = ""
    weak: bool = False


_MATCHES = {
    name.rstrip("?"): Match(field, weak=name.endswith("?"))
    for field, names in _NAMES.items()
    for name in (*names.split(), squashed(FIELDS[field].label), *(() if FIELDS[field].unit else (squashed(field),)))
}


def units_of(field: str) -> Mapping[str, str]:
    """A field's units, by their spellings in lower case."""
    return _OWN_UNITS.get(field) or _UNITS_BY_KEPT_UNIT.get(FIELDS[field].unit, {})


_ANY_UNIT = {spelling for field in FIELDS for spelling in units_of(field)} | _FILLERS


def words_of(header: str) -> list[str]:
    plain = "".join(char for char in unicodedata.normalize("NFKD", header[:100]) if not unicodedata.combining(char))
    return _WORD.findall(plain.casefold())


def is_unit(cell: str) -> bool:
    return len(cell) < 20 and set(words_of(cell)) <= _ANY_UNIT


@lru_cache(maxsize=2048)
def match_header(header: str) -> Match | None:
    all_words = words_of(header)
    words = [word for word in all_words if word not in _FILLERS]
    if len(words) > 2 and words[-2] == "in":
        del words[-2]
    key = "".join(words)
    if key in ("feeteast", "feetnorth"):
        return Match(_MATCHES[key].field, "ft")
    if key in _MATCHES:
        return _MATCHES[key]
    for cut in range(len(key) - 1, 0, -1):  # the unit may have no space before it, as in HeightFt
        match, spelling = _MATCHES.get(key[:cut]), key[cut:]
        if match and spelling in units_of(match.field):
            return match._replace(unit=units_of(match.field)[spelling])
    if all_words and (field := _UNIT_ALONE.get(all_words[0])) and (not key or key in units_of(field)):
        return Match(field, units_of(field).get(key, ""), weak=True)
    return None


def recognised_fields(cells: Iterable[object]) -> set[str]:
    matches = (match_header(cell) for cell in cells if isinstance(cell, str) and 0 < len(cell) < 100)
    return {match.field for match in matches if match}


def hinted_fields(header: str) -> list[str]:
    """The fields that an unrecognised header may be meant for."""
    words = words_of(header)
    misspelt = [_MATCHES[name].field for name in nearest("".join(words), _MATCHES, cutoff=0.82)]
    shortened = (match_header(" ".join(words[:count])) for count in (3, 2, 1) if count < len(words))
    misspelt += [match.field for match in shortened if match and FIELDS[match.field].kind == "number"]
    hinted = [field for field, hints in _HINTS.items() if any(word.startswith(tuple(hints.split())) for word in words)]
    return list(dict.fromkeys(misspelt + hinted))

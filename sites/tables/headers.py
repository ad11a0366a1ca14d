"""Headers as people write them: which field a header names, and in what unit."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from sites.base.values.frequencies import FREQUENCY_UNITS
from sites.base.values.patterns import regex
from sites.base.values.quantities import DECIBEL_UNITS, DUTY_UNITS, GAIN_UNITS, LENGTH_UNITS, POWER_UNITS
from sites.base.values.text import nearest, squashed
from sites.stations.fields import FIELDS, LOOSE_COLUMNS, Field

_FILLERS = {"of", "the", "agl", "decimal", "deg", "degrees", "dd", "dms", "wgs84", "wgs", "84", "nad83", "required"}
_WORD = regex(r"[^\W_]+|%")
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
_DIRECTIONS = {
    **dict.fromkeys(("tx", "transmit", "xmit", "output", "out", "downlink"), "frequency_mhz"),
    **dict.fromkeys(("rx", "receive", "rcv", "input", "uplink"), "rx_frequency_mhz"),
    "primary": "frequency_mhz",
    **dict.fromkeys(("secondary", "backup", "standby", "alternate"), "other_frequencies_mhz"),
}
# These name a frequency only beside a word for one: "Alt" alone is an altitude.
_RANKS = {
    **dict.fromkeys(("1", "pri", "main"), "frequency_mhz"),
    **dict.fromkeys((*"23456", "sec", "alt"), "other_frequencies_mhz"),
}
_SEA = regex(r"\b(?:a?msl|m?asl|a ?m ?s ?l|sea)\b")
_FREQUENCY_WORDS = {"frequency", "frequencies", "freq", "freqs", "frq"}
_WEAK_SPELLINGS = {
    "freqs": "frequency_mhz",
    **dict.fromkeys(("pointx", "xcoord", "xcoordinate"), "east_ft"),
    **dict.fromkeys(("pointy", "ycoord", "ycoordinate"), "north_ft"),
}
_PLURAL = regex(r"(?<=[a-z])\((?:s|ies)\)", re.I)
_NOTATION = regex(r"\b(?:d{1,3}[. ]?mm[. ]?(?:ss[.s]*|m*)|ddm|d[ /-]m[ /-]s|deg[ /-]min[ /-]sec)\b", re.I)
_UNIT_ALONE = {"mhz": "frequency_mhz", "watts": "power_w", "agl": "height_ft"}


class Match(NamedTuple):
    """The field that a header names. A weak match yields to any other column that names it."""

    field: str
    unit: str = ""
    weak: bool = False


def header_names(field: Field) -> list[str]:
    """Every header that names the field, as letters alone. A weak one ends in a question mark."""
    return [*field.headers.split(), squashed(field.label), *(() if field.unit else (squashed(field.name),))]


_MATCHES = {
    name.rstrip("?"): Match(field.name, weak=name.endswith("?"))
    for field in FIELDS.values()
    if field.in_table
    for name in header_names(field)
}


def units_of(field: str) -> Mapping[str, str]:
    """A field's units, by their spellings in lower case."""
    return _OWN_UNITS.get(field) or _UNITS_BY_KEPT_UNIT.get(FIELDS[field].unit, {})


_ANY_UNIT = {spelling for field in FIELDS for spelling in units_of(field)} | _FILLERS | {"amsl", "msl", "asl"}


def words_of(header: str) -> list[str]:
    plain = "".join(char for char in unicodedata.normalize("NFKD", header[:100]) if not unicodedata.combining(char))
    return _WORD.findall(plain.casefold())


def is_unit(cell: str) -> bool:
    return len(cell) < 20 and set(words_of(cell)) <= _ANY_UNIT


@lru_cache(maxsize=2048)
def match_header(header: str) -> Match | None:
    """The field that a header names, with its unit if it gives one."""
    if found := _match_whole(_NOTATION.sub("", _PLURAL.sub("", header))):
        return found
    either = {_match_whole(part) for part in header.split("/")} if "/" in header else set()  # "Airline / Owner"
    fields = {match.field if match else "" for match in either}
    return min(filter(None, either), key=lambda match: match.weak) if len(fields) == 1 and all(fields) else None


def direction_of(header: str) -> str:
    """The frequency that a header like "TX" or "Repeater input" names, if its column holds frequencies."""
    words = [word for word in words_of(header) if word not in {"repeater", *_FREQUENCY_WORDS, *FREQUENCY_UNITS}]
    named = _DIRECTIONS | _RANKS if _FREQUENCY_WORDS.intersection(words_of(header)) else _DIRECTIONS
    return named.get(words[0], "") if len(words) == 1 else ""


def says_sea_level(header: str) -> bool:
    return bool(_SEA.search(" ".join(words_of(header))) or squashed(header).endswith("amsl"))


def _match_whole(header: str) -> Match | None:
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
    unit = next((FREQUENCY_UNITS[word] for word in words if word in FREQUENCY_UNITS), "")
    if (unit or _FREQUENCY_WORDS.intersection(words)) and (field := direction_of(header)):
        return Match(field, unit, weak=True)
    if key in _WEAK_SPELLINGS:
        return Match(_WEAK_SPELLINGS[key], weak=True)
    if all_words and (field := _UNIT_ALONE.get(all_words[0], "")) and (not key or key in units_of(field)):
        return Match(field, units_of(field).get(key, ""), weak=True)
    return None


def recognised_fields(cells: Iterable[object]) -> set[str]:
    matches = (match_header(cell) for cell in cells if isinstance(cell, str) and 0 < len(cell) < 100)
    return {match.field for match in matches if match and match.field not in LOOSE_COLUMNS}


def hinted_fields(header: str) -> list[str]:
    """The fields that an unrecognised header may be meant for."""
    words = words_of(header)
    misspelt = [_MATCHES[name].field for name in nearest("".join(words), _MATCHES, cutoff=0.82)]
    shortened = (match_header(" ".join(words[:count])) for count in (3, 2, 1) if count < len(words))
    misspelt += [match.field for match in shortened if match and FIELDS[match.field].kind == "number"]
    hinted = [name for name in FIELDS if any(word.startswith(tuple(FIELDS[name].hints.split())) for word in words)]
    return [field for field in dict.fromkeys(misspelt + hinted) if field not in LOOSE_COLUMNS]

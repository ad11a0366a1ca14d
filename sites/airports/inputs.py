"""What can be said of an airport: its particulars, and the criteria of its studies."""

import re
from collections.abc import Callable
from typing import Any

from sites.airports.models import CRITERIA_RANGES, Airport
from sites.base.inputs import Input, number, text
from sites.base.values import (
    format_number,
    parse_duty_cycle,
    parse_frequency,
    parse_latitude,
    parse_length_ft,
    parse_longitude,
    parse_text,
)
from sites.base.values.text import quoted
from sites.errors import InputError

MAX_PROTECTED = 50
# A comma separates two frequencies unless it is the decimal mark of one, as in 121,5.
_ONE_FREQUENCY = re.compile(r"[0-9]+(?:\.[0-9]*|,[0-9]{1,4}(?![0-9.]))?(?: ?[kMG]?Hz)?|[^\s,;]+", re.I)


def _code(shortest: int, longest: int) -> Callable[[object], str]:
    def read(value: object) -> str:
        code = parse_text(value, 80).upper()
        if not re.fullmatch(f"[A-Z0-9][A-Z0-9-]{{{shortest - 1},{longest - 1}}}", code):
            count = shortest if shortest == longest else f"{shortest} to {longest}"
            raise InputError(f"{quoted(value)} is no airport code, which has {count} letters or digits.")
        return code

    return read


def read_protected_hz(value: object) -> list[int]:
    """The carriers of a list of channels, or of text such as "121.5, 123.1 and 243 MHz"."""
    if isinstance(value, list | tuple):
        parts = list(value)
    else:
        typed = parse_text(value, 2000)
        parts = [part for part in _ONE_FREQUENCY.findall(typed) if part.lower() not in ("and", "&")]
    if len(parts) > MAX_PROTECTED:
        raise InputError(f"At most {MAX_PROTECTED} frequencies can be protected.")
    return sorted({parse_frequency(part).channel.carrier_hz for part in parts})


def _criterion(name: str, label: str, unit: str, help: str, **options: Any) -> Input:
    usual = next(field.default for field in Airport._meta.fields if field.name == name)
    shown = f"{format_number(usual)} {unit}".strip()
    return number(name, label, unit, CRITERIA_RANGES[name], f"{help} The usual value is {shown}.", **options)


CODE = Input("code", "Code", _code(2, 10), "Its ICAO, IATA or FAA code, like KORD or ORD.")
PARTICULARS = (
    text("name", "Name", 200),
    text("city", "City", 100, blank=""),
    Input("iata", "IATA code", _code(3, 3), blank=""),
    Input("faa", "FAA code", _code(3, 5), blank=""),
    Input("latitude", "Latitude", parse_latitude, "Of its reference point, like 41.978611 or 41°58'43\"N.",
          show=format_number, kind="number"),
    Input("longitude", "Longitude", parse_longitude, "Like -87.904722 or 87°54'17\"W. West is negative.",
          show=format_number, kind="number"),
    number("elevation_ft", "Elevation", "ft", (-1500, 20_000), "Above sea level.", parse_length_ft, blank=None),
)  # fmt: skip

CRITERIA = (
    _criterion("margin_db", "Safety margin", "dB",
               "A product this close below its limit is a warning. Noise and blocking need this much isolation to "
               "spare. More is stricter."),
    _criterion("allowance_db", "Isolation allowance", "dB",
               "Taken off every calculated isolation between antennas. 0 follows ASRI's worked example, 4.3 is for "
               "ideal dipoles, and 10 gives the 30 dB at 60 ft of ASRI §1.6. More is stricter."),
    _criterion("noise_conflict_db", "Noise and blocking limit", "dB",
               "A shortfall past this is a conflict. A smaller one is a warning, and only between co-located "
               "antennas. Less is stricter: 0 enforces ASRI §1.6 in full."),
    _criterion("colocation_ft", "Co-location distance", "ft",
               "Antennas this near to each other count as one site. More is stricter.", parse=parse_length_ft),
    _criterion("conflict_probability", "Least probability of a conflict", "",
               "A product is only a warning if its transmitters are on the air together for less than this share of "
               "the time. Less is stricter."),
    _criterion("duty_cycle", "Duty cycle where none is stated", "",
               "The share of the time that a transmitter is on the air, like 0.05 or 5%. More is stricter.",
               parse=parse_duty_cycle),
    _criterion("further_order_db", "Loss for each further order", "dB",
               "How much weaker a transmitter's product is for each order above the third. An assumed figure. Less "
               "is stricter."),
    Input("protected_mhz", "Protected frequencies", read_protected_hz,
          "A third-order product of co-located transmitters on one of these is always reported, with or without a "
          "receiver on file. Separate them with commas or spaces. The usual ones are 121.5, 123.1 and 243.",
          blank=[], unit="MHz", show=", ".join, kind="frequencies"),
)  # fmt: skip

"""Powers, lengths, gains and other quantities, each converted to the one unit that AFC keeps."""

import re
from decimal import Decimal

from sites.base.radio import UNITY_GAIN_DBI
from sites.base.values.frequencies import FREQUENCY_UNITS, HZ_PER_UNIT
from sites.base.values.numbers import has_two_readings, read_quantity
from sites.base.values.patterns import regex
from sites.base.values.text import quoted, typed
from sites.errors import InputError

# Each maps a spelling in lower case to its unit.
POWER_UNITS = {
    **dict.fromkeys(("w", "watt", "watts"), "W"),
    **dict.fromkeys(("kw", "kilowatt", "kilowatts"), "kW"),
    **dict.fromkeys(("mw", "milliwatt", "milliwatts"), "mW"),
    "dbm": "dBm",
    "dbw": "dBW",
}
LENGTH_UNITS = {
    **dict.fromkeys(("ft", "feet", "foot", "'"), "ft"),
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres", "mtr", "mtrs"), "m"),
    **dict.fromkeys(("in", "inch", "inches", '"'), "in"),
    "cm": "cm",
    "km": "km",
}
GAIN_UNITS = {"dbi": "dBi", "dbd": "dBd"}
DECIBEL_UNITS = {"db": "dB", "dbc": "dB"}
DUTY_UNITS = {"%": "%", "percent": "%", "pct": "%"}

_WATTS_PER_UNIT = {"W": Decimal(1), "kW": Decimal(1000), "mW": Decimal("0.001")}
_METRES_PER_UNIT = {"m": Decimal(1), "in": Decimal("0.0254"), "cm": Decimal("0.01"), "km": Decimal(1000)}
_METRES_PER_FOOT = Decimal("0.3048")
_FEET_AND_INCHES = regex(
    r"([+-]?)([0-9]+) ?(?:'|ft\.?|feet)[ -]*([0-9]{1,2}(?:[.,][0-9]+)?) ?(?:\"|in\.?|inch|inches)?", re.I
)
_FRACTION = regex(r"(?<![0-9.,/])(?:([0-9]+)[ -])?([0-9]{1,2})/(2|4|8|16|32|64)(?![0-9.,/])")
_ABOVE_GROUND = regex(r" ?\(?(?:a\.?g\.?l\.?|above (?:the )?ground(?: level)?)\)?$", re.I)
_ABOVE_SEA = regex(r" ?\(?(?:a\.?m\.?s\.?l\.?|[ma]\.?s\.?l\.?|above (?:mean )?sea(?: level)?)\)?$", re.I)


def parse_power_w(value: object, *, unit: str = "W", decimal_mark: str | None = None) -> float:
    number, unit = read_quantity(value, POWER_UNITS, unit, decimal_mark)
    if unit == "mW" and "MW" in str(value):
        raise InputError(f"{quoted(value)} could be milliwatts or megawatts. Write it in mW, W or kW.")
    if unit in ("dBm", "dBW"):
        if abs(number) > 200:
            raise InputError(f"{number} {unit} is no transmitter's power.")
        dbw = float(number) - (30 if unit == "dBm" else 0)
        return float(f"{10 ** (dbw / 10):.6g}")
    if number <= 0:
        raise InputError(f"A power must be above zero, not {quoted(value)}. For a level in dBm, write the unit.")
    return float(number * _WATTS_PER_UNIT[unit])


def parse_length_ft(value: object, *, unit: str = "ft", decimal_mark: str | None = None) -> float:
    text = typed(value)
    if isinstance(value, str):
        value = text = _FRACTION.sub(_as_decimal, _ABOVE_GROUND.sub("", text) or text)
        if is_above_sea(text):
            raise InputError(f"{quoted(text)} is above sea level. Take the ground's elevation from it.")
    if mixed := _FEET_AND_INCHES.fullmatch(text):
        inches = float(mixed[3].replace(",", "."))
        if inches >= 12:
            raise InputError(f"{quoted(value)} has 12 inches or more after its feet.")
        return round(int(mixed[2]) + inches / 12, 4) * (-1 if mixed[1] == "-" else 1)
    number, unit = read_quantity(value, LENGTH_UNITS, unit, decimal_mark)
    return float(number if unit == "ft" else round(number * _METRES_PER_UNIT[unit] / _METRES_PER_FOOT, 4))


def _as_decimal(fraction: re.Match[str]) -> str:
    """6 1/2 as 6.500000. 10/16 with no whole number may be two figures, so only a reduced fraction counts."""
    whole, above, below = (int(part or 0) for part in fraction.groups())
    if above >= below or above % 2 == 0 or (fraction[1] is None and fraction.start() == 0):
        return fraction[0]
    return f"{whole + above / below:.6f}"


def is_above_ground(text: str) -> bool:
    """Whether a height is marked like 30 ft AGL."""
    return bool(_ABOVE_GROUND.search(text))


def is_above_sea(text: str) -> bool:
    """Whether a height is marked like 698 ft AMSL."""
    return bool(_ABOVE_SEA.search(text))


def without_sea_mark(text: str) -> str:
    """698 ft AMSL as 698 ft. In 213 masl the m is the unit."""
    return _ABOVE_SEA.sub("", re.sub(r"(?i)(?<![a-z])masl$", "m", text))


def parse_gain_dbi(value: object, *, unit: str = "dBi", decimal_mark: str | None = None) -> float:
    if typed(value).lower() in ("unity", "unity gain"):
        return UNITY_GAIN_DBI
    number, unit = read_quantity(value, GAIN_UNITS, unit, _small(value, decimal_mark))
    return float(number + Decimal(str(UNITY_GAIN_DBI)) if unit == "dBd" else number)


def parse_decibels(value: object, *, unit: str = "dB", decimal_mark: str | None = None) -> float:
    return float(read_quantity(value, DECIBEL_UNITS, unit, _small(value, decimal_mark))[0])


def parse_duty_cycle(value: object, *, unit: str = "fraction", decimal_mark: str | None = None) -> float:
    """The share of the time on the air, from 0.05 or 5%."""
    number, unit = read_quantity(value, DUTY_UNITS, unit, _small(value, decimal_mark))
    share = float(number / 100 if unit == "%" else number)
    if not 0 < share <= 1:
        raise InputError(f"A duty cycle is above 0 and at most 1, not {quoted(value)}. Write 0.05 or 5%.")
    return share


def parse_offset_hz(value: object, *, unit: str = "kHz", decimal_mark: str | None = None) -> int:
    number, unit = read_quantity(value, FREQUENCY_UNITS, unit, decimal_mark)
    return round(number * HZ_PER_UNIT[unit])


def _small(value: object, decimal_mark: str | None) -> str | None:
    """The decimal mark for a quantity that never reaches the thousands."""
    if has_two_readings(value):
        return "," if "," in str(value) else "."
    return decimal_mark

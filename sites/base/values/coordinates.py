"""Latitudes and longitudes: decimal degrees, degrees and minutes, or degrees, minutes and seconds."""

import re
from decimal import Decimal
from typing import Literal

from sites.base.values.numbers import with_leading_minus
from sites.base.values.patterns import regex
from sites.base.values.text import plain_signs, quoted, typed
from sites.errors import InputError

Axis = Literal["latitude", "longitude"]
_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
_LIMITS = {"latitude": 90, "longitude": 180}
_WORDS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W", "DEGREES": "°", "DEG": "°", "MIN": "'", "SEC": '"'}
_LETTERED = regex(r"([0-9]+) ?D ?([0-9.]+) ?M(?: ?([0-9.]+) ?S)?")  # 41d58m43s, where s is not south
_DOTTED = regex(r"([0-9]{1,3})\.([0-9]{2})\.([0-9]{2}(?:\.[0-9]+)?)")
_SHAPE = regex(r"([NSEW]?) ?([+-]?) ?([0-9.][0-9.°'\": -]*?) ?([NSEW]?)")
_SCIENTIFIC = regex(r"[+-]?[0-9](?:\.[0-9]+)?E[+-]?[0-9]{1,3}")
_PACKED = regex(r"([NSEW+-]?) ?([0-9]{1,7})(?:[.,]([0-9]+))? ?([NSEW]?)")
_MINUTES_AND_SECONDS = ("'", '"')
_PART = regex(r"[0-9]+\.?[0-9]*|\.[0-9]+")


def parse_latitude(value: object) -> float:
    return _parse(value, "latitude")


def parse_longitude(value: object) -> float:
    return _parse(value, "longitude")


def format_dms(degrees: float, axis: Axis, places: int = 1) -> str:
    """41.978611 as 41°58'43.0"N. It is rounded before it is split, so 59.96 seconds carry into the minutes."""
    scale = 10**places
    ticks = round(abs(degrees) * 3600 * scale)
    all_minutes, second_ticks = divmod(ticks, 60 * scale)
    whole, minutes = divmod(all_minutes, 60)
    seconds = f"{second_ticks / scale:0{3 + places if places else 2}.{places}f}"
    return f"{whole}°{minutes:02d}'{seconds}\"{_HEMISPHERES[axis][degrees < 0 and ticks > 0]}"


def packed_parts(text: str, notation: str) -> str:
    """Spell out a figure that runs its parts together, or give nothing if it cannot be one.

    In "dd.mmss", 36.04599 and 360459.9 are 36°04'59.9". In "dd.mm", 36.04998 and 3604.998 are 36°04.998'.
    """
    match = _PACKED.fullmatch(plain_signs(text[:40]).upper())
    if match is None:
        return ""
    before, whole, fraction, after = match.groups("")
    width = 4 if notation == "dd.mmss" else 2
    if len(whole) > width + 1:
        whole, fraction = whole[:-width], whole[-width:] + fraction
    digits = fraction.ljust(width, "0")
    parts, rest = [digits[place : place + 2] for place in range(0, width, 2)], digits[width:]
    if len(whole) > 3 or max(parts) >= "60":
        return ""
    parts[-1] += f".{rest}" if rest else ""
    return f"{before}{whole}°{''.join(map(str.__add__, parts, _MINUTES_AND_SECONDS))}{after}"


def _parse(value: object, axis: Axis) -> float:
    text = _plain(with_leading_minus(typed(value)))
    degrees = float(text) if _SCIENTIFIC.fullmatch(text) else _signed_degrees(text, value, axis)
    if abs(degrees) > _LIMITS[axis]:
        raise InputError(f"{quoted(value)} is no {axis}: it is beyond {_LIMITS[axis]} degrees.")
    return degrees + 0.0


def _plain(text: str) -> str:
    text = text.upper().replace(", ", " ").replace(",", ".")
    for word, sign in _WORDS.items():
        text = text.replace(word, sign)
    text = _LETTERED.sub(lambda match: " ".join(filter(None, match.groups())), text)
    return _DOTTED.sub(r"\1 \2 \3", text)


def _signed_degrees(text: str, value: object, axis: Axis) -> float:
    shape = _SHAPE.fullmatch(text)
    parts = re.split(r"[°'\": -]+", shape[3].rstrip("°'\" ")) if shape else []
    if not shape or (shape[1] and shape[4]) or len(parts) > 3 or not all(map(_PART.fullmatch, parts)):
        example = "41.978611 or 41°58'43\"N" if axis == "latitude" else "-87.904722 or 87°54'17\"W"
        raise InputError(f"{quoted(value)} is no {axis}. Write it like {example}.")
    hemisphere, sign = shape[1] or shape[4], shape[2]
    if hemisphere and hemisphere not in _HEMISPHERES[axis]:
        raise InputError(f"{quoted(value)} is no {axis}: {hemisphere} belongs to the other coordinate. Swap them?")
    if (sign, hemisphere) in (("-", "N"), ("-", "E"), ("+", "S"), ("+", "W")):
        raise InputError(f"The sign and the hemisphere of {quoted(value)} disagree. Give one of them.")
    if len(parts) == 1 and hemisphere:
        parts = _unpacked(parts[0])
    degrees = _degrees(parts, value)
    return -degrees if sign == "-" or hemisphere in ("S", "W") else degrees


def _unpacked(digits: str) -> list[str]:
    """415843.0 as degrees, minutes and seconds, and 4158.717 as degrees and minutes."""
    whole, point, fraction = digits.partition(".")
    if len(whole) in (6, 7):
        return [whole[:-4], whole[-4:-2], whole[-2:] + point + fraction]
    if len(whole) in (4, 5):
        return [whole[:-2], whole[-2:] + point + fraction]
    return [digits]


def _degrees(parts: list[str], value: object) -> float:
    if len(parts) == 1:
        return float(parts[0])
    numbers = [Decimal(part) for part in parts]
    if any(number != int(number) for number in numbers[:-1]):
        raise InputError(f"In {quoted(value)} only the last part may have decimals.")
    for number, name in zip(numbers[1:], ("minutes", "seconds"), strict=False):
        if number >= 60:
            raise InputError(f"In {quoted(value)} the {name} must be under 60.")
    return round(float(sum(number / 60**place for place, number in enumerate(numbers))), 8)  # about a millimetre

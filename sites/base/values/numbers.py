"""Numbers with either decimal mark, thousands separators and a unit."""

import re
from collections.abc import Mapping
from decimal import Decimal

from sites.base.values.patterns import regex
from sites.base.values.text import as_text, plain_signs, quoted, typed
from sites.errors import InputError

_QUANTITY = regex(r"([+-]?) ?([0-9.,]*[0-9](?:[ '][0-9]{3}(?![0-9])[0-9.,]*)*\.?)(e[+-]?[0-9]{1,3})? ?(.*)", re.I)
_PLAIN = regex(r"-?[0-9]{1,14}(?:\.(?![0-9]{3}$)[0-9]{1,20})?")  # but not 1.250, which has two readings
_ACCOUNTANTS_MINUS = regex(r"\(([0-9., ]+)\)|([0-9., ]+)-")
_TWO_READINGS = regex(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = {
    ".": re.compile(r"[0-9]*\.?[0-9]*|[1-9][0-9]{0,2}(?:[, '][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[0-9]*,?[0-9]*|[1-9][0-9]{0,2}(?:[. '][0-9]{3})+(?:,[0-9]*)?"),
}


def _marks_that_fit(digits: str) -> list[str]:
    return [mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(digits)]


def with_leading_minus(text: str) -> str:
    """(2000) and 2000-, as accounting formats write them, as -2000."""
    match = _ACCOUNTANTS_MINUS.fullmatch(text)
    return f"-{(match[1] or match[2]).strip()}" if match else text


def _digits_of(value: object) -> str:
    """The digits of a quantity that is written as text, with the marks between them."""
    is_short_text = isinstance(value, str) and len(value) < 40
    match = _QUANTITY.fullmatch(with_leading_minus(plain_signs(str(value)))) if is_short_text else None
    return match[2] if match else ""


def decimal_mark_of(text: str) -> str | None:
    """The decimal mark that this text proves its writer to use, if it proves one."""
    marks = _marks_that_fit(_digits_of(text))
    return marks[0] if len(marks) == 1 else None


def has_two_readings(value: object) -> bool:
    """Whether the value is text like 1,250 or 1.250, whose size depends on the decimal mark."""
    return bool(_TWO_READINGS.fullmatch(_digits_of(value)))


def other_reading(value: object, decimal_mark: str | None) -> tuple[str, str] | None:
    """For text like 12,192 m: the decimal mark that was not used, and the text as it plainly reads with that one."""
    if not has_two_readings(value):
        return None
    text, digits = plain_signs(str(value)), _digits_of(value)
    other = "." if decimal_mark == "," else ","
    return other, text.replace(digits, f"{digits[:-4]}{'.' if other in digits else ''}{digits[-3:]}")


def split_quantity(value: object, decimal_mark: str | None = None) -> tuple[Decimal, str]:
    """The number, and in lower case whatever follows it.

    `decimal_mark` settles 1,250 and 1.250. Without it a point is decimal, and such a comma is refused.
    """
    plain = repr(value).removesuffix(".0") if isinstance(value, float) else value
    if isinstance(plain, str) and _PLAIN.fullmatch(plain):  # most of a large table
        return Decimal(plain) + 0, ""
    text = with_leading_minus(typed(value))
    if not isinstance(value, str):
        decimal_mark = "."
    match = _QUANTITY.fullmatch(text)
    marks = _marks_that_fit(match[2]) if match else []
    if not match or not marks:
        raise InputError(f"{quoted(text)} is not a number.")
    sign, digits, exponent, rest = match.groups("")
    if len(marks) == 1:
        decimal_mark = marks[0]
    elif decimal_mark is None and "," in digits:
        whole, part = digits.replace(",", ""), format_number(float(digits.replace(",", ".")))
        raise InputError(f"{quoted(text)} could mean {whole} or {part}. Write it as one of those.")
    mark = decimal_mark or "."
    number = Decimal(sign + re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".") + exponent)
    if abs(number) >= 10**15:
        raise InputError(f"{quoted(text)} is too large.")
    return number + 0, rest.lower().removesuffix(".").strip()


def read_quantity(
    value: object, units: Mapping[str, str], default_unit: str, decimal_mark: str | None
) -> tuple[Decimal, str]:
    """The number and its unit. `units` maps each spelling to a unit, and a unit in the value beats the default."""
    number, spelling = split_quantity(value, decimal_mark)
    if not spelling:
        return number, default_unit
    if spelling not in units:
        known = " or ".join(dict.fromkeys(units.values()))
        raise InputError(f"{quoted(value)} is not one number{f' in {known}' if known else ''}.")
    return number, units[spelling]


def parse_number(value: object, *, decimal_mark: str | None = None) -> float:
    return float(read_quantity(value, {}, "", decimal_mark)[0])


def format_number(number: float, places: int | None = None) -> str:
    """20.0 as "20". Without `places`, every digit that is needed to read the same number back."""
    return as_text(float(number if places is None else round(number, places)) + 0.0)

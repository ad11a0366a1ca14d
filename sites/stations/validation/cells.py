"""Read each value of a row by itself."""

from collections.abc import Callable, Mapping
from typing import Any

from sites.base import values
from sites.base.inputs import unknown_keys
from sites.base.values.channel_lists import parse_channels
from sites.base.values.dates import parse_period
from sites.base.values.numbers import has_two_readings, other_reading
from sites.base.values.patterns import regex
from sites.base.values.text import DITTO_MARKS, quoted
from sites.errors import InputError
from sites.stations.fields import DATE_COLUMNS, FIELDS, LOOSE_COLUMNS, REQUIRED_COLUMNS, Field
from sites.stations.rows import parse_declarations, parse_extra, parse_filters, parse_texts
from sites.stations.validation.channels import settle_channels
from sites.stations.validation.context import Draft, StationContext

KEPT_DIGITS = 12  # no float noise, and few enough for a spreadsheet's 15 to give the same number back
_MADE_A_NUMBER = regex(r"[0-9](?:[.,][0-9]+)?E\+[0-9]{2,3}")

_QUANTITY_PARSERS: dict[str, Callable[..., float]] = {
    "ft": values.parse_length_ft,
    "W": values.parse_power_w,
    "dB": values.parse_decibels,
    "dBi": values.parse_gain_dbi,
    "kHz": lambda value, **options: values.parse_offset_hz(value, **options) / 1000,
    "": values.parse_duty_cycle,  # a figure with no unit is a share
}
_PLAIN_PARSERS: dict[str, Callable[[object], Any]] = {
    "latitude": values.parse_latitude,
    "longitude": values.parse_longitude,
    "filters": parse_filters,
    "declarations": parse_declarations,
    "confirmed_values": parse_texts,
    "partial_dates": parse_texts,
}


def read_row(raw: Mapping[str, object], context: StationContext, label: str) -> Draft:
    """Parse each cell as its field is declared, and refuse unknown columns and missing required ones."""
    draft = Draft(label)
    for key, message in unknown_keys(raw, FIELDS, "A station has no such field.").items():
        draft.refuse(key, message)
    for column, field in FIELDS.items():
        value = raw.get(column)
        if value is None or value == "" or (column != "name" and values.is_blank(value)):
            continue
        if column == "power_w" and draft.values.get("role") == "receiver" and value in (0, "0", "0.0", "0,0"):
            continue
        try:
            read = _read(field, value, context, draft)
        except InputError as error:
            if context.is_table and _can_be_left_out(column, value):
                draft.note(column, f"It was left out. {error}")
            else:
                draft.refuse(column, str(error))
        else:
            if read not in ("", None):
                draft.values[column] = float(f"{read:.{KEPT_DIGITS}g}") if isinstance(read, float) else read
    settle_channels(draft)
    _settle_dates(draft)
    for column in REQUIRED_COLUMNS:
        if not draft.gave(column):
            draft.refuse(column, f"The {FIELDS[column].label.lower()} is needed.")
    return draft


def _can_be_left_out(column: str, value: object) -> bool:
    """Whether a table's row is better kept without this cell. One that may hold a channel is never passed over."""
    if column == "other_frequencies_mhz":
        return not any(map(str.isdigit, str(value)))
    return column in (*LOOSE_COLUMNS, *DATE_COLUMNS, "extra")


def _settle_dates(draft: Draft) -> None:
    """A date's field holds its first day. What `partial_dates` says of a date lapses once that is another day."""
    stated, partial = dict(draft.values.pop("partial_dates", ())), {}
    for column in stated.keys() - DATE_COLUMNS:
        draft.refuse("partial_dates", f"{quoted(column)} is not one of: {', '.join(DATE_COLUMNS)}.")
    for column in DATE_COLUMNS:
        if period := draft.values.get(column):
            draft.values[column] = period.first
            try:
                wider = parse_period(stated[column]) if column in stated else None
            except InputError as error:
                draft.refuse("partial_dates", str(error))
                continue
            if wider and wider.first == period.first == period.last:
                period = wider
            if period.first != period.last:
                partial[column] = str(period)
    draft.values["partial_dates"] = tuple(sorted(partial.items()))


def _read(field: Field, value: object, context: StationContext, draft: Draft) -> Any:
    if field.kind == "text":
        return _read_text(field, value, draft)
    if field.kind == "number":
        return _read_quantity(field, value, context, draft)
    if field.kind in ("frequency", "frequencies"):
        if field.kind == "frequency" and isinstance(value, list | tuple):
            raise InputError("Expected text or a number, not a list.")
        return parse_channels(value, unit=context.units.get(field.name, field.unit))
    if field.name == "extra":
        return parse_extra(value, cut=context.is_table)
    if field.kind == "choice":
        return values.parse_choice(value, field.spellings)
    if field.kind == "date":
        return parse_period(value, day_first=context.day_first)
    if field.kind == "yes_no":
        return values.parse_yes_no(value)
    return _PLAIN_PARSERS[field.name](value)


def _read_text(field: Field, value: object, draft: Draft) -> str:
    text = values.parse_text(value, field.max_length or 0)
    if text.lower() in DITTO_MARKS:
        raise InputError(f"{quoted(text)} points to another row. Write the value out.")
    if _MADE_A_NUMBER.fullmatch(text):
        draft.note(field.name, f"{quoted(text)} looks like a code such as 1E2 that a spreadsheet took for a number.")
    return text


def _other_reading_hint(field: Field, value: object, unit: str, decimal_mark: str | None) -> str:
    """A sentence that names the other reading of a figure like 12,192 m, if that one is within the limits."""
    if not field.limits or not (other := other_reading(value, decimal_mark)):
        return ""
    mark, text = other
    number = _QUANTITY_PARSERS[field.unit](text, unit=unit, decimal_mark=".")
    if not field.limits[0] <= number <= field.limits[1]:
        return ""
    name = "comma" if mark == "," else "point"
    return f" With the {name} as the decimal mark it is {number:,g} {field.unit}. If that is meant, write it so."


def _read_quantity(field: Field, value: object, context: StationContext, draft: Draft) -> float:
    unit = context.units.get(field.name, field.unit)
    number = _QUANTITY_PARSERS[field.unit](value, unit=unit, decimal_mark=context.decimal_mark)
    if field.limits and not field.limits[0] <= number <= field.limits[1]:
        low, high = (f"{limit:,}" for limit in field.limits)
        hint = _other_reading_hint(field, value, unit, context.decimal_mark)
        raise InputError(f"It must be from {low} to {high} {field.unit}, and {quoted(value)} is {number:,g}.{hint}")
    if context.decimal_mark == "," and "." in str(value) and has_two_readings(value):
        shown = f"{values.format_number(number)} {field.unit}"
        draft.note(field.name, f"{quoted(value)} was read as {shown}, because this table uses decimal commas.")
    return number

"""A station as a row of JSON values or of text under the public column names, and back."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from itertools import islice
from operator import attrgetter
from typing import Any

from sites.base.radio import Channel
from sites.base.values import (
    format_channel,
    format_mhz,
    format_number,
    is_blank,
    parse_frequency,
    parse_hz,
    parse_text,
    parse_yes_no,
)
from sites.base.values.channel_lists import holds_several
from sites.base.values.frequencies import HIGHEST_HZ, LOWEST_HZ
from sites.base.values.text import as_text, printable, quoted, squashed
from sites.errors import InputError
from sites.stations.fields import COLUMNS, DATE_COLUMNS, FIELDS, TEXTS_COLUMNS, FilterChoice, StationData

NOT_A_ROW = "A station is an object of fields and values."
_values_of = attrgetter(*(field.attribute for field in FIELDS.values()))


def to_row(station: StationData) -> dict[str, Any]:
    """Every column, with "" for missing text and None for other missing values. It validates to the same data."""
    row = dict(zip(FIELDS, _values_of(station), strict=True))
    row["frequency_mhz"] = format_channel(station.channel)
    row["rx_frequency_mhz"] = format_channel(station.rx_channel) if station.rx_channel else None
    row["other_frequencies_mhz"] = [format_channel(channel) for channel in station.other_channels]
    row["offset_khz"] = station.offset_hz / 1000
    row["filters"] = format_filters(station.filters)
    row.update({column: dict(row[column]) for column in ("declarations", *TEXTS_COLUMNS)})
    row.update({column: row[column].isoformat() for column in DATE_COLUMNS if row[column]})
    return row


def from_row(row: Mapping[str, Any]) -> StationData:
    """The station of a row that `to_row` made. Nothing is checked: input goes through `clean_station`."""
    values = {column: row[column] for column in FIELDS if row.get(column) not in (None, "")}
    values["channel"] = parse_frequency(values.pop("frequency_mhz")).channel
    if "rx_frequency_mhz" in values:
        values["rx_channel"] = parse_frequency(values.pop("rx_frequency_mhz")).channel
    values["other_channels"] = stored_channels(values.pop("other_frequencies_mhz", ()))
    values["offset_hz"] = round(values.pop("offset_khz", 0) * 1000)
    values["filters"] = parse_filters(values.get("filters"))
    values.update({column: sorted_pairs(values.get(column, {})) for column in ("declarations", *TEXTS_COLUMNS)})
    values.update({column: date.fromisoformat(values[column]) for column in DATE_COLUMNS if column in values})
    values.setdefault("antenna", values["name"])
    return StationData(**values)


def stored_channels(names: Iterable[str]) -> tuple[Channel, ...]:
    return tuple(parse_frequency(name).channel for name in names)


def sorted_pairs(texts: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    return tuple(sorted(texts.items()))


# What each column holds for a station that states nothing of it.
_NOT_STATED = {column: field.default for column, field in FIELDS.items()} | {"filters": "", "other_frequencies_mhz": []}
_NOT_STATED |= {column: {} for column in ("declarations", *TEXTS_COLUMNS)}


def complete_row(row: Mapping[str, Any]) -> dict[str, Any]:
    """A stored row with every column. One that was declared after the row was stored reads as not stated."""
    return _NOT_STATED | dict(row)


# The columns of release 1.0. Never add to them: a client written against it knows no other.
FIRST_COLUMNS = frozenset((
    "name", "airport", "licensee", "call_sign", "network", "frequency_mhz", "rx_frequency_mhz", "offset_khz", "role",
    "service", "power_w", "im_attenuation_db", "duty_cycle", "radio", "filters", "antenna", "height_ft",
    "ground_elevation_ft", "gain_dbi", "cable", "cable_length_ft", "outdoor_cable_ft", "grounding_kit", "latitude",
    "longitude", "east_ft", "north_ft", "status", "licence", "licence_expires", "installed_on", "declarations",
))  # fmt: skip


def keeping_later_columns(sent: Mapping[str, Any], stored: Mapping[str, Any]) -> dict[str, Any]:
    """A whole row that replaces `stored`. A column that its sender may not know is kept unless it is sent."""
    return {column: value for column, value in stored.items() if column not in FIRST_COLUMNS} | dict(sent)


def without_restated(stored: Mapping[str, Any], changes: Mapping[str, object]) -> dict[str, Any]:
    """A stored row, less what its changes state anew in another column: its other channels, or how exact a date is."""
    kept = dict(stored)
    if holds_several(changes.get("frequency_mhz")):
        kept.pop("other_frequencies_mhz", None)
    if isinstance(partial := kept.get("partial_dates"), Mapping):
        kept["partial_dates"] = {column: text for column, text in partial.items() if column not in changes}
    return kept


def to_cells(station: StationData) -> dict[str, str]:
    """Every column as text, for a file or for a form's first values."""
    row = _flat_row(station)
    return {column: _cell(row[column]) for column in COLUMNS}


def changed_cells(old: StationData, new: StationData) -> tuple[tuple[str, str, str], ...]:
    """(column, before, after) for each column in which they differ."""
    before, after = _flat_row(old), _flat_row(new)
    return tuple((key, _cell(before[key]), _cell(after[key])) for key in before if before[key] != after[key])


def _flat_row(station: StationData) -> dict[str, Any]:
    row = to_row(station) | {"declarations": format_declarations(station.declarations)}
    row["offset_khz"] = row["offset_khz"] or None
    row["other_frequencies_mhz"] = "; ".join(row["other_frequencies_mhz"])
    row["confirmed_values"] = format_declarations(station.confirmed_values)
    row["extra"] = "; ".join(f"{header}: {text}" for header, text in station.extra)
    if row.pop("partial_dates"):
        row.update({column: str(station.period(column) or "") for column in DATE_COLUMNS})
    return row


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else format_number(value)


# Cells that hold a list.
MAX_GIVEN_NAMES = 1000  # of a mapping, with the empty ones
MAX_FILTERS = 12
MAX_DECLARATIONS = 100
MAX_EXTRA_COLUMNS, MAX_HEADER_LENGTH, MAX_EXTRA_LENGTH = 100, 100, 2000
EXTRA_PREFIX = "extra: "  # in an export, before the header of one of a table's other columns that AFC might misread
_RULE_ID = re.compile(r"[a-z0-9][a-z0-9_.-]{0,59}")


def format_filters(filters: Iterable[FilterChoice]) -> str:
    return "; ".join(name if notch_hz is None else f"{name} @ {format_mhz(notch_hz)}" for name, notch_hz in filters)


def parse_filters(value: object) -> tuple[FilterChoice, ...]:
    """From "C2037 3.2 dB; Notch cavity @ 130.400", or a list of such parts. The names are not looked up here."""
    parts = value if isinstance(value, list | tuple) else _split(value, 3000)
    texts = list(islice((text for part in parts if part != "" and (text := parse_text(part, 250))), MAX_FILTERS + 1))
    if [text.lower() for text in texts] in (["no"], ["no filter"]):
        return ()
    if len(texts) > MAX_FILTERS:
        raise InputError(f"A station can have {MAX_FILTERS} filters at most.")
    return tuple(map(_filter_choice, texts))


def format_declarations(declarations: Iterable[tuple[str, str]]) -> str:
    return "; ".join(f"{rule}={answer}" for rule, answer in declarations)


def parse_declarations(value: object) -> tuple[tuple[str, str], ...]:
    """From "rule=yes; other-rule=n/a", or a mapping. An empty answer is one that was not stated."""
    if isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        pairs = [_declaration(part) for part in _split(value, 8000) if part.strip()]
    if len(pairs) > MAX_DECLARATIONS:
        raise InputError(f"A station can have {MAX_DECLARATIONS} declarations at most.")
    answers: dict[str, str] = {}
    for typed_rule, typed_answer in pairs:
        rule = parse_text(typed_rule, 100).lower()
        if not _RULE_ID.fullmatch(rule):
            raise InputError(f"{quoted(rule)} is not the id of a rule.")
        answer = _answer(typed_answer)
        if answer and answers.setdefault(rule, answer) != answer:
            raise InputError(f"{quoted(rule)} has two answers.")
    return tuple(sorted(answers.items()))


def parse_texts(value: object) -> tuple[tuple[str, str], ...]:
    """From "name=text; other=text", or a mapping."""
    if not isinstance(value, Mapping):
        parts = [part.partition("=") for part in _split(value, 2000) if part.strip()]
        if not all(equals for _, equals, _ in parts):
            raise InputError(f"{quoted(value)} is not written as field=value, with semicolons between.")
        value = {name: text for name, _, text in parts}
    if len(value) > MAX_GIVEN_NAMES:
        raise InputError(f"Give {MAX_GIVEN_NAMES:,} fields at most.")
    texts = {parse_text(name, MAX_HEADER_LENGTH): parse_text(text, 200) for name, text in value.items()}
    return sorted_pairs({name: text for name, text in texts.items() if text})


def parse_extra(value: object, *, cut: bool = False) -> tuple[tuple[str, str], ...]:
    """A table's other columns, from a mapping of header to text. With `cut`, what is too long is cut, not refused."""
    if not isinstance(value, Mapping):
        raise InputError("It must be an object of headers and their text.")

    def read(cell: object, limit: int) -> str:
        if not cut:
            return parse_text(cell, limit)
        text = printable(str(cell) if isinstance(cell, bool | date) else as_text(cell))
        return text if len(text) <= limit else f"{text[: limit - 1]}…"

    if len(value) > MAX_GIVEN_NAMES:
        raise InputError(f"A station can keep {MAX_EXTRA_COLUMNS} other columns at most.")
    texts: dict[str, str] = {}
    for typed_header, cell in value.items():
        header = read(str(typed_header).removeprefix(EXTRA_PREFIX), MAX_HEADER_LENGTH)
        if text := read(cell, MAX_EXTRA_LENGTH):
            if not header:
                raise InputError(f"{quoted(text)} has no header.")
            texts[header] = text
    if len(texts) > MAX_EXTRA_COLUMNS:
        raise InputError(f"A station can keep {MAX_EXTRA_COLUMNS} other columns at most.")
    return sorted_pairs(texts)


def _split(value: object, max_length: int) -> list[str]:
    return parse_text(value.replace("\n", ";") if isinstance(value, str) else value, max_length).split(";")


def _filter_choice(text: str) -> FilterChoice:
    name, at, frequency = text.rpartition("@")
    if not at:
        return FilterChoice(text)
    notch_hz = parse_hz(frequency)
    with suppress(InputError):  # a notch may be tuned between channels
        notch_hz = parse_frequency(frequency).channel.carrier_hz
    if not LOWEST_HZ <= notch_hz <= HIGHEST_HZ:
        raise InputError(f"{quoted(frequency)} is no frequency for a notch. Write it in MHz, like 130.400.")
    return FilterChoice(name.strip(), notch_hz)


def _declaration(text: str) -> tuple[str, str]:
    rule, equals, answer = text.partition("=")
    if not equals:
        raise InputError(f"{quoted(text)} has no answer. Write rule=yes, rule=no or rule=n/a.")
    return rule, answer


def _answer(value: object) -> str:
    if isinstance(value, str) and squashed(value) in ("na", "notapplicable"):
        return "n/a"
    if is_blank(value):
        return ""
    return "yes" if parse_yes_no(value) else "no"

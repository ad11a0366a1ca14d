"""A station as a row of plain JSON values under the public column names, and back."""

from collections.abc import Mapping
from datetime import date
from operator import attrgetter
from typing import Any

from sites.base.values import format_channel, format_number, parse_frequency
from sites.stations.cells import format_declarations, format_filters, parse_filters
from sites.stations.fields import COLUMNS, FIELDS
from sites.stations.record import StationRecord

# Columns whose record field has another name.
RECORD_FIELDS = {"frequency_mhz": "channel", "rx_frequency_mhz": "rx_channel", "offset_khz": "offset_hz"}
_values_of = attrgetter(*(RECORD_FIELDS.get(column, column) for column in COLUMNS))
_DATES = tuple(name for name, field in FIELDS.items() if field.kind == "date")


def to_row(record: StationRecord) -> dict[str, Any]:
    """Every column, with "" for missing text and None for other missing values. It validates to the same record."""
    row = dict(zip(COLUMNS, _values_of(record), strict=True))
    row["frequency_mhz"] = format_channel(record.channel)
    row["rx_frequency_mhz"] = format_channel(record.rx_channel) if record.rx_channel else None
    row["offset_khz"] = record.offset_hz / 1000
    row["filters"] = format_filters(record.filters)
    row["declarations"] = dict(record.declarations)
    row.update({column: row[column].isoformat() for column in _DATES if row[column]})
    return row


def from_row(row: Mapping[str, Any]) -> StationRecord:
    """The record of a row that `to_row` made. Nothing is checked: input goes through `clean_station`."""
    values = {column: row[column] for column in COLUMNS if row.get(column) not in (None, "")}
    values["channel"] = parse_frequency(values.pop("frequency_mhz")).channel
    if "rx_frequency_mhz" in values:
        values["rx_channel"] = parse_frequency(values.pop("rx_frequency_mhz")).channel
    values["offset_hz"] = round(values.pop("offset_khz", 0) * 1000)
    values["filters"] = parse_filters(values.get("filters"))
    values["declarations"] = tuple(sorted(values.get("declarations", {}).items()))
    values.update({column: date.fromisoformat(values[column]) for column in _DATES if column in values})
    values.setdefault("antenna", values["name"])
    return StationRecord(**values)


def to_cells(record: StationRecord) -> dict[str, str]:
    """Every column as text, for a file or for a form's first values."""
    return {column: _cell(value) for column, value in _flat_row(record).items()}


def changed_cells(old: StationRecord, new: StationRecord) -> tuple[tuple[str, str, str], ...]:
    """(column, before, after) for each column in which they differ."""
    before, after = _flat_row(old), _flat_row(new)
    return tuple((key, _cell(before[key]), _cell(after[key])) for key in COLUMNS if before[key] != after[key])


def _flat_row(record: StationRecord) -> dict[str, Any]:
    row = to_row(record) | {"declarations": format_declarations(record.declarations)}
    row["offset_khz"] = row["offset_khz"] or None
    return row


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else format_number(value)

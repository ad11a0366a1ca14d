"""Turn a table's lines into rows of values by field, and validate them, with errors by row and column."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import multimode
from typing import Any

from sites.base.values import is_blank
from sites.base.values.patterns import regex
from sites.base.values.text import quoted, squashed
from sites.errors import FieldErrors
from sites.stations.fields import FIELDS, LOOSE_COLUMNS, StationData
from sites.stations.rows import EXTRA_PREFIX
from sites.stations.validation import Cleaned, StationContext, clean_stations
from sites.stations.validation.confirmations import OWN_ANTENNA, confirming
from sites.tables.meaning.locations import Reading, assume_power, give_way, places_notice, read_place
from sites.tables.meaning.marks import is_unknown, without_footnote
from sites.tables.meaning.notations import convert_notations
from sites.tables.meaning.positions import packed_angles_doubt
from sites.tables.table import Cell, Column, Line, Remark, Row, Table, text_of

# Excel's and LibreOffice's, in any language: #REF!, #BEZUG!, #¡VALOR!, #N/A, #NV, Err:502, and a column too narrow.
_SPREADSHEET_ERROR = regex(r"#[¡¿]?[A-ZА-Я]{3,}(?:/0)?[!?]|#N/[ABD]|#NV|#{4,}|Err:5[0-9]{2}")
_SPLIT_NUMBER = regex(r"-?[1-9][0-9]{0,2},[0-9]{3}(?:\.[0-9]+)?")
_FIGURE_KINDS = ("number", "frequency", "frequencies", "coordinate", "date")
# Fields that a table may give in another field's column.
_READ_FROM = {"radio_model": "radio", "gate": "location", "roof": "location", "above_roof_ft": "height_ft"}
_SIMPLEX = regex(r"0+(?:[.,]0*)?(?: ?mhz)?|simplex|same as tx|= ?tx", re.I)
_HEMISPHERE = regex(r"^[NSEW]|[NSEW]$|(?:NOR|SOU)TH|EAST|WEST", re.I)


def read_rows(table: Table, lines: Sequence[Line], separator: str) -> None:
    """`separator` is empty for a workbook, whose cells cannot slip into the next column."""
    read = [column for column in table.columns if column.field]
    kept = _kept_columns(table.columns)
    figures = [column for column in read if FIELDS[column.field].kind in _FIGURE_KINDS]
    width = max(column.index for column in table.columns if column.header or column.field or column.answered) + 1
    first_loose = max(column.index for column in read if column.field not in LOOSE_COLUMNS) + 1
    usual_width = min(multimode(len(line.cells) for line in lines))
    for line in lines:
        _drop_footnotes(line, figures, table)
        values: dict[str, Any] = {column.field: _value(line, column) for column in read}
        faults = [fault for column in read if (fault := _error_in(line, column))]
        if separator and any(text_of(cell) for cell in line.cells[width:]):
            faults.append(_too_wide(line, "the header"))
        elif separator == "," and len(line.cells) > usual_width and _splits_a_number(line, first_loose):
            faults.append(_too_wide(line, "the other rows"))
        for loose in (column for column in read if column.field in LOOSE_COLUMNS):
            if fault := _error_in(line, loose):
                values[loose.field] = ""
                faults.remove(fault)
                table.notices.append(fault)
        faults += convert_notations(values, line, table, read)
        unknown = tuple(name for name in ("power_w", "height_ft") if is_unknown(values.get(name, "")))
        values |= dict.fromkeys(unknown, "")
        values.setdefault("frequency_mhz", "")
        _settle_receive_frequency(values)
        if kept:
            values["extra"] = {header: text_of(line.cell(column.index)) for header, column in kept.items()}
        table.rows.append(Row(line.number, values, tuple(faults), unknown=unknown))
    if short := [line.number for line in lines if len(line.cells) <= read[-1].index]:
        others = f" So do {len(short) - 1:,} more rows." if len(short) > 1 else ""
        table.notices.append(Remark(short[0], "", f"It ends early, and its last columns were read as empty.{others}"))


def _kept_columns(columns: Sequence[Column]) -> dict[str, Column]:
    """The columns that are no field and stay as text, each under a header of its own."""
    kept: dict[str, Column] = {}
    for column in columns:
        if not column.field and not column.dropped and (column.header or column.samples):
            header = column.header.removeprefix(EXTRA_PREFIX) or f"Column {column.index + 1}"
            kept[f"{header[:90]} ({column.index + 1})" if header in kept else header] = column
    return kept


def _drop_footnotes(line: Line, columns: Sequence[Column], table: Table) -> None:
    for column in columns:
        cell = line.cell(column.index)
        if (
            isinstance(cell, str)
            and cell[-1:] not in "0123456789"
            and (plain := without_footnote(cell.strip())) != cell.strip()
        ):
            line.cells[column.index] = plain
            message = f"{quoted(cell)} was read as {quoted(plain)}, with a footnote mark."
            table.notices.append(Remark(line.number, column.title, message))


def _value(line: Line, column: Column) -> Cell:
    """Under "Long (W)", a figure with no hemisphere of its own is west."""
    cell = line.cell(column.index)
    headed = column.unit in ("S", "W") and column.field in ("latitude", "longitude")
    if headed and not is_blank(cell) and not _HEMISPHERE.search(text_of(cell)):
        return f"{text_of(cell)} {column.unit}"
    return cell


def _error_in(line: Line, column: Column) -> Remark | None:
    cell = line.cell(column.index)
    if not isinstance(cell, str) or not _SPREADSHEET_ERROR.fullmatch(cell.strip()):
        return None
    cause = "a formula saved without its result" if cell == "#FORMULA!" else f"the spreadsheet error {cell}"
    return Remark(line.number, column.title, f"The cell holds {cause}.")


def _splits_a_number(line: Line, first_unread: int) -> bool:
    """Whether an unquoted 1,250 seems to have pushed the row's last figure into a column of notes."""
    pushed = text_of(line.cell(first_unread)).lstrip("-")[:1].isdigit()
    return pushed and any(_SPLIT_NUMBER.fullmatch(f"{left},{right}") for left, right in pairwise(line.cells))


def _too_wide(line: Line, than: str) -> Remark:
    message = f"It has more cells than {than}. Put quotation marks around a value that holds the separator."
    return Remark(line.number, "", message)


def _settle_receive_frequency(values: dict[str, Cell]) -> None:
    """A sheet with TX and RX columns has 0 for a simplex radio's RX, and leaves a receiver's TX empty or 0."""
    if "rx_frequency_mhz" not in values:
        return
    if _SIMPLEX.fullmatch(text_of(values["rx_frequency_mhz"])):
        values["rx_frequency_mhz"] = ""
    if not is_blank(values["frequency_mhz"]) and not _SIMPLEX.fullmatch(text_of(values["frequency_mhz"])):
        return
    if FIELDS["role"].spellings.get(squashed(text_of(values.get("role", "")))) == "receiver":
        values["frequency_mhz"], values["rx_frequency_mhz"] = values["rx_frequency_mhz"], ""


@dataclass
class Checked:
    """The stations of the good rows, and what there is to say of all rows."""

    stations: dict[int, StationData] = field(default_factory=dict)  # by row number
    errors: list[Remark] = field(default_factory=list)
    notices: list[Remark] = field(default_factory=list)


def check_rows(table: Table, rows: Sequence[Row], context: StationContext) -> Checked:
    """`rows` are of one airport."""
    units = {column.field: column.unit for column in table.columns if column.field and column.unit}
    if "height_ft" in units and "above_roof_ft" not in table.headers_by_field:
        units["above_roof_ft"] = units["height_ft"]  # of "roof +10"
    context = replace(context, units=units, decimal_mark=table.decimal_mark, day_first=table.day_first, is_table=True)
    headers, checked = table.headers_by_field, Checked()
    readings = [read_place(row, headers, context.places) for row in rows]
    for reading in readings:
        assume_power(reading, context)
    titles = {name: headers[source] for name, source in _READ_FROM.items() if source in headers} | headers
    outcomes = _clean(readings, context)
    for row, reading, outcome in zip(rows, readings, outcomes, strict=True):
        checked.errors += row.faults
        if isinstance(outcome, FieldErrors):
            explained = {fault.column for fault in row.faults}
            errors = error_remarks(row.number, outcome, headers)
            checked.errors += [error for error in errors if error.column not in explained]
        elif not row.faults:
            station = outcome.station
            checked.stations[row.number] = confirming(station, [OWN_ANTENNA]) if row.own_antenna else station
            notices = (*reading.notices, *outcome.notices)
            checked.notices += [Remark(row.number, titles.get(name, name), text) for name, text in notices]
    checked.notices += places_notice(readings, checked.stations, headers, context)
    checked.notices += packed_angles_doubt(table, checked.stations.values(), context.origin)
    return checked


def _clean(readings: Sequence[Reading], context: StationContext) -> list[Cleaned | FieldErrors]:
    """Validate, and again for as long as a refused row can give up something doubtful."""
    labels = [f"row {reading.row.number}" for reading in readings]
    while True:
        outcomes = clean_stations((reading.values for reading in readings), context, labels)
        pairs = zip(readings, outcomes, strict=True)
        gave_way = [give_way(one, outcome, context) for one, outcome in pairs if isinstance(outcome, FieldErrors)]
        if not any(gave_way):
            return outcomes


def error_remarks(number: int, refused: FieldErrors, headers: Mapping[str, str]) -> list[Remark]:
    return [
        Remark(number, headers.get(column, column), message)
        for column, messages in refused.errors.items()
        for message in messages
    ]

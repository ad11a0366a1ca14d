"""Turn a table's lines into rows of values by field, and validate them, with errors by row and column."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from statistics import multimode

from sites.base.values import is_blank
from sites.base.values.text import squashed
from sites.errors import FieldErrors
from sites.stations.fields import FIELDS, LOOSE_COLUMNS, StationData
from sites.stations.validation import StationContext, clean_stations
from sites.tables.table import Cell, Column, Line, Remark, Row, Table, text_of

# Excel's and LibreOffice's, in any language: #REF!, #BEZUG!, #¡VALOR!, #N/A, #NV, Err:502, and a column too narrow.
_SPREADSHEET_ERROR = re.compile(r"#[¡¿]?[A-ZА-Я]{3,}(?:/0)?[!?]|#N/[ABD]|#NV|#{4,}|Err:5[0-9]{2}")
_SPLIT_NUMBER = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}(?:\.[0-9]+)?")
_HEMISPHERE = re.compile(r"^[NSEW]|[NSEW]$|(?:NOR|SOU)TH|EAST|WEST", re.I)


def read_rows(table: Table, lines: Sequence[Line], separator: str) -> None:
    """`separator` is empty for a workbook, whose cells cannot slip into the next column."""
    read = [column for column in table.columns if column.field]
    width = max(column.index for column in table.columns if column.header or column.field or column.answered) + 1
    usual_width = min(multimode(len(line.cells) for line in lines))
    for line in lines:
        values = {column.field: _value(line, column) for column in read}
        faults = [fault for column in read if (fault := _error_in(line, column))]
        if separator and any(text_of(cell) for cell in line.cells[width:]):
            faults.append(_too_wide(line, "the header"))
        elif separator == "," and len(line.cells) > usual_width and _splits_a_number(line, read[-1].index + 1):
            faults.append(_too_wide(line, "the other rows"))
        for loose in (column for column in read if column.field in LOOSE_COLUMNS):
            if fault := _error_in(line, loose):
                values[loose.field] = ""
                faults.remove(fault)
                table.notices.append(fault)
        _move_receivers_frequency(values)
        table.rows.append(Row(line.number, values, tuple(faults)))
    if short := [line.number for line in lines if len(line.cells) <= read[-1].index]:
        others = f" So do {len(short) - 1:,} more rows." if len(short) > 1 else ""
        table.notices.append(Remark(short[0], "", f"It ends early, and its last columns were read as empty.{others}"))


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


def _move_receivers_frequency(values: dict[str, Cell]) -> None:
    """A sheet with TX and RX columns leaves a receiver's TX frequency empty."""
    if "rx_frequency_mhz" not in values or not is_blank(values["frequency_mhz"]):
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
    context = replace(context, units=units, decimal_mark=table.decimal_mark, day_first=table.day_first, is_table=True)
    outcomes = clean_stations((row.values for row in rows), context, [f"row {row.number}" for row in rows])
    headers, checked = table.headers_by_field, Checked()
    for row, outcome in zip(rows, outcomes, strict=True):
        checked.errors += row.faults
        if isinstance(outcome, FieldErrors):
            explained = {fault.column for fault in row.faults}
            errors = error_remarks(row.number, outcome, headers)
            checked.errors += [error for error in errors if error.column not in explained]
        elif not row.faults:
            checked.stations[row.number] = outcome.station
            checked.notices += [Remark(row.number, headers.get(name, name), text) for name, text in outcome.notices]
    return checked


def error_remarks(number: int, refused: FieldErrors, headers: Mapping[str, str]) -> list[Remark]:
    return [
        Remark(number, headers.get(column, column), message)
        for column, messages in refused.errors.items()
        for message in messages
    ]

"""A file, or pasted text, to rows under the public column names."""

import re

from sites.errors import InputError
from sites.stations.validation.reading import SPELLINGS
from sites.tables import limits
from sites.tables.columns import map_columns
from sites.tables.conventions import settle_date_order, settle_decimal_mark
from sites.tables.coordinate_columns import reshape_coordinates
from sites.tables.decoding import decode
from sites.tables.delimited import read_delimited
from sites.tables.layout import find_layout, header_strength, text_of
from sites.tables.public import public_source, read_public
from sites.tables.table import Answers, Cell, Column, Line, Question, Remark, Row, Sheet, Table, UnansweredError
from sites.tables.workbooks import is_workbook, read_workbook
from sites.values import is_blank
from sites.values.text import quoted, squashed

_SPREADSHEET_ERROR = re.compile(r"#(?:REF!|N/A|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|FORMULA!|#{3,})")


def read_table(data: bytes | str, answers: Answers | None = None) -> Table:
    """InputError if it is no table at all. Otherwise its rows, or the questions that must be answered first."""
    answers = answers or Answers()
    table = Table()
    try:
        sheet = _sheet(data, answers, table)
    except UnansweredError as unanswered:
        table.questions.append(unanswered.question)
        return table
    table.sheet = sheet.name
    if public_source(sheet):
        read_public(sheet, table)
    else:
        _read_stations(sheet, answers, table)
    return table


def _sheet(data: bytes | str, answers: Answers, table: Table) -> Sheet:
    limits.check_size(len(data))
    if isinstance(data, str):
        return read_delimited(data)
    if is_workbook(data):
        return _choose_sheet(read_workbook(data), answers.sheet, table)
    text, notice = decode(data, answers.encoding)
    if notice:
        table.notices.append(Remark(None, "", notice))
    return read_delimited(text)


def _choose_sheet(sheets: list[Sheet], wanted: str, table: Table) -> Sheet:
    filled = [sheet for sheet in sheets if sheet.lines]
    if not filled:
        raise InputError("The workbook is empty.")
    if wanted:
        likely = [sheet for sheet in filled if sheet.name.casefold() == wanted.casefold()]
        if not likely:
            names = ", ".join(quoted(sheet.name) for sheet in filled)
            raise InputError(f"The workbook has no sheet {quoted(wanted)} with anything on it. It has: {names}.")
    else:
        tables = [sheet for sheet in filled if header_strength(sheet) > 1 or public_source(sheet)] or filled
        likely = [sheet for sheet in tables if not sheet.hidden] or tables
    if len(likely) > 1:
        choices = {sheet.name: f"{sheet.name} ({len(sheet.lines):,} rows)" for sheet in likely}
        raise UnansweredError(Question("sheet", "Several sheets may hold stations. Which one is to be read?", choices))
    if others := ", ".join(quoted(sheet.name) for sheet in filled if sheet is not likely[0]):
        table.notices.append(Remark(None, "", f"Sheet {quoted(likely[0].name)} was read, and not {others}."))
    return likely[0]


def _read_stations(sheet: Sheet, answers: Answers, table: Table) -> None:
    layout = find_layout(sheet, answers)
    if not layout.lines:
        raise InputError("The table has no stations: it needs a row of headers, and below it a row for each station.")
    reshape_coordinates(layout)
    table.set_aside = layout.set_aside
    table.columns, table.questions = map_columns(layout, answers.columns)
    settle_decimal_mark(table, layout, answers, sheet.separator)
    settle_date_order(table, layout, answers)
    asked = {question.key for question in table.questions}
    table.notices += [
        Remark(None, column.title, "It is not recognised, and was left out.")
        for column in table.columns
        if column.unrecognised and column.key not in asked
    ]
    if table.questions:
        return
    read = [column for column in table.columns if column.field]
    width = max(column.index for column in table.columns if column.header or column.field or column.answered) + 1
    table.rows = [_row(line, read, width if sheet.separator else None) for line in layout.lines]
    if short := [line.number for line in layout.lines if len(line.cells) <= read[-1].index]:
        others = f" So do {len(short) - 1:,} more rows." if len(short) > 1 else ""
        table.notices.append(Remark(short[0], "", f"It ends early, and its last columns were read as empty.{others}"))


def _row(line: Line, columns: list[Column], width: int | None) -> Row:
    values: dict[str, Cell] = {}
    faults = []
    for column in columns:
        cell = line.cells[column.index] if column.index < len(line.cells) else ""
        if isinstance(cell, str) and "#" in cell and _SPREADSHEET_ERROR.fullmatch(cell.strip()):
            cause = "a formula saved without its result" if cell == "#FORMULA!" else f"the spreadsheet error {cell}"
            faults.append(Remark(line.number, column.title, f"The cell holds {cause}."))
        elif column.unit in ("S", "W") and column.field in ("latitude", "longitude") and text_of(cell)[-1:].isdigit():
            cell = f"{text_of(cell)} {column.unit}"
        values[column.field] = cell
    if width and any(text_of(cell) for cell in line.cells[width:]):
        message = "It has more cells than the header. Put quotation marks around a value that holds the separator."
        faults.append(Remark(line.number, "", message))
    _move_receivers_frequency(values)
    return Row(line.number, values, tuple(faults))


def _move_receivers_frequency(values: dict[str, Cell]) -> None:
    """A sheet with TX and RX columns leaves a receiver's TX frequency empty."""
    if "rx_frequency_mhz" not in values or not is_blank(values["frequency_mhz"]):
        return
    if SPELLINGS["role"].get(squashed(text_of(values.get("role", "")))) == "receiver":
        values["frequency_mhz"], values["rx_frequency_mhz"] = values["rx_frequency_mhz"], ""

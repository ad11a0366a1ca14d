"""A file, or pasted text, to rows under the public column names."""

from sites.base.values.text import quoted
from sites.errors import InputError
from sites.tables import limits
from sites.tables.columns import map_columns, settle_date_order, settle_decimal_mark
from sites.tables.corrections import correct_cells
from sites.tables.formats.public_lists import public_source, read_public
from sites.tables.formats.text import decode, read_delimited
from sites.tables.formats.workbooks.container import is_container, read_workbook
from sites.tables.formats.workbooks.formatting import list_notices, of_used_columns, settle_formatting, unread_notices
from sites.tables.layout import find_layout, header_strength
from sites.tables.meaning.free_text import read_free_text
from sites.tables.reshaping import reshape_columns
from sites.tables.rows import read_rows
from sites.tables.table import Answers, Question, Remark, Sheet, Table, UnansweredError


def read_table(data: bytes | str, answers: Answers | None = None, *, open_channels: bool = False) -> Table:
    """InputError if it is no table at all. Otherwise its rows, or the questions that must be answered first.

    With `open_channels`, the table needs no column for the frequency.
    """
    answers = answers or Answers()
    table = Table()
    try:
        sheet = _sheet(data, answers, table)
    except UnansweredError as unanswered:
        table.questions.append(unanswered.question)
        return table
    table.sheet = sheet.name
    table.notices += unread_notices(sheet.formatting)
    if public_source(sheet):
        table.notices += list_notices(sheet.formatting)
        read_public(sheet, table)
    else:
        _read_stations(sheet, answers, table, open_channels)
    return table


def _sheet(data: bytes | str, answers: Answers, table: Table) -> Sheet:
    limits.check_size(len(data))
    if isinstance(data, str):
        return read_delimited(data)
    if is_container(data):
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


def _read_stations(sheet: Sheet, answers: Answers, table: Table, open_channels: bool) -> None:
    layout = find_layout(sheet, answers)
    if not layout.lines:
        raise InputError("The table has no stations: it needs a row of headers, and below it a row for each station.")
    cell_notices = settle_formatting(table, layout, sheet.formatting, answers)
    reshape_columns(layout, answers.columns)
    table.set_aside = layout.set_aside
    table.columns, table.questions = map_columns(layout, answers, ["frequency_mhz"] * open_channels)
    correct_cells(table, sheet, layout, answers)
    settle_decimal_mark(table, layout, answers, sheet.separator)
    settle_date_order(table, layout, answers)
    table.notices += layout.notices + of_used_columns(cell_notices, table.columns)
    if not table.questions:
        read_rows(table, layout.lines, sheet.separator)
        read_free_text(table, layout, answers)

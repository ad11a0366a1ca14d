"""CSV and xlsx in which users' text stays text: a name that begins with = is never a formula."""

import csv
import io
import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from sites.base.values import format_number
from sites.base.values.patterns import regex
from sites.stations.fields import COLUMNS, FIELDS, Field, StationData
from sites.stations.rows import to_cells

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# Text that already looks guarded is guarded again, so that taking one apostrophe off always gives it back.
_FORMULA = regex(r"'*\s*[=+\-@]|'*[\t\r]")
_NEGATIVE_NUMBER = regex(r"-[0-9]+(?:\.[0-9]+)?")


class Worksheet(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[object]]


def guarded(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]], line_end: str = "\n") -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator=line_end)
    writer.writerow(map(guarded, header))
    writer.writerows([_csv_cell(value) for value in row] for row in rows)
    return out.getvalue()


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for the local code page."""
    return csv_text(header, rows, "\r\n").encode("utf-8-sig")


def xlsx_bytes(sheets: Iterable[Worksheet]) -> bytes:
    import xlsxwriter  # here, to keep it out of every command's start

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as workbook:
        for sheet in sheets:
            _write_sheet(workbook, sheet)
    return out.getvalue()


def stations_csv(stations: Iterable[StationData], *, without_channel: Collection[str] = ()) -> bytes:
    """`without_channel` names the stations whose frequency is left empty."""
    rows = (to_cells(one) | ({"frequency_mhz": ""} if one.name in without_channel else {}) for one in stations)
    return csv_bytes(COLUMNS, (list(cells.values()) for cells in rows))


def station_cells(station: StationData) -> dict[str, object]:
    """Quantities as numbers, for a workbook. A channel's name stays text, so that it keeps its three places."""
    return {
        column: float(text) if text and FIELDS[column].kind in ("number", "coordinate") else text
        for column, text in to_cells(station).items()
    }


def template_bytes(kind: str) -> bytes:
    """A blank station table with one made-up row."""
    example = [[field.example for field in FIELDS.values() if field.in_table]]
    if kind == "csv":
        return csv_bytes(COLUMNS, example)
    guide = Worksheet("Help", ("Column", "What to write"), [(name, _help(FIELDS[name])) for name in COLUMNS])
    return xlsx_bytes([Worksheet("Stations", COLUMNS, example), guide])


def _help(field: Field) -> str:
    choices = f" One of: {', '.join(field.choices)}." if field.choices else ""
    return f"{'Required. ' if field.required else ''}{field.help}{choices}"


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _csv_cell(value: Any) -> str:
    return format_number(value) if _is_number(value) else guarded(_text(value))


def _write_sheet(workbook: Any, sheet: Worksheet) -> None:
    page = workbook.add_worksheet(sheet.title)
    bold = workbook.add_format({"bold": True, "bottom": 1})
    as_text = workbook.add_format({"num_format": "@"})  # so that editing the cell does not make it a formula either
    widths = [len(title) for title in sheet.header]
    for column, title in enumerate(sheet.header):
        page.write_string(0, column, title, bold)
    last_row = 0
    for last_row, row in enumerate(sheet.rows, 1):
        for column, value in enumerate(row):
            text = _text(value)
            widths[column] = max(widths[column], len(text))
            if _is_number(value):
                page.write_number(last_row, column, value)
            elif text.startswith("<r>") and text.endswith("</r>"):
                page.write_rich_string(last_row, column, text[:1], text[1:2], text[2:], as_text)  # else it is raw XML
            elif text:
                page.write_string(last_row, column, text, as_text)
    for column, width in enumerate(widths):
        page.set_column(column, column, min(width + 3, 70))
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, last_row, len(widths) - 1)

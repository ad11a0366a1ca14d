"""A script that turns a workbook on standard input into JSON on standard output.

The parser is native code that lays a sheet out as one dense block, so two far-apart cells can ask for gigabytes, and
a failed allocation aborts. In a process of its own, that costs one refused file and not the server.
"""

import io
import json
import re
import sys
import zipfile
from contextlib import suppress
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

Errors = dict[tuple[int, int], str]  # by row and column

# The parser reads an error such as #REF!, and a formula saved without its result, as an empty cell. Make them text.
_AS_TEXT = (
    (re.compile(rb'(<c [^<>]{0,200}?)t="e"'), rb'\1t="str"'),
    (
        re.compile(rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'),
        rb'<c \1 t="str"><v>#FORMULA!</v></c>',
    ),
    (re.compile(rb'office:string-value="" (calcext:value-type="error")'), rb"\1"),
)


def _with_errors_as_text(data: bytes) -> bytes:
    if not data.startswith(b"PK"):
        return data
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in dict.fromkeys(source.namelist()):
            part = source.read(name)
            if name.endswith(".xml") and any(sign in part for sign in (b't="e"', b"<f", b'"error"')):
                for pattern, replacement in _AS_TEXT:
                    part = pattern.sub(replacement, part)
            target.writestr(name, part)
    return copy.getvalue()


def _xls_errors(data: bytes) -> dict[str, Errors]:
    """By sheet. An xls file is no text to edit, so a second parser finds its errors."""
    if data.startswith(b"PK"):
        return {}
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=sys.stderr, ragged_rows=True, ignore_workbook_corruption=True)
    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }


def _lines(sheet: CalamineSheet, errors: Errors) -> list[tuple[int, list[Any]]]:
    top, left = sheet.start or (0, 0)
    rows = sheet.to_python()
    for (row_index, column), text in errors.items():
        rows[row_index - top][column - left] = text
    # A cell merged down several rows speaks for each of them.
    for (first_row, column), (last_row, _) in sheet.merged_cell_ranges or ():
        if 0 <= first_row - top < len(rows) and 0 <= column - left < sheet.width:
            for row in rows[first_row - top + 1 : last_row - top + 1]:
                if row.count("") < len(row):
                    row[column - left] = rows[first_row - top][column - left]
    return [(top + index + 1, row) for index, row in enumerate(rows) if row.count("") < len(row)]


def _sheets(data: bytes, max_cells: int, max_lines: int) -> dict[str, Any]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(_with_errors_as_text(data)))
    sheets, cells, errors = [], 0, _xls_errors(data)
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        cells += sheet.height * sheet.width
        if cells > max_cells:
            return {"fault": "cells"}
        lines = _lines(sheet, errors.get(about.name, {}))
        if len(lines) > max_lines:
            return {"fault": "rows"}
        sheets.append({"name": about.name, "hidden": about.visible != SheetVisibleEnum.Visible, "lines": lines})
    return {"sheets": sheets}


def main(memory_bytes: int, max_cells: int, max_lines: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
    try:
        result = _sheets(sys.stdin.buffer.read(), max_cells, max_lines)
    except PasswordError:
        result = {"fault": "password"}
    except Exception as error:
        result = {"fault": "cells" if isinstance(error, MemoryError) or "limit exceeded" in str(error) else "damaged"}
    sys.stdout.write(json.dumps(result, default=str))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

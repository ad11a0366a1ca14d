"""A program that turns a workbook on standard input into JSON on standard output.

A small file can unpack into millions of cells, and the parser of last resort is native code, in which a failed
allocation aborts. In a process of its own, that costs one refused file and not the server.
"""

import gc
import io
import json
import sys
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, cast

from defusedxml import DefusedXmlException
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from sites.tables.formats.workbooks.pages import Bounds, LimitError, Page


def parse(data: bytes, bounds: Bounds) -> dict[str, Any]:
    """The worksheets under "sheets", or under "fault" the reason why there are none."""
    try:
        try:
            return _collected(_with_formatting(data, bounds), bounds)
        except (LimitError, MemoryError, DefusedXmlException):
            raise
        except Exception:
            return _collected(_values_only(data, bounds), bounds)
    except LimitError as error:
        return {"fault": str(error)}
    except PasswordError:
        return {"fault": "password"}
    except Exception as error:
        return {"fault": "cells" if isinstance(error, MemoryError) or "limit exceeded" in str(error) else "damaged"}


def _with_formatting(data: bytes, bounds: Bounds) -> Iterator[Page]:
    """Each parser is imported only for its own format, since this process starts for every file."""
    if not data.startswith(b"PK"):
        from sites.tables.formats.workbooks.xls import read_xls

        return read_xls(data, bounds)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "content.xml" in archive.namelist():
        from sites.tables.formats.workbooks.ods import read_ods

        return read_ods(archive, bounds)
    from sites.tables.formats.workbooks.xlsx import read_xlsx

    return read_xlsx(archive, bounds)


def _values_only(data: bytes, bounds: Bounds) -> Iterator[Page]:
    """For xlsb, and for a file that the parser of its own format gives up on."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.height * sheet.width > bounds.cells:
            raise LimitError("cells")
        page = Page(about.name, about.visible != SheetVisibleEnum.Visible, bounds, unread={"formatting"})
        top, left = sheet.start or (0, 0)
        for row, cells in enumerate(sheet.to_python(), top):
            for column, cell in enumerate(cells, left):
                page.put(row, column, cell if isinstance(cell, str | int | float) else str(cell))
        for (first_row, first_column), (last_row, last_column) in sheet.merged_cell_ranges or ():
            page.merges.append((range(first_row, last_row + 1), range(first_column, last_column + 1)))
        yield page


def _collected(pages: Iterable[Page], bounds: Bounds) -> dict[str, Any]:
    sheets, cells = [], 0
    for page in pages:
        sheet, span = page.finish()
        cells += span
        if cells > bounds.cells:
            raise LimitError("cells")
        sheets.append(sheet)
    return {"sheets": sheets}


def main(memory_bytes: int, *bounds: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
    # openpyxl loads these if it can. It needs neither here, and NumPy reserves memory for each core.
    sys.modules.update(dict.fromkeys(("numpy", "PIL"), cast(Any, None)))
    gc.disable()  # the rows hold no cycles, and each pass would walk them all
    sys.stdout.write(json.dumps(parse(sys.stdin.buffer.read(), Bounds(*bounds))))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

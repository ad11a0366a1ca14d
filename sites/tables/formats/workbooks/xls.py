"""xls, through xlrd."""

import sys
from collections.abc import Iterator
from typing import Any

import xlrd

from sites.tables.formats.workbooks.pages import EPOCH_1900, EPOCH_1904, Bounds, Mark, Page, Run, Style

_SCRIPTS = {1: "superscript", 2: "subscript"}


def read_xls(data: bytes, bounds: Bounds) -> Iterator[Page]:
    book = xlrd.open_workbook(
        file_contents=data, logfile=sys.stderr, formatting_info=True, ragged_rows=True, ignore_workbook_corruption=True
    )
    styles = [_style(book, style) for style in book.xf_list]
    for sheet in book.sheets():
        page = Page(sheet.name, bool(sheet.visibility), bounds, EPOCH_1904 if book.datemode else EPOCH_1900)
        page.hidden_rows = {row for row, about in sheet.rowinfo_map.items() if about.hidden}
        page.hidden_columns = [range(i, i + 1) for i, one in sheet.colinfo_map.items() if one.hidden or not one.width]
        page.merges = [(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells]
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                value = cell.value
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    value = xlrd.error_text_from_code.get(value, "#N/A")
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                elif cell.ctype == xlrd.XL_CELL_TEXT and not value:  # how programs save a formula with no result
                    page.mark(row, column, Mark("empty_result"))
                elif starts := sheet.rich_text_runlist_map.get((row, column)):
                    value = _runs(book, value, starts)
                if value != "":
                    page.put(row, column, value, styles[cell.xf_index])
        yield page


def _style(book: Any, style: Any) -> Style:
    number_format = book.format_map.get(style.format_key)
    code = number_format and (
        number_format.format_str or ("yyyy-mm-dd" if number_format.type == xlrd.formatting.FDT else "")
    )
    return Style(code or "General", bool(book.font_list[style.font_index].struck_out))


def _runs(book: Any, text: str, starts: list[tuple[int, int]]) -> list[Run]:
    """`starts` has the offset at which each font begins. The text before the first is in the cell's font."""
    runs = [Run(text[: starts[0][0]])]
    for (start, font_index), (stop, _) in zip(starts, [*starts[1:], (len(text), 0)], strict=True):
        font = book.font_list[font_index]
        runs.append(Run(text[start:stop], bool(font.struck_out), _SCRIPTS.get(font.escapement, "")))
    return runs

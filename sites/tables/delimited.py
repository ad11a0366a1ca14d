"""CSV, TSV and rows pasted from a spreadsheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from sites.errors import InputError
from sites.tables import limits
from sites.tables.headers import recognised_fields
from sites.tables.layout import looks_like_frequency
from sites.tables.table import Cell, Line, Sheet
from sites.tables.writing import unguarded

SEPARATORS = "\t;,|"  # a tie goes to the earlier: decimal commas make a semicolon file look comma-separated too
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[;,\t]*(?=\n)', re.I)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how programs keep a spreadsheet from making a number of 1E2
_OTHER_FORMATS = {"%PDF": "a PDF", "{\\rtf": "a document", "<": "a web page or XML", "{": "JSON", "[{": "JSON"}


def read_delimited(text: str) -> Sheet:
    text = text.lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > limits.MAX_LINES:
        raise InputError(limits.TOO_MANY_ROWS)
    if declared := _DECLARED_SEPARATOR.match(text):
        text = text[declared.end() :]
    sample = text.lstrip()[:65_536]
    fits = {separator: _fit(sample, separator) for separator in SEPARATORS}
    separator = max(fits, key=fits.__getitem__)
    for start, kind in _OTHER_FORMATS.items():
        if sample.startswith(start) and fits[separator][0] < 2:
            raise InputError(f"This is {kind}, not a table. Save it as CSV or xlsx.")
    return Sheet(list(_lines(text, separator)), separator=separator)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """How many headers this separator brings out, and how many rows it gives the same width."""
    records: list[list[str]] = []
    with suppress(csv.Error):
        records.extend(islice(_records(sample, separator), limits.MAX_ROWS_ABOVE_DATA))
    widths = Counter(len(record) for record in records if len(record) > 1)
    headers = max((len(recognised_fields(record)) for record in records if len(record) > 1), default=0)
    return headers, max(widths.values(), default=0)


def _lines(text: str, separator: str) -> Iterator[Line]:
    # A quotation mark that never closes takes the rest of the file into one cell. It would take this line too.
    end = "\x00end of file"
    number = kept = 0
    try:
        for number, record in enumerate(_records(f"{text}\n{end}", separator), 1):
            whole = "".join(record)
            if whole == end or not whole.strip():
                continue
            if "\n" in whole and (whole.endswith(end) or _holds_rows(record, separator)):
                raise InputError(f'Row {number} opens a quotation mark (") that is not closed on that row.')
            if "".join(record[limits.MAX_COLUMNS :]).strip():
                raise InputError(limits.TOO_MANY_COLUMNS)
            kept += 1
            if kept > limits.MAX_ROWS + limits.MAX_ROWS_ABOVE_DATA:
                raise InputError(limits.TOO_MANY_ROWS)
            cells: list[Cell] = [*record[: limits.MAX_COLUMNS]]
            yield Line(number, [_unwrapped(str(cell)) for cell in cells] if "'" in whole or "=" in whole else cells)
    except csv.Error:
        raise InputError(
            f'Row {number + 1} has a cell of more than {csv.field_size_limit():,} characters, or a quotation mark (") '
            "that is never closed."
        ) from None


def _unwrapped(cell: str) -> str:
    return kept[1] if (kept := _KEPT_AS_TEXT.fullmatch(cell)) else unguarded(cell)


def _holds_rows(record: list[str], separator: str) -> bool:
    """Whether two stray quotation marks, such as ditto marks, have made one cell of several stations."""
    cells = (cell for cell in record if "\n" in cell and cell.count(separator) >= max(len(record) - 1, 2))
    return any(looks_like_frequency(part) for cell in cells for part in cell.replace("\n", separator).split(separator))

"""CSV, TSV and rows pasted from a spreadsheet, in any usual encoding."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from sites.base.values.patterns import regex
from sites.base.values.text import quoted
from sites.errors import InputError
from sites.tables import limits
from sites.tables.headers import recognised_fields
from sites.tables.layout import looks_like_frequency
from sites.tables.table import Cell, Line, Question, Sheet, UnansweredError
from sites.tables.writer import unguarded

SEPARATORS = "\t;,|"  # a tie goes to the earlier: decimal commas make a semicolon file look comma-separated too
_DECLARED_SEPARATOR = regex(r'"?sep=(.)"?[;,\t]*(?=\n)', re.I)
_KEPT_AS_TEXT = regex(r'="([^"]*)"')  # how programs keep a spreadsheet from making a number of 1E2
_OTHER_FORMATS = {"%PDF": "a PDF", "{\\rtf": "a document", "<": "a web page or XML", "{": "JSON", "[{": "JSON"}


def read_delimited(text: str) -> Sheet:
    """Split text into cells, at the separator that brings out most headers."""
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


def _csv_rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """How many headers this separator brings out, and how many rows it gives the same width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(_csv_rows(sample, separator), limits.MAX_ROWS_ABOVE_DATA))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    headers = max((len(recognised_fields(row)) for row in rows if len(row) > 1), default=0)
    return headers, max(widths.values(), default=0)


def _lines(text: str, separator: str) -> Iterator[Line]:
    # A quotation mark that never closes takes the rest of the file into one cell. It would take this line too.
    end = "\x00end of file"
    number = kept = 0
    try:
        for number, row in enumerate(_csv_rows(f"{text}\n{end}", separator), 1):
            whole = "".join(row)
            if whole == end or not whole.strip():
                continue
            if "\n" in whole and (whole.endswith(end) or _holds_rows(row, separator)):
                raise InputError(f'Row {number} opens a quotation mark (") that is not closed on that row.')
            if "".join(row[limits.MAX_COLUMNS :]).strip():
                raise InputError(limits.TOO_MANY_COLUMNS)
            kept += 1
            if kept > limits.MAX_ROWS + limits.MAX_ROWS_ABOVE_DATA:
                raise InputError(limits.TOO_MANY_ROWS)
            cells: list[Cell] = [*row[: limits.MAX_COLUMNS]]
            yield Line(number, [_unwrapped(str(cell)) for cell in cells] if "'" in whole or "=" in whole else cells)
    except csv.Error:
        raise InputError(
            f'Row {number + 1} has a cell of more than {csv.field_size_limit():,} characters, or a quotation mark (") '
            "that is never closed."
        ) from None


def _unwrapped(cell: str) -> str:
    return kept[1] if (kept := _KEPT_AS_TEXT.fullmatch(cell)) else unguarded(cell)


def _holds_rows(row: list[str], separator: str) -> bool:
    """Whether two stray quotation marks, such as ditto marks, have made one cell of several stations."""
    cells = (cell for cell in row if "\n" in cell and cell.count(separator) >= max(len(row) - 1, 2))
    return any(looks_like_frequency(part) for cell in cells for part in cell.replace("\n", separator).split(separator))


ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European (Windows-1252)",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp1257": "Baltic (Windows-1257)",
    "cp932": "Japanese (Shift-JIS)",
    "gbk": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
}
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Bytes that Western text does not hold: undefined ones, ‚ and ƒ (which lead Japanese kana), or a run of accents.
_NOT_WESTERN = re.compile(rb"[\x81-\x83\x8d\x8f\x90\x9d]|[\x80-\x90\x98-\x9f\xa1-\xff]{3}")
_UNDECODED = regex("[\udc80-\udcff]+")
_DECODED = regex("[^\x00-\x7f\udc80-\udcff]")


def decode(data: bytes, encoding: str = "") -> tuple[str, str]:
    """The text, by its byte-order mark, else as UTF-8, else as Windows-1252, and a notice if that was inferred.

    Statistical detectors are not used: they take a short Windows-1252 sheet for Shift-JIS.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), "") or _unmarked_utf16(data)
    if marked or encoding:
        return _strictly(data, marked or _known(encoding)), ""
    if data[:4096].count(0) > len(data[:4096]) // 50 + 3:
        raise InputError("This is not a table. Use CSV, TSV, xlsx, xls or ods.")
    text = data.decode("utf-8", "surrogateescape")
    stray = _UNDECODED.findall(text)
    if not stray:
        return text, ""
    if max(map(len, stray)) == 1 and len(_DECODED.findall(text)) >= len(stray):
        text = _UNDECODED.sub(lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return text, "The file is UTF-8 but for a few letters, which were read as Windows-1252. Check the accents."
    if found := _NOT_WESTERN.search(data):
        line = data.count(b"\n", 0, found.start()) + 1
        text = f"Line {line} is neither UTF-8 nor Western European text. Which encoding was the file saved in?"
        raise UnansweredError(Question("encoding", text, ENCODINGS))
    return data.decode("cp1252"), "The file is not UTF-8, and was read as Windows-1252. Check the accents."


def _unmarked_utf16(data: bytes) -> str:
    """Whatever the alphabet, a table's digits, spaces and separators put zeros on one side of each pair of bytes."""
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 20, 3) and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _known(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        name = ""
    if not name.startswith(("utf-8", "cp", "iso8859", "mac", "gb", "big5", "shift", "euc", "koi8")):
        raise InputError(f"{quoted(encoding)} is not an encoding. Usual ones: {', '.join(ENCODINGS)}.")
    return name


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError:
        if encoding.startswith(("utf-16", "utf-32")):
            raise InputError(f"The file begins as {encoding.upper()} but is damaged or cut short.") from None
        text = f"The file is not in {encoding}. Which encoding was it saved in?"
        raise UnansweredError(Question("encoding", text, ENCODINGS)) from None

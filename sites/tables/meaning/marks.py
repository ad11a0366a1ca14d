"""Ditto marks, footnote marks, and the words for "not known"."""

import re

from sites.base.values import is_blank
from sites.base.values.patterns import regex
from sites.base.values.text import DITTO_MARKS, is_footnote_digit, quoted
from sites.tables.headers import direction_of, match_header
from sites.tables.layout import Layout
from sites.tables.table import Cell, Remark, text_of

_UNKNOWN = regex(r"\?+|unk\.?|unknown|not known|tb[adc]", re.I)
_FOOTNOTE = regex(r"(.*?[0-9].*?) ?(?:[*†‡]+|\[[0-9a-z]\]|\(note ?[0-9]*\))", re.I)
_LONGEST_DITTO = max(map(len, DITTO_MARKS)) + 4  # with spaces around it


def is_unknown(cell: Cell) -> bool:
    """Whether the cell says that there is a value, which its writer does not know."""
    return isinstance(cell, str) and bool(_UNKNOWN.fullmatch(cell.strip()))


def without_footnote(text: str) -> str:
    """30² and 30* as 30. 10² may be a power of ten, and stays to be refused."""
    if text[-1:] in "*†‡])" and len(text) < 100 and (marked := _FOOTNOTE.fullmatch(text)):
        return marked[1]
    if text.isascii():
        return text
    plain = text
    while plain and (is_footnote_digit(plain[-1]) or plain[-1] in "⁽⁾"):
        plain = plain[:-1]
    return text if plain in ("", text) or re.search(r"(?<![0-9.,])10⁻?$", plain) else plain.rstrip()


def resolve_dittos(layout: Layout) -> None:
    """Give a ditto mark the value above it. One with none above it in its section stays, to be refused."""
    for above, line in zip(layout.lines, layout.lines[1:], strict=False):
        for index, cell in enumerate(line.cells[: len(layout.headers)]):
            if not _is_ditto(cell) or not _may_repeat(layout.headers[index]):
                continue
            value = above.cell(index)
            if is_blank(value) or _is_ditto(value) or any(above.number < n < line.number for n in layout.headings):
                continue
            line.cells[index] = value
            message = f"The ditto mark was read as {quoted(text_of(value))}, from the row above."
            layout.notices.append(Remark(line.number, layout.headers[index], message))


def _is_ditto(cell: Cell) -> bool:
    return isinstance(cell, str) and 0 < len(cell) <= _LONGEST_DITTO and cell.strip().lower() in DITTO_MARKS


def _may_repeat(header: str) -> bool:
    """Names differ, and "same" under a receive frequency may point left as well as up."""
    match = match_header(header)
    return (match.field if match else direction_of(header)) not in ("name", "rx_frequency_mhz")

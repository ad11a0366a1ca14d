"""Give each value one column: join those that are spread over several, and split a pair of coordinates."""

import re

from sites.base.values import is_blank
from sites.base.values.text import squashed
from sites.stations.validation.context import POSITION_COLUMNS
from sites.tables.headers import match_header, recognised_fields, units_of
from sites.tables.layout import Layout
from sites.tables.table import Cell, Line, text_of

_BOTH = re.compile(r"(?:gps|antenna)?(?:coordinates|coords|position|location|gps|lat(?:itude)?lo?ng?(?:itude)?)")
_PAIRS = (
    re.compile(r"([0-9].*?[NS])[,;/ ]*([0-9].*[EW])", re.I),
    re.compile(r"([NS] ?[0-9].*?)[,;/ ]*([EW] ?[0-9].*)", re.I),
    re.compile(r"\(?([-+−]?[0-9]+\.[0-9]+°?)[,;/ ]+([-+−]?[0-9]+\.[0-9]+°?)\)?"),
    re.compile(r"([-+−]?[0-9]+,[0-9]+°?),?[;/ ]+([-+−]?[0-9]+,[0-9]+°?)"),
)
_AXES = {"Latitude": "lat(?:itude)?", "Longitude": "(?:long?|lng|longitude)"}
_PARTS = ("d|deg|degrees", "m|min|minutes", "s|sec|seconds", "dir|direction|hem|hemisphere|ns|ew")
_COMPASS = ("n", "s", "e", "w", "north", "south", "east", "west")
_UNIT_HEADER = re.compile(r".*(?:units?|uom|ns|ew|hem|hemisphere|dir|direction)")


def reshape_columns(layout: Layout) -> None:
    for title, axis in _AXES.items():
        _join_degrees(layout, title, axis)
    for index in range(1, len(layout.headers)):
        _join_unit(layout, index)
    if "latitude" not in recognised_fields(layout.headers):
        _split_pair(layout)


def _text(line: Line, index: int) -> str:
    return "" if is_blank(line.cell(index)) else text_of(line.cell(index))[:100]


def _clear(layout: Layout, index: int) -> None:
    layout.headers[index] = ""
    for line in layout.lines:
        if index < len(line.cells):
            line.cells[index] = ""


def _join_unit(layout: Layout, index: int) -> None:
    """A column of units or hemispheres, like "Height unit" or "E/W", belongs to the figures on its left."""
    match = match_header(layout.headers[index - 1])
    if not match or not _UNIT_HEADER.fullmatch(squashed(layout.headers[index])):
        return
    spellings = {_text(line, index).lower() for line in layout.lines} - {""}
    allowed = {*units_of(match.field), *(_COMPASS if match.field in POSITION_COLUMNS else ())}
    if not spellings or not spellings <= allowed:
        return
    for line in layout.lines:
        if _text(line, index) and _text(line, index - 1):
            line.cells[index - 1] = f"{_text(line, index - 1)} {_text(line, index)}"
    _clear(layout, index)


def _join_degrees(layout: Layout, title: str, axis: str) -> None:
    """Degrees, minutes, seconds and hemisphere, as licence databases keep them. The degrees' column takes them all."""
    keys = [squashed(header) for header in layout.headers]
    found = [next((i for i, key in enumerate(keys) if re.fullmatch(f"{axis}(?:{part})", key)), None) for part in _PARTS]
    if found[0] is None or found[1] is None:
        return
    degrees, *others = (index for index in found if index is not None)
    for line in layout.lines:
        parts = [_text(line, index) for index in (degrees, *others)]
        if len(line.cells) > degrees:
            # A gap before the seconds is kept as a mark that cannot be read, lest they be taken for minutes.
            line.cells[degrees] = " ".join(part or "?" for part in parts).rstrip(" ?")
    layout.headers[degrees] = title
    for index in others:
        _clear(layout, index)


def _pair(text: str) -> list[Cell]:
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _PAIRS)), None)
    return [match[1], match[2]] if match else [text, ""]


def _split_pair(layout: Layout) -> None:
    for index, header in enumerate(layout.headers):
        if _BOTH.fullmatch(squashed(header)) and any(_pair(_text(line, index))[1] for line in layout.lines):
            layout.headers[index : index + 1] = _AXES
            for line in layout.lines:
                if index < len(line.cells):
                    line.cells[index : index + 1] = _pair(_text(line, index))
            return

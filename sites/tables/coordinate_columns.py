"""Coordinates kept in one column, or spread over several, become one column each of latitude and longitude."""

import re

from sites.tables.headers import recognised_fields
from sites.tables.layout import Layout, text_of
from sites.tables.table import Cell, Line
from sites.values import is_blank
from sites.values.text import squashed

_BOTH = re.compile(r"(?:gps|antenna)?(?:coordinates|coords|position|location|gps|lat(?:itude)?lo?ng?(?:itude)?)")
_PAIRS = (
    re.compile(r"([0-9].*?[NS])[,;/ ]*([0-9].*[EW])", re.I),
    re.compile(r"([NS] ?[0-9].*?)[,;/ ]*([EW] ?[0-9].*)", re.I),
    re.compile(r"\(?([-+−]?[0-9]+\.[0-9]+°?)[,;/ ]+([-+−]?[0-9]+\.[0-9]+°?)\)?"),
    re.compile(r"([-+−]?[0-9]+,[0-9]+°?),?[;/ ]+([-+−]?[0-9]+,[0-9]+°?)"),
)
_AXES = {"Latitude": "lat(?:itude)?", "Longitude": "(?:long?|lng|longitude)"}
_PARTS = ("d|deg|degrees", "m|min|minutes", "s|sec|seconds", "dir|direction|hem|hemisphere|ns|ew")


def reshape_coordinates(layout: Layout) -> None:
    for title, axis in _AXES.items():
        _join(layout, title, axis)
    if "latitude" not in recognised_fields(layout.headers):
        _split(layout)


def _text(line: Line, index: int) -> str:
    cell: Cell = line.cells[index] if index < len(line.cells) else ""
    return "" if is_blank(cell) else text_of(cell)[:100]


def _join(layout: Layout, title: str, axis: str) -> None:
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
        for index in others:
            line.cells[index : index + 1] = [""] * (index < len(line.cells))
    layout.headers[degrees] = title
    for index in others:
        layout.headers[index] = ""


def _pair(text: str) -> list[Cell]:
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _PAIRS)), None)
    return [match[1], match[2]] if match else [text, ""]


def _split(layout: Layout) -> None:
    for index, header in enumerate(layout.headers):
        if _BOTH.fullmatch(squashed(header)) and any(_pair(_text(line, index))[1] for line in layout.lines):
            layout.headers[index : index + 1] = _AXES
            for line in layout.lines:
                if index < len(line.cells):
                    line.cells[index : index + 1] = _pair(_text(line, index))
            return

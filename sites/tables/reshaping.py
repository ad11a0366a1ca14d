"""Give each value one column: join those that are spread over several, and split a pair of coordinates."""

import re
from collections.abc import Collection

from sites.base.values import is_blank
from sites.base.values.numbers import has_two_readings
from sites.base.values.patterns import regex
from sites.base.values.text import quoted, squashed
from sites.stations.fields import FIELDS, POSITION_COLUMNS
from sites.tables.headers import match_header, recognised_fields, units_of, words_of
from sites.tables.layout import Layout
from sites.tables.meaning.marks import resolve_dittos
from sites.tables.table import Cell, Line, Remark, text_of

_BOTH = regex(
    r"(?:gps|antenna|kml)?(?:coordinates|coords|position|location|gps|geometry|geom|point|wkt|xy"
    r"|lat(?:itude)?lo?ng?(?:itude)?|lo?ng?(?:itude)?lat(?:itude)?)"
)
# These three put the longitude first. A third figure is an altitude, whose datum is not known.
_DEGREES = r"([-+]?[0-9]+(?:\.[0-9]+)?)"
_POINT = regex(rf"(?:SRID=4326; ?)?POINT ?Z?M? ?\( ?{_DEGREES} {_DEGREES}(?: [-0-9.]+){{0,2}} ?\)", re.I)
_KML = regex(r"([-+]?[0-9]+\.[0-9]+),([-+]?[0-9]+\.[0-9]+),[-0-9.]+")
_GEOJSON = regex(rf'\{{.*"coordinates": ?\[ ?{_DEGREES}, ?{_DEGREES}(?:, ?[-0-9.]+)? ?\].*\}}')
_PAIRS = (
    regex(r"([0-9].*?[NS])[,;/ ]*([0-9].*[EW])", re.I),
    regex(r"([NS] ?[0-9].*?)[,;/ ]*([EW] ?[0-9].*)", re.I),
    regex(r"\(?([-+−]?[0-9]+\.[0-9]+°?)[,;/ ]+([-+−]?[0-9]+\.[0-9]+°?)\)?"),
    regex(r"([-+−]?[0-9]+,[0-9]+°?),?[;/ ]+([-+−]?[0-9]+,[0-9]+°?)"),
)
_EAST_FIRST = regex(r"([0-9][^NSEW]*[EW])[,;/ ]*([0-9][^NSEW]*[NS])", re.I)
_AXES = {"Latitude": "lat(?:itude)?", "Longitude": "(?:long?|lng|longitude)"}
_PARTS = ("d|deg|degrees", "m|min|minutes", "s|sec|seconds", "dir|direction|hem|hemisphere|ns|ew")
_COMPASS = ("n", "s", "e", "w", "north", "south", "east", "west")
_UNIT_HEADER = regex(r".*(?:units?|uom|ns|ew|hem|hemisphere|dir|direction|datum|ref|reference|msl)")
_UNITS_ALONE = regex(r".*(?:units?|uom|datum|ref|reference|msl)")
_DATUMS = ("agl", "amsl", "msl", "asl")
_MAX_SPELLINGS = 30


def reshape_columns(layout: Layout, answered: Collection[str]) -> None:
    """Rewrite the layout's headers and lines in place. A column that the user has `answered` for stays as it is."""
    named = {squashed(header) for header in answered if not header.startswith("#")}
    free = [
        i for i, header in enumerate(layout.headers) if f"#{i + 1}" not in answered and squashed(header) not in named
    ]
    resolve_dittos(layout)
    for title, axis in _AXES.items():
        _join_degrees(layout, title, axis)
    for index in free:
        _join_unit(layout, index)
    _join_other_channels(layout, free)
    if "latitude" not in recognised_fields(layout.headers):
        _split_pair(layout, named)


def _text(line: Line, index: int) -> str:
    return "" if is_blank(line.cell(index)) else text_of(line.cell(index))[:100]


def _clear(layout: Layout, index: int) -> None:
    layout.headers[index] = ""
    for line in layout.lines:
        if index < len(line.cells):
            line.cells[index] = ""


def _field_at(layout: Layout, index: int) -> str:
    match = match_header(layout.headers[index]) if 0 <= index < len(layout.headers) else None
    return match.field if match else ""


def _marks_of(field: str) -> set[str]:
    """What a cell may hold that tells how to read a figure of this field."""
    if not field:
        return set()
    if field == "height_ft":
        return {f"{unit} {datum}".strip() for unit in ("", *units_of(field)) for datum in ("", *_DATUMS)}
    return {*units_of(field), *(_COMPASS if field in POSITION_COLUMNS else ())}


def _owners(layout: Layout, index: int, spellings: set[str]) -> list[int]:
    """The columns of figures to which a column of units, hemispheres or datums belongs."""
    header = layout.headers[index]
    filled = [place for place, title in enumerate(layout.headers) if title and place != index]
    fitting = [place for place in filled if spellings <= _marks_of(_field_at(layout, place))]
    left = max((place for place in filled if place < index), default=-1)
    if not header and 2 * len(spellings & _marks_of(_field_at(layout, left))) >= len(spellings):
        return [left]  # what is no unit goes with its figure, to be refused there
    if not _UNIT_HEADER.fullmatch(squashed(header)):
        # Under a header of its own, a lone letter is more often a code: zone W, or size M.
        is_code = bool(header) and (all(len(one) == 1 for one in spellings) or spellings <= set(_COMPASS))
        return [left] if left in fitting and not is_code and not _field_at(layout, index) else []
    if named := match_header(" ".join(words_of(header)[:-1])):
        owners = [place for place in filled if _field_at(layout, place) == named.field]
        if len(owners) == 1 and FIELDS[named.field].unit and words_of(header)[-1] in ("unit", "units", "uom"):
            return owners  # even a unit that is not known goes with its figure, to be refused there
    if left in fitting or spellings <= set(_COMPASS):
        return [left] if left in fitting else []
    if not _UNITS_ALONE.fullmatch(squashed(header)):
        return []
    if spellings & _marks_of(_field_at(layout, left)):
        return [left]
    if left >= 0 and not _field_at(layout, left) and spellings <= _marks_of("height_ft") | _marks_of("power_w"):
        figures = [text for line in layout.lines if (text := _text(line, left))]
        if figures and all(text[0].isdigit() for text in figures):
            return [left]
    bare = [place for place in fitting if (match := match_header(layout.headers[place])) and not match.unit]
    return bare or (fitting if len(fitting) == 1 else [])


def _join_unit(layout: Layout, index: int) -> None:
    """A column like "Height unit", "E/W" or "AGL/AMSL" belongs to its figures, row by row."""
    cells = {line.cell(index) for line in layout.lines}
    if len(cells) > _MAX_SPELLINGS:
        return
    spellings = {text_of(cell).lower().removesuffix(".") for cell in cells if not is_blank(cell)}
    owners = _owners(layout, index, spellings) if spellings else []
    for owner in owners:
        for line in layout.lines:
            figure, mark = _text(line, owner), _text(line, index)
            if figure and mark and not figure.lower().endswith(mark.lower()):
                line.cells[owner] = f"{_plain_figure(line.cells[owner])} {mark}"
        if not _UNIT_HEADER.fullmatch(squashed(layout.headers[index])) or owner != index - 1:
            message = f"Its units were read from column {quoted(layout.headers[index] or f'#{index + 1}')}."
            layout.notices.append(Remark(None, layout.headers[owner], message))
    if owners:
        _clear(layout, index)


def _plain_figure(cell: Cell) -> str:
    """A workbook's number 9.144 has one reading, and must keep it as text."""
    text = text_of(cell)[:100]
    return f"{text}0" if isinstance(cell, float) and has_two_readings(text) else text


def _join_other_channels(layout: Layout, free: list[int]) -> None:
    """Give the columns "Freq 2", "Freq 3" and so on to the first of them, as a list."""
    places = [index for index in free if _field_at(layout, index) == "other_frequencies_mhz"]
    if len(places) < 2:
        return
    first, *others = places
    for line in layout.lines:
        if first < len(line.cells):
            cells = (line.cell(index) for index in places)
            line.cells[first] = "; ".join(text_of(cell) for cell in cells if not is_blank(cell))
    for index in others:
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


def _pair(text: str, longitude_first: bool) -> list[Cell]:
    """Latitude and longitude. Text that is no pair stays in the first, to be refused there."""
    if point := _POINT.fullmatch(text) or _KML.fullmatch(text) or _GEOJSON.fullmatch(text):
        return [point[2], point[1]]
    if turned := _EAST_FIRST.fullmatch(text):
        return [turned[2], turned[1]]
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _PAIRS)), None)
    if match is None:
        return [text, ""]
    return [match[2], match[1]] if longitude_first and not re.search("[NS]", match[1], re.I) else [match[1], match[2]]


def _holds_pairs(layout: Layout, index: int) -> bool:
    key = squashed(layout.headers[index])
    texts = (text for line in layout.lines if (text := _text(line, index)))
    if not _BOTH.fullmatch(key):
        return bool(_POINT.fullmatch(next(texts, "")))
    pairs = [bool(_pair(text, longitude_first=False)[1]) for text in texts]
    return sum(pairs) * 2 >= len(pairs) > 0 if key == "location" else any(pairs)  # a location may be in words


def _split_pair(layout: Layout, named: set[str]) -> None:
    for index, header in enumerate(layout.headers):
        if squashed(header) not in named and _holds_pairs(layout, index):
            layout.headers[index : index + 1] = _AXES
            longitude_first = bool(re.search("(?:lon|lng).*lat|xy", squashed(header)))
            for line in layout.lines:
                if index < len(line.cells):
                    line.cells[index : index + 1] = _pair(_text(line, index), longitude_first)
            return

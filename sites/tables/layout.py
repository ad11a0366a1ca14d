"""Find the table on a sheet: its header among the titles, and its rows among the notes and totals."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from sites.base.values import is_blank
from sites.base.values.text import quoted, squashed
from sites.errors import InputError
from sites.stations.fields import POSITION_COLUMNS
from sites.tables import limits
from sites.tables.headers import is_unit, match_header, recognised_fields, units_of
from sites.tables.table import Answers, Cell, Line, Remark, Sheet, text_of

_AERONAUTICAL = re.compile(r"1(?:1[89]|2[0-9]|3[0-6])(?:[.,][0-9]+)? ?(?:mhz)?", re.I)
_TOTAL = re.compile(r"(?:grand |sub-? ?)?totals?\b.*|sum:?|count:?|average:?", re.I)
_NOTE = re.compile(r"(?:notes?|remarks?|nb|n\.b\.|sources?|legend|key)\b ?[:.-]|[*†#]+(?: |$)|page [0-9]|[^:]+:$", re.I)
_FIGURE = re.compile(r"[0-9][0-9.,]* ?(?:[mk]hz)?", re.I)
_RULE = re.compile(r"[-=_:+ ]*")


@dataclass
class Layout:
    """A sheet's headers, the lines that hold stations, and why each other line was set aside."""

    headers: list[str]
    lines: list[Line]
    set_aside: list[Remark]


def looks_like_frequency(cell: Cell) -> bool:
    return bool(_AERONAUTICAL.fullmatch(text_of(cell)))


def header_strength(sheet: Sheet) -> int:
    """How many fields the likeliest header names, if the frequency is one of them."""
    found = (recognised_fields(line.cells) for line in sheet.lines[: limits.MAX_ROWS_ABOVE_DATA])
    return max((len(fields) for fields in found if "frequency_mhz" in fields), default=0)


def find_layout(sheet: Sheet, answers: Answers) -> Layout:
    """Find the header, and sort the lines below it into stations and others."""
    lines = [line for line in sheet.lines if not _is_rule(line)]
    if not lines:
        raise InputError("The file is empty.")
    place = _header_place(lines[: limits.MAX_ROWS_ABOVE_DATA], answers)
    if place is None:
        start = next(index for index, line in enumerate(lines) if len(_filled(line)) > 1)
        above, headers = lines[:start], [""] * max(len(line.cells) for line in lines)
    else:
        above, start = lines[:place], place + 1
        headers = _headers(lines[place], above[-1] if above else None)
        if lines[start:] and all(isinstance(cell, str) and is_unit(cell) for cell in lines[start].cells):
            headers, start = _with_units(headers, lines[start]), start + 1
    layout = Layout(headers, [], [Remark(line.number, "", "It stands above the table.") for line in above])
    heading = {_wording(line) for line in lines[:start]}
    for line in lines[start:]:
        if reason := _not_a_station(line, layout, heading):
            layout.set_aside.append(Remark(line.number, "", reason))
        elif place is not None and _is_a_header(line):
            raise InputError(
                f"Row {line.number} begins a second table, with other columns. Keep one table to a sheet or file."
            )
        else:
            layout.lines.append(line)
    if len(layout.lines) > limits.MAX_ROWS:
        raise InputError(limits.TOO_MANY_ROWS)
    return layout


def _filled(line: Line) -> list[Cell]:
    return [cell for cell in line.cells if not isinstance(cell, str) or cell.strip()]


def _is_rule(line: Line) -> bool:
    return all(isinstance(cell, str) and _RULE.fullmatch(cell.strip()) for cell in line.cells)


def _is_data(line: Line) -> bool:
    return len(_filled(line)) > 1 and any(map(looks_like_frequency, line.cells))


def _lacks_unit(header: str) -> bool:
    match = match_header(header)
    return not (match and match.unit)


def _header_place(lines: list[Line], answers: Answers) -> int | None:
    """The line that names most fields, before the first station. None if the stations come with no header."""
    answered = {squashed(header) for header in answers.columns}

    def score(line: Line) -> tuple[int, int]:
        named = sum(squashed(text_of(cell)) in answered for cell in _filled(line))
        fields = len(recognised_fields(line.cells)) + named
        return (fields if fields > 1 else 0), len(_filled(line))

    scores = [score(line) for line in lines]
    best = max(scores)
    # "Stations, 120" in a title block is no station: a station's row is about as wide as the header.
    least_width = min(3, best[1]) if best[0] else 2
    data = (place for place, line in enumerate(lines) if _is_data(line) and scores[place][1] >= least_width)
    candidates = range(next(data, len(lines)))
    if candidates and max(scores[place] for place in candidates)[0]:
        return max(candidates, key=lambda place: scores[place][0])
    if len(candidates) == len(lines):
        return max(candidates, key=scores.__getitem__)
    worded = (place for place in candidates if scores[place][1] > 1 and not _has_figures(lines[place]))
    return max(worded, default=None)


def _headers(line: Line, above: Line | None) -> list[str]:
    """With a row of group names above it, "Length" under "Cable" is the cable's length."""
    headers = [text_of(cell)[:100] for cell in line.cells]
    if above is None or above.number != line.number - 1 or len(_filled(above)) < 2:
        return headers
    group = ""
    for index, (header, cell) in enumerate(zip(headers, [*above.cells, *[""] * len(headers)], strict=False)):
        group = text_of(cell)[:100] or group
        if (header or text_of(cell)) and match_header(joined := f"{group} {header}".strip()):
            headers[index] = joined
    return headers


def _with_units(headers: list[str], line: Line) -> list[str]:
    pairs = zip_longest(headers, (text_of(cell).strip("-–()[]") for cell in line.cells), fillvalue="")
    return [f"{header} ({unit})" if unit and _lacks_unit(header) else header for header, unit in pairs]


def _wording(line: Line) -> tuple[str, ...]:
    """Without digits, so that the title of page 2 is that of page 1."""
    return tuple(squashed(text_of(cell)).strip("0123456789") for cell in _filled(line))


def _not_a_station(line: Line, layout: Layout, heading: set[tuple[str, ...]]) -> str:
    """`heading` has the wording of the titles, the header and the units, which a printed table repeats on each page."""
    filled = _filled(line)
    if not filled:
        return "It is empty."
    first = text_of(filled[0])
    if len(filled) == 1 and len(layout.headers) > 2 and isinstance(filled[0], str) and not _holds_frequency(first):
        return f"It holds only {quoted(first)}, which was taken for a note."
    if _TOTAL.fullmatch(first) and _holds_sums(line, layout.headers):
        return "It was taken for a row of totals."
    if any(_FIGURE.fullmatch(text) or _holds_frequency(text) for text in map(text_of, filled)):
        return ""
    if _wording(line) in heading:
        return "It repeats the header or a title."
    if _NOTE.match(first) and not _is_a_header(line):
        return f"It begins with {quoted(first)} and holds no frequency, so it was taken for a note."
    return ""


def _holds_frequency(text: str) -> bool:
    """A lone cell like this is a station, or a whole row written with another separator."""
    return looks_like_frequency(text) or any(map(looks_like_frequency, re.split(r"[;,|\t]", text[:500])))


def _holds_sums(line: Line, headers: list[str]) -> bool:
    """Figures alone, and no channel where the frequency stands: a station may be called Total."""
    frequencies = (cell for header, cell in zip(headers, line.cells, strict=False) if _may_head_frequency(header))
    figures = all(text_of(cell)[:1] in "-−0123456789" for cell in _filled(line)[1:])
    return figures and not any(map(looks_like_frequency, frequencies))


def _may_head_frequency(header: str) -> bool:
    match = match_header(header)
    return match is None or match.field == "frequency_mhz"


def _has_figures(line: Line) -> bool:
    return any(not isinstance(cell, str) or cell[:1].isdigit() for cell in line.cells)


def _is_a_header(line: Line) -> bool:
    fields = set() if _has_figures(line) else recognised_fields(line.cells)
    return "frequency_mhz" in fields and len(fields) > 1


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
    """Give each value one column: join those spread over several, and split a pair of coordinates."""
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

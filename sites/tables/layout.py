"""Find the table on a sheet: its header among the titles, and its rows among the notes and totals."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from sites.base.values import is_blank
from sites.base.values.patterns import regex
from sites.base.values.text import quoted, squashed
from sites.errors import InputError
from sites.tables import limits
from sites.tables.headers import direction_of, is_unit, match_header, recognised_fields, says_sea_level
from sites.tables.table import Answers, Cell, Column, Line, Remark, Sheet, text_of

_AERONAUTICAL = regex(r"1(?:1[89]|2[0-9]|3[0-6])(?:[.,][0-9]+)? ?(?:mhz)?", re.I)
_TOTAL = regex(r"(?:grand |sub-? ?)?totals?\b.*|sum:?|count:?|average:?", re.I)
_NOTE = regex(r"(?:notes?|remarks?|nb|n\.b\.|sources?|legend|key)\b ?[:.-]|[*†#]+(?: |$)|page [0-9]|[^:]+:$", re.I)
_FIGURE = regex(r"[0-9][0-9.,]* ?(?:[mk]hz)?", re.I)
_DEGREE_PART = regex(r"[dms°'\"′″]|deg(?:rees)?|min(?:utes)?|sec(?:onds)?|dir|hem|n/s|e/w", re.I)
_SIGNS_OF_PARTS = {"°": "deg", "'": "min", "′": "min", '"': "sec", "″": "sec"}
_RULE = regex(r"[-=_:+ ]*")


@dataclass
class Layout:
    """A sheet's headers, the lines that hold stations, and why each other line was set aside."""

    headers: list[str]
    lines: list[Line]
    set_aside: list[Remark]
    headings: dict[int, str] = field(default_factory=dict)  # the lines of one cell that were set aside, by number
    notices: list[Remark] = field(default_factory=list)

    def note(self, column: Column, message: str) -> None:
        self.notices.append(Remark(None, column.title, message))


def cells_of(column: Column, layout: Layout) -> Iterator[Cell]:
    """The column's cells that are filled in."""
    cells = (line.cell(column.index) for line in layout.lines)
    return (cell for cell in cells if cell != "" and not is_blank(cell))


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
        if lines[start:] and (joined := _with_sub_headers(headers, lines[start])):
            headers, start = joined, start + 1
        if lines[start:] and all(isinstance(cell, str) and is_unit(cell) for cell in lines[start].cells):
            headers, start = _with_units(headers, lines[start]), start + 1
    layout = Layout(headers, [], [Remark(line.number, "", "It stands above the table.") for line in above])
    heading = {_wording(line) for line in lines[:start]}
    for line in lines[start:]:
        if reason := _not_a_station(line, layout, heading):
            layout.set_aside.append(Remark(line.number, "", reason))
            if len(filled := _filled(line)) == 1:
                layout.headings[line.number] = text_of(filled[0])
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
        if (header or text_of(cell)) and (joined := _joined(group, header)):
            headers[index] = joined
    return headers


def _joined(group: str, part: str) -> str:
    """The header that a group's name and a name below it make together, or nothing if they make none."""
    above = match_header(group)
    if above and above.field in ("latitude", "longitude") and _DEGREE_PART.fullmatch(part):
        return f"{above.field.capitalize()} {_SIGNS_OF_PARTS.get(part, part)}"
    joined = f"{group} {part}".strip()
    is_height = any(match and match.field == "height_ft" for match in (above, match_header(part)))
    return joined if match_header(joined) or (is_height and says_sea_level(joined)) else ""


def _with_sub_headers(headers: list[str], line: Line) -> list[str] | None:
    """The headers, if this line divides one of them, as "TX" and "RX" do under "Frequency"."""
    if _has_figures(line) or _is_data(line):
        return None
    joined, group, divides = [], "", False
    for header, cell in zip_longest(headers, line.cells, fillvalue=""):
        part, spanned = text_of(cell)[:100], header in ("", group)
        group = header or group
        if not part or part == header:
            joined.append(header)
            continue
        known = _joined(group, part) or (part if match_header(part) and not is_unit(part) else "")
        divides |= spanned and bool(known or direction_of(part))
        joined.append(known or f"{group} {part}".strip())
    return joined if divides else None


def _with_units(headers: list[str], line: Line) -> list[str]:
    pairs = zip_longest(headers, (text_of(cell).strip("-–()[]") for cell in line.cells), fillvalue="")
    return [
        f"{header} ({unit})" if unit and (_lacks_unit(header) or says_sea_level(unit)) else header
        for header, unit in pairs
    ]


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
        return f"It holds only {quoted(first)}, which was taken for a heading or a note."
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

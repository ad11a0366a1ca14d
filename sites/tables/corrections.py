"""A table's cells as the file has them, the user's corrections to them, and the channels of rows that are left out."""

from collections.abc import Iterable
from contextlib import suppress

from sites.base.radio import WIDE_SPACING_HZ, Channel, is_aeronautical
from sites.base.values import is_blank, parse_frequency, parse_hz
from sites.base.values.channel_lists import MAX_CHANNELS, parse_channels
from sites.base.values.patterns import regex
from sites.base.values.text import quoted, squashed
from sites.errors import InputError
from sites.stations.fields import FIELDS
from sites.tables.layout import Layout
from sites.tables.table import Answers, Cell, Column, Sheet, Table, text_of

CHANNEL_FIELDS = tuple(name for name, field in FIELDS.items() if field.kind in ("frequency", "frequencies"))
_FIGURE = regex(r"(?<![0-9.])[0-9]{2,3}[.,][0-9]{1,5}")
_IN_WORDS = regex(r"(?<![0-9.])1[1-3][0-9]\.[0-9]{1,4}(?![0-9])")


def correct_cells(table: Table, sheet: Sheet, layout: Layout, answers: Answers) -> None:
    """Keep the cells as the file has them, then write the corrections into the lines that are about to be read."""
    table.cells = {line.number: tuple(line.cells) for line in layout.lines}
    below = {remark.row for remark in layout.set_aside if remark.row and remark.row > min(table.cells, default=0)}
    for line in sheet.lines:
        if line.number in below and any(_IN_WORDS.search(text_of(cell)[:500]) for cell in line.cells):
            table.strays[line.number] = tuple(line.cells)
    lines = {str(line.number): line for line in layout.lines}
    for number, texts in answers.corrections.items():
        if number not in lines:
            if any(number == str(line.number) for line in sheet.lines):
                continue  # another answer has set the row aside
            raise InputError(f"The table has no row {quoted(number)} to correct.")
        line, corrected = lines[number], table.corrections.setdefault(int(number), {})
        for name, text in texts.items():
            index = _column_called(name, table.columns).index
            line.cells.extend([""] * (index + 1 - len(line.cells)))
            line.cells[index] = corrected[index] = text


def _column_called(name: str, columns: list[Column]) -> Column:
    """By its place, its header, or the field that it is read as."""
    tests = (lambda c: name in (c.key, c.header), lambda c: name and squashed(name) == squashed(c.header))
    for same in (*tests, lambda c: name and name == c.field):
        if found := next(filter(same, columns), None):
            return found
    raise InputError(f"The table has no column {quoted(name)} to correct.")


def original_text(table: Table, number: int, column: Column) -> str:
    """A cell as the file has it, in a form that reads the same if it is typed in."""
    cells = table.cells.get(number) or table.strays[number]
    cell = cells[column.index] if column.index < len(cells) else ""
    is_number = type(cell) is not str and column.field and FIELDS[column.field].kind == "number"
    return text_of(cell).replace(".", ",") if is_number and table.decimal_mark == "," else text_of(cell)


def current_text(table: Table, number: int, column: Column) -> str:
    return table.corrections.get(number, {}).get(column.index, original_text(table, number, column))


def channels_of_row(table: Table, number: int) -> tuple[Channel, ...]:
    """Every channel that can be made out in a row that is no station as it stands."""
    found: list[Channel] = []
    if number in table.strays:
        words = " ".join(text_of(cell)[:500] for cell in table.strays[number])
        found = [one for one in _loosely(_IN_WORDS.findall(words), "MHz") if is_aeronautical(one.carrier_hz)]
    else:
        for column in table.columns:
            if column.field in CHANNEL_FIELDS:
                found += _channels_in(current_text(table, number, column), column.unit or "MHz")
    return tuple(dict.fromkeys(found))[: 2 * MAX_CHANNELS]


def stray_rows(table: Table) -> list[int]:
    """The lines among the stations that were taken for notes, though they name a channel that no row has."""
    if not table.strays:
        return []
    listed = {channel for number in table.cells for channel in channels_of_row(table, number)}
    return [number for number in table.strays if set(channels_of_row(table, number)) - listed]


def _channels_in(cell: Cell, unit: str) -> list[Channel]:
    if is_blank(cell):
        return []
    try:
        read = parse_channels(cell, unit=unit)
    except InputError:
        return _loosely(_FIGURE.findall(text_of(cell)[:300]), "MHz")
    return [*read.channels, *filter(None, [read.rx_channel])]


def _loosely(figures: Iterable[str], unit: str) -> list[Channel]:
    """A figure between two channels counts as the nearer."""
    found = []
    for figure in figures:
        try:
            found.append(parse_frequency(figure, unit=unit).channel)
        except InputError:
            with suppress(InputError):
                if is_aeronautical(hz := parse_hz(figure, unit=unit)):
                    found.append(Channel(round(hz / WIDE_SPACING_HZ) * WIDE_SPACING_HZ, WIDE_SPACING_HZ))
    return found

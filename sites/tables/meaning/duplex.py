"""A repeater's two frequencies: columns headed by their direction, and a receive frequency given as a shift."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from sites.base.values import (
    is_blank,
    parse_hz,
    parse_offset_hz,
)
from sites.base.values.frequencies import FREQUENCY_UNITS, HIGHEST_HZ, LOWEST_HZ
from sites.base.values.patterns import regex
from sites.base.values.text import plain_signs, quoted, squashed
from sites.errors import InputError
from sites.stations.fields import FIELDS
from sites.tables.headers import direction_of, words_of
from sites.tables.layout import Layout
from sites.tables.table import (
    LEAVE_OUT,
    Cell,
    Column,
    Line,
    Question,
    Table,
    assign_field,
    column_holding,
    text_of,
    unit_of,
)

_SHIFT_HEADER = regex(r"(?:repeater|duplex|rx|tx)?(?:offset|shift|split)(?:freq|frequency)?(?:[mk]hz)?")
_SIGNS = {"+": 1, "plus": 1, "dup+": 1, "up": 1, "-": -1, "minus": -1, "dup-": -1, "down": -1}
_SIMPLEX = ("", "off", "simplex", "s", "none")
_LARGEST_SHIFT = 0.12  # as a share of the frequency


def _hz(cell: Cell) -> int:
    """Zero unless it is a frequency in MHz that can be studied."""
    with suppress(InputError):
        return hz if LOWEST_HZ <= (hz := parse_hz(cell)) <= HIGHEST_HZ else 0
    return 0


def find_directions(columns: list[Column], layout: Layout) -> None:
    """The words "Output" and "Input" may head powers or sockets. Over figures like 460.65 they head frequencies."""
    for column in (column for column in columns if column.unrecognised):
        field = direction_of(column.header)
        figures = [sample for sample in column.samples if sample.strip("0.,")]
        channels = all(map(_hz, figures)) and any(re.search("[.,][0-9]*[1-9]", figure) for figure in figures)
        if field and channels and not column_holding(field, columns):
            assign_field(column, field, "", columns)
            layout.note(column, f"It was read as the {FIELDS[field].label.lower()}.")


def is_paired_with_frequency(column: Column, columns: Sequence[Column], layout: Layout) -> bool:
    """Whether each of its figures lies near its row's frequency, as a repeater's input does."""
    own = column_holding("frequency_mhz", columns)
    lines = [line for line in layout.lines[:200] if not is_blank(line.cell(column.index))]
    pairs = [(_hz(line.cell(own.index)), _hz(line.cell(column.index))) for line in lines] if own else []
    pairs = [(sent, heard) for sent, heard in pairs if sent]
    is_channel = any(heard != sent and heard % 10**6 for sent, heard in pairs)  # a bearing or a length is seldom one
    is_channel |= bool(pairs and direction_of(column.header))
    return is_channel and all(abs(heard - sent) <= _LARGEST_SHIFT * sent for sent, heard in pairs)


def _sign_column(columns: Sequence[Column]) -> Column | None:
    names = ("duplex", "dup", "shiftdirection", "offsetdirection", "offsetdir", "shiftdir")
    return next((column for column in columns if squashed(column.header) in names and not column.field), None)


def find_shift(columns: list[Column], layout: Layout) -> Iterator[Question]:
    """A radio's programming list gives the receive frequency as a shift, often with its sign under "Duplex"."""
    signs = _sign_column(columns)
    for column in columns:
        if column.notation != "shift" and column.samples and _SHIFT_HEADER.fullmatch(squashed(column.header)):
            if column.answered:
                if signs and column.field == "offset_khz":
                    message = "It was read as a carrier's offset in kHz. A repeater's shift would be lost that way:"
                    layout.note(column, f"{message} read it as the receive frequency's shift in MHz.")
            elif not column_holding("rx_frequency_mhz", columns):
                yield from _shift_or_question(column, signs, columns, layout)
        if column.notation == "shift":
            if signs:
                signs.explained = True
            unsigned = f"in the direction of {quoted(signs.title)}" if signs else "upwards unless it has a minus sign"
            layout.note(column, f"It was read as the shift to the receive frequency, in {column.unit}, {unsigned}.")


def _shift_or_question(
    column: Column, signs: Column | None, columns: list[Column], layout: Layout
) -> Iterator[Question]:
    unit = next((FREQUENCY_UNITS[word] for word in words_of(column.header) if word in FREQUENCY_UNITS), "")
    try:
        sizes = [abs(parse_offset_hz(text, unit=unit or "kHz", decimal_mark=".")) for text in column.samples]
    except InputError:
        return
    too_large = min(filter(None, sizes), default=0) >= 100_000  # for a carrier's offset
    if unit and too_large:
        assign_field(column, "rx_frequency_mhz", unit, columns)
        column.notation = "shift"
    elif any(sizes) and not unit and (signs or too_large or _may_be_a_shift(column)):
        choices = {f"rx_frequency_mhz:shift-{one}": f"Shift to the receive frequency ({one})" for one in ("MHz", "kHz")}
        choices |= {f"offset_khz:{one}": f"Carrier offset ({one})" for one in ("kHz", "Hz")}
        column.field = ""
        text = f"Column {quoted(column.title)} may hold a repeater's shift or a carrier's offset."
        yield Question(column.key, text, choices | LEAVE_OUT, column.title)


def _may_be_a_shift(column: Column) -> bool:
    """An offset with no unit may be one. So may a "Shift", unless it counts working shifts: 1, 2, 3."""
    if column.field:
        return any(sample[-1:].isdigit() for sample in column.samples)
    return not all(sample in ("1", "2", "3") for sample in column.samples)


def shifted_frequency(values: dict[str, Cell], line: Line, column: Column, table: Table) -> Cell:
    signs, cell = _sign_column(table.columns), values[column.field]
    sign = plain_signs(text_of(line.cell(signs.index))).lower() if signs else "+"
    if is_blank(cell) or (sign in _SIMPLEX and text_of(cell)[:1] not in "+-−"):
        return ""
    if sign == "split":  # the cell holds the frequency itself
        return cell
    if sign not in (*_SIGNS, *_SIMPLEX):
        raise InputError(f"The shift's direction is + or -, not {quoted(sign)}.")
    mark = table.decimal_mark if column.unit != "MHz" else "," if "," in str(cell) else "."  # never thousands of MHz
    shift_hz = parse_offset_hz(cell, unit=column.unit, decimal_mark=mark)
    try:
        sent_hz = parse_hz(values["frequency_mhz"], unit=unit_of("frequency_mhz", table.columns))
    except InputError:
        raise InputError("A shift needs one frequency to count from.") from None
    if abs(shift_hz) > _LARGEST_SHIFT * sent_hz:
        raise InputError(f"{quoted(text_of(cell))} {column.unit} is too large for a shift.")
    heard_hz = sent_hz + (-abs(shift_hz) if _SIGNS.get(sign) == -1 else shift_hz)
    return f"{Decimal(heard_hz) / 10**6:.6f} MHz" if shift_hz else ""

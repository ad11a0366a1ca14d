"""Columns that hold a field in another notation: tell them by header and content, and convert their cells."""

from collections.abc import Iterator, Sequence

from sites.base.values import (
    is_blank,
)
from sites.errors import InputError
from sites.tables.layout import Layout
from sites.tables.meaning.duplex import find_directions, find_shift, shifted_frequency
from sites.tables.meaning.heights import find_sea_level, height_above_ground
from sites.tables.meaning.positions import ANGLES, find_degrees_and_grids, find_packed_angles, unpacked_angle
from sites.tables.table import Cell, Column, Line, Question, Remark, Table

# By field, what may follow the colon of an answer: (unit, notation).
NOTATIONS = {
    "height_ft": {f"{unit}-{datum}": (unit, datum) for datum in ("amsl", "agl") for unit in ("ft", "m")},
    "rx_frequency_mhz": {f"shift-{unit.lower()}": (unit, "shift") for unit in ("MHz", "kHz")},
    **{axis: {angle: ("", angle) for angle in ANGLES} for axis in ("latitude", "longitude")},
}

# The answers that a column's menu offers besides the fields' own, with their labels.
NOTATION_CHOICES = {
    **{f"height_ft:{unit}-amsl": f"Antenna height above sea level ({unit})" for unit in ("ft", "m")},
    **{f"rx_frequency_mhz:shift-{unit}": f"Shift to the receive frequency ({unit})" for unit in ("MHz", "kHz")},
    **{
        f"{axis}:{angle}": f"{axis.capitalize()} ({angle.upper()})"
        for axis in ("latitude", "longitude")
        for angle in ("dd.mmss", "dd.mm")
    },
}


def notation_answer(column: Column) -> str:
    """The one of NOTATION_CHOICES by which the column is read, or nothing."""
    spelling = {"amsl": f"{column.unit}-amsl", "shift": f"shift-{column.unit}"}.get(column.notation, column.notation)
    return answer if (answer := f"{column.field}:{spelling}") in NOTATION_CHOICES else ""


def find_notations(columns: list[Column], layout: Layout) -> list[Question]:
    """Set the fields and notations that a header alone does not give, or ask."""
    find_directions(columns, layout)
    find_degrees_and_grids(columns, layout)
    return [*find_shift(columns, layout), *find_sea_level(columns, layout), *find_packed_angles(columns, layout)]


def convert_notations(values: dict[str, Cell], line: Line, table: Table, read: Sequence[Column]) -> Iterator[Remark]:
    """Rewrite a row's values in their fields' own notations, and give the faults."""
    for column in read:
        cell = values[column.field]
        if cell == "" or not (column.notation or (column.field == "height_ft" and isinstance(cell, str))):
            continue
        try:
            if column.notation == "shift":
                values[column.field] = shifted_frequency(values, line, column, table)
            elif is_blank(cell):
                continue
            elif column.field == "height_ft":
                values[column.field] = height_above_ground(values, line, column, table)
            elif column.notation != "degrees":
                values[column.field] = unpacked_angle(cell, column.notation)
        except InputError as error:
            yield Remark(line.number, column.title, str(error))

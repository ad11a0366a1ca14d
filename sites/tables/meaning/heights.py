"""Heights above sea level, by their header or by a mark in the cell."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress

from sites.base.values import (
    format_number,
    is_blank,
    parse_length_ft,
)
from sites.base.values.quantities import is_above_ground, is_above_sea, without_sea_mark
from sites.base.values.text import quoted
from sites.errors import InputError
from sites.tables.headers import says_sea_level, units_of, words_of
from sites.tables.layout import Layout
from sites.tables.table import (
    LEAVE_OUT,
    Cell,
    Column,
    Line,
    Question,
    Remark,
    Table,
    assign_field,
    column_holding,
    text_of,
    unit_of,
)


def _heads_a_height(words: Collection[str]) -> bool:
    of_the_ground = any(word in ("ground", "site", "terrain", "roof") for word in words)
    return not of_the_ground and any(word in ("height", "ht", "hgt", "antenna", "ant") for word in words)


def sea_level_choices(columns: Sequence[Column]) -> dict[str, str]:
    """The answers that read a column as heights above sea level. They need the ground's elevation."""
    units = ("ft", "m") if column_holding("ground_elevation_ft", columns) else ()
    return {f"height_ft:{unit}-amsl": f"Antenna height above sea level ({unit})" for unit in units}


def find_sea_level(columns: list[Column], layout: Layout) -> Iterator[Question]:
    ground = column_holding("ground_elevation_ft", columns)
    for column in (column for column in columns if says_sea_level(column.header) and column.samples):
        words = words_of(column.header)
        if column.field == "height_ft" and not column.notation:  # by an answer that names no datum
            if ground and _reaches_the_ground(column, ground, layout):
                column.notation = "amsl"
            else:
                layout.note(column, "Its header says above sea level, but it was read as above the ground.")
        elif column.unrecognised and _heads_a_height(words) and (height := column_holding("height_ft", columns)):
            column.explained = True
            layout.note(column, f"It is kept as text. The heights were read from {quoted(height.title)}.")
        elif column.unrecognised and _heads_a_height(words):
            lengths = units_of("height_ft")
            unit = "m" if "masl" in words else next((lengths[word] for word in words if word in lengths), "")
            if ground and unit and "agl" not in words:
                assign_field(column, "height_ft", unit, columns)
                column.notation = "amsl"
            else:
                yield _datum_question(column, columns)
    if (height := column_holding("height_ft", columns)) and height.notation == "amsl" and ground:
        layout.note(height, f"It is above sea level, so {quoted(ground.title)} was taken from it.")


def _datum_question(column: Column, columns: Sequence[Column]) -> Question:
    choices = sea_level_choices(columns)
    text = f"Column {quoted(column.title)} seems to be above sea level, and a study needs heights above the ground."
    if not choices:
        text += " To have them worked out, add a column “Ground elevation (ft)”."
    choices |= {f"height_ft:{unit}-agl": f"It is above the ground after all ({unit})" for unit in ("ft", "m")}
    return Question(column.key, text, choices | LEAVE_OUT, column.title)


def _reaches_the_ground(height: Column, ground: Column, layout: Layout) -> bool:
    for line in layout.lines:
        with suppress(InputError):
            height_ft = parse_length_ft(line.cell(height.index), unit=height.unit or "ft", decimal_mark=".")
            if height_ft >= parse_length_ft(line.cell(ground.index), unit=ground.unit or "ft", decimal_mark="."):
                return True
    return False


def height_above_ground(values: dict[str, Cell], line: Line, column: Column, table: Table) -> Cell:
    cell = values["height_ft"]
    text = text_of(cell)
    marked = not text[-1:].isdigit() and is_above_sea(text)
    if not marked and (column.notation != "amsl" or is_above_ground(text) or "roof" in text.lower()):
        return cell
    ground = values.get("ground_elevation_ft", "")
    if is_blank(ground):
        raise InputError(
            f"{quoted(text)} is above sea level. Give the row's ground elevation, or the height above the ground."
        )
    mark = table.decimal_mark
    top_ft = parse_length_ft(without_sea_mark(text) if marked else cell, unit=column.unit or "ft", decimal_mark=mark)
    ground_ft = parse_length_ft(ground, unit=unit_of("ground_elevation_ft", table.columns), decimal_mark=mark)
    if top_ft < ground_ft:
        raise InputError(f"{quoted(text)} above sea level is below the ground, at {format_number(ground_ft, 1)} ft.")
    if marked:
        message = f"{quoted(text)} was read as {format_number(top_ft - ground_ft, 1)} ft above the ground."
        table.notices.append(Remark(line.number, column.title, message))
    return f"{top_ft - ground_ft:.4f} ft"

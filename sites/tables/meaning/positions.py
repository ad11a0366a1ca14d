"""Positions in other notations: degrees under X and Y, a survey grid, and DD.MMSS."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress

from sites.base.geometry import FEET_PER_MILE, Position, max_miles, rough_distance_ft
from sites.base.values import (
    format_number,
    parse_latitude,
    parse_length_ft,
    parse_longitude,
)
from sites.base.values.coordinates import packed_parts
from sites.base.values.patterns import regex
from sites.base.values.text import plain_signs, quoted, squashed
from sites.errors import InputError
from sites.stations.fields import StationData
from sites.tables.layout import Layout, cells_of
from sites.tables.table import (
    Cell,
    Column,
    Question,
    Remark,
    Table,
    assign_field,
    column_holding,
    text_of,
)

ANGLES = {"degrees": "decimal degrees", "dd.mmss": "degrees, minutes and seconds", "dd.mm": "degrees and minutes"}
_DEGREES = regex(r"[-+−]?[0-9]{1,3}[.,][0-9]{3,}°?")
_OFF_THE_FIELD_FT = 1.5 * FEET_PER_MILE


def find_degrees_and_grids(columns: list[Column], layout: Layout) -> None:
    east, north = column_holding("east_ft", columns), column_holding("north_ft", columns)
    if not east or not north:
        return
    answered = east.answered or north.answered
    if column_holding("latitude", columns) and column_holding("longitude", columns):
        if not answered and (_is_grid(east) or _is_grid(north)):
            for column in (east, north):
                column.field, column.explained = "", True
                layout.note(column, "It was taken for a survey grid. Latitude and longitude were used.")
    elif _is_in_degrees(east) and _is_in_degrees(north):
        if answered or east.unit or north.unit:
            message = f"It and {quoted(north.title)} were read as distances, but look like longitude and latitude."
            layout.note(east, f"{message} If they are, say so: as distances, the positions are wrong.")
            return
        for column, field in ((east, "longitude"), (north, "latitude")):
            assign_field(column, field, "", columns)
            layout.note(column, f"Its figures are degrees, and were read as the {field}.")


def _is_grid(column: Column) -> bool:
    """Its figures are too large to count from an airport's reference point."""
    with suppress(InputError):
        sizes_ft = [parse_length_ft(text, unit=column.unit or "ft", decimal_mark=".") for text in column.samples]
        return min(map(abs, sizes_ft)) > max_miles("broadcast") * FEET_PER_MILE
    return False


def _is_in_degrees(column: Column) -> bool:
    """Figures with many places that all lie within one unit of each other are no antennas' distances."""
    figures = [plain_signs(text).rstrip("°").replace(",", ".") for text in column.samples]
    try:
        sizes = [abs(float(figure)) for figure in figures]
    except ValueError:
        return False
    fine = sum(bool(_DEGREES.fullmatch(text)) for text in column.samples) * 2 >= len(sizes)
    return fine and max(sizes) <= 180 and (max(sizes) - min(sizes) < 1 or all(len(f) > 7 for f in figures))


def find_packed_angles(columns: list[Column], layout: Layout) -> Iterator[Question]:
    """Under "Lat (DMS)", 36.04599 may be 36°04'59.9", as a calculator writes it, or decimal degrees after all."""
    axes = [column for axis in ("latitude", "longitude") if (column := column_holding(axis, columns))]
    notation = next((column.notation for column in axes if column.notation), "")
    keys = " ".join(squashed(column.header) for column in axes)
    hinted = "dd.mmss" if re.search("dms|mmss|minsec", keys) else "dd.mm" if re.search("ddm|degmin", keys) else ""
    if hinted and not notation and not all(column.answered for column in axes):
        texts = [text_of(cell) for column in axes for cell in cells_of(column, layout)]
        dotted = [text for text in texts if re.fullmatch(r"[^0-9]*[0-9]{1,3}[.,][0-9]+[^0-9]*", text)]
        fitting = [text for text in dotted if packed_parts(text, hinted)]
        if not dotted or any(re.search(r"d\.mm", column.header, re.I) for column in axes):
            notation = hinted
        elif len(fitting) >= 0.8 * len(dotted):  # one slip must not settle it
            first, example = axes[0], fitting[0]
            readings = {"degrees": f"{example}°", hinted: packed_parts(example, hinted)}
            choices = {f"{first.field}:{key}": f"In {ANGLES[key]}: {text}" for key, text in readings.items()}
            text = f"Are the coordinates, like {quoted(example)}, in decimal degrees or in {hinted.upper()}?"
            yield Question(first.key, text, choices, first.title)
        else:
            layout.note(axes[0], f"Its figures cannot be {hinted.upper()}, and were read as decimal degrees.")
    for column in axes:
        column.notation = column.notation or notation


def packed_angles_doubt(table: Table, stations: Collection[StationData], origin: Position | None) -> Iterator[Remark]:
    """Tell of coordinates that lie miles from the airport as decimal degrees, and all on it as DD.MMSS."""
    column = column_holding("latitude", table.columns)
    if origin is None or column is None or column.notation:
        return
    for notation in ("dd.mmss", "dd.mm"):
        nearer = []
        for station in (one for one in stations if one.latitude is not None and one.longitude is not None):
            given = Position(station.latitude or 0, station.longitude or 0)
            parts = [packed_parts(format_number(degrees), notation) for degrees in given]
            if not all(parts) or rough_distance_ft(origin, given) < _OFF_THE_FIELD_FT:
                break
            other = Position(parse_latitude(parts[0]), parse_longitude(parts[1]))
            nearer.append(rough_distance_ft(origin, other) < _OFF_THE_FIELD_FT)
        else:
            if nearer and all(nearer):
                message = f"In decimal degrees the positions lie miles from the airport, in {notation.upper()} on it."
                yield Remark(None, column.title, f"{message} If they are that, read the column as latitude:{notation}.")
                return


def unpacked_angle(cell: Cell, notation: str) -> Cell:
    text = text_of(cell)
    if parts := packed_parts(text, notation):
        return parts
    if re.fullmatch(r"[^0-9]*[0-9]+[.,][0-9]+[^0-9]*", text):
        raise InputError(f"{quoted(text)} is not in {notation.upper()}: minutes and seconds are under 60.")
    return cell

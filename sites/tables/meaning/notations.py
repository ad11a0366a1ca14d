"""Columns that hold a field in another notation: above sea level, DD.MMSS, a repeater's shift, degrees under X and Y.

`find_notations` tells them by header and content, and `convert_notations` gives a row the field's own notation.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from sites.base.geometry import FEET_PER_MILE, Position, max_miles, rough_distance_ft
from sites.base.values import (
    format_number,
    is_blank,
    parse_hz,
    parse_latitude,
    parse_length_ft,
    parse_longitude,
    parse_offset_hz,
)
from sites.base.values.coordinates import packed_parts
from sites.base.values.frequencies import FREQUENCY_UNITS, HIGHEST_HZ, LOWEST_HZ
from sites.base.values.quantities import is_above_ground, is_above_sea, without_sea_mark
from sites.base.values.text import plain_signs, quoted, squashed
from sites.errors import InputError
from sites.stations.fields import FIELDS, StationData
from sites.tables.headers import direction_of, units_of, words_of
from sites.tables.layout import Layout, cells_of
from sites.tables.table import LEAVE_OUT, Cell, Column, Line, Question, Remark, Table, text_of

_ANGLES = {"degrees": "decimal degrees", "dd.mmss": "degrees, minutes and seconds", "dd.mm": "degrees and minutes"}
# By field, what may follow the colon of an answer: (unit, notation).
NOTATIONS = {
    "height_ft": {f"{unit}-{datum}": (unit, datum) for datum in ("amsl", "agl") for unit in ("ft", "m")},
    "rx_frequency_mhz": {f"shift-{unit.lower()}": (unit, "shift") for unit in ("MHz", "kHz")},
    **{axis: {angle: ("", angle) for angle in _ANGLES} for axis in ("latitude", "longitude")},
}
_SEA = re.compile(r"\b(?:a?msl|m?asl|a ?m ?s ?l|sea)\b")
_DEGREES = re.compile(r"[-+−]?[0-9]{1,3}[.,][0-9]{3,}°?")
_SHIFT_HEADER = re.compile(r"(?:repeater|duplex|rx|tx)?(?:offset|shift|split)(?:freq|frequency)?(?:[mk]hz)?")
_SIGNS = {"+": 1, "plus": 1, "dup+": 1, "up": 1, "-": -1, "minus": -1, "dup-": -1, "down": -1}
_SIMPLEX = ("", "off", "simplex", "s", "none")
_OFF_THE_FIELD_FT = 1.5 * FEET_PER_MILE
_LARGEST_SHIFT = 0.12  # as a share of the frequency


def find_notations(columns: list[Column], layout: Layout) -> list[Question]:
    """Set the fields and notations that a header alone does not give, or ask."""
    _find_directions(columns, layout)
    _find_degrees_and_grids(columns, layout)
    return [*_find_shift(columns, layout), *_find_sea_level(columns, layout), *_find_packed_angles(columns, layout)]


def _holding(field: str, columns: Sequence[Column]) -> Column | None:
    return next((column for column in columns if column.field == field and column.samples), None)


def _give(column: Column, field: str, unit: str, columns: Sequence[Column]) -> None:
    for empty in (other for other in columns if other.field == field):
        empty.field = ""
    column.field, column.unit = field, unit


def _note(layout: Layout, column: Column, message: str) -> None:
    layout.notices.append(Remark(None, column.title, message))


def _hz(cell: Cell) -> int:
    """Zero unless it is a frequency in MHz that can be studied."""
    with suppress(InputError):
        return hz if LOWEST_HZ <= (hz := parse_hz(cell)) <= HIGHEST_HZ else 0
    return 0


def _find_directions(columns: list[Column], layout: Layout) -> None:
    """The words "Output" and "Input" may head powers or sockets. Over figures like 460.65 they head frequencies."""
    for column in (column for column in columns if column.unrecognised):
        field = direction_of(column.header)
        figures = [sample for sample in column.samples if sample.strip("0.,")]
        channels = all(map(_hz, figures)) and any(re.search("[.,][0-9]*[1-9]", figure) for figure in figures)
        if field and channels and not _holding(field, columns):
            _give(column, field, "", columns)
            _note(layout, column, f"It was read as the {FIELDS[field].label.lower()}.")


def is_paired_with_frequency(column: Column, columns: Sequence[Column], layout: Layout) -> bool:
    """Whether each of its figures lies near its row's frequency, as a repeater's input does."""
    own = _holding("frequency_mhz", columns)
    lines = [line for line in layout.lines[:200] if not is_blank(line.cell(column.index))]
    pairs = [(_hz(line.cell(own.index)), _hz(line.cell(column.index))) for line in lines] if own else []
    pairs = [(sent, heard) for sent, heard in pairs if sent]
    is_channel = any(heard != sent and heard % 10**6 for sent, heard in pairs)  # a bearing or a length is seldom one
    return is_channel and all(abs(heard - sent) <= _LARGEST_SHIFT * sent for sent, heard in pairs)


def _find_degrees_and_grids(columns: list[Column], layout: Layout) -> None:
    east, north = _holding("east_ft", columns), _holding("north_ft", columns)
    if not east or not north:
        return
    answered = east.answered or north.answered
    if _holding("latitude", columns) and _holding("longitude", columns):
        if not answered and (_is_grid(east) or _is_grid(north)):
            for column in (east, north):
                column.field, column.explained = "", True
                _note(layout, column, "It was taken for a survey grid. Latitude and longitude were used.")
    elif _is_in_degrees(east) and _is_in_degrees(north):
        if answered or east.unit or north.unit:
            message = f"It and {quoted(north.title)} were read as distances, but look like longitude and latitude."
            _note(layout, east, f"{message} If they are, say so: as distances, the positions are wrong.")
            return
        for column, field in ((east, "longitude"), (north, "latitude")):
            _give(column, field, "", columns)
            _note(layout, column, f"Its figures are degrees, and were read as the {field}.")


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


def _sign_column(columns: Sequence[Column]) -> Column | None:
    names = ("duplex", "dup", "shiftdirection", "offsetdirection", "offsetdir", "shiftdir")
    return next((column for column in columns if squashed(column.header) in names and not column.field), None)


def _find_shift(columns: list[Column], layout: Layout) -> Iterator[Question]:
    """A radio's programming list gives the receive frequency as a shift, often with its sign under "Duplex"."""
    signs = _sign_column(columns)
    for column in columns:
        if column.notation != "shift" and column.samples and _SHIFT_HEADER.fullmatch(squashed(column.header)):
            if column.answered:
                if signs and column.field == "offset_khz":
                    message = "It was read as a carrier's offset in kHz. A repeater's shift would be lost that way:"
                    _note(layout, column, f"{message} read it as the receive frequency's shift in MHz.")
            elif not _holding("rx_frequency_mhz", columns):
                yield from _shift_or_question(column, signs, columns, layout)
        if column.notation == "shift":
            if signs:
                signs.explained = True
            unsigned = f"in the direction of {quoted(signs.title)}" if signs else "upwards unless it has a minus sign"
            _note(layout, column, f"It was read as the shift to the receive frequency, in {column.unit}, {unsigned}.")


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
        _give(column, "rx_frequency_mhz", unit, columns)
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


def _heads_a_height(words: Collection[str]) -> bool:
    of_the_ground = any(word in ("ground", "site", "terrain", "roof") for word in words)
    return not of_the_ground and any(word in ("height", "ht", "hgt", "antenna", "ant") for word in words)


def _says_sea(header: str) -> bool:
    return bool(_SEA.search(" ".join(words_of(header))) or squashed(header).endswith("amsl"))


def sea_level_choices(columns: Sequence[Column]) -> dict[str, str]:
    """The answers that read a column as heights above sea level. They need the ground's elevation."""
    units = ("ft", "m") if _holding("ground_elevation_ft", columns) else ()
    return {f"height_ft:{unit}-amsl": f"Antenna height above sea level ({unit})" for unit in units}


def _find_sea_level(columns: list[Column], layout: Layout) -> Iterator[Question]:
    ground = _holding("ground_elevation_ft", columns)
    for column in (column for column in columns if _says_sea(column.header) and column.samples):
        words = words_of(column.header)
        if column.field == "height_ft" and not column.notation:  # by an answer that names no datum
            if ground and _reaches_the_ground(column, ground, layout):
                column.notation = "amsl"
            else:
                _note(layout, column, "Its header says above sea level, but it was read as above the ground.")
        elif column.unrecognised and not _holding("height_ft", columns) and _heads_a_height(words):
            lengths = units_of("height_ft")
            unit = "m" if "masl" in words else next((lengths[word] for word in words if word in lengths), "")
            if ground and unit and "agl" not in words:
                _give(column, "height_ft", unit, columns)
                column.notation = "amsl"
            else:
                yield _datum_question(column, columns)
    if (height := _holding("height_ft", columns)) and height.notation == "amsl" and ground:
        _note(layout, height, f"It is above sea level, so {quoted(ground.title)} was taken from it.")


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


def _find_packed_angles(columns: list[Column], layout: Layout) -> Iterator[Question]:
    """Under "Lat (DMS)", 36.04599 may be 36°04'59.9", as a calculator writes it, or decimal degrees after all."""
    axes = [column for axis in ("latitude", "longitude") if (column := _holding(axis, columns))]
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
            choices = {f"{first.field}:{key}": f"In {_ANGLES[key]}: {text}" for key, text in readings.items()}
            text = f"Are the coordinates, like {quoted(example)}, in decimal degrees or in {hinted.upper()}?"
            yield Question(first.key, text, choices, first.title)
        else:
            _note(layout, axes[0], f"Its figures cannot be {hinted.upper()}, and were read as decimal degrees.")
    for column in axes:
        column.notation = column.notation or notation


def packed_angles_doubt(table: Table, stations: Collection[StationData], origin: Position | None) -> Iterator[Remark]:
    """Tell of coordinates that lie miles from the airport as decimal degrees, and all on it as DD.MMSS."""
    column = _holding("latitude", table.columns)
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


def convert_notations(values: dict[str, Cell], line: Line, table: Table, read: Sequence[Column]) -> Iterator[Remark]:
    """Rewrite a row's values in their fields' own notations, and give the faults."""
    for column in read:
        cell = values[column.field]
        if cell == "" or not (column.notation or (column.field == "height_ft" and isinstance(cell, str))):
            continue
        try:
            if column.notation == "shift":
                values[column.field] = _shifted(values, line, column, table)
            elif is_blank(cell):
                continue
            elif column.field == "height_ft":
                values[column.field] = _above_ground(values, line, column, table)
            elif column.notation != "degrees":
                values[column.field] = _unpacked(cell, column.notation)
        except InputError as error:
            yield Remark(line.number, column.title, str(error))


def _unit_of(field: str, table: Table) -> str:
    return next((column.unit for column in table.columns if column.field == field), "") or FIELDS[field].unit


def _shifted(values: dict[str, Cell], line: Line, column: Column, table: Table) -> Cell:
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
        sent_hz = parse_hz(values["frequency_mhz"], unit=_unit_of("frequency_mhz", table))
    except InputError:
        raise InputError("A shift needs one frequency to count from.") from None
    if abs(shift_hz) > _LARGEST_SHIFT * sent_hz:
        raise InputError(f"{quoted(text_of(cell))} {column.unit} is too large for a shift.")
    heard_hz = sent_hz + (-abs(shift_hz) if _SIGNS.get(sign) == -1 else shift_hz)
    return f"{Decimal(heard_hz) / 10**6:.6f} MHz" if shift_hz else ""


def _above_ground(values: dict[str, Cell], line: Line, column: Column, table: Table) -> Cell:
    cell = values["height_ft"]
    text = text_of(cell)
    marked = is_above_sea(text)
    if not marked and (column.notation != "amsl" or is_above_ground(text) or "roof" in text.lower()):
        return cell
    ground = values.get("ground_elevation_ft", "")
    if is_blank(ground):
        raise InputError(
            f"{quoted(text)} is above sea level. Give the row's ground elevation, or the height above the ground."
        )
    mark = table.decimal_mark
    top_ft = parse_length_ft(without_sea_mark(text) if marked else cell, unit=column.unit or "ft", decimal_mark=mark)
    ground_ft = parse_length_ft(ground, unit=_unit_of("ground_elevation_ft", table), decimal_mark=mark)
    if top_ft < ground_ft:
        raise InputError(f"{quoted(text)} above sea level is below the ground, at {format_number(ground_ft, 1)} ft.")
    if marked:
        message = f"{quoted(text)} was read as {format_number(top_ft - ground_ft, 1)} ft above the ground."
        table.notices.append(Remark(line.number, column.title, message))
    return f"{top_ft - ground_ft:.4f} ft"


def _unpacked(cell: Cell, notation: str) -> Cell:
    text = text_of(cell)
    if parts := packed_parts(text, notation):
        return parts
    if re.fullmatch(r"[^0-9]*[0-9]+[.,][0-9]+[^0-9]*", text):
        raise InputError(f"{quoted(text)} is not in {notation.upper()}: minutes and seconds are under 60.")
    return cell

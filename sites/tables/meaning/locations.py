"""A row's place as a list words it: "near B12", "roof +10", or a position whose height or power nobody knows."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from sites.base.radio import FM_BAND_HZ
from sites.base.values import format_number, is_blank, parse_latitude, parse_length_ft, parse_longitude
from sites.base.values.channel_lists import parse_channels
from sites.base.values.patterns import regex
from sites.base.values.text import quoted, squashed
from sites.errors import FieldErrors, InputError
from sites.stations.fields import ASSUMED_MAST_FT, ASSUMED_ROOF_FT, FIELDS, PLACE_COLUMNS, POSITION_COLUMNS, StationData
from sites.stations.validation import StationContext
from sites.stations.validation.confirmations import ASSUMED
from sites.tables.table import Cell, Remark, Row, rows_named, text_of

if TYPE_CHECKING:
    from sites.roofs.lookup import NameIndex
    from sites.stations.places import Places

# Where a figure that could not be used is kept, among the station's other columns.
LISTED_HEIGHT, LISTED_POSITION = "Listed, from the roof", "Listed place"
ASSUMED_POWER_W = 25  # the most that a base radio of the usual kind sends
_ROOF = r"(?:roof ?top|roof)"
_ABOVE_ROOF = regex(rf"{_ROOF} ?(?:\+|plus) ?(.+)|\+? ?([0-9].*?) ?(?:(?:above|over) (?:the )?{_ROOF}|arl)", re.I)
_ON_ROOF = regex(rf"(?:on )?(?:the )?{_ROOF}", re.I)
_CLAUSE = regex(r"[,;()]|(?=\b(?:near|nr|by|at|above|over|next to)\b)|(?<!near )(?<!nr )(?=\bgate\b)|(?=@)", re.I)
_NEAR = regex(r"(?:(?:near|nr\.?|by|at|above|over|next to) |@ ?)?(gate )?(.+?)(?: roof| jet ?\w+)?", re.I)
_BESIDE = regex(r"(?:near|nr|by|next to)\b", re.I)
_ELSEWHERE = regex(r"\b(?:was|former\w*|moved|from|not|between|old|across|opposite|or|and)\b|\?|&", re.I)
_PIER = regex(r"\b(?:concourse|pier|satellite|hall)\b.*", re.I)


@dataclass
class Reading:
    """A row's values on their way to validation, and what is to be said of the changes to them."""

    row: Row
    values: dict[str, Any]
    notices: list[tuple[str, str]] = field(default_factory=list)  # (field, message)
    found: tuple[str, ...] = ()  # which of gate and roof came from its location
    roof_words: str = ""  # a height that was given from the roof


def read_place(row: Row, headers: Mapping[str, str], places: "Places | None") -> Reading:
    """Find the gate and the roof in the location, where the table has no column for them, and read "roof +10"."""
    reading = Reading(row, row.values)
    location, height = row.values.get("location"), row.values.get("height_ft")
    if places and "location" in headers and isinstance(location, str) and location:
        names = {key: name for key, name in _named_in(text_of(location[:200]), places).items() if key not in headers}
        reading.values, reading.found = reading.values | names, tuple(names)
    if isinstance(height, str) and not height[:80].isdigit():
        words = text_of(height[:80])
        above = _ABOVE_ROOF.fullmatch(words)
        if (above or _ON_ROOF.fullmatch(words)) and is_blank(row.values.get("above_roof_ft")):
            reading.roof_words = words
            reading.values = reading.values | {"height_ft": "", "above_roof_ft": above[1] or above[2] if above else ""}
    return reading


def _named_in(location: str, places: "Places") -> dict[str, str]:
    """The one gate and the one roof that the text names. Words like "was" or "between" make it name none."""
    if _ELSEWHERE.search(location):
        return {}
    gates, roofs = set(), set()
    for clause in filter(None, (part.strip(" -.") for part in _CLAUSE.split(location))):
        name = re.sub(_ROOF, "roof", clause, flags=re.I)
        if not _BESIDE.match(name) and (roof := _find(places.roofs, [name, *_PIER.findall(name)])):
            roofs.add(roof)
        elif (near := _NEAR.fullmatch(clause)) and (near[1] or not near[2].isdigit()):
            is_terminal = not near[1] and re.fullmatch("T ?[0-9]", near[2], re.I)
            gates.add("" if is_terminal else _find(places.gates, [near[2]]))
    found = {"gate": gates - {""}, "roof": roofs}
    return {key: names.pop() for key, names in found.items() if len(names) == 1}


def _find(index: "NameIndex[Any]", names: Iterable[str]) -> str:
    for name in names if index.features else ():
        with suppress(InputError):
            return str(index.find(name).name)
    return ""


def places_notice(
    readings: Sequence[Reading],
    stations: Mapping[int, StationData],
    headers: Mapping[str, str],
    context: StationContext,
) -> Iterator[Remark]:
    """Say which rows their location places, and which it cannot."""
    if "location" not in headers or not {"gate", "roof"} - headers.keys():
        return
    good = [(one, stations[one.row.number]) for one in readings if one.row.number in stations]
    if rough := [one.row.number for one, station in good if one.found and station.rough]:
        message = "a position or a height is assumed from the gate or roof named here, until it is surveyed."
        yield Remark(None, headers["location"], f"{rows_named(rough)}: {message}")
    unplaced = [one.row.number for one, station in good if station.location and not station.located and not one.found]
    if unplaced:
        cause = f"it names no one gate or roof that is on file at {context.airport}"
        cause = cause if context.places else "a file by itself has no gates or roofs"
        yield Remark(None, headers["location"], f"{rows_named(unplaced)}: it gives no position, because {cause}.")


def assume_power(reading: Reading, context: StationContext) -> None:
    """Give a power to a standing radio that has a place, and "?" for its power. It is marked, to be confirmed."""
    values = reading.values
    is_placed = not all(is_blank(values.get(column)) for column in (*POSITION_COLUMNS, *PLACE_COLUMNS))
    is_open = _is_unknown("power_w", reading) and _choice(values, "role") != "receiver"
    if is_open and is_placed and _may_assume(values, context):
        marked = _keeping(values, ASSUMED["power_w"], format_number(ASSUMED_POWER_W))
        reading.values = marked | {"power_w": f"{ASSUMED_POWER_W} W"}


def _assume_height(reading: Reading, context: StationContext) -> None:
    """A height that is on file stands, since it may have been surveyed."""
    values, mast_ft = reading.values, float(ASSUMED_MAST_FT)
    if (above := _ABOVE_ROOF.fullmatch(reading.roof_words)) is not None:
        unit = context.units.get("above_roof_ft", "ft")
        with suppress(InputError):
            mast_ft = parse_length_ft(above[1] or above[2], unit=unit, decimal_mark=context.decimal_mark)
    assumed_ft = round(ASSUMED_ROOF_FT + mast_ft, 1)
    standing = context.antennas_by_key.get(text_of(values.get("antenna") or values["name"]).casefold())
    is_marked = ASSUMED["height_ft"] in (values.get("extra") or {})
    if standing and standing.height_ft is not None and not is_marked:
        reading.values = values | {"height_ft": f"{standing.height_ft:.4f} ft"}
    else:
        marked = _keeping(values, ASSUMED["height_ft"], format_number(assumed_ft))
        reading.values = marked | {"height_ft": f"{assumed_ft:.4f} ft"}


def _may_assume(values: Mapping[str, Any], context: StationContext) -> bool:
    """A proposal must state its figures, and those of a broadcaster may be anything."""
    if context.require_position or _choice(values, "status") == "proposed" or _choice(values, "service") == "broadcast":
        return False
    with suppress(InputError):
        unit = context.units.get("frequency_mhz", "MHz")
        return all(hz >= FM_BAND_HZ[1] for hz, _ in parse_channels(values["frequency_mhz"], unit=unit).channels)
    return True


def _choice(values: Mapping[str, Any], column: str) -> str:
    return FIELDS[column].spellings.get(squashed(text_of(values.get(column) or "")), "")


def give_way(reading: Reading, refused: FieldErrors, context: StationContext) -> bool:
    """Give up the least that keeps a doubt from costing the row. False if its errors are not of that kind."""
    values, errors = reading.values, refused.errors
    if any(column in errors for column in POSITION_COLUMNS):
        return False
    if reading.found and any(column in errors for column in reading.found):
        reading.values = values | {column: reading.row.values.get(column, "") for column in reading.found}
        reading.found = ()
        return True
    if reading.roof_words and values["above_roof_ft"] and "above_roof_ft" in errors:
        message = f"{quoted(reading.roof_words)} was kept only as text. {errors['above_roof_ft'][0]}"
        reading.notices.append(("height_ft", message))
        reading.values = _keeping(values, LISTED_HEIGHT, reading.roof_words) | {"above_roof_ft": ""}
        return True
    unknown = [column for column in ("power_w", "height_ft") if column in errors and _is_unknown(column, reading)]
    position = [_as_listed(column, values[column]) for column in POSITION_COLUMNS if not is_blank(values.get(column))]
    if not unknown or not position:
        return False
    if unknown == ["height_ft"] and _may_assume(values, context):
        _assume_height(reading, context)
        return True
    what = " and ".join(FIELDS[column].label.lower() for column in unknown)
    message = f"A position cannot be studied without the {what}, so this row's was kept only as text."
    reading.notices.append((unknown[0], message))
    reading.values = _keeping(values, LISTED_POSITION, ", ".join(position)) | dict.fromkeys(POSITION_COLUMNS, "")
    return True


def _as_listed(column: str, cell: Cell) -> str:
    """Degrees in one spelling, however the file has them. They have passed validation."""
    parse = {"latitude": parse_latitude, "longitude": parse_longitude}.get(column)
    return format_number(parse(cell), 8) if parse else text_of(cell)


def _is_unknown(column: str, reading: Reading) -> bool:
    """An empty cell may be a slip, and is refused, unless the row's words show why it has no figure."""
    if not is_blank(reading.values.get(column)):
        return False
    on_a_roof = bool(reading.roof_words or re.search(_ROOF, text_of(reading.values.get("location") or ""), re.I))
    return column in reading.row.unknown or (column == "height_ft" and on_a_roof)


def over_other_columns(values: Mapping[str, Any], on_file: Mapping[str, str]) -> dict[str, str]:
    """A station's other columns after a row is read over it. Those that the table lacks stay as they are on file."""
    restated = {LISTED_HEIGHT: "height_ft" in values, LISTED_POSITION: not values.keys().isdisjoint(POSITION_COLUMNS)}
    stated = {column: text_of(values.get(column) or "") for column in ASSUMED}
    restated |= {
        ASSUMED[key]: not (is_blank(text) or re.search(f"{_ROOF}|arl", text, re.I)) for key, text in stated.items()
    }
    kept = {header: text for header, text in on_file.items() if not restated.get(header)}
    return kept | dict(values.get("extra") or {})


def _keeping(values: dict[str, Any], header: str, text: str) -> dict[str, Any]:
    extra = values.get("extra")
    return values | {"extra": {**(extra if isinstance(extra, Mapping) else {}), header: text}}

"""What AFC fills in for an applicant, and keeping it apart from what the applicant states.

A row's "assumed" key holds the values that AFC put there, by column. A column is assumed while it keeps that value.
"""

from collections.abc import Collection, Mapping
from itertools import count
from typing import Any, NamedTuple

from sites.base.radio import UNITY_GAIN_DBI
from sites.base.values import format_number, is_blank, parse_gain_dbi
from sites.errors import InputError
from sites.stations.fields import HEIGHT_COLUMNS, POSITION_COLUMNS, Placement
from sites.stations.places import ON_ROOF_FT, Places
from sites.stations.rows import parse_texts

ASSUMED = "assumed"
_UNITY_GAIN = f"gain_dbi={UNITY_GAIN_DBI}"  # as `confirmed_values` holds it
Row = Mapping[str, Any]


class Reach(NamedTuple):
    """Whom a radio must reach, and the service and power that suit it. The powers are within the guidelines' advice."""

    label: str
    service: str
    power_w: str


REACHES = {  # by coverage
    "ramp": Reach("Aircraft on the ground here", "local", "5"),
    "helicopter": Reach("Aircraft within 20 NM, up to 2,000 ft", "local", "10"),
    "low": Reach("Aircraft within 50 NM, up to 10,000 ft", "enroute", "10"),
    "medium": Reach("Aircraft within 100 NM, up to 20,000 ft", "enroute", "20"),
    "high": Reach("Aircraft within 200 NM, up to 45,000 ft", "enroute", "25"),
}
UNKNOWN_REACH = Reach("As far as the radio can hear", "enroute", "10")
PURPOSES = {  # each with the coverage that it suggests
    "De-icing": "ramp",
    "Ramp control": "ramp",
    "Gate operations": "ramp",
    "Maintenance": "ramp",
    "Inbound flights": "medium",
    "Dispatch": "high",
}
# These follow from the applicant's answers, and are worked out anew at each save. An offer fills in other columns.
SUGGESTED_COLUMNS = ("name", "role", "coverage", "service", "power_w", "roof")


def as_text(value: object) -> str:
    """A value of a row as a form's field holds it."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return format_number(value)
        case list():
            return "; ".join(map(str, value))
    return str(value)


def assumed_in(row: Row) -> dict[str, Any]:
    """The columns that still hold what AFC filled in, with their values."""
    marks = row.get(ASSUMED)
    if not isinstance(marks, Mapping):
        return {}
    return {column: value for column, value in marks.items() if as_text(value) == as_text(row.get(column)) != ""}


def offered_in(row: Row) -> dict[str, Any]:
    """The columns that still hold what an offer put there."""
    return {column: value for column, value in assumed_in(row).items() if column not in SUGGESTED_COLUMNS}


def as_stated(row: Row) -> dict[str, Any]:
    """The row with the suggested values left empty, as the applicant left them."""
    return {**row, **{column: "" for column in assumed_in(row) if column in SUGGESTED_COLUMNS}}


def with_suggestions(stated: Row, licensee: str, taken_names: Collection[str], places: Places) -> dict[str, Any]:
    """Fill in the empty ones of SUGGESTED_COLUMNS. `taken_names` are case-folded."""
    use = " ".join(as_text(stated.get("use")).split())
    coverage = as_text(stated.get("coverage")) or PURPOSES.get(use, "")
    reach = REACHES.get(coverage, UNKNOWN_REACH)
    stem = f"{licensee[:60]} {use.lower() if use in PURPOSES else 'radio'}"
    names = (stem if number == 1 else f"{stem} {number}" for number in count(1))
    suggested = {
        "name": next(name for name in names if name.casefold() not in taken_names),
        "role": "transceiver",
        "coverage": coverage,
        "service": reach.service,
        "power_w": "" if stated.get("role") == "receiver" else reach.power_w,
        "roof": _roof_under(stated, places),
    }
    filled = {column: value for column, value in suggested.items() if value and is_blank(stated.get(column))}
    return {**stated, **filled, ASSUMED: offered_in(stated) | filled}


def _roof_under(row: Row, places: Places) -> str:
    """The roof under a spot that was picked with no height. Naming it lets the height be assumed, with its doubt."""
    if not all(is_blank(row.get(column)) for column in ("gate", *HEIGHT_COLUMNS)):
        return ""
    try:
        given = {column: float(text) for column in POSITION_COLUMNS if (text := as_text(row.get(column)))}
    except ValueError:  # the map writes plain numbers
        return ""
    point = places.point_of(Placement.of(given)) if all(abs(value) < 1e6 for value in given.values()) else None
    roof = point and places.layout.roof_at(*point, within_ft=ON_ROOF_FT)
    return roof.name if roof else ""


def with_offer(row: Row, changes: Row) -> dict[str, Any]:
    """The row with an offer's values in it, marked as AFC's. A list of filters that the applicant began is theirs."""
    has_own_filters = bool(as_text(row.get("filters"))) and "filters" not in assumed_in(row)
    marks = {column: value for column, value in changes.items() if column != "filters" or not has_own_filters}
    return {**row, **changes, ASSUMED: assumed_in(row) | marks}


def has_spot(row: Row) -> bool:
    return not all(is_blank(row.get(column)) for column in POSITION_COLUMNS)


def with_answers(row: Row, typed: Row) -> dict[str, Any]:
    """The row with these columns typed in. An offer's filters suit its spot, and go when that is given up."""
    answered = {**row, **typed}
    if has_spot(row) and not has_spot(answered) and "filters" in offered_in(answered):
        answered["filters"] = ""
    return answered


def states_unity_gain(row: Row) -> bool:
    """Whether the row confirms a gain that could otherwise not be told from the default."""
    return _UNITY_GAIN in _confirmations(row)


def keeping_stated_gain(row: Row, typed: Row) -> Row:
    """What was typed into a row, with a unity gain confirmed for as long as its field holds one."""
    is_stated = _is_unity_gain(typed["gain_dbi"]) if "gain_dbi" in typed else states_unity_gain(row)
    answered = {**row, **typed}
    if is_stated == states_unity_gain(answered):
        return typed
    others = [one for one in _confirmations(answered) if one != _UNITY_GAIN]
    return {**typed, "confirmed_values": "; ".join(others + [_UNITY_GAIN] * is_stated)}


def _confirmations(row: Row) -> list[str]:
    try:
        return [f"{key}={text}" for key, text in parse_texts(row.get("confirmed_values") or "")]
    except InputError:
        return []


def _is_unity_gain(typed: object) -> bool:
    try:
        return not is_blank(typed) and parse_gain_dbi(typed) == UNITY_GAIN_DBI
    except InputError:
        return False


def marked(row: Row, columns: Collection[str]) -> Row:
    """A stored row, with the mark on the columns that were assumed."""
    return {**row, ASSUMED: {column: row.get(column) for column in columns}} if columns else row

"""Check rows against each other: names are unique, and radios on one antenna agree about it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sites.base.geometry import Position
from sites.base.values.text import quoted
from sites.stations.fields import ANTENNA_COLUMNS, FIELDS, HEIGHT_COLUMNS, PLACE_COLUMNS, POSITION_COLUMNS
from sites.stations.validation.context import AntennaSite, Draft, StationContext
from sites.stations.validation.positions import separation_ft

SAME_SPOT_FT = 1.0
# Within these, two rows give the same figure in other units or with other rounding.
TOLERANCES = {"height_ft": 0.1, "above_roof_ft": 0.1, "ground_elevation_ft": 0.1, "gain_dbi": 0.01}


def check_names(drafts: Sequence[Draft]) -> None:
    first_by_name: dict[str, Draft] = {}
    for draft in drafts:
        if name := draft.values.get("name"):
            first = first_by_name.setdefault(name.casefold(), draft)
            if first is not draft:
                draft.refuse("name", f"{quoted(name)} is also the name of {first.label}. Each station needs its own.")


def share_antennas(drafts: Sequence[Draft], context: StationContext) -> None:
    """Give every row on one antenna the same position, height and gain, and refuse a row that says otherwise."""
    groups: dict[str, list[Draft]] = defaultdict(list)
    for draft in drafts:
        if "antenna" not in draft.errors and (name := draft.values.get("antenna") or draft.values.get("name")):
            draft.values["antenna"] = name
            groups[name.casefold()].append(draft)
    listed = {draft.values["name"].casefold() for draft in drafts if "name" in draft.values}
    for key, group in groups.items():
        standing = context.antennas_by_key.get(key)
        if standing or len(group) > 1:
            _share(group, standing, listed, context)


def _share(group: list[Draft], standing: AntennaSite | None, listed: set[str], context: StationContext) -> None:
    name = standing.name if standing else group[0].values["antenna"]
    known = _known(standing) if standing else {}
    carries_others = bool(standing and any(station.casefold() not in listed for station in standing.stations))
    agreed = dict(known) if carries_others else {}
    stated_by = dict.fromkeys(agreed, "the inventory, where it carries other stations,")
    for draft in group:
        _merge(draft, agreed, stated_by, name, context.origin)
    # Another gate or roof asks for a move. In a table it only adds to what is on file.
    is_moved = not context.is_table and any(agreed[key] != known.get(key) for key in PLACE_COLUMNS if key in agreed)
    if not _position(agreed) and not is_moved:
        # What is stated in one form replaces what is on file in the other.
        restated = [column for pair in (HEIGHT_COLUMNS, PLACE_COLUMNS) if agreed.keys() & set(pair) for column in pair]
        agreed = {column: value for column, value in known.items() if column not in restated} | agreed
    for draft in group:
        for column in ANTENNA_COLUMNS:
            draft.values.pop(column, None)
        draft.values.update(agreed, antenna=name)


def _known(site: AntennaSite) -> dict[str, Any]:
    known = {column: value for column in ANTENNA_COLUMNS if (value := getattr(site, column)) not in (None, "")}
    return {column: value for column, value in known.items() if column not in POSITION_COLUMNS} | _position(known)


def _position(values: dict[str, Any]) -> dict[str, Any]:
    pair = POSITION_COLUMNS[:2] if "latitude" in values else POSITION_COLUMNS[2:]
    return {column: values[column] for column in pair if column in values}


def _merge(draft: Draft, agreed: dict[str, Any], stated_by: dict[str, str], name: str, origin: Position | None) -> None:
    advice = "Leave it empty to share the antenna, or give this one another name."
    own, theirs = _position(draft.values), _position(agreed)
    if own and not theirs:
        agreed.update(own)
        stated_by.update(dict.fromkeys(own, draft.label))
    elif own and separation_ft(own, theirs, origin) > SAME_SPOT_FT:
        source = stated_by[next(iter(theirs))]
        draft.refuse(next(iter(own)), f"Antenna {quoted(name)} is shared, and {source} puts it elsewhere. {advice}")
    for column in PLACE_COLUMNS:
        if column in draft.values:
            stated_by.setdefault(column, draft.label)
            if agreed.setdefault(column, draft.values[column]) != draft.values[column]:
                said = f"{stated_by[column]} gives the {column} {agreed[column]}"
                if own or theirs:
                    draft.note(column, f"Antenna {quoted(name)} is shared, and {said}. That was kept.")
                else:
                    draft.refuse(column, f"Antenna {quoted(name)} is shared, and {said}. {advice}")
    for column, tolerance in TOLERANCES.items():
        if column not in draft.values:
            continue
        stated_by.setdefault(column, draft.label)
        if abs(agreed.setdefault(column, draft.values[column]) - draft.values[column]) > tolerance:
            figure = f"{agreed[column]:g} {FIELDS[column].unit}"
            draft.refuse(column, f"Antenna {quoted(name)} is shared, and {stated_by[column]} gives {figure}. {advice}")

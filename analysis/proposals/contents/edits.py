"""Edits to what a proposal asks for, as the form's buttons make them. Nothing is checked here."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from analysis.proposals.contents import Contents
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import typed_name
from sites.models import Licensee
from sites.stations.fields import StationData
from sites.stations.rows import to_row


def with_changes_marked(contents: Contents, inventory: Inventory, licensee: Licensee) -> Contents:
    """Settle which rows are changes, where the API left that to their names."""
    if contents.before is not None:
        return contents
    standing = (inventory.find(typed_name(row.get("name"))) for row in contents.stations)
    before = {one.name: to_row(one) for one in standing if one and one.licensee == licensee.name}
    return replace(contents, before=before)


def is_change(contents: Contents, row: Mapping[str, Any]) -> bool:
    name = typed_name(row.get("name")).casefold()
    return name in map(str.casefold, contents.before or {}) and name not in map(str.casefold, contents.removals)


def with_row(contents: Contents, index: int, row: Mapping[str, Any]) -> Contents:
    """Replace a station's row. An index past the last row adds one."""
    return replace(contents, stations=[*contents.stations[:index], row, *contents.stations[index + 1 :]])


def with_change(contents: Contents, record: StationData) -> Contents:
    before = {**(contents.before or {}), record.name: to_row(record)}
    row = to_row(record) | {"airport": "", "licensee": ""}
    return replace(contents, stations=[*contents.stations, row], before=before)


def with_removal(contents: Contents, record: StationData) -> Contents:
    return replace(contents, removals=[*contents.removals, record.name])


def without_entry(contents: Contents, part: str, index: int) -> Contents:
    """Take one entry out of a part: "stations", "removals" or "fittings"."""
    kept: Any = [entry for place, entry in enumerate(getattr(contents, part)) if place != index]
    contents = replace(contents, **{part: kept})
    named = {typed_name(row.get("name")).casefold() for row in contents.stations}
    before = {name: row for name, row in (contents.before or {}).items() if name.casefold() in named}
    return replace(contents, before=before)

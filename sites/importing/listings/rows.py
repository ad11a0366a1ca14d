"""A listing as a station's row. A list writes only where the station is blank, or still holds what the list wrote."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from sites.importing.listings.models import Listing
from sites.stations.fields import FIELDS, HEIGHT_COLUMNS, PLACE_COLUMNS, POSITION_COLUMNS, StationData
from sites.stations.rows import to_row, without_restated
from sites.stations.validation import StationContext, clean_station
from sites.tables.table import SOURCE_NAMES

# The columns of a group bear on each other, so a correction to one keeps them all.
PLACE = (*POSITION_COLUMNS, *PLACE_COLUMNS)
HEIGHT = (*HEIGHT_COLUMNS, "ground_elevation_ft")
POWER = ("power_w", "gain_dbi", "cable")
OF_THE_LICENCE = ("frequency_mhz", "coverage", "call_sign", "licence", "licence_expires", "licensee")
GROUPS = (PLACE, HEIGHT, POWER, *((column,) for column in OF_THE_LICENCE))
_WORDS = {"latitude": "position", "height_ft": "height", "power_w": "power", "gain_dbi": "gain"}


class Merged(NamedTuple):
    """A station with what a list may give it."""

    station: StationData
    written: dict[str, Any]  # for Listing.written
    kept: list[tuple[str, ...]]  # the groups in which the station keeps values of its own


def new_station(listing: Listing, taken_names: Collection[str], context: StationContext) -> Merged:
    """The listing as a station of its own, under a name not in `taken_names` (lower case). FieldErrors if unusable."""
    name, mhz = str(listing)[:85], listing.listed["frequency_mhz"]
    names = (name, *([] if mhz in name else [f"{name} {mhz}"]), *(f"{name} ({number})" for number in range(2, 3000)))
    free = next(one for one in names if one.casefold() not in taken_names)
    columns = [*(column for group in GROUPS for column in group), "notes"]
    station = clean_station(listing.listed | {"name": free, "notes": _notes(listing, columns)}, context).station
    row = to_row(station)
    return Merged(station, {column: row[column] for column in columns}, [])


def merge(
    listing: Listing, station: StationData, context: StationContext, *, fixed: bool, forced: Collection[str] = ()
) -> Merged:
    """Bring a station up to date. `fixed` says that its antenna is shared or measured, and is to stay as it is.

    `forced` columns are taken whatever is on file. FieldErrors if the station would not be valid.
    """
    row, listed, written = to_row(station), listing.listed, listing.written
    taken: list[str] = []
    kept = []
    for group in GROUPS:
        if not any(column in listed for column in group):
            continue
        is_free = all(row[column] == written.get(column, FIELDS[column].default) for column in group)
        if group in (PLACE, HEIGHT, POWER) and fixed:
            is_free = False
        if group == HEIGHT and group[0] not in written and PLACE[0] not in taken:
            is_free = False  # it is placed by its gate or roof
        if is_free or group[0] in forced:
            taken += group
        else:
            kept.append(group)
    changes = {column: listed.get(column) for column in taken}
    owned = {*written, *taken}
    if row["notes"] == written.get("notes", "") and ("notes" in written or listing.assumed.keys() & owned):
        changes["notes"] = _notes(listing, owned)
    merged = clean_station(without_restated(row, changes) | changes, context).station
    after = to_row(merged)
    return Merged(merged, written | {column: after[column] for column in changes}, kept)


def in_words(group: tuple[str, ...]) -> str:
    return _WORDS.get(group[0]) or FIELDS[group[0]].label.lower()


def assumptions_in_force(listing: Listing, row: Mapping[str, Any]) -> dict[str, str]:
    """Of the listing's assumptions, those whose value the station with this row still has."""
    written = listing.written
    return {
        column: how for column, how in listing.assumed.items() if column in written and row[column] == written[column]
    }


def _notes(listing: Listing, columns: Collection[str]) -> str:
    """This goes with the station into exports, where the listing does not."""
    guessed = listing.assumed.keys() - {"latitude"}  # a position is only rough
    assumed = ", ".join(word for column, word in _WORDS.items() if column in guessed and column in columns)
    sentences = (
        f"From {SOURCE_NAMES[listing.source]}.",
        listing.holder and f"Held by {listing.holder.rstrip('.')}.",
        assumed and f"Assumed on import: {assumed}.",
    )
    return " ".join(filter(None, sentences))

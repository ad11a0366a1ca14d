"""The stations of a roof's plan: read from a table, completed, and validated as a proposal's are."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from django.contrib.auth.models import User

from analysis.proposals.assessment.trials import ANY_CHANNEL
from analysis.proposals.contents import CheckedContents, Contents
from analysis.proposals.contents.assumptions import ASSUMED, as_stated, assumed_in, marked, with_suggestions
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import (
    check_contents,
    errors_of_row,
    lacks_channel,
    shareable_antennas,
    typed_name,
)
from analysis.rf.errors import StudyError
from analysis.rf.roof_planning import check_count, why_no_channel
from sites.base.values import is_blank
from sites.base.values.text import quoted
from sites.errors import FieldErrors, InputError
from sites.models import Licensee
from sites.people.access import access_of
from sites.stations.fields import HEIGHT_COLUMNS, PLACE_COLUMNS, POSITION_COLUMNS, StationData
from sites.stations.rows import to_row
from sites.tables.reader import read_table
from sites.tables.rows import check_rows
from sites.tables.single import OPEN_CHANNEL, is_proposed

Row = dict[str, Any]
_WHERE = (*POSITION_COLUMNS, *PLACE_COLUMNS)
_STAND_INS = {"frequency_mhz": OPEN_CHANNEL, "power_w": "10 W"}


class Checked(NamedTuple):
    """Valid stations. In `contents`, one whose channel is open has a stand-in; in `rows` it has none."""

    rows: list[Row]
    contents: CheckedContents


def require_count(stations: int, field: str) -> None:
    try:
        check_count(stations)
    except StudyError as error:
        raise FieldErrors({field: str(error)}) from None


def rows_of_table(inventory: Inventory, data: bytes | str) -> tuple[list[Row], list[str]]:
    """The stations of a file or of pasted text, and how it was read. FieldErrors are under "table".

    Where some rows are marked as proposed, only those are taken.
    """
    try:
        table = read_table(data, open_channels=True)
    except InputError as error:
        raise FieldErrors({"table": str(error)}) from None
    if table.questions:
        mend = "Mend the table and try again. Headers with a unit, such as Power (W) and Height (ft), are always clear."
        raise FieldErrors({"table": [*(question.text for question in table.questions), mend]})
    if table.source != "stations":
        raise FieldErrors({"table": "This is a public list, and not a table of stations to plan."})
    rows = list(filter(is_proposed, table.rows)) or table.rows
    require_count(len(rows), "table")
    stand_ins = {
        row.number: {
            column: value
            for column, value in (_STAND_INS | {"name": f"Row {row.number}"}).items()
            if is_blank(row.values.get(column))
        }
        for row in rows
    }
    # Antennas and missing positions are judged later, when it is known whose each station is.
    context = replace(inventory.context, antennas=(), require_position=False)
    checked = check_rows(table, [row._replace(values=row.values | stand_ins[row.number]) for row in rows], context)
    if checked.errors:
        raise FieldErrors({"table": list(map(str, checked.errors))})
    notices = [str(remark) for remark in (*table.notices, *table.set_aside, *checked.notices)]
    if left := len(table.rows) - len(rows):
        notices.append(f"Rows that are not marked as proposed were left out: {left:,}.")
    read = []
    for row in rows:
        record, usual = checked.stations[row.number], ("service", "role", "antenna", "gain_dbi")
        unstated = {*stand_ins[row.number], "status", *(one for one in usual if is_blank(row.values.get(one)))}
        read.append({name: value for name, value in stated_columns(to_row(record)).items() if name not in unstated})
    return read, notices


def stated_columns(row: Mapping[str, Any]) -> Row:
    return {column: value for column, value in row.items() if value not in (None, "", [], {})}


def check_stations(
    inventory: Inventory, raws: Sequence[Mapping[str, Any]], actor: User, common: Mapping[str, Any] | None = None
) -> Checked:
    """Complete and validate the stations. FieldErrors are under paths like "stations[0].power_w".

    `common` has values for the rows that leave them empty. Its roof is for those that give no place at all.
    """
    require_count(len(raws), "stations")
    errors: dict[str, list[str]] = {}
    rows: dict[int, Row] = {}
    groups: dict[Licensee, list[int]] = {}
    names = {name.casefold() for name in (*inventory.records, *inventory.antennas)}
    names |= {typed_name(raw.get("name")).casefold() for raw in raws}
    for index, raw in enumerate(raws):
        try:
            owner = _owner(inventory, typed_name(raw.get("licensee") or (common or {}).get("licensee")), actor)
        except InputError as error:
            errors[f"stations[{index}].licensee"] = [str(error)]
            continue
        row = _completed(inventory, raw, common or {}, owner)
        rows[index] = with_suggestions(row, owner.name, names, inventory.places)
        rows[index][ASSUMED] |= assumed_in(row)
        names.add(typed_name(rows[index]["name"]).casefold())
        groups.setdefault(owner, []).append(index)

    merged = CheckedContents()
    records: dict[int, StationData] = {}
    shareable = shareable_antennas(actor, inventory.airport, None)
    for owner, indices in groups.items():
        tried = [rows[i] | {"frequency_mhz": ANY_CHANNEL} if lacks_channel(rows[i]) else rows[i] for i in indices]
        try:
            checked = check_contents(inventory, owner, Contents(stations=tried), shareable=shareable, is_trial=True)
        except FieldErrors as error:
            for place, index in enumerate(indices):
                found = errors_of_row(error.errors, place).items()
                errors |= {f"stations[{index}].{column}".rstrip("."): texts for column, texts in found}
            continue
        records |= dict(zip(indices, checked.records, strict=True))
        merged.assumed |= checked.assumed
        for notice in checked.notices:
            record = checked.records[int(notice.field.removeprefix("stations[").partition("]")[0])]
            merged.notices.append(notice._replace(field=record.name))

    for index, record in sorted(records.items()):
        others = [one for one in merged.records if one.licensee != record.licensee]
        for column in ("name", "antenna"):
            if any(getattr(one, column).casefold() == getattr(record, column).casefold() for one in others):
                errors[f"stations[{index}].{column}"] = [f"Another licensee's row has this {column} too."]
        has_more = bool(record.rx_channel or record.other_channels)
        if lacks_channel(rows[index]) and (refusal := why_no_channel(record.role, record.service, has_more)):
            errors[f"stations[{index}].frequency_mhz"] = [refusal]
        merged.records.append(record)
    if errors:
        raise FieldErrors(errors)
    stored = [
        to_row(record) | ({"frequency_mhz": None} if lacks_channel(rows[index]) else {})
        for index, record in enumerate(merged.records)
    ]
    return Checked([dict(marked(row, merged.assumed.get(str(row["name"]), ()))) for row in stored], merged)


def as_typed(row: Mapping[str, Any]) -> Row:
    """A stored row without what AFC filled in, for a form. Its name stays, since pins go by it."""
    typed = as_stated(row) | {"name": row["name"], "airport": "", "status": ""}
    return stated_columns(typed | ({"antenna": ""} if row["antenna"] == row["name"] else {}))


def _owner(inventory: Inventory, name: str, actor: User) -> Licensee:
    access = access_of(actor)
    own = Licensee.objects.filter(pk__in=access.licensee_ids)
    if not name and len(access.licensee_ids) != 1:
        raise InputError("Name the licensee whose station this is.")
    allowed = Licensee.objects.all() if access.oversees(inventory.airport.pk) else own
    if (owner := allowed.named(name) if name else own.first()) is None:
        raise InputError(f"{quoted(name)} is no licensee that you can plan for.")
    return owner


def _completed(inventory: Inventory, raw: Mapping[str, Any], common: Mapping[str, Any], owner: Licensee) -> Row:
    """The row with the common values. One that names a standing station of its licensee's starts from that."""
    row, common = stated_columns(raw), stated_columns(common)
    if row.keys() & {*_WHERE, "antenna"}:
        common.pop("roof", None)
    if row.keys() & set(HEIGHT_COLUMNS):
        common.pop("above_roof_ft", None)
    standing = inventory.find(typed_name(row.get("name")))
    if standing is None or standing.licensee != owner.name:
        return common | row | {"licensee": owner.name}
    today = to_row(standing)
    if (common | row).keys() & set(_WHERE):
        today |= dict.fromkeys((*_WHERE, *HEIGHT_COLUMNS, "ground_elevation_ft"), "")
        if len(inventory.antennas[standing.antenna.casefold()].stations) > 1:
            today["antenna"] = f"{standing.name[:90]} (moved)"
    return today | {name: common[name] for name in ("roof", "above_roof_ft") if name in common} | row

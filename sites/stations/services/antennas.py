"""Changes to an antenna by itself. An antenna enters the inventory with its first station."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from sites.airports.workflow import waiting_proposals
from sites.audit.log import log
from sites.base.inputs import Input, read_inputs, read_reason, text
from sites.base.values import is_blank, parse_date
from sites.base.versions import Seen, StateError, require_version, write_fields
from sites.errors import FieldErrors
from sites.people.access import require_coordinator
from sites.stations.fields import ANTENNA_COLUMNS, FIELDS, HEIGHT_COLUMNS, StationData
from sites.stations.models import Antenna
from sites.stations.rows import to_row
from sites.stations.services.inventory import save_stations, station_context, unusual_at
from sites.stations.services.placement import NAME_LENGTH, drop_pairs, placement_of
from sites.stations.services.stations import with_one_position
from sites.stations.validation import clean_stations

NAME = text("name", "Name", NAME_LENGTH, "A name that no other antenna at this airport has.")
REMOVED_ON = Input("removed_on", "Taken down on", parse_date, "Like 2026-06-30. Leave it empty for today.", blank=None)
# These are read as a station's columns are, by `clean_stations`.
_PLACEMENT = tuple(Input(name, FIELDS[name].label, lambda value: value, blank=None) for name in ANTENNA_COLUMNS)


@transaction.atomic
def change_antenna(
    antenna: Antenna, raw: Mapping[str, object], *, actor: User, reason: object = "", seen: Seen = None
) -> list[str]:
    """Rename an antenna, or move it with every radio on it. Gives what else that led to."""
    require_coordinator(actor, antenna.airport_id)
    changes, why = read_inputs(raw, [NAME, *_PLACEMENT], partial=True), read_reason(reason)
    airport = antenna.airport
    _lock_antenna(antenna, actor, seen)
    if (name := changes.pop("name", antenna.name)) != antenna.name:
        _rename(antenna, name, actor, why)
    if not changes:
        return []
    notes = save_stations(airport, _moved_stations(antenna, changes), actor=actor, reason=why).notes
    antenna.refresh_from_db()
    return [*notes, *unconfirmed_notes(antenna)]


def unconfirmed_notes(antenna: Antenna) -> list[str]:
    """A sentence on each of the antenna's own figures that is unusual and not confirmed."""
    carried = set(antenna.transmitters.current().values_list("name", flat=True))
    own = (one for one in unusual_at(antenna.airport) if one.station in carried and one.column in ANTENNA_COLUMNS)
    advice = "No study here is clear until it is corrected or confirmed."
    return list(dict.fromkeys(f"{one.message} {advice}" for one in own if not one.confirmed))


class Placed(NamedTuple):
    """What `place_antenna` did."""

    notes: list[str]
    before: dict[str, Any]  # for `take_back_placing`, as JSON


@transaction.atomic
def place_antenna(
    antenna: Antenna, changes: Mapping[str, object], powers: Mapping[str, object], *, actor: User, seen: Seen
) -> Placed:
    """Give an antenna its exact position and height. `powers` is by "power_" and a radio's id, for those with none."""
    _lock_antenna(antenna, actor, seen)
    errors = {name: "A transmitter's power is needed with its position." for name in powers if is_blank(powers[name])}
    if is_blank(changes.get("latitude")) and is_blank(changes.get("longitude")):
        errors["latitude"] = "Put it on the map, or type its position."
    if all(is_blank(changes.get(column)) for column in HEIGHT_COLUMNS):
        errors["height_ft"] = "The antenna's height is needed."
    if errors:
        raise FieldErrors(errors)
    before, notices = placement_of(antenna), list[str]()
    stations = _moved_stations(antenna, changes, powers, notices)
    saved = save_stations(antenna.airport, stations, actor=actor, reason="Placed on the map.")
    antenna.refresh_from_db()
    undo = {"placement": before, "powers": dict.fromkeys(powers), "versions": _versions(antenna)}
    return Placed([*dict.fromkeys(notices), *saved.notes, *unconfirmed_notes(antenna)], undo)


@transaction.atomic
def take_back_placing(antenna: Antenna, before: Mapping[str, Any], *, actor: User) -> None:
    """Undo `place_antenna`, unless a radio on the antenna has changed since. A dropped measurement stays dropped."""
    _lock_antenna(antenna, actor, None)
    if _versions(antenna) != before["versions"]:
        raise StateError(f"A station on {antenna} has changed since it was placed.")
    stations = _moved_stations(antenna, before["placement"], before["powers"])
    save_stations(antenna.airport, stations, actor=actor, reason="Its placing was undone.")


def _versions(antenna: Antenna) -> list[list[Any]]:
    return [list(row) for row in antenna.transmitters.current().order_by("pk").values_list("pk", "version", "state")]


def _lock_antenna(antenna: Antenna, actor: User, seen: Seen) -> None:
    require_coordinator(actor, antenna.airport_id)
    antenna.airport.lock()
    antenna.refresh_from_db()
    require_version(antenna, seen)
    if antenna.state != "in_use":
        raise StateError(f"{antenna} carries no radio, and stays on the record as it was.")


def _rename(antenna: Antenna, name: str, actor: User, reason: str) -> None:
    airport, before = antenna.airport, antenna.name
    for other in airport.antennas.standing().exclude(pk=antenna.pk).values_list("name", flat=True):
        if other.casefold() == name.casefold():
            raise FieldErrors({"name": f"{airport.code} has an antenna named {other} already."})
    for waiting in waiting_proposals(airport.pk):
        if before.casefold() in waiting.antennas:
            raise FieldErrors(
                {"name": f"The proposal “{waiting.title}” names {before}. Rename it once that is settled."}
            )
    write_fields(antenna, {"name": name})
    antenna.transmitters.update(version=F("version") + 1)  # its name is in their rows
    change = {"before": {"name": before}, "after": {"name": name}}
    log(actor, "antenna.changed", antenna, airport_id=airport.pk, reason=reason, **change)
    airport.mark_changed()


def _moved_stations(
    antenna: Antenna,
    changes: Mapping[str, object],
    powers: Mapping[str, object] | None = None,
    notices: list[str] | None = None,
) -> list[StationData]:
    stations = list(antenna.transmitters.current().whole())
    rows = [with_one_position(to_row(station.as_data()), changes) for station in stations]
    powers = powers or {}
    for station, row in zip(stations, rows, strict=True):
        row["power_w"] = powers.get(f"power_{station.pk}", row["power_w"])
    context = station_context(antenna.airport, without=[station.name for station in stations])
    moved = []
    for station, outcome in zip(stations, clean_stations(rows, context), strict=True):
        if isinstance(outcome, FieldErrors):
            own = {column: messages for column, messages in outcome.errors.items() if column in ANTENNA_COLUMNS}
            if f"power_{station.pk}" in powers and "power_w" in outcome.errors:
                own[f"power_{station.pk}"] = outcome.errors["power_w"]
            other = " ".join(message for messages in outcome.errors.values() for message in messages)
            raise FieldErrors(own or {"": f"Edit the station {station} first. {other}"})
        moved.append(outcome.station)
        if notices is not None:
            notices += [notice.message for notice in outcome.notices if notice.field in ANTENNA_COLUMNS]
    return moved


def report_removal(
    antenna: Antenna, raw: Mapping[str, object], *, actor: User, reason: object = "", seen: Seen = None
) -> None:
    """A coordinator marks an antenna as taken down."""
    require_coordinator(actor, antenna.airport_id)
    mark_antenna_removed(
        antenna, actor=actor, reason=reason, on=read_inputs(raw, [REMOVED_ON])["removed_on"], seen=seen
    )


@transaction.atomic
def mark_antenna_removed(
    antenna: Antenna, *, actor: User | None, reason: object = "", on: date | None = None, seen: Seen = None
) -> None:
    """Mark an antenna with no radio left on it as taken down, with its cable."""
    antenna.airport.lock()
    airport = antenna.airport
    antenna.refresh_from_db()
    require_version(antenna, seen)
    if antenna.removed_on:
        raise StateError(f"{antenna} was marked removed on {antenna.removed_on}.")
    if carried := ", ".join(antenna.transmitters.current().values_list("name", flat=True)):
        raise StateError(f"{antenna} still carries {carried}.")
    if on and on > timezone.localdate():
        raise FieldErrors({"removed_on": "That day has not come yet."})
    write_fields(antenna, {"removed_on": on or timezone.localdate()})
    drop_pairs(airport, {antenna.pk}, actor, "An antenna was taken down.", [])
    log(
        actor,
        "antenna.removed",
        antenna,
        airport_id=airport.pk,
        licensee_id=antenna.transmitters.order_by("decommissioned_on", "pk").values_list("licensee", flat=True).last(),
        before={"removed_on": None},
        after={"removed_on": antenna.removed_on},
        reason=read_reason(reason),
    )
    airport.mark_changed()

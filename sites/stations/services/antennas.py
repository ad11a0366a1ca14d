"""Changes to an antenna by itself. An antenna enters the inventory with its first station."""

from collections.abc import Mapping
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from sites.airports.workflow import waiting_proposals
from sites.audit.log import log
from sites.base.inputs import Input, read_inputs, read_reason, text
from sites.base.values import parse_date
from sites.base.versions import StateError, require_version, write_fields
from sites.errors import FieldErrors
from sites.people.access import require_coordinator
from sites.stations.fields import ANTENNA_COLUMNS, FIELDS, StationData
from sites.stations.models import Antenna
from sites.stations.rows import to_row
from sites.stations.services.inventory import save_stations, station_context
from sites.stations.services.placement import NAME_LENGTH, drop_pairs
from sites.stations.services.stations import with_one_position
from sites.stations.validation import clean_stations

NAME = text("name", "Name", NAME_LENGTH, "A name that no other antenna at this airport has.")
REMOVED_ON = Input("removed_on", "Taken down on", parse_date, "Like 2026-06-30. Leave it empty for today.", blank=None)
# These are read as a station's columns are, by `clean_stations`.
_PLACEMENT = tuple(Input(name, FIELDS[name].label, lambda value: value, blank=None) for name in ANTENNA_COLUMNS)


@transaction.atomic
def change_antenna(
    antenna: Antenna, raw: Mapping[str, object], *, actor: User, reason: object = "", seen: int | None = None
) -> list[str]:
    """Rename an antenna, or move it with every radio on it. Gives what else that led to."""
    require_coordinator(actor, antenna.airport_id)
    changes, why = read_inputs(raw, [NAME, *_PLACEMENT], partial=True), read_reason(reason)
    airport = antenna.airport
    airport.lock()
    antenna.refresh_from_db()
    require_version(antenna, seen)
    if antenna.state != "in_use":
        raise StateError(f"{antenna} carries no radio, and stays on the record as it was.")
    if (name := changes.pop("name", antenna.name)) != antenna.name:
        _rename(antenna, name, actor, why)
    if not changes:
        return []
    notes = save_stations(airport, _moved_stations(antenna, changes), actor=actor, reason=why).notes
    antenna.refresh_from_db()
    return notes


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


def _moved_stations(antenna: Antenna, changes: Mapping[str, object]) -> list[StationData]:
    stations = list(antenna.transmitters.current().whole())
    rows = [with_one_position(to_row(station.as_data()), changes) for station in stations]
    context = station_context(antenna.airport, without=[station.name for station in stations])
    moved = []
    for station, outcome in zip(stations, clean_stations(rows, context), strict=True):
        if isinstance(outcome, FieldErrors):
            own = {column: messages for column, messages in outcome.errors.items() if column in ANTENNA_COLUMNS}
            other = " ".join(message for messages in outcome.errors.values() for message in messages)
            raise FieldErrors(own or {"": f"Edit the station {station} first. {other}"})
        moved.append(outcome.station)
    return moved


def report_removal(
    antenna: Antenna, raw: Mapping[str, object], *, actor: User, reason: object = "", seen: int | None = None
) -> None:
    """A coordinator marks an antenna as taken down."""
    require_coordinator(actor, antenna.airport_id)
    mark_antenna_removed(
        antenna, actor=actor, reason=reason, on=read_inputs(raw, [REMOVED_ON])["removed_on"], seen=seen
    )


@transaction.atomic
def mark_antenna_removed(
    antenna: Antenna, *, actor: User | None, reason: object = "", on: date | None = None, seen: int | None = None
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

"""What rests on a roof or a gate, in the inventory and in open proposals. See sites.airports.workflow."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.contrib.auth.models import User

from analysis.proposals.models import WAITING, Measurement, Proposal, Reservation, Revision, WorkingCopy
from sites.models import Airport
from sites.stations.fields import ANTENNA_COLUMNS, Placement
from sites.stations.places import Places
from sites.stations.services.places import rename_in_antennas, stations_resting_on

_OPEN = (*WAITING, Proposal.State.APPROVED)


def resting_on(airport: Airport, noun: str, name: str) -> list[str]:
    """The stations and proposals whose position or height is worked out from this roof or gate."""
    places = Places(airport)
    names = stations_resting_on(places, noun, name)
    for proposal in Proposal.objects.filter(airport=airport, state__in=_OPEN).exclude(revision=None).order_by("pk"):
        rows = proposal.current_revision.stations
        if proposal.state == Proposal.State.APPROVED:  # what it adds is in the inventory
            rows = [one.after for one in proposal.reservations.filter(action=Reservation.Action.CHANGE)]
            rows += [one.after | one.built for one in proposal.reservations.exclude(action="fit") if one.built]
        if any(places.rests_on(Placement.of(row), noun, name) for row in rows):
            names.append(f"the proposal “{proposal.title}”")
    return names


def rename_places(airport: Airport, noun: str, new_names: Mapping[str, str], actor: User | None) -> None:
    """Follow roofs or gates to their new names, wherever a row will be read again. An empty name takes it off."""
    if not new_names:
        return
    rename_in_antennas(airport, noun, new_names, actor)

    def renamed(rows: Iterable[dict[str, Any]]) -> bool:
        named = [row for row in rows if isinstance(row.get(noun), str) and row[noun] in new_names]
        for row in named:
            row[noun] = new_names[row[noun]]
        return bool(named)

    proposals = Proposal.objects.filter(airport=airport, state__in=[*_OPEN, Proposal.State.DRAFT])
    for revision in Revision.objects.filter(pk__in=proposals.values("revision")):
        if renamed([*revision.stations, *revision.before.values()]):
            revision.save(update_fields=["stations", "before"])
    for reservation in Reservation.objects.awaiting_inspection(airport):
        if renamed([reservation.before, reservation.after, reservation.built]):
            reservation.save(update_fields=["before", "after", "built"])
    for copy in WorkingCopy.objects.filter(proposal__in=proposals):
        if renamed([*copy.typed.get("stations", ()), *(copy.typed.get("before") or {}).values()]):
            copy.save(update_fields=["typed"])
    at = ANTENNA_COLUMNS.index(noun)
    for measurement in Measurement.objects.filter(proposal__in=proposals):
        if ends := [end for end in measurement.placements if end and len(end) > at and end[at] in new_names]:
            for end in ends:
                end[at] = new_names[end[at]]
            measurement.save(update_fields=["placements"])

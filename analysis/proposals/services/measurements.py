"""Surveyed distances and measured isolation for a proposed antenna. Only a coordinator vouches for one."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import placement, placements, still_holds
from analysis.proposals.contents.validation import check_against_inventory
from analysis.proposals.models import WAITING, Measurement, Proposal
from analysis.proposals.services.actions import lock_for_change
from analysis.proposals.services.studies import restudy_proposal
from sites.audit.log import log
from sites.base import inputs
from sites.base.values import parse_decibels, parse_length_ft
from sites.base.values.text import quoted
from sites.base.versions import Seen, StateError
from sites.equipment.sweeps import for_audit_log, require_coverage
from sites.errors import FieldErrors
from sites.models import AntennaPair
from sites.people.access import require_coordinator
from sites.stations.fields import StationData
from sites.stations.services.pairs import ISOLATION_SWEEP

INPUTS = (
    inputs.text("antenna", "Proposed antenna", 100),
    inputs.text("other_antenna", "Other antenna", 100),
    inputs.number("distance_ft", "Surveyed distance", "ft", (0.1, 1_000_000), parse=parse_length_ft, blank=None),
    inputs.number("isolation_db", "Measured isolation", "dB", (0, 200), parse=parse_decibels, blank=None),
    ISOLATION_SWEEP,
    inputs.text("note", "Who measured it, and when", 300, blank=""),
)


@transaction.atomic
def add_measurement(proposal: Proposal, raw: Mapping[str, object], *, actor: User, seen: Seen = None) -> Measurement:
    """Store a figure in place of any earlier one for the same two antennas, and study the proposal again."""
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, WAITING, to_be="given a measurement", seen=seen)
    values = inputs.read_inputs(raw, INPUTS)
    inventory = Inventory(proposal.airport)
    try:
        records = check_against_inventory(inventory, proposal).records
    except FieldErrors:
        raise StateError("The proposal no longer fits the inventory, and must be revised first.") from None
    places, names = placements(inventory, records), [values["antenna"], values["other_antenna"]]
    if names[0] not in {record.antenna for record in records}:
        raise FieldErrors({"antenna": f"This proposal has no antenna named {quoted(names[0])}."})
    if names[1] not in places or names[1] == names[0]:
        raise FieldErrors({"other_antenna": f"{quoted(names[1])} is no other antenna at {proposal.airport}."})
    if values["distance_ft"] is None and values["isolation_db"] is None and not values["isolation_sweep"]:
        raise FieldErrors({"isolation_db": "Give a surveyed distance, a measured isolation, or both."})
    require_coverage("isolation_sweep", values["isolation_sweep"], channels_on(names, inventory, records))
    earlier = proposal.measurements.filter(antenna__in=names, other_antenna__in=names)
    before = next(map(_figures, earlier), None)
    earlier.delete()
    measurement = proposal.measurements.create(placements=[places[name] for name in names], **values)
    _log_and_restudy(proposal, actor, before, _figures(measurement))
    return measurement


@transaction.atomic
def drop_measurement(measurement: Measurement, *, actor: User, seen: Seen = None) -> None:
    proposal = measurement.proposal
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, WAITING, to_be="freed of a measurement", seen=seen)
    measurement.delete()
    _log_and_restudy(proposal, actor, _figures(measurement), None)


def channels_on(
    antennas: Collection[str], inventory: Inventory, records: Iterable[StationData]
) -> list[tuple[str, int]]:
    """The (station, Hz) of each channel that these antennas would carry with the proposal's records."""
    stations = inventory.records | {record.name: record for record in records}
    return [
        (station.name, channel.carrier_hz)
        for station in stations.values()
        if station.antenna in antennas
        for channel in dict.fromkeys((*station.channels, station.rx_channel))
        if channel
    ]


def _figures(measurement: Measurement) -> dict[str, Any]:
    return for_audit_log({one.name: getattr(measurement, one.name) for one in INPUTS})


def _log_and_restudy(proposal: Proposal, actor: User, before: Any, after: Any) -> None:
    """The event is for the airport's overseers alone, like those of the inventory's pairs."""
    log(actor, "proposal.measured", proposal, airport_id=proposal.airport_id, before=before, after=after)
    restudy_proposal(proposal, actor)


def copy_measurements_to_inventory(proposal: Proposal, actor: User) -> None:
    """Make a pair of each figure whose antennas now stand in the inventory where they were measured."""
    waiting = proposal.measurements.filter(in_inventory=False)
    antennas = {antenna.name: antenna for antenna in proposal.airport.antennas.standing()} if waiting else {}
    places = {name: placement(antenna) for name, antenna in antennas.items()}
    for measurement in waiting:
        if not still_holds(measurement, places):
            continue
        a, b = sorted((antennas[measurement.antenna], antennas[measurement.other_antenna]), key=lambda one: one.pk)
        pair = AntennaPair.objects.filter(antenna_a=a, antenna_b=b).first() or AntennaPair(antenna_a=a, antenna_b=b)
        figures = {name: getattr(measurement, name) for name in pair.figures}
        before = pair.logged_figures if pair.pk else None
        vars(pair).update(figures, version=pair.version + bool(before))
        pair.save()
        action, reason = "pair.changed" if before else "pair.created", f"Measured for proposal {proposal.pk}."
        log(
            actor, action, pair, airport_id=proposal.airport_id, before=before, after=pair.logged_figures, reason=reason
        )
        proposal.measurements.filter(pk=measurement.pk).update(in_inventory=True)

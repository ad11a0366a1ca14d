"""What an approval writes into the inventory, and what its withdrawal takes back.

A new station is reserved at once. A change, a removal or a fitting waits for the inspection, because until then the
station is on the air as it was: crediting it earlier would clear proposals that the real station still harms.
"""

from dataclasses import replace

from django.contrib.auth.models import User
from django.utils import timezone

from analysis.proposals.contents import CheckedContents
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import on_own_antenna
from analysis.proposals.models import Proposal, Reservation
from analysis.proposals.services.measurements import copy_measurements_to_inventory
from sites.models import Transmitter
from sites.stations.fields import StationData
from sites.stations.rows import to_row
from sites.stations.services.antennas import mark_antenna_removed
from sites.stations.services.inventory import save_stations, set_state

Action = Reservation.Action


def reserve_stations(proposal: Proposal, inventory: Inventory, checked: CheckedContents, actor: User) -> None:
    added = [record for record in checked.records if record.name not in checked.before]
    changed = [record for record in checked.records if record.name in checked.before]
    # Dated, so that until its inspection it counts as the newest station and not as one of unknown age.
    reserved = [replace(on_own_antenna(inventory, record), installed_on=timezone.localdate()) for record in added]
    reason = f"Approved in proposal {proposal.pk}."
    saved = save_stations(inventory.airport, reserved, actor=actor, reason=reason, new_state=Transmitter.State.RESERVED)
    stations = inventory.stations | {station.name: station for station in saved.created}
    before = inventory.records | {record.name: record for record in reserved}
    work: list[tuple[str, list[StationData]]] = [
        (Action.ADD, added),
        (Action.CHANGE, changed),
        (Action.REMOVE, [inventory.records[name] for name in checked.removals]),
        (Action.FIT, checked.fitted),
    ]
    Reservation.objects.bulk_create(
        Reservation(
            proposal=proposal,
            station=stations[record.name],
            action=action,
            before=to_row(before[record.name]),
            after=to_row(record),
        )
        for action, records in work
        for record in records
    )
    copy_measurements_to_inventory(proposal, actor)
    inventory.airport.mark_changed()  # also for a change, which later studies count from now on


def release_stations(proposal: Proposal, actor: User) -> None:
    reason = f"Proposal {proposal.pk} was withdrawn before it was installed."
    released = []
    for reservation in proposal.reservations.filter(action=Action.ADD, station__state=Transmitter.State.RESERVED):
        station = reservation.station
        released.append(station.pk)
        set_state(station, Transmitter.State.DECOMMISSIONED, actor=actor, reason=reason)
        # An antenna that only this proposal was to use was never put up.
        if not station.antenna.transmitters.exclude(pk__in=released).exists():
            mark_antenna_removed(station.antenna, actor=actor, reason=reason)
    proposal.airport.mark_changed()

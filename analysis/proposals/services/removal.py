"""Taking stations off the air, with the task to remove their antennas and cables."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from analysis.proposals.access import require_party
from analysis.proposals.contents.validation import clean_text
from analysis.proposals.models import Proposal, RemovalTask, Reservation
from analysis.proposals.services.actions import change_state, lock_for_change, lock_proposal, log_event
from analysis.proposals.services.correspondence import tell_parties
from sites.base.versions import Seen, StateError
from sites.models import Transmitter
from sites.people.access import require_coordinator
from sites.stations.services.antennas import mark_antenna_removed
from sites.stations.services.inventory import set_state

_OWN = (Reservation.Action.ADD, Reservation.Action.CHANGE)


def stations_on_air(proposal: Proposal) -> QuerySet[Transmitter]:
    """The standing stations that the proposal added or changed, unless they have gone to another licensee."""
    own = Transmitter.objects.filter(reservations__proposal=proposal, reservations__action__in=_OWN)
    return own.current().filter(licensee=proposal.licensee_id).select_related("antenna").order_by("name")


@transaction.atomic
def decommission_proposal(proposal: Proposal, *, actor: User, reason: str, seen: Seen = None) -> None:
    """Take a proposal's stations off the air. Only a coordinator may, since no study counts them afterwards."""
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, [Proposal.State.INSTALLED], to_be="decommissioned", seen=seen)
    reason = clean_text(reason, "reason", needed="Say why it is decommissioned.")
    change_state(proposal, Proposal.State.DECOMMISSIONED, actor, reason)
    tasks = take_off_the_air(proposal, list(stations_on_air(proposal)), actor, reason)
    tell_parties(proposal, actor, proposal.state_label, reason, *(task.text for task in tasks))


def take_off_the_air(proposal: Proposal, stations: Sequence[Transmitter], actor: User, why: str) -> list[RemovalTask]:
    """Decommission stations, and any proposal that is left with none. Return a removal task for each station."""
    for station in stations:
        set_state(station, Transmitter.State.DECOMMISSIONED, actor=actor, reason=why)
    installed = Proposal.objects.filter(state=Proposal.State.INSTALLED).select_related("revision")
    for earlier in installed.filter(reservations__station__in=stations, reservations__action__in=_OWN).distinct():
        if not stations_on_air(earlier).exists():
            earlier.claim_version()
            change_state(earlier, Proposal.State.DECOMMISSIONED, actor, "Its last station has been taken off the air.")
    return [proposal.removal_tasks.create(station=station, text=_task_text(station)) for station in stations]


def _task_text(station: Transmitter) -> str:
    if station.antenna.transmitters.current().exists():
        return f"Remove the radio and cable of {station}. Its antenna stays, since other radios use it."
    return f"Remove the antenna and cable of {station}."


@transaction.atomic
def finish_removal(task: RemovalTask, *, actor: User) -> None:
    """Mark a removal task as done, and its antenna as removed once nothing is left on it."""
    require_party(actor, task.proposal)
    lock_proposal(task.proposal)
    task.refresh_from_db()
    if task.is_done:
        raise StateError("This removal is recorded already.")
    task.done_at, task.done_by = timezone.now(), actor
    task.save()
    log_event(task.proposal, actor, "proposal.taken_down", after={"station": task.station.name}, reason=task.text)
    antenna = task.station.antenna
    still_to_do = RemovalTask.objects.open().filter(station__antenna=antenna)
    if not antenna.transmitters.current().exists() and not still_to_do.exists():
        mark_antenna_removed(antenna, actor=actor, reason=f"Reported in proposal {task.proposal_id}.")

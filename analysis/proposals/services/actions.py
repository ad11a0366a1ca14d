"""What every action on a proposal shares: the lock, the change of state and the audit log."""

from collections.abc import Collection
from typing import Any

from django.contrib.auth.models import User

from analysis.proposals.models import Decision, Proposal
from sites.audit.log import log
from sites.base.versions import Seen, StateError, require_version


def lock_proposal(proposal: Proposal) -> None:
    """Inside a transaction, take the airport's lock and read the proposal again."""
    proposal.airport.lock()
    try:
        proposal.refresh_from_db()
    except Proposal.DoesNotExist:
        raise StateError("This draft has been discarded.") from None


def lock_for_change(proposal: Proposal, states: Collection[str], *, to_be: str, seen: Seen = None) -> None:
    """Lock the proposal and count up its version, or refuse unless it is in one of these states.

    `to_be` completes the refusal "This proposal cannot be …". `seen` is the version that the user saw.
    """
    lock_proposal(proposal)
    require_version(proposal, seen)
    if proposal.state not in states:
        raise StateError(f"This proposal cannot be {to_be}: its state is “{proposal.state_label.lower()}”.")
    proposal.claim_version()


def log_event(proposal: Proposal, actor: User | None, action: str, **details: Any) -> None:
    """Add an event to the audit log. The applicant reads it, so nothing of a rival's proposal may be in it."""
    log(actor, action, proposal, airport_id=proposal.airport_id, licensee_id=proposal.licensee_id, **details)


def change_state(proposal: Proposal, state: str, actor: User | None, reason: str = "", **also: Any) -> None:
    """Move a locked proposal to a state, and store the Decision and its event. `also` goes into the event."""
    revision, before = proposal.current_revision, proposal.state
    Decision.objects.create(
        proposal=proposal, state=state, revision=revision, study=proposal.study, actor=actor, reason=reason
    )
    proposal.state, proposal.last_word = state, ""
    proposal.save()
    if not proposal.is_waiting:
        proposal.working_copies.all().delete()
    after = {"state": state, "revision": revision.number, "study": proposal.study_id, **also}
    log_event(proposal, actor, f"proposal.{state}", before={"state": before}, after=after, reason=reason)

"""Approving, rejecting, asking for changes and withdrawing, and the conditions of an approval."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.access import require_party
from analysis.proposals.assessment.acceptances import accept_findings
from analysis.proposals.assessment.readiness import readiness_of
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import check_against_inventory, clean_text
from analysis.proposals.models import WAITING, Condition, Proposal, Revision
from analysis.proposals.services.actions import change_state, lock_for_change, log_event
from analysis.proposals.services.concurrence import tell_neighbours
from analysis.proposals.services.correspondence import tell_parties
from analysis.proposals.services.reservations import release_stations, reserve_stations
from analysis.proposals.services.studies import queue_clash_check
from analysis.proposals.wording import titled_list
from analysis.studies.display.wording import listed
from sites.base.versions import Seen, StateError
from sites.errors import FieldErrors
from sites.people.access import require_coordinator

State = Proposal.State
MAX_CONDITIONS = 100
MAX_CONDITION_LENGTH = 1000


@transaction.atomic
def approve_proposal(
    proposal: Proposal,
    *,
    actor: User,
    study_id: int | None = None,
    reason: str = "",
    conditions: Sequence[str] = (),
    seen: Seen = None,
    by_api: bool = False,
) -> None:
    """Approve and reserve the stations. A reason overrules only `study_id`, the study that the coordinator read.

    Approval changes the inventory under the airport's lock, so a second approval finds its own study stale.
    """
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, WAITING, to_be="approved", seen=seen)
    readiness, study = readiness_of(proposal, by_api=by_api), proposal.study
    if readiness.blocker or study is None:
        raise StateError(f"This proposal cannot be approved now. {readiness.blocker}")
    if study_id not in (None, study.pk):
        raise StateError("There is a newer study than the one you read. Read it, then decide again.")
    over = listed(readiness.objections, most=8)
    reason = clean_text(reason, "reason", needed=over and f"Approving over {over} takes a written reason.")
    if readiness.overrules_study and study_id is None:
        raise FieldErrors({"study_id": f"Give the id of the study that your reason answers. It found {over}."})
    store_conditions(proposal, conditions, actor)
    inventory = Inventory(proposal.airport)
    reserve_stations(proposal, inventory, check_against_inventory(inventory, proposal), actor)
    if readiness.overrules_study:
        accept_findings(proposal, study, reason, actor)
    texts = [condition.text for condition in proposal.standing_conditions()]
    change_state(proposal, State.APPROVED, actor, reason, conditions=texts, approved_over=over)
    tell_parties(proposal, actor, "Approved", reason, titled_list("Conditions", texts))
    tell_neighbours(proposal)


@transaction.atomic
def reject_proposal(proposal: Proposal, *, actor: User, reason: str, seen: Seen = None) -> None:
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, WAITING, to_be="rejected", seen=seen)
    reason = clean_text(reason, "reason", needed="Tell the applicant why it is rejected.")
    change_state(proposal, State.REJECTED, actor, reason)
    tell_parties(proposal, actor, "Rejected", reason)
    _leave_the_queue(proposal)


@transaction.atomic
def request_changes(proposal: Proposal, *, actor: User, reason: str, seen: Seen = None) -> None:
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, [State.SUBMITTED], to_be="sent back for changes", seen=seen)
    reason = clean_text(reason, "reason", needed="Tell the applicant what to change.")
    change_state(proposal, State.CHANGES_REQUESTED, actor, reason)
    tell_parties(proposal, actor, "Changes requested", reason)


@transaction.atomic
def withdraw_proposal(proposal: Proposal, *, actor: User, reason: str = "", seen: Seen = None) -> None:
    """Withdraw a proposal at any time before its inspection. An approved one gives up what it has reserved."""
    require_party(actor, proposal)
    lock_for_change(proposal, [*WAITING, State.APPROVED], to_be="withdrawn", seen=seen)
    was_approved = proposal.state == State.APPROVED
    needed = "Say why an approved proposal is withdrawn." if was_approved else ""
    reason = clean_text(reason, "reason", needed=needed)
    if was_approved:
        release_stations(proposal, actor)
    change_state(proposal, State.WITHDRAWN, actor, reason)
    tell_parties(proposal, actor, "Withdrawn", reason)
    _leave_the_queue(proposal)


def _leave_the_queue(proposal: Proposal) -> None:
    tell_neighbours(proposal)
    queue_clash_check(proposal.airport)  # a clash of three may have rested on this one


@transaction.atomic
def add_conditions(proposal: Proposal, texts: Sequence[str], *, actor: User, seen: Seen = None) -> None:
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, WAITING, to_be="given conditions", seen=seen)
    store_conditions(proposal, texts, actor)


def store_conditions(proposal: Proposal, texts: Sequence[str], actor: User, revision: Revision | None = None) -> None:
    """Add the new ones among these conditions to a locked proposal. With `revision`, they hold for that one alone."""
    standing = [condition.text for condition in proposal.standing_conditions()]
    cleaned = (clean_text(text, "conditions", max_length=MAX_CONDITION_LENGTH) for text in texts)
    new = [text for text in dict.fromkeys(cleaned) if text and text not in standing]
    if len(standing) + len(new) > MAX_CONDITIONS:
        raise FieldErrors({"conditions": f"A proposal can have at most {MAX_CONDITIONS} conditions."})
    if new:
        Condition.objects.bulk_create(Condition(proposal=proposal, revision=revision, text=text) for text in new)
        _log_conditions(proposal, actor, standing, standing + new)


@transaction.atomic
def drop_condition(condition: Condition, *, actor: User, seen: Seen = None) -> None:
    proposal = condition.proposal
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, WAITING, to_be="freed of a condition", seen=seen)
    before = [standing.text for standing in proposal.standing_conditions()]
    condition.delete()
    _log_conditions(proposal, actor, before, [text for text in before if text != condition.text])


def _log_conditions(proposal: Proposal, actor: User, before: list[str], after: list[str]) -> None:
    change = {"before": {"conditions": before}, "after": {"conditions": after}}
    log_event(proposal, actor, "proposal.conditions_changed", **change)

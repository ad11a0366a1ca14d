"""Approving, rejecting, asking for changes and withdrawing."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.acceptances import accept_findings
from analysis.proposals.acting import begin, move_to, require_party
from analysis.proposals.concurrence import tell_neighbours
from analysis.proposals.conditions import store_conditions
from analysis.proposals.free_text import clean_text
from analysis.proposals.ground import Ground
from analysis.proposals.mail import tell_parties
from analysis.proposals.models import Proposal
from analysis.proposals.models.proposal import WAITING
from analysis.proposals.readiness import readiness_of
from analysis.proposals.reserving import release, reserve
from analysis.proposals.studying import checked_today, queue_clash_check
from analysis.studies.display.wording import listed
from sites.base.versions import StateError
from sites.errors import FieldErrors
from sites.people.access import require_coordinator

State = Proposal.State


@transaction.atomic
def approve(
    proposal: Proposal,
    *,
    actor: User,
    study_id: int | None = None,
    reason: str = "",
    conditions: Sequence[str] = (),
    seen: int | None = None,
) -> None:
    """`study_id` is the study that the coordinator read. A reason can overrule only what they have seen.

    Approval changes the inventory under the airport's lock, so a second approval finds its own study stale.
    """
    require_coordinator(actor, proposal.airport_id)
    begin(proposal, WAITING, "approved", seen)
    readiness, study = readiness_of(proposal), proposal.study
    if readiness.blocker or study is None:
        raise StateError(f"This proposal cannot be approved now. {readiness.blocker}")
    if study_id not in (None, study.pk):
        raise StateError("There is a newer study than the one you read. Read it, then decide again.")
    over = listed(readiness.objections, most=4)
    reason = clean_text(reason, "reason", needed=over and f"Approving over {over} takes a written reason.")
    if over and study_id is None:
        raise FieldErrors({"study_id": f"Give the id of the study that your reason answers. It found {over}."})
    store_conditions(proposal, conditions, actor)
    ground = Ground(proposal.airport)
    reserve(proposal, ground, checked_today(ground, proposal), actor)
    if over:
        accept_findings(proposal, study, reason, actor)
    texts = [condition.text for condition in proposal.standing_conditions()]
    move_to(proposal, State.APPROVED, actor, reason, conditions=texts, approved_over=over)
    terms = "\n".join(["Conditions:", *(f"- {text}" for text in texts)]) if texts else ""
    tell_parties(proposal, actor, "Approved", reason, terms, "It may go on the air once it has passed its inspection.")
    tell_neighbours(proposal, "It has been approved.")


@transaction.atomic
def reject(proposal: Proposal, *, actor: User, reason: str, seen: int | None = None) -> None:
    require_coordinator(actor, proposal.airport_id)
    begin(proposal, WAITING, "rejected", seen)
    reason = clean_text(reason, "reason", needed="Tell the applicant why it is rejected.")
    move_to(proposal, State.REJECTED, actor, reason)
    tell_parties(proposal, actor, "Rejected", reason)
    _leave_the_queue(proposal)


@transaction.atomic
def request_changes(proposal: Proposal, *, actor: User, reason: str, seen: int | None = None) -> None:
    require_coordinator(actor, proposal.airport_id)
    begin(proposal, [State.SUBMITTED], "sent back for changes", seen)
    reason = clean_text(reason, "reason", needed="Tell the applicant what to change.")
    move_to(proposal, State.CHANGES_REQUESTED, actor, reason)
    tell_parties(proposal, actor, "Changes requested", reason)


@transaction.atomic
def withdraw(proposal: Proposal, *, actor: User, reason: str = "", seen: int | None = None) -> None:
    """Possible until the inspection. An approved proposal gives up what it has reserved."""
    require_party(actor, proposal)
    begin(proposal, [*WAITING, State.APPROVED], "withdrawn", seen)
    was_approved = proposal.state == State.APPROVED
    needed = "Say why an approved proposal is withdrawn." if was_approved else ""
    reason = clean_text(reason, "reason", needed=needed)
    if was_approved:
        release(proposal, actor)
    move_to(proposal, State.WITHDRAWN, actor, reason)
    tell_parties(proposal, actor, "Withdrawn", reason)
    _leave_the_queue(proposal)


def _leave_the_queue(proposal: Proposal) -> None:
    tell_neighbours(proposal, "It will not go ahead.")
    queue_clash_check(proposal.airport)  # a clash of three may have rested on this one

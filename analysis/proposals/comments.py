"""Comments between the applicant and the coordinators."""

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.acting import lock, log_event, require_party, side_of
from analysis.proposals.free_text import clean_text
from analysis.proposals.mail import tell_parties
from analysis.proposals.models import Comment, Proposal
from sites.base.versions import StateError


@transaction.atomic
def add_comment(proposal: Proposal, text: str, *, actor: User) -> Comment:
    require_party(actor, proposal)
    lock(proposal)
    if proposal.state == Proposal.State.DRAFT:
        raise StateError("Nobody else can read a draft. Submit it first.")
    text = clean_text(text, "text", needed="Write the comment first.")
    comment = proposal.comments.create(author=actor, text=text)
    proposal.last_word = side_of(actor, proposal)
    proposal.save(update_fields=["last_word", "updated_at"])
    log_event(proposal, actor, "proposal.commented", reason=text)
    tell_parties(proposal, actor, f"Comment from {actor.get_username()}", text)
    return comment

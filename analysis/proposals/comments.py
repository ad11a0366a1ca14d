"""Comments between the applicant and the coordinators."""

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.acting import lock, note, require_party, side_of
from analysis.proposals.contents import MAX_TEXT
from analysis.proposals.mail import tell_parties
from analysis.proposals.models import Comment, Proposal
from analysis.proposals.texts import clean_text
from sites.versions import StateError


@transaction.atomic
def add_comment(proposal: Proposal, text: str, *, actor: User) -> Comment:
    require_party(actor, proposal)
    lock(proposal)
    if proposal.state == Proposal.State.DRAFT:
        raise StateError("Nobody else can read a draft. Submit it first.")
    text = clean_text(text, "text", MAX_TEXT, needed="Write the comment first.")
    comment = proposal.comments.create(author=actor, text=text)
    proposal.last_word = side_of(actor, proposal)
    proposal.save(update_fields=["last_word", "updated_at"])
    note(proposal, actor, "proposal.commented", reason=text)
    tell_parties(proposal, actor, f"Comment from {actor.get_username()}", text)
    return comment

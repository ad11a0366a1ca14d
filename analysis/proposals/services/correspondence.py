"""Mail and comments between the applicant and the coordinators."""

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.access import require_party, side_of
from analysis.proposals.contents.validation import clean_text
from analysis.proposals.models import Comment, Proposal
from analysis.proposals.services.actions import lock_proposal, log_event
from analysis.studies.display.receivers import lead_and_rest, receiver_lines, rest_sentence
from analysis.studies.models import Study
from analysis.studies.results.storage import load_conflicts, load_outline
from sites.base.jobs.models import PENDING
from sites.base.mail import absolute_url, queue_mail
from sites.base.versions import StateError
from sites.models import Licensee


def members_of(licensee: Licensee) -> list[str]:
    """List the addresses of a licensee's members, or its contact's where it has no account."""
    members = User.objects.filter(is_active=True, roles__licensee=licensee).values_list("email", flat=True)
    return [address for address in members if address] or [licensee.contact_email]


def coordinators_of(airport_id: int) -> list[str]:
    """List the addresses of an airport's coordinators, or the administrators' where it has none."""
    active = User.objects.filter(is_active=True).values_list("email", flat=True)
    return list(active.filter(roles__airport=airport_id, roles__kind="coordinator") or active.filter(is_superuser=True))


def tell_parties(proposal: Proposal, actor: User | None, news: str, *paragraphs: str) -> None:
    """Write to the applicant and the coordinators, but not to whoever acted."""
    recipients = {*members_of(proposal.licensee), *coordinators_of(proposal.airport_id)}
    opening = f"{news}: “{proposal.title}”, proposed by {proposal.licensee} at {proposal.airport}."
    queue_mail(
        recipients - {actor.email if actor else ""},
        f"[AFC {proposal.airport}] {news}: {proposal.title}",
        "\n\n".join(filter(None, [opening, *paragraphs, absolute_url(proposal.get_absolute_url())])),
    )


def tell_of_a_new_answer(study: Study) -> None:
    """Mail the parties if a study answers otherwise than the last, since nobody watches one that ran by itself."""
    proposal = Proposal.objects.waiting().filter(revision=study.revision_id).first()
    ended = Study.objects.filter(revision=study.revision_id).exclude(status__in=PENDING).exclude(pk=study.pk)
    last = ended.order_by("pk").last()
    if proposal and last and last.pk < study.pk and _answer(last) != _answer(study):
        tell_parties(
            proposal,
            None,
            _answer(study),
            "It has been studied again.",
            study.summary or study.error,
            _who_is_hurt(study),
        )


def _who_is_hurt(study: Study) -> str:
    """The sentences name no more than antenna tags, so both parties may read them."""
    if not study.is_done:
        return ""
    lines = [
        line for line in receiver_lines(study.snapshot, load_conflicts(study)) if line.state in ("conflict", "doubt")
    ]
    lead, rest = lead_and_rest(study.snapshot, lines)
    groups = (
        "\n".join([f"{title}:", *(f"- {one.station}: {one.sentence}." for one in its)]) for title, its in lead.items()
    )
    return "\n\n".join(filter(None, [*groups, rest_sentence(rest)]))


def _answer(study: Study) -> str:
    if not study.is_done:
        return "Cannot be studied"
    if study.verdict == "conflicts":
        return "Now has conflicts"
    outline = load_outline(study)
    return "Now is in doubt" if outline.in_doubt or outline.to_locate or outline.to_confirm else "Now has no conflict"


@transaction.atomic
def add_comment(proposal: Proposal, text: str, *, actor: User) -> Comment:
    require_party(actor, proposal)
    lock_proposal(proposal)
    if proposal.state == Proposal.State.DRAFT:
        raise StateError("Nobody else can read a draft. Submit it first.")
    text = clean_text(text, "text", needed="Write the comment first.")
    comment = proposal.comments.create(author=actor, text=text)
    proposal.last_word = side_of(actor, proposal)
    proposal.save(update_fields=["last_word", "updated_at"])
    log_event(proposal, actor, "proposal.commented", reason=text)
    tell_parties(proposal, actor, f"Comment from {actor.get_username()}", text)
    return comment

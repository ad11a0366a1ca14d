"""Mail and comments between the applicant and the coordinators."""

from collections.abc import Mapping, Sequence

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Model

from analysis.proposals.access import require_party, side_of
from analysis.proposals.assessment.as_built import as_built_of
from analysis.proposals.assessment.statement import statement_of
from analysis.proposals.contents.validation import clean_text
from analysis.proposals.models import Clash, Comment, Proposal
from analysis.proposals.services.actions import lock_proposal, log_event
from analysis.proposals.wording import state_sentence, titled_list
from analysis.rf.inputs import Snapshot
from analysis.rf.results import StudyResult
from analysis.studies.display.receivers import conflicts_in_brief
from analysis.studies.models import Study
from analysis.studies.results.storage import load_outline
from sites.base.jobs.models import PENDING
from sites.base.mail import absolute_url, queue_mail
from sites.base.versions import StateError
from sites.models import Airport, Licensee

COORDINATORS = "the coordinators"


def members_of(licensee: Licensee) -> list[str]:
    """List the addresses of a licensee's members, or its contact's where it has no account."""
    members = User.objects.filter(is_active=True, roles__licensee=licensee).values_list("email", flat=True)
    return [address for address in members if address] or [licensee.contact_email]


def coordinators_of(airport_id: int) -> list[str]:
    """List the addresses of an airport's coordinators, or the administrators' where it has none."""
    active = User.objects.filter(is_active=True).values_list("email", flat=True)
    return list(active.filter(roles__airport=airport_id, roles__kind="coordinator") or active.filter(is_superuser=True))


def contact_at(airport_id: int) -> User | None:
    """The person whom neighbours reply to: the airport's first coordinator with an address, else an administrator."""
    reachable = User.objects.filter(is_active=True).exclude(email="").order_by("pk")
    coordinators = reachable.filter(roles__airport=airport_id, roles__kind="coordinator")
    return coordinators.first() or reachable.filter(is_superuser=True).first()


def reply_address(airport_id: int) -> str:
    """The address for replies to mail about an airport, or nothing."""
    contact = contact_at(airport_id)
    return contact.email if contact else ""


def contact_words(contact: User) -> str:
    return f"{contact.get_full_name() or contact.get_username()}, {contact.email}"


def tell_parties(proposal: Proposal, actor: User | None, news: str, *paragraphs: str) -> None:
    """Write to the applicant and the coordinators, but not to whoever acted. It ends with how the proposal stands."""
    standing = _standing_as_built(proposal) or _standing(proposal, proposal.study)
    _write(proposal, _parties(proposal), actor, news, [*paragraphs, *standing])


def tell_applicant(proposal: Proposal, news: str, *paragraphs: str) -> None:
    _write(proposal, _applicant(proposal), None, news, paragraphs)


def write_to_neighbour(proposal: Proposal, licensee: Licensee, subject: str, body: str) -> None:
    """Queue a mail that names a person to reply to."""
    contact = contact_at(proposal.airport_id)
    if contact:
        body += f"\n\nA reply to this mail goes to {contact_words(contact)}."
    reply_to = contact.email if contact else ""
    queue_mail(members_of(licensee), subject, body, reply_to=reply_to, about=proposal, party=licensee.name)


def _applicant(proposal: Proposal) -> dict[str, list[str]]:
    return {proposal.licensee.name: members_of(proposal.licensee)}


def _parties(proposal: Proposal) -> dict[str, list[str]]:
    return _applicant(proposal) | {COORDINATORS: coordinators_of(proposal.airport_id)}


def _write(
    proposal: Proposal, parties: Mapping[str, list[str]], actor: User | None, news: str, paragraphs: Sequence[str]
) -> None:
    opening = f"{news}: “{proposal.title}”, proposed by {proposal.licensee} at {proposal.airport}."
    body = "\n\n".join(filter(None, [opening, *paragraphs, absolute_url(proposal.get_absolute_url())]))
    subject = f"[AFC {proposal.airport}] {news}: {proposal.title}"
    queue_for_parties(parties, actor, subject, body, about=proposal, reply_to=reply_address(proposal.airport_id))


def queue_for_parties(
    parties: Mapping[str, list[str]], actor: User | None, subject: str, body: str, *, about: Model, reply_to: str = ""
) -> None:
    """Queue a message once for each address, by party. Whoever acted knows already. `reply_to` is a coordinator's."""
    informed = {actor.email} - {""} if actor else set()
    for party, addresses in parties.items():
        known = set(addresses) - {""}
        if not known or known - informed:
            replies = "" if party == COORDINATORS else reply_to
            queue_mail(known - informed, subject, body, reply_to=replies, about=about, party=party)
        informed |= known


def _standing_as_built(proposal: Proposal) -> list[str]:
    """The approval's verdict is not that of work which was built otherwise."""
    as_built = as_built_of(proposal) if proposal.state == Proposal.State.APPROVED else None
    if as_built is None:
        return []
    return [as_built.blocker or f"The study as built: {as_built.study.summary}"]


def _standing(proposal: Proposal, study: Study | None) -> list[str]:
    statement = statement_of(proposal, study)
    meaning = state_sentence(proposal.current_revision.kind, proposal.state)
    work = [f"{item.text} {item.specification}".strip() for item in statement.work]
    is_overruled = proposal.state == Proposal.State.APPROVED and study is not None and study.verdict == "conflicts"
    unasked = proposal.is_waiting and any(not one.asked and one.answer == "pending" for one in statement.concurrences)
    return [
        f"State: {statement.state_label}. {meaning}".strip(),
        "It was approved in spite of its study:" if is_overruled else "",
        statement.verdict,
        titled_list("The work", work),
        f"Who pays: {statement.payer_sentence}",
        titled_list("Neighbours", statement.concurrence_lines),
        "Once the proposal is as you want it, ask the neighbours from its page." if unasked else "",
    ]


def tell_of_a_new_answer(proposal: Proposal, study: Study, result: StudyResult | None = None) -> None:
    """Mail the applicant a revision's first result, and both parties a later one that answers otherwise.

    The proposal waits, and the study is of its latest revision. One that has failed has no `result`.
    """
    ended = Study.objects.filter(revision=study.revision_id).exclude(status__in=PENDING).exclude(pk=study.pk)
    last = ended.order_by("pk").last()
    if last and (last.pk > study.pk or _answer(last) == _answer(study)):
        return
    paragraphs = [study.error, _who_is_hurt(study.snapshot, result) if result else "", *_standing(proposal, study)]
    if last:
        _write(proposal, _parties(proposal), None, _answer(study), ["It has been studied again.", *paragraphs])
    else:
        tell_applicant(proposal, _answer(study).replace("Now ", "Studied, and "), *paragraphs)


def tell_of_clashes(airport: Airport, clashes: Sequence[Clash]) -> None:
    """Mail clashes that are new. An applicant reads no more of a rival than its page shows."""
    by_proposal: dict[Proposal, list[str]] = {}
    pairs = []
    for clash in clashes:
        own, other = clash.revision.proposal, clash.other.proposal
        by_proposal.setdefault(own, []).extend(clash.unnamed)
        if own.pk < other.pk:
            names = (
                f"“{one.title}” of {one.licensee} ({absolute_url(one.get_absolute_url())})" for one in (own, other)
            )
            pairs.append(titled_list(" and ".join(names), clash.named))
    second = "Whichever is approved second will have to mend this."
    for proposal, sentences in by_proposal.items():
        if sentences:
            how = titled_list("How", list(dict.fromkeys(sentences)))
            tell_applicant(proposal, "Clashes with a pending station", how, second)
    if pairs:  # filed under no proposal, since an applicant reads what became of its proposal's mail
        body = "\n\n".join([f"These pending proposals at {airport} clash.", *pairs, second])
        queue_mail(coordinators_of(airport.pk), f"[AFC {airport}] Pending proposals clash", body)


def _who_is_hurt(snapshot: Snapshot, result: StudyResult) -> str:
    """The sentences name no more than antenna tags, so both parties may read them."""
    lead, rest = conflicts_in_brief(snapshot, result)
    groups = (
        "\n".join([f"{title}:", *(f"- {one.station}: {one.sentence}." for one in its)]) for title, its in lead.items()
    )
    return "\n\n".join(filter(None, [*groups, rest]))


def _answer(study: Study) -> str:
    if not study.is_done:
        return "Cannot be studied"
    if study.verdict == "conflicts":
        return "Now has conflicts"
    outline = load_outline(study)
    if outline.on_taken_channel:
        return "Now is on a taken channel"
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
    _write(proposal, _parties(proposal), actor, f"Comment from {actor.get_username()}", [text])
    return comment

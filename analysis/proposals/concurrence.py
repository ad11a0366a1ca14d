"""Asking each licensee whose station is in a conflict to concur (§1.1), and taking its answer."""

from collections.abc import Mapping

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from analysis.proposals.acceptances import is_worse_db
from analysis.proposals.acting import log_event
from analysis.proposals.free_text import clean_text
from analysis.proposals.mail import members_of, tell_parties
from analysis.proposals.models import Concurrence, Proposal
from analysis.proposals.stakes import Stake
from analysis.studies.models import Study
from sites.audit.log import log
from sites.base.mail import absolute_url, queue_mail
from sites.base.versions import StateError
from sites.errors import FieldErrors
from sites.models import Licensee
from sites.people.access import access_of, require

Answer = Concurrence.Answer


def ask_to_concur(study: Study, stakes: Mapping[str, Stake]) -> None:
    """Bring the requests up to a proposal's study, in the transaction that stores it."""
    study.airport.lock()
    proposal = Proposal.objects.waiting().filter(study=study).select_related("airport").first()
    if proposal is None:
        return
    asked = {request.licensee_id: request for request in proposal.concurrences.select_related("licensee")}
    for licensee in Licensee.objects.filter(name__in=stakes).exclude(pk=proposal.licensee_id):
        _ask(asked.pop(licensee.pk, Concurrence(proposal=proposal, licensee=licensee)), stakes[licensee.name])
    for request in asked.values():
        if not request.lapsed:
            request.lapsed, request.version = True, request.version + 1
            request.save()
            _log(request, None, "concurrence.lapsed", reason="The pending station no longer affects this licensee.")


def _ask(request: Concurrence, stake: Stake) -> None:
    """An agreement holds until there is something new or worse. An objection holds until it is taken back."""
    is_worse = any(key not in request.basis or is_worse_db(db, request.basis[key]) for key, db in stake.basis.items())
    is_news = request.pk is None or (is_worse and request.answer == Answer.AGREED)
    is_news |= request.lapsed and request.answer == Answer.PENDING
    effects = list(stake.effects.values())
    if not is_worse and not request.lapsed and effects == request.effects:
        return
    before = {"answer": request.answer, "effects": request.effects} if request.pk else None
    if is_news:
        request.answer, request.comment, request.asked_at = Answer.PENDING, "", timezone.now()
        request.answered_by, request.answered_at, request.recorded_by_coordinator = None, None, False
    if request.answer != Answer.AGREED:
        request.basis = stake.basis
    request.effects, request.lapsed, request.version = effects, False, request.version + bool(request.pk)
    request.save()
    after = {"answer": request.answer, "effects": effects}
    _log(request, None, "concurrence.asked" if is_news else "concurrence.changed", before=before, after=after)
    if is_news:
        ask = "Please agree or object. If you have no account, give your answer to the airport's coordinator."
        _write_to(request, "Do you concur with a pending station?", "\n".join(f"- {line}" for line in effects), ask)


@transaction.atomic
def answer(request: Concurrence, verdict: str, comment: str = "", *, actor: User, seen: int | None = None) -> None:
    """The licensee's own answer, or the one that a coordinator records for it."""
    access, airport = access_of(actor), request.proposal.airport
    is_own = access.speaks_for(request.licensee_id)
    require(is_own or access.coordinates(airport.pk), "Only the licensee that was asked, or a coordinator, may answer.")
    airport.lock()
    request.refresh_from_db()
    if not request.is_open:
        raise StateError("This request is closed, and needs no answer any more.")
    request.claim_version(seen)
    if verdict not in (Answer.AGREED, Answer.OBJECTED):
        raise FieldErrors({"answer": "Choose to agree or to object."})
    needed = "Say why you object." if verdict == Answer.OBJECTED else ""
    comment = clean_text(comment, "comment", needed=needed if is_own else "Say who answered, and how.")
    before = {"answer": request.answer}
    request.answer, request.comment, request.recorded_by_coordinator = verdict, comment, not is_own
    request.answered_by, request.answered_at = actor, timezone.now()
    request.save()
    _log(request, actor, "concurrence.answered", before=before, after={"answer": verdict}, reason=comment)
    if verdict == Answer.OBJECTED:
        request.proposal.claim_version()  # so that a coordinator whose page is older cannot approve without seeing it
    after = {"licensee": request.licensee.name, "answer": verdict}
    log_event(request.proposal, actor, "proposal.answered", after=after, reason=comment)
    tell_parties(request.proposal, actor, f"{request.licensee} {request.get_answer_display().lower()}", comment)


def tell_neighbours(proposal: Proposal, outcome: str) -> None:
    for request in proposal.concurrences.filter(lapsed=False).select_related("licensee"):
        _write_to(request, "A pending station has been decided", f"You were asked to concur with it. {outcome}")


def _write_to(request: Concurrence, subject: str, *paragraphs: str) -> None:
    airport = request.proposal.airport
    opening = f"This concerns the stations of {request.licensee} at {airport.name} ({airport})."
    body = "\n\n".join([opening, *paragraphs, absolute_url(request.get_absolute_url())])
    queue_mail(members_of(request.licensee), f"[AFC {airport}] {subject}", body)


def _log(request: Concurrence, actor: User | None, action: str, **details: object) -> None:
    """The neighbour reads this event, so its subject is the request and never the proposal."""
    log(actor, action, request, airport_id=request.proposal.airport_id, licensee_id=request.licensee_id, **details)

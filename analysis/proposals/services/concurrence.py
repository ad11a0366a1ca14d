"""Asking each licensee whose station is in a conflict to concur (§1.1), and taking its answer."""

from collections.abc import Mapping
from datetime import date, timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from analysis.proposals.access import require_party
from analysis.proposals.assessment.impacts import Impact
from analysis.proposals.assessment.statement import statement_of
from analysis.proposals.contents.validation import clean_text
from analysis.proposals.models import Concurrence, Proposal
from analysis.proposals.services.actions import lock_proposal, log_event
from analysis.proposals.services.correspondence import tell_parties, write_to_neighbour
from analysis.proposals.wording import titled_list
from analysis.studies.display.wording import listed
from analysis.studies.models import Study
from analysis.studies.results.comparison import Extent, has_grown
from analysis.studies.results.storage import load_outline
from sites.audit.log import log
from sites.base.db import insert_all
from sites.base.mail import absolute_url
from sites.base.versions import Seen, StateError
from sites.errors import FieldErrors
from sites.models import Licensee
from sites.people.access import access_of, require

Answer = Concurrence.Answer
TIME_TO_ANSWER = timedelta(days=14)
REMINDER_BEFORE = timedelta(days=3)
_OUTCOMES: dict[str, str] = {
    Proposal.State.INSTALLED: "It was approved, and has passed its inspection.",
    Proposal.State.DECOMMISSIONED: "It was approved, and has since come off the air.",
}


def update_requests(proposal: Proposal, study: Study, impacts: Mapping[str, Impact]) -> None:
    """Bring a locked proposal's requests up to its study, as that is stored. Send them if the proposal is ready."""
    kept = {request.licensee_id: request for request in proposal.concurrences.select_related("licensee")}
    new = []
    for licensee in Licensee.objects.filter(name__in=impacts).exclude(pk=proposal.licensee_id):
        if (request := kept.pop(licensee.pk, None)) is None:
            new.append(request := Concurrence(proposal=proposal, licensee=licensee, written_to=False))
        _update(request, impacts[licensee.name])
    insert_all(new)
    for request in kept.values():
        if not request.lapsed:
            _lapse(request, study)
    if proposal.asks_neighbours:
        _send_unasked(proposal)


def _update(request: Concurrence, impact: Impact) -> None:
    """An agreement holds until there is something new or worse. An objection holds until it is taken back."""
    asked = {
        key: Extent(*kept) if isinstance(kept, list) else Extent(None, kept, 1.0) for key, kept in request.basis.items()
    }
    is_worse = any(key not in asked or has_grown(*now, asked[key]) for key, now in impact.basis.items())
    has_new_work = any(key not in asked for key, (mechanism, _) in impact.basis.items() if not mechanism)
    is_news = request.pk is None or (is_worse and request.answer == Answer.AGREED)
    is_news |= (request.lapsed or has_new_work) and request.answer == Answer.PENDING
    words = list(impact.effects.values()), list(impact.heard.values()), impact.cure
    if not is_worse and not request.lapsed and words == (request.effects, request.heard, request.cure):
        return
    before = {"answer": request.answer, "effects": request.effects}
    if is_news:
        request.answer, request.comment, request.asked, request.due_on = Answer.PENDING, "", False, None
        request.answered_by, request.answered_at, request.recorded_by_coordinator = None, None, False
    if request.answer != Answer.AGREED:
        request.basis = {key: list(extent) for key, (_, extent) in impact.basis.items()}
    request.effects, request.heard, request.cure = words
    if request.pk is None:
        return  # the new ones are inserted together
    request.lapsed, request.version = False, request.version + 1
    request.save()
    if request.written_to and before != (after := {"answer": request.answer, "effects": request.effects}):
        _log(request, None, "concurrence.changed", before=before, after=after)


def _lapse(request: Concurrence, study: Study) -> None:
    request.lapsed, request.version = True, request.version + 1
    request.save()
    if request.written_to:
        _log(request, None, "concurrence.lapsed", reason="The latest study finds no conflict with this licensee.")
        why = "The latest study of the pending station finds no conflict with your stations, and plans no work on them."
        _write_to(request, "A request to concur has lapsed", f"{why} No answer is needed.", doubt_for(request, study))


def doubt_for(request: Concurrence, study: Study | None) -> str:
    """Name the licensee's stations that have no conflict only as long as the roof does not reflect, if any."""
    if study is None or not study.is_done:
        return ""
    own = request.proposal.airport.transmitters.current().filter(licensee=request.licensee_id)
    names = list(own.filter(name__in=load_outline(study).in_doubt).order_by("name").values_list("name", flat=True))
    if not names:
        return ""
    doubt = f"A doubt remains: {listed(names)} would have a conflict if the roof reflects."
    return f"{doubt} Ask the coordinator about measuring it."


def outcome_for(request: Concurrence) -> str:
    """What became of the proposal, as its neighbour may know it. Empty while it waits."""
    proposal = request.proposal
    if proposal.is_waiting:
        return ""
    if proposal.state != Proposal.State.APPROVED:
        return _OUTCOMES.get(proposal.state, "It will not go ahead.")
    work = (item for item in statement_of(proposal).work if item.action == "fit")
    if fitted := [item.station for item in work if item.owner == request.licensee.name]:
        return f"It has been approved, with the work on {listed(fitted)}. Ask the coordinator who will do it, and when."
    return "It has been approved."


@transaction.atomic
def ask_neighbours(proposal: Proposal, *, actor: User) -> None:
    """Say that the latest revision is ready for its neighbours. They are asked now, or when its study ends."""
    require_party(actor, proposal)
    lock_proposal(proposal)
    if not proposal.is_waiting:
        raise StateError("Neighbours are asked only about a proposal that waits for a decision.")
    if not proposal.asks_neighbours:
        proposal.asks_neighbours = True
        proposal.save(update_fields=["asks_neighbours", "updated_at"])
        log_event(proposal, actor, "proposal.ready_for_neighbours")
    if proposal.study and proposal.study.is_done and not proposal.is_stale:
        _send_unasked(proposal)


def _send_unasked(proposal: Proposal) -> None:
    for request in proposal.concurrences.unasked().select_related("licensee"):
        due_on = timezone.localdate() + TIME_TO_ANSWER
        before = {"answer": request.answer, "effects": request.effects} if request.written_to else None
        request.asked, request.written_to, request.asked_at = True, True, timezone.now()
        request.due_on, request.reminded_at = due_on, None
        request.save()
        after = {"answer": request.answer, "effects": request.effects, "due_on": due_on.isoformat()}
        _log(request, None, "concurrence.asked", before=before, after=after)
        _write_to(request, "Do you concur with a pending station?", *_particulars(request), _plea(due_on))


def remind_neighbours() -> None:
    """Mail each neighbour once whose answer is nearly due."""
    soon = timezone.localdate() + REMINDER_BEFORE
    due = Concurrence.objects.unanswered().filter(due_on__lte=soon, reminded_at=None)
    for request in due.select_related("proposal__airport", "licensee")[:100]:
        with transaction.atomic():
            request.proposal.airport.lock()
            if request.due_on and due.filter(pk=request.pk).update(reminded_at=timezone.now()):
                _log(request, None, "concurrence.reminded")
                subject = "Reminder: do you concur with a pending station?"
                _write_to(request, subject, *_particulars(request), _plea(request.due_on))


def _particulars(request: Concurrence) -> list[str]:
    parts = {"What it would mean": request.effects, "What would be heard": request.heard, "The cure": request.cure}
    return [titled_list(title, lines) for title, lines in parts.items() if lines]


def _plea(due_on: date) -> str:
    when = f"{due_on.day} {due_on:%b %Y}"
    return f"Please agree or object. Your answer is due on {when}. With no account, give it to the coordinator."


@transaction.atomic
def answer_request(request: Concurrence, verdict: str, comment: str = "", *, actor: User, seen: Seen = None) -> None:
    """Store a licensee's agreement or objection: its own, or one that a coordinator enters for it."""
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
    request.answered_by, request.answered_at, request.written_to = actor, timezone.now(), True
    request.save()
    _log(request, actor, "concurrence.answered", before=before, after={"answer": verdict}, reason=comment)
    if verdict == Answer.OBJECTED:
        request.proposal.claim_version()  # so that a coordinator whose page is older cannot approve without seeing it
    after = {"licensee": request.licensee.name, "answer": verdict}
    log_event(request.proposal, actor, "proposal.answered", after=after, reason=comment)
    tell_parties(request.proposal, actor, f"{request.licensee} {request.get_answer_display().lower()}", comment)


def tell_neighbours(proposal: Proposal) -> None:
    """Tell those who were asked how it ended. An approval is told to all whom it affects, asked or not."""
    is_approved = proposal.state == Proposal.State.APPROVED
    for request in proposal.concurrences.filter(lapsed=False).select_related("licensee"):
        if is_approved:
            answer = f"{outcome_for(request)} Your answer, as it is on file: {request.standing.lower()}."
            _write_to(request, "A pending station has been decided", answer, *_particulars(request))
        elif request.written_to:
            _write_to(request, "A pending station has been decided", "It will not go ahead. No answer is needed.")
    if is_approved:
        proposal.concurrences.filter(lapsed=False).update(written_to=True)


def _write_to(request: Concurrence, subject: str, *paragraphs: str) -> None:
    airport, licensee = request.proposal.airport, request.licensee
    opening = f"This concerns the stations of {licensee} at {airport.name} ({airport})."
    body = "\n\n".join(filter(None, [opening, *paragraphs, absolute_url(request.get_absolute_url())]))
    write_to_neighbour(request.proposal, licensee, f"[AFC {airport}] {subject}", body)


def _log(request: Concurrence, actor: User | None, action: str, **details: object) -> None:
    """The neighbour reads this event, so its subject is the request and never the proposal."""
    log(actor, action, request, airport_id=request.proposal.airport_id, licensee_id=request.licensee_id, **details)

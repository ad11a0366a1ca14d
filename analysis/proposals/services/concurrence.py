"""Asking each licensee whose station is in a conflict to concur (§1.1), and taking its answer."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from analysis.proposals.contents.inventory import real_name
from analysis.proposals.contents.validation import clean_text
from analysis.proposals.models import Concurrence, Proposal
from analysis.proposals.services.actions import log_event
from analysis.proposals.services.correspondence import members_of, tell_parties
from analysis.proposals.wording import fitting_words, pending_words
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.results import Finding, Receiver, StudyResult
from analysis.studies.display.receivers import ReceiverLine, receiver_lines
from analysis.studies.display.wording import channel_name
from analysis.studies.models import Study
from analysis.studies.results.comparison import Extent, has_grown
from analysis.studies.results.storage import finding_key
from sites.audit.log import log
from sites.base.mail import absolute_url, queue_mail
from sites.base.versions import StateError
from sites.errors import FieldErrors
from sites.models import Licensee
from sites.people.access import access_of, require

Answer = Concurrence.Answer


@dataclass
class Impact:
    """What a proposal means for one neighbour, in words that give away no more of it than a frequency."""

    # By station and the part that it plays, a sentence on the worst that it meets.
    effects: dict[tuple[str, str], str] = field(default_factory=dict)
    basis: dict[str, tuple[str, Extent]] = field(default_factory=dict)  # as Concurrence.basis, with the mechanism


def impacts_on_neighbours(
    snapshot: Snapshot,
    conflicts: Sequence[Finding],
    fittings: Iterable[Mapping[str, str]],
    receivers: Sequence[Receiver] = (),
) -> dict[str, Impact]:
    """Work out the impact on each licensee, by its name. `conflicts` are the worst first."""
    stations = {station.name: station for station in snapshot.stations}
    impacts: dict[str, Impact] = defaultdict(Impact)
    result = StudyResult(verdict="conflicts", complete=True, findings=tuple(conflicts), receivers=tuple(receivers))
    lines = {line.station: line for line in receiver_lines(snapshot, result)}
    for finding in conflicts:
        parties = [stations[name] for name in finding.parties]
        pending, key = [party for party in parties if party.proposed], finding_key(finding)
        for party in (party for party in parties if not party.proposed):
            impact, part = impacts[party.licensee], "victim" if party.name == finding.victim else "source"
            impact.basis[key] = finding.mechanism, Extent.of(finding)
            if (party.name, part) not in impact.effects:
                impact.effects[party.name, part] = _effect(party, finding, pending, lines[finding.victim])
    room_for = pending_words(station for station in snapshot.stations if station.proposed)
    for fitting in fittings:
        station, work = stations[fitting["station"]], fitting_words(fitting)
        effect = f"{_tag(station)} would be given {work}, at the applicant's cost, to make room for {room_for}."
        impacts[station.licensee].effects[station.name, "fitting"] = effect
        impacts[station.licensee].basis[f"{station.name}: {work}"] = "", Extent(None, None, 0.0)
    return dict(impacts)


def _tag(station: Station) -> str:
    return f"{real_name(station.name)} ({channel_name(station)} MHz)"


def _effect(station: Station, finding: Finding, proposed: list[Station], line: ReceiverLine) -> str:
    pending = pending_words(proposed)
    if station.name == finding.victim:
        effect = f"would be disturbed by {pending}{f', {line.excess}' if line.excess else ''}. {line.sentence}."
    elif any(one.name == finding.victim for one in proposed):
        effect = f"would disturb {pending}."
    elif finding.mechanism == "combined":
        effect = f"would disturb another receiver together with {pending}."
    else:
        effect = f"would mix with {pending}, and the two would disturb another receiver."
    if station.licensee in finding.responsible:
        effect += " Its own installation bears on this, so its owner shares the cost."
    return f"{_tag(station)} {effect}"


def ask_to_concur(study: Study, impacts: Mapping[str, Impact]) -> None:
    """Bring the requests up to a proposal's study, in the transaction that stores it."""
    study.airport.lock()
    proposal = Proposal.objects.waiting().filter(study=study).select_related("airport").first()
    if proposal is None:
        return
    asked = {request.licensee_id: request for request in proposal.concurrences.select_related("licensee")}
    for licensee in Licensee.objects.filter(name__in=impacts).exclude(pk=proposal.licensee_id):
        _ask(asked.pop(licensee.pk, Concurrence(proposal=proposal, licensee=licensee)), impacts[licensee.name])
    for request in asked.values():
        if not request.lapsed:
            request.lapsed, request.version = True, request.version + 1
            request.save()
            _log(request, None, "concurrence.lapsed", reason="The pending station no longer affects this licensee.")


def _ask(request: Concurrence, impact: Impact) -> None:
    """An agreement holds until there is something new or worse. An objection holds until it is taken back."""
    asked = {
        key: Extent(*kept) if isinstance(kept, list) else Extent(None, kept, 1.0) for key, kept in request.basis.items()
    }
    is_worse = any(key not in asked or has_grown(*now, asked[key]) for key, now in impact.basis.items())
    is_news = request.pk is None or (is_worse and request.answer == Answer.AGREED)
    is_news |= request.lapsed and request.answer == Answer.PENDING
    effects = list(impact.effects.values())
    if not is_worse and not request.lapsed and effects == request.effects:
        return
    before = {"answer": request.answer, "effects": request.effects} if request.pk else None
    if is_news:
        request.answer, request.comment, request.asked_at = Answer.PENDING, "", timezone.now()
        request.answered_by, request.answered_at, request.recorded_by_coordinator = None, None, False
    if request.answer != Answer.AGREED:
        request.basis = {key: list(extent) for key, (_, extent) in impact.basis.items()}
    request.effects, request.lapsed, request.version = effects, False, request.version + bool(request.pk)
    request.save()
    after = {"answer": request.answer, "effects": effects}
    _log(request, None, "concurrence.asked" if is_news else "concurrence.changed", before=before, after=after)
    if is_news:
        ask = "Please agree or object. If you have no account, give your answer to the airport's coordinator."
        _write_to(request, "Do you concur with a pending station?", "\n".join(f"- {line}" for line in effects), ask)


@transaction.atomic
def answer_request(
    request: Concurrence, verdict: str, comment: str = "", *, actor: User, seen: int | None = None
) -> None:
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

"""Lists what waits for a user. It is read from the state of things, so nothing has to be ticked off."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple

from django.db.models import Exists, F, OrderBy, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from analysis.proposals.licences import expiring_licences, expiry_sentence, renewal_opens_at
from analysis.proposals.models import Concurrence, Inspection, Proposal, RemovalTask, Side, has_a_clash
from analysis.studies.display.wording import listed
from analysis.studies.models import Study
from sites.base.prepared import fixed
from sites.models import AccessRequest, Role
from sites.people.access import Access, Viewer, access_of

State = Proposal.State
# By kind, what there is to do; the most pressing first.
KINDS = {
    "concur": "Agree or object",
    "revise": "Revise",
    "decide": "Decide",
    "ask": "Ask the neighbours",
    "reply": "Read a comment",
    "record_answer": "Get an answer",
    "admit": "Admit or decline",
    "inspect": "Inspect",
    "install": "Do the work",
    "remove": "Take down",
    "renew": "Renew a licence",
    "draft": "Finish the draft",
}
MOST_OF_A_KIND = 200


class InboxItem(NamedTuple):
    kind: str
    title: str
    detail: str
    path: str
    airport: str
    since: datetime
    study: Study | None = None

    @property
    def action(self) -> str:
        return KINDS[self.kind]


def inbox_for(user: Viewer, *, with_decisions: bool = True) -> list[InboxItem]:
    access = access_of(user)
    proposals = Proposal.objects.visible_to(user)
    items = [*_as_applicant(proposals, access), *_removals(user, access), *_to_ask(user, access)]
    if access.is_member:
        items += [*_own_answers(user, access), *_renewals(access)]
    if access.is_coordinator:
        coordinated = proposals.filter(_coordinated(user, "airport"))
        items += [*(_decisions(coordinated) if with_decisions else ()), *_follow_ups(coordinated)]
        items += [*_answers_to_record(user), *_overdue_answers(user), *_admissions(user)]
    return sorted(items, key=lambda item: list(KINDS).index(item.kind))


def _coordinated(user: Viewer, airport: str) -> Q:
    access = access_of(user)
    return Q(pk__isnull=False) if access.is_administrator else Q(**{f"{airport}__in": access.coordinated_airports})


@fixed
def _has_account() -> Exists:
    return Exists(Role.objects.filter(licensee=OuterRef("licensee"), user__is_active=True))


@fixed
def _ready_first() -> OrderBy:
    return F("inspection__ready_at").asc(nulls_last=True)


def _whole(proposals: QuerySet[Proposal]) -> Iterable[Proposal]:
    """There is mostly none, and PostgreSQL takes far longer to plan the joins than to find that out."""
    whole = proposals.select_related("airport", "licensee", "study", "inspection")
    return whole[:MOST_OF_A_KIND] if proposals.exists() else ()


def _item(kind: str, proposal: Proposal, detail: str, page: str = "") -> InboxItem:
    path = proposal.get_absolute_url() + page
    study = proposal.study if proposal.is_waiting and not proposal.is_stale else None
    return InboxItem(kind, proposal.title, detail, path, proposal.airport.code, proposal.updated_at, study)


def _as_applicant(proposals: QuerySet[Proposal], access: Access) -> Iterator[InboxItem]:
    ours = Q(licensee__in=access.licensee_ids, state__in=[State.SUBMITTED, State.CHANGES_REQUESTED, State.APPROVED])
    for proposal in _whole(proposals.filter(ours | Q(state=State.DRAFT)).order_by("updated_at")):
        study = proposal.study
        if proposal.state == State.DRAFT:
            yield _item("draft", proposal, "Not submitted yet.", "edit/")
        elif proposal.state == State.CHANGES_REQUESTED:
            yield _item("revise", proposal, "The coordinator asks for changes.")
        elif proposal.last_word == Side.COORDINATOR:
            yield _item("reply", proposal, "The coordinator has commented.")
        elif proposal.state == State.APPROVED:
            yield from _installation(proposal)
        elif study and (study.verdict == "conflicts" or study.status == Study.Status.FAILED):
            yield _item("revise", proposal, "It does not pass as it stands.")


def _installation(proposal: Proposal) -> Iterator[InboxItem]:
    inspection = getattr(proposal, "inspection", Inspection())
    if inspection.sent_back_for:
        yield _item("install", proposal, "The coordinator has sent it back to the installer.", "inspection/")
    elif not inspection.ready_at:
        yield _item("install", proposal, "Approved. Do the work, then fill in the checklist.")


def _decisions(proposals: QuerySet[Proposal]) -> Iterator[InboxItem]:
    submitted = proposals.filter(state=State.SUBMITTED).annotate(clashing=has_a_clash())
    for waiting in submitted.for_a_list().worst_first()[:MOST_OF_A_KIND]:  # type: ignore[attr-defined]
        clash = " It clashes with another pending proposal." if waiting.clashing else ""
        yield _item("decide", waiting, f"Proposed by {waiting.licensee}.{clash}")


def _follow_ups(proposals: QuerySet[Proposal]) -> Iterator[InboxItem]:
    others = Q(state=State.APPROVED) | Q(state=State.CHANGES_REQUESTED, last_word=Side.APPLICANT)
    for proposal in _whole(proposals.filter(others).order_by(_ready_first(), "updated_at")):
        inspection = getattr(proposal, "inspection", Inspection())
        if inspection.ready_at:
            built = " It was built otherwise than approved." if inspection.study_id else ""
            item = _item("inspect", proposal, f"{proposal.licensee} says that it is ready.{built}", "inspection/")
            yield item._replace(since=inspection.ready_at)
        if proposal.last_word == Side.APPLICANT:
            yield _item("reply", proposal, f"{proposal.licensee} has commented.")
        elif not inspection.ready_at:
            yield _item("inspect", proposal, f"Once {proposal.licensee} has done the work.", "inspection/")


def _own_answers(user: Viewer, access: Access) -> Iterator[InboxItem]:
    requests = Concurrence.objects.visible_to(user).unanswered().filter(licensee__in=access.licensee_ids)
    for request in requests.select_related("proposal__airport")[:MOST_OF_A_KIND]:
        title, code = "A pending station affects yours", request.proposal.airport.code
        due = f" Due on {request.due_on.day} {request.due_on:%b %Y}." if request.due_on else ""
        yield InboxItem("concur", title, request.effects[0] + due, request.get_absolute_url(), code, request.asked_at)


def _answers_to_record(user: Viewer) -> Iterator[InboxItem]:
    requests = Concurrence.objects.unanswered().filter(_coordinated(user, "proposal__airport"), ~Q(_has_account()))
    columns = ("licensee__name", "proposal", "proposal__title", "proposal__airport__code", "proposal__updated_at")
    unreached = defaultdict(list)
    for row in requests.values_list(*columns)[: 5 * MOST_OF_A_KIND]:
        unreached[row[1:]].append(row[0])
    for (pk, title, code, since), names in unreached.items():
        detail = f"{listed(names)} {'has' if len(names) == 1 else 'have'} no account. Ask, and record the answer."
        yield InboxItem("record_answer", title, detail, f"{reverse('proposal', args=[pk])}#neighbours", code, since)


def _overdue_answers(user: Viewer) -> Iterator[InboxItem]:
    """Those who have no account are listed from the first day."""
    late = Concurrence.objects.unanswered().filter(_has_account(), due_on__lt=timezone.localdate())
    for proposal, names in _by_proposal(late.filter(_coordinated(user, "proposal__airport"))).items():
        yield _item("record_answer", proposal, f"The answer of {listed(names)} is overdue.", "#neighbours")


def _to_ask(user: Viewer, access: Access) -> Iterator[InboxItem]:
    """Only work on a neighbour is a chore. A conflict is better mended than asked about."""
    mine = Q(proposal__licensee__in=access.licensee_ids) | _coordinated(user, "proposal__airport")
    unasked = Concurrence.objects.unasked().filter(mine, proposal__asks_neighbours=False)
    for proposal, names in _by_proposal(unasked.filter(proposal__study__verdict__in=["clear", "warnings"])).items():
        yield _item("ask", proposal, f"It plans work on stations of {listed(names)}, not asked yet.", "#neighbours")


def _by_proposal(requests: QuerySet[Concurrence]) -> dict[Proposal, list[str]]:
    names = defaultdict(list)
    # There is mostly none, and then a prefetch costs nothing, where a join of so many columns is slow to build.
    for request in requests.prefetch_related("licensee", "proposal__airport", "proposal__study")[:MOST_OF_A_KIND]:
        names[request.proposal].append(request.licensee.name)
    return names


def _renewals(access: Access) -> Iterator[InboxItem]:
    stations = expiring_licences().filter(licensee__in=access.licensee_ids).select_related("airport")
    for station in stations[:MOST_OF_A_KIND]:
        path, since = reverse("station", args=[station.pk]), renewal_opens_at(station)
        yield InboxItem("renew", station.name, expiry_sentence(station), path, station.airport.code, since)


def _removals(user: Viewer, access: Access) -> Iterator[InboxItem]:
    mine = Q(proposal__licensee__in=access.licensee_ids) | _coordinated(user, "proposal__airport")
    tasks = RemovalTask.objects.visible_to(user).open().filter(mine)
    for task in tasks.prefetch_related("proposal__airport", "station")[:MOST_OF_A_KIND]:
        path, title = task.proposal.get_absolute_url(), f"{task.station} is decommissioned"
        yield InboxItem("remove", title, task.text, path, task.proposal.airport.code, task.created_at)


def _admissions(user: Viewer) -> Iterator[InboxItem]:
    for asked in AccessRequest.objects.visible_to(user).order_by("asked_at")[:MOST_OF_A_KIND]:
        yield InboxItem("admit", str(asked), "Asks for access.", "/people/", "", asked.asked_at)

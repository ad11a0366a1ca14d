"""What waits for a user. It is read from the state of things, so nothing has to be ticked off."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from analysis.proposals.models import Clash, Concurrence, Proposal, RemovalTask
from analysis.proposals.models.proposal import Side
from analysis.studies.models import Study
from analysis.studies.wording import listed
from sites.models import AccessRequest, Role
from sites.people.access import Access, Viewer, access_of

State = Proposal.State
# By kind, what there is to do; the most pressing first.
KINDS = {
    "concur": "Agree or object",
    "revise": "Revise",
    "decide": "Decide",
    "reply": "Read a comment",
    "record_answer": "Get an answer",
    "admit": "Admit or decline",
    "inspect": "Inspect",
    "install": "Install",
    "remove": "Take down",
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


def inbox_for(user: Viewer) -> list[InboxItem]:
    access = access_of(user)
    proposals = Proposal.objects.visible_to(user).select_related("airport", "licensee", "study")
    items = [*_as_applicant(proposals, access), *_concurrences(user, access), *_removals(user, access)]
    if access.is_coordinator:
        items += [*_as_coordinator(proposals.filter(_coordinated(access, "airport"))), *_admissions(user)]
    return sorted(items, key=lambda item: list(KINDS).index(item.kind))


def _coordinated(access: Access, airport: str) -> Q:
    return Q(pk__isnull=False) if access.is_administrator else Q(**{f"{airport}__in": access.coordinated_airport_ids})


def _item(kind: str, proposal: Proposal, detail: str, page: str = "") -> InboxItem:
    path = proposal.get_absolute_url() + page
    study = proposal.study if proposal.is_waiting and not proposal.is_stale else None
    return InboxItem(kind, proposal.title, detail, path, proposal.airport.code, proposal.updated_at, study)


def _as_applicant(proposals: QuerySet[Proposal], access: Access) -> Iterator[InboxItem]:
    ours = Q(licensee__in=access.licensee_ids, state__in=[State.SUBMITTED, State.CHANGES_REQUESTED, State.APPROVED])
    for proposal in proposals.filter(ours | Q(state=State.DRAFT)).order_by("updated_at")[:MOST_OF_A_KIND]:
        study = proposal.study
        if proposal.state == State.DRAFT:
            yield _item("draft", proposal, "Not submitted yet.", "edit/")
        elif proposal.state == State.CHANGES_REQUESTED:
            yield _item("revise", proposal, "The coordinator asks for changes.")
        elif proposal.last_word == Side.COORDINATOR:
            yield _item("reply", proposal, "The coordinator has commented.")
        elif proposal.state == State.APPROVED:
            yield _item("install", proposal, "Approved. Do the work, then ask for the inspection.")
        elif study and (study.verdict == "conflicts" or study.status == Study.Status.FAILED):
            yield _item("revise", proposal, "It does not pass as it stands.")


def _as_coordinator(proposals: QuerySet[Proposal]) -> Iterator[InboxItem]:
    submitted = proposals.filter(state=State.SUBMITTED).annotate(clashing=Clash.objects.exist_for_the_proposal())
    for waiting in submitted.worst_first()[:MOST_OF_A_KIND]:  # type: ignore[attr-defined]
        clash = " It clashes with another pending proposal." if waiting.clashing else ""
        yield _item("decide", waiting, f"Proposed by {waiting.licensee}.{clash}")
    others = Q(state=State.APPROVED) | Q(state=State.CHANGES_REQUESTED, last_word=Side.APPLICANT)
    for proposal in proposals.filter(others).order_by("updated_at")[:MOST_OF_A_KIND]:
        if proposal.last_word == Side.APPLICANT:
            yield _item("reply", proposal, f"{proposal.licensee} has commented.")
        else:
            yield _item("inspect", proposal, f"Once {proposal.licensee} has done the work.", "inspection/")


def _concurrences(user: Viewer, access: Access) -> Iterator[InboxItem]:
    has_account = Exists(Role.objects.filter(licensee=OuterRef("licensee"), user__is_active=True))
    mine = Q(licensee__in=access.licensee_ids) | (_coordinated(access, "proposal__airport") & ~has_account)
    requests = Concurrence.objects.visible_to(user).unanswered().filter(mine)
    unreached: dict[Proposal, list[str]] = {}
    for request in requests.select_related("proposal__airport", "licensee")[: 5 * MOST_OF_A_KIND]:
        if access.speaks_for(request.licensee_id):
            title, code = "A pending station affects yours", request.proposal.airport.code
            yield InboxItem("concur", title, request.effects[0], request.get_absolute_url(), code, request.asked_at)
        else:
            unreached.setdefault(request.proposal, []).append(request.licensee.name)
    for proposal, names in unreached.items():
        detail = f"{listed(names)} {'has' if len(names) == 1 else 'have'} no account. Ask, and record the answer."
        path = f"{proposal.get_absolute_url()}#neighbours"
        yield InboxItem("record_answer", proposal.title, detail, path, proposal.airport.code, proposal.updated_at)


def _removals(user: Viewer, access: Access) -> Iterator[InboxItem]:
    mine = Q(proposal__licensee__in=access.licensee_ids) | _coordinated(access, "proposal__airport")
    tasks = RemovalTask.objects.visible_to(user).open().filter(mine)
    for task in tasks.select_related("proposal__airport", "station")[:MOST_OF_A_KIND]:
        path, title = task.proposal.get_absolute_url(), f"{task.station} is decommissioned"
        yield InboxItem("remove", title, task.text, path, task.proposal.airport.code, task.created_at)


def _admissions(user: Viewer) -> Iterator[InboxItem]:
    for asked in AccessRequest.objects.visible_to(user).order_by("asked_at")[:MOST_OF_A_KIND]:
        yield InboxItem("admit", str(asked), "Asks for access.", "/people/", "", asked.asked_at)

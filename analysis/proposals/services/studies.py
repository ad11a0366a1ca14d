"""Keeping a waiting proposal's study current."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from analysis.proposals.access import require_party
from analysis.proposals.assessment.impacts import impacts_on_neighbours
from analysis.proposals.assessment.statement import cost_sharers
from analysis.proposals.contents import CheckedContents
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import proposal_snapshot
from analysis.proposals.contents.validation import check_against_inventory
from analysis.proposals.models import ClashCheck, Proposal, Reservation, Revision
from analysis.proposals.services.actions import lock_proposal
from analysis.proposals.services.concurrence import update_requests
from analysis.proposals.services.correspondence import tell_of_a_new_answer
from analysis.proposals.wording import refusal_text
from analysis.rf.inputs import Snapshot
from analysis.rf.results import Finding, StudyResult
from analysis.studies.hooks import FollowUp
from analysis.studies.models import Study
from analysis.studies.services import other_airports_changed, queue_study
from sites.base.db import update_row
from sites.base.jobs.queue import enqueue
from sites.base.versions import StateError
from sites.errors import InputError
from sites.models import Airport


def stale_proposals() -> QuerySet[Proposal]:
    return Proposal.objects.waiting().filter(study__inventory_version__lt=F("airport__inventory_version"))


@transaction.atomic
def restudy_if_stale(
    proposal: Proposal, *, actor: User | None = None, lane: str = Study.Lane.INTERACTIVE, force: bool = False
) -> Study | None:
    """Study a waiting proposal again if its study is stale. With `force`, also if it is current but has ended."""
    lock_proposal(proposal)
    if not proposal.is_waiting:
        return None
    study = proposal.study
    if study and not study.is_stale and (study.is_pending or not force):
        return study
    return restudy_proposal(proposal, actor, lane)


def restudy_for_a_reader(proposal: Proposal) -> None:
    """Study a waiting proposal again if its study is stale, or its channels' use at other airports has changed."""
    if proposal.is_stale:
        restudy_if_stale(proposal)  # the sweeper would too, but someone is waiting
    elif proposal.study and other_airports_changed(proposal.study):
        restudy_if_stale(proposal, force=True)


def request_restudy(proposal: Proposal, *, actor: User) -> None:
    """Study a waiting proposal again at a person's wish, as after a failure."""
    require_party(actor, proposal)
    if restudy_if_stale(proposal, actor=actor, force=True) is None:
        raise StateError("Only a proposal that waits for a decision is studied again.")


def restudy_proposal(proposal: Proposal, actor: User | None, lane: str = Study.Lane.INTERACTIVE) -> Study:
    """Queue a new study of a locked proposal. One that no longer fits the inventory gets a failed study saying why."""
    inventory = Inventory(proposal.airport)
    try:
        return queue_proposal_study(proposal, inventory, check_against_inventory(inventory, proposal), actor, lane)
    except InputError as error:
        study = failed_study(proposal, f"The proposal no longer fits the inventory. {refusal_text(error)}")
        tell_of_a_new_answer(proposal, study)
        return _attach(proposal, study)


def queue_proposal_study(
    proposal: Proposal, inventory: Inventory, checked: CheckedContents, actor: User | None, lane: str
) -> Study:
    snapshot = proposal_snapshot(inventory, checked, proposal.measurements.all())
    study = queue_study(inventory.airport, snapshot, revision=proposal.revision, actor=actor, lane=lane)
    return _attach(proposal, study)


def prepare_follow_up(study: Study, result: StudyResult, conflicts: Sequence[Finding]) -> FollowUp:
    """Works out whom a study affects. Its result updates the requests to concur, and mails the answer."""
    fittings, sharers = (study.revision.fittings, cost_sharers(study.revision)) if study.revision else ((), {})
    impacts = impacts_on_neighbours(study.snapshot, conflicts, fittings, result.receivers, sharers)

    def follow_up() -> None:
        study.airport.lock()
        proposal = study.proposal = Proposal.objects.select_related("licensee").get(studies=study)
        proposal.airport = study.airport
        if proposal.is_waiting and proposal.revision_id == study.revision_id:
            proposal.revision = study.revision
            if proposal.study_id == study.pk:
                proposal.study = study
                update_requests(proposal, study, impacts)
            tell_of_a_new_answer(proposal, study, result)

    return follow_up


def stations_under_work(airport: Airport) -> list[str]:
    """Names the standing stations with approved work that awaits its inspection."""
    work = Reservation.objects.awaiting_inspection(airport).exclude(action=Reservation.Action.ADD)
    return list(work.values_list("station__name", flat=True))


def _attach(proposal: Proposal, study: Study) -> Study:
    proposal.study = proposal.current_revision.study = study
    update_row(Proposal, proposal.pk, study=study.pk, revision=proposal.revision_id)
    update_row(Revision, proposal.current_revision.pk, study=study.pk)
    queue_clash_check(proposal.airport)
    return study


def failed_study(proposal: Proposal, reason: str) -> Study:
    study = Study.objects.create(
        airport=proposal.airport,
        proposal=proposal,
        revision=proposal.revision,
        inventory_version=proposal.airport.inventory_version,
        status=Study.Status.FAILED,
        error=reason,
        finished_at=timezone.now(),
    )
    study.store_snapshot(Snapshot(airport=proposal.airport.code, stations=()))
    return study


def queue_clash_check(airport: Airport) -> None:
    """Queue a clash check unless one is queued. Hold the airport's lock, so that a queued one sees this change."""
    if airport.proposals.waiting().count() > 1 and not airport.clash_checks.filter(status="queued").exists():
        enqueue(ClashCheck(airport=airport, lane=ClashCheck.Lane.BATCH))

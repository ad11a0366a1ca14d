"""Say what a proposal would meet, and save nothing."""

import time
from dataclasses import dataclass

from django.contrib.auth.models import User

from analysis.proposals.access import require_applicant
from analysis.proposals.assessment.clashes import (
    ClashView,
    as_pending,
    disclose_clashes,
    find_clashes,
    pending_proposals,
)
from analysis.proposals.contents import CleanedContents, Contents
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import baseline_snapshot, proposal_snapshot
from analysis.proposals.contents.validation import clean_contents, shareable_antennas
from analysis.proposals.models import Proposal
from analysis.rf.errors import StudyError
from analysis.rf.results import StudyResult
from analysis.rf.study import run_study
from analysis.studies.display.access import disclosure_at
from analysis.studies.display.disclosure import Disclosure
from sites.base.jobs.runner import Progress
from sites.errors import InputError
from sites.models import Airport, Licensee

MAX_SECONDS = 15  # it runs in the request


@dataclass(frozen=True)
class Precheck:
    checked: CleanedContents
    result: StudyResult  # whole: show it through `disclosure`
    disclosure: Disclosure
    clashes: list[ClashView]
    unchecked: str = ""  # why the pending proposals were not looked at


def precheck(
    airport: Airport, licensee: Licensee, contents: Contents, *, actor: User, revising: Proposal | None = None
) -> Precheck:
    require_applicant(actor, airport, licensee)
    inventory = Inventory(airport)
    shareable = shareable_antennas(actor, airport, revising.revision if revising else None)
    checked = clean_contents(inventory, licensee, contents, shareable=shareable)
    snapshot = proposal_snapshot(inventory, checked, revising.measurements.all() if revising else ())
    deadline = time.monotonic() + MAX_SECONDS

    def keep_time(fraction: float) -> None:
        if time.monotonic() > deadline:
            raise InputError(f"It takes over {MAX_SECONDS} seconds to check. Submit it to have it studied in full.")

    try:
        result = run_study(snapshot, progress=keep_time)
    except StudyError as error:
        raise InputError(f"It could not be studied. {error}") from error
    disclosure = disclosure_at(actor, airport, snapshot)
    try:
        return Precheck(checked, result, disclosure, _clashes(inventory, checked, actor, revising, keep_time))
    except InputError as error:
        return Precheck(checked, result, disclosure, [], f"It could not be checked against pending proposals. {error}")


def _clashes(
    inventory: Inventory, checked: CleanedContents, actor: User, revising: Proposal | None, progress: Progress
) -> list[ClashView]:
    others = pending_proposals(inventory, without=revising)
    if not others:
        return []
    own = as_pending(inventory, checked)
    found = find_clashes(baseline_snapshot(inventory), [own, *others], only=own, progress=progress)
    told = {other.revision_id: words for (_, other), words in found.items()}
    proposals = Proposal.objects.filter(revision__in=told).select_related("licensee").order_by("pk")
    return list(
        disclose_clashes(actor, inventory.airport.pk, ((other, told[other.revision_id]) for other in proposals))
    )

"""Say what a proposal would meet, and save nothing."""

import time
from dataclasses import dataclass

from django.contrib.auth.models import User

from analysis.proposals.checking import check_contents
from analysis.proposals.clashes import ClashView, disclosed
from analysis.proposals.contents import Checked, Contents
from analysis.proposals.ground import Ground
from analysis.proposals.joint_study import entrant_of, find_clashes, waiting_entrants
from analysis.proposals.models import Proposal
from analysis.proposals.snapshots import ground_snapshot, snapshot_for
from analysis.proposals.submitting import require_applicant, shareable_antennas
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
    checked: Checked
    result: StudyResult  # whole: show it through `disclosure`
    disclosure: Disclosure
    clashes: list[ClashView]
    unchecked: str = ""  # why the pending proposals were not looked at


def precheck(
    airport: Airport, licensee: Licensee, contents: Contents, *, actor: User, revising: Proposal | None = None
) -> Precheck:
    require_applicant(actor, airport, licensee)
    ground = Ground(airport)
    shareable = shareable_antennas(actor, airport, revising.revision if revising else None)
    checked = check_contents(ground, licensee, contents, shareable=shareable)
    snapshot = snapshot_for(ground, checked, revising.measurements.all() if revising else ())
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
        return Precheck(checked, result, disclosure, _clashes(ground, checked, actor, revising, keep_time))
    except InputError as error:
        return Precheck(checked, result, disclosure, [], f"It could not be checked against pending proposals. {error}")


def _clashes(
    ground: Ground, checked: Checked, actor: User, revising: Proposal | None, progress: Progress
) -> list[ClashView]:
    others = waiting_entrants(ground, without=revising)
    if not others:
        return []
    own = entrant_of(ground, checked)
    found = find_clashes(ground_snapshot(ground), [own, *others], only=own, progress=progress)
    told = {other.revision_id: words for (_, other), words in found.items()}
    proposals = Proposal.objects.filter(revision__in=told).select_related("licensee").order_by("pk")
    return list(disclosed(actor, ground.airport.pk, ((other, told[other.revision_id]) for other in proposals)))

"""The pre-check, which studies contents within the request and saves nothing."""

import time
from dataclasses import dataclass

from django.contrib.auth.models import User

from analysis.channels.users import with_other_airports
from analysis.proposals.access import require_applicant
from analysis.proposals.assessment.clashes import ClashView, clashes_before_submission
from analysis.proposals.contents import CheckedContents, Contents
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import proposal_snapshot
from analysis.proposals.contents.validation import check_contents, shareable_antennas
from analysis.proposals.models import Proposal
from analysis.rf.errors import StudyError
from analysis.rf.results import StudyResult
from analysis.rf.study import run_study
from analysis.studies.display.access import disclosure_at
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.survey.nearby import Nearby, nearby_antennas
from sites.errors import InputError
from sites.models import Airport, Licensee

MAX_SECONDS = 15  # it runs in the request


@dataclass(frozen=True)
class Precheck:
    """What contents would meet if they were submitted."""

    checked: CheckedContents
    result: StudyResult  # whole: show it through `disclosure`
    disclosure: Disclosure
    nearby: dict[str, Nearby]  # by the name of each proposed station that has a position
    clashes: list[ClashView]
    unchecked: str = ""  # why the pending proposals were not looked at


def precheck(
    airport: Airport, licensee: Licensee, contents: Contents, *, actor: User, revising: Proposal | None = None
) -> Precheck:
    """Validate and study contents, and look for clashes. Invalid contents, or a slow study, raise InputError."""
    require_applicant(actor, airport, licensee)
    inventory = Inventory(airport)
    shareable = shareable_antennas(actor, airport, revising.revision if revising else None)
    checked = check_contents(inventory, licensee, contents, shareable=shareable)
    snapshot = proposal_snapshot(inventory, checked, revising.measurements.all() if revising else ())
    snapshot = with_other_airports(airport, snapshot)
    deadline = time.monotonic() + MAX_SECONDS

    def keep_time(fraction: float) -> None:
        if time.monotonic() > deadline:
            raise InputError(f"It takes over {MAX_SECONDS} seconds to check. Submit it to have it studied in full.")

    try:
        result = run_study(snapshot, progress=keep_time)
    except StudyError as error:
        raise InputError(f"It could not be studied. {error}") from error
    disclosure = disclosure_at(actor, airport, snapshot)
    nearby = {
        one.name: found
        for one in snapshot.stations
        if one.proposed
        and (found := nearby_antennas(actor, airport, one.antenna, snapshot=snapshot, transmits=one.transmits))
    }
    try:
        clashes = clashes_before_submission(actor, inventory, checked, revising, keep_time)
    except InputError as error:
        unchecked = f"It could not be checked against pending proposals. {error}"
        return Precheck(checked, result, disclosure, nearby, [], unchecked)
    return Precheck(checked, result, disclosure, nearby, clashes)

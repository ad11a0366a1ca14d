"""Finding the pending proposals that would conflict if both were approved.

All the waiting proposals of an airport go into one study, whose snapshot is never stored. A conflict that involves
two or more of them is a clash. This only warns early: what protects an approval is that it makes the others stale.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

from analysis.proposals.contents import CheckedContents
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import baseline_snapshot, moves_its_antenna
from analysis.proposals.contents.validation import check_against_inventory
from analysis.proposals.models import Clash, Proposal
from analysis.proposals.wording import pending_words
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.results import Finding
from analysis.rf.study import find_conflicts
from analysis.studies.display.wording import finding_sentence, plural, station_labels, station_tag
from sites.base.jobs.models import PENDING
from sites.base.jobs.runner import Progress
from sites.errors import InputError
from sites.people.access import Viewer, access_of

MAX_PENDING_STATIONS = 300
SENTENCES_PER_CLASH = 3


@dataclass(frozen=True, eq=False)
class PendingProposal:
    """One proposal in the joint study. Its stations' names are marked there, since two proposals may use one name."""

    revision_id: int  # 0 for contents that are not submitted
    stations: dict[str, Station]  # by the name in the joint study
    ends: frozenset[str]  # the standing stations that it changes or removes
    new_names: frozenset[str]


def pending_proposals(inventory: Inventory, without: Proposal | None = None) -> list[PendingProposal]:
    """Prepare the airport's waiting proposals for the joint study."""
    waiting = inventory.airport.proposals.waiting().exclude(pk=without.pk if without else 0).order_by("pk")
    proposals = []
    for proposal in waiting.select_related("revision", "licensee"):
        with suppress(InputError):  # its own study has failed, and says why
            checked = check_against_inventory(inventory, proposal)
            proposals.append(_as_pending(inventory, checked, proposal.revision_id or 0))
        if sum(len(one.stations) for one in proposals) > MAX_PENDING_STATIONS:
            raise InputError(f"More than {MAX_PENDING_STATIONS} stations are pending at this airport.")
    return proposals


def _as_pending(inventory: Inventory, checked: CheckedContents, revision_id: int = 0) -> PendingProposal:
    mark = f"\t{revision_id}"  # no name that was typed holds a tab
    records = [
        record
        if record.antenna.casefold() in inventory.antennas and not moves_its_antenna(inventory, record)
        else replace(record, antenna=record.antenna + mark)
        for record in checked.records
    ]
    stations = {one.name + mark: one for one in inventory.for_engine(records)}
    new_names = frozenset(record.name.casefold() for record in records if record.name not in checked.before)
    return PendingProposal(revision_id, stations, frozenset(checked.before), new_names)


def find_clashes(
    today: Snapshot, proposals: Sequence[PendingProposal], progress: Progress, only: PendingProposal | None = None
) -> list[Clash]:
    """Return an unsaved Clash for each clashing pair, in both orders. With `only`, just the pairs that it leads."""
    if len(proposals) < 2:
        return []
    owner = {name: proposal for proposal in proposals for name in proposal.stations}
    pending = (replace(one.stations[name], name=name, proposed=only in (None, one)) for name, one in owner.items())
    try:
        conflicts = find_conflicts(replace(today, stations=(*today.stations, *pending)), progress=progress)
    except StudyError as error:
        raise InputError("The pending proposals could not be studied together.") from error
    shared: dict[tuple[PendingProposal, PendingProposal], list[Finding]] = defaultdict(list)
    for finding in conflicts:
        names = set(finding.parties)
        involved = {owner[name] for name in names if name in owner}
        if not any(proposal.ends & names for proposal in involved):
            for pair in permutations(involved, 2):
                shared[pair].append(finding)
    stations = {name: one.stations[name] for name, one in owner.items()}
    labels = station_labels(today) | {key: f"{one.name} ({station_tag(one)}, pending)" for key, one in stations.items()}
    masked = labels | {key: pending_words([one]) for key, one in stations.items()}
    clashes = []
    for one, other in permutations(proposals, 2):
        overlaps = list(_overlaps(one, other))
        if only in (None, one) and (overlaps or shared.get((one, other))):
            own = {name: labels[name] for name in one.stations}
            named = [*overlaps, *_sentences(shared[one, other], labels)]
            # That a rival has chosen a name, or is changing a station, is its own affair.
            unnamed = _sentences(shared[one, other], masked | own)
            clashes.append(Clash(revision_id=one.revision_id, other_id=other.revision_id, named=named, unnamed=unnamed))
    return clashes


def _overlaps(one: PendingProposal, other: PendingProposal) -> Iterator[str]:
    for station in one.stations.values():
        if station.name.casefold() in one.new_names & other.new_names:
            yield f"Both add a station named {station.name}, and only one can have that name."
    for name in sorted(one.ends & other.ends):
        yield f"Both change or remove {name}, and only one of them can be approved."


def _sentences(findings: Sequence[Finding], labels: dict[str, str]) -> list[str]:
    # The host is left out: its name is the joint study's, and for a rival, a secret.
    sentences = [finding_sentence(replace(finding, host=""), labels) for finding in findings[:SENTENCES_PER_CLASH]]
    if len(findings) > SENTENCES_PER_CLASH:
        sentences.append(f"And {plural(len(findings) - SENTENCES_PER_CLASH, 'more conflict')}.")
    return [re.sub("^a pending", "A pending", sentence) for sentence in sentences]


@dataclass(frozen=True)
class ClashView:
    """A clash as one reader may see it. `other` is None where it is a rival's."""

    other: Proposal | None
    sentences: list[str]


def clashes_seen_by(user: Viewer, proposal: Proposal) -> list[ClashView]:
    if not proposal.is_waiting:
        return []
    rows = Clash.objects.current().filter(revision=proposal.revision).select_related("other__proposal__licensee")
    return list(_disclose(user, proposal.airport_id, ((row.other.proposal, row) for row in rows)))


def clashes_before_submission(
    user: Viewer, inventory: Inventory, checked: CheckedContents, revising: Proposal | None, progress: Progress
) -> list[ClashView]:
    """Find the clashes that these contents would have if they were submitted, as this user may see them."""
    others = pending_proposals(inventory, without=revising)
    if not others:
        return []
    own = _as_pending(inventory, checked)
    found = {one.other_id: one for one in find_clashes(baseline_snapshot(inventory), [own, *others], progress, own)}
    rivals = Proposal.objects.filter(revision__in=found).select_related("licensee").order_by("pk")
    return list(_disclose(user, inventory.airport.pk, ((rival, found[rival.revision_id or 0]) for rival in rivals)))


def _disclose(user: Viewer, airport_id: int, clashes: Iterable[tuple[Proposal, Clash]]) -> Iterator[ClashView]:
    access = access_of(user)
    for other, clash in clashes:
        if access.oversees(airport_id):
            yield ClashView(other, clash.named)
        elif access.speaks_for(other.licensee_id):
            # A third party to the conflict may be a rival's, so even here the sentences stay unnamed.
            yield ClashView(other, clash.unnamed or ["Both add, change or remove a station of one name."])
        elif clash.unnamed:
            yield ClashView(None, clash.unnamed)


def is_being_checked(proposal: Proposal) -> bool:
    return proposal.is_waiting and proposal.airport.clash_checks.filter(status__in=PENDING).exists()


def unchecked_reason(proposal: Proposal) -> str:
    """Why "no clash" cannot be said of a waiting proposal yet, or "" if it can."""
    if is_being_checked(proposal):
        return "It is still being checked against the other pending proposals."
    check = proposal.airport.clash_checks.order_by("pk").last() if proposal.is_waiting else None
    if check is None or not check.error or not proposal.airport.proposals.waiting().exclude(pk=proposal.pk).exists():
        return ""
    return f"It could not be checked against the other pending proposals. {check.error}"

"""Finding the pending proposals that would conflict if both were approved.

All the waiting proposals of an airport go into one study, whose snapshot is never stored. A conflict that involves
two or more of them is a clash. This only warns early: what protects an approval is that it makes the others stale.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

from django.db import transaction

from analysis.proposals.contents import Checked
from analysis.proposals.ground import Ground
from analysis.proposals.models import Clash, ClashCheck, Proposal
from analysis.proposals.snapshots import ground_snapshot, moves
from analysis.proposals.studying import checked_today
from analysis.proposals.texts import pending_words
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.results import Finding
from analysis.rf.study import find_conflicts
from analysis.studies.display.wording import finding_sentence, plural, station_labels, station_tag
from analysis.studies.snapshots import engine_stations
from sites.base.jobs.runner import Progress
from sites.errors import InputError

MAX_PENDING_STATIONS = 300
SHOWN = 3


@dataclass(frozen=True, eq=False)
class Entrant:
    """One proposal in the joint study. Its stations go by numbers there, since two proposals may use one name."""

    revision_id: int | None
    stations: dict[str, Station]  # by the name in the joint study
    ends: frozenset[str]  # the standing stations that it changes or removes
    new_names: frozenset[str]


@dataclass(frozen=True)
class Told:
    named: list[str]
    unnamed: list[str]


def compute(check: ClashCheck, progress: Progress) -> list[Clash]:
    with transaction.atomic():
        check.airport.lock()
        ground = Ground(check.airport)
        today, entrants = ground_snapshot(ground), waiting_entrants(ground)
    return [
        Clash(revision_id=one.revision_id or 0, other_id=other.revision_id or 0, named=told.named, unnamed=told.unnamed)
        for (one, other), told in find_clashes(today, entrants, progress=progress).items()
    ]


def store(check: ClashCheck, clashes: list[Clash]) -> None:
    check.airport.lock()
    checks = ClashCheck.objects.filter(airport=check.airport)
    if checks.filter(pk__gt=check.pk, status=ClashCheck.Status.DONE).exists():
        return
    Clash.objects.filter(revision__proposal__airport=check.airport).delete()
    Clash.objects.bulk_create(clashes, batch_size=500)
    checks.filter(pk__lt=check.pk, status__in=[ClashCheck.Status.DONE, ClashCheck.Status.FAILED]).delete()


def waiting_entrants(ground: Ground, without: Proposal | None = None) -> list[Entrant]:
    waiting = ground.airport.proposals.waiting().exclude(pk=without.pk if without else 0).order_by("pk")
    entrants = []
    for proposal in waiting.select_related("revision", "licensee"):
        with suppress(InputError):  # its own study has failed, and says why
            entrants.append(entrant_of(ground, checked_today(ground, proposal), proposal.revision_id))
        if sum(len(entrant.stations) for entrant in entrants) > MAX_PENDING_STATIONS:
            raise InputError(f"More than {MAX_PENDING_STATIONS} stations are pending at this airport.")
    return entrants


def entrant_of(ground: Ground, checked: Checked, revision_id: int | None = None) -> Entrant:
    mark = f"\t{revision_id}"  # no name that was typed holds a tab
    records = [
        record
        if record.antenna.casefold() in ground.antennas and not moves(ground, record)
        else replace(record, antenna=record.antenna + mark)
        for record in checked.records
    ]
    stations = engine_stations(records, ground.catalogue, ground.airport.origin)
    new_names = frozenset(record.name.casefold() for record in records if record.name not in checked.before)
    return Entrant(revision_id, {one.name + mark: one for one in stations}, frozenset(checked.before), new_names)


def find_clashes(
    today: Snapshot, entrants: Sequence[Entrant], *, only: Entrant | None = None, progress: Progress | None = None
) -> dict[tuple[Entrant, Entrant], Told]:
    """For each clashing pair in both orders, what the first is told. With `only`, just the pairs that it leads."""
    if len(entrants) < 2:
        return {}
    owner = {name: entrant for entrant in entrants for name in entrant.stations}
    pending = (replace(one.stations[name], name=name, proposed=only in (None, one)) for name, one in owner.items())
    try:
        conflicts = find_conflicts(replace(today, stations=(*today.stations, *pending)), progress=progress)
    except StudyError as error:
        raise InputError("The pending proposals could not be studied together.") from error
    shared: dict[tuple[Entrant, Entrant], list[Finding]] = defaultdict(list)
    for finding in conflicts:
        names = set(finding.parties)
        involved = {owner[name] for name in names if name in owner}
        if not any(entrant.ends & names for entrant in involved):
            for pair in permutations(involved, 2):
                shared[pair].append(finding)
    labels = station_labels(today) | {name: _label(one.stations[name]) for name, one in owner.items()}
    masked = labels | {name: pending_words([one.stations[name]]) for name, one in owner.items()}
    told = {}
    for one, other in permutations(entrants, 2):
        overlaps = list(_overlaps(one, other))
        if only in (None, one) and (overlaps or shared.get((one, other))):
            own = {name: labels[name] for name in one.stations}
            told[one, other] = Told(
                named=[*overlaps, *_sentences(shared[one, other], labels)],
                # That a rival has chosen a name, or is changing a station, is its own affair.
                unnamed=_sentences(shared[one, other], masked | own),
            )
    return told


def _label(station: Station) -> str:
    return f"{station.name} ({station_tag(station)}, pending)"


def _overlaps(one: Entrant, other: Entrant) -> Iterator[str]:
    for station in one.stations.values():
        if station.name.casefold() in one.new_names & other.new_names:
            yield f"Both add a station named {station.name}, and only one can have that name."
    for name in sorted(one.ends & other.ends):
        yield f"Both change or remove {name}, and only one of them can be approved."


def _sentences(findings: Sequence[Finding], labels: dict[str, str]) -> list[str]:
    # The host is left out: its name is the joint study's, and for a rival, a secret.
    sentences = [finding_sentence(replace(finding, host=""), labels) for finding in findings[:SHOWN]]
    if len(findings) > SHOWN:
        sentences.append(f"And {plural(len(findings) - SHOWN, 'more conflict')}.")
    return [re.sub("^a pending", "A pending", sentence) for sentence in sentences]

"""What each revision asks for, what it changed, and which findings came or went with it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from analysis.proposals.contents.differences import Difference, Row, differences
from analysis.proposals.models import Proposal, Revision
from analysis.proposals.wording import fitting_words
from analysis.rf.results import Finding
from analysis.studies.display.wording import duration, finding_sentence, station_labels
from analysis.studies.models import Study
from analysis.studies.results.comparison import compare_conflicts, surely_cleared
from analysis.studies.results.storage import load_conflicts

FINDINGS_LISTED = 10


@dataclass(frozen=True)
class StationChange:
    """What a revision asks differently for one station."""

    station: str
    change: str  # "added", "dropped" or "changed"
    text: str
    differences: list[Difference] = field(default_factory=list)


@dataclass(frozen=True)
class MovedFindings:
    """Findings that came, or went: their number, and the worst of them as sentences."""

    conflicts: int
    warnings: int
    sentences: list[str]

    @property
    def more(self) -> int:
        return self.conflicts + self.warnings - len(self.sentences)


@dataclass(frozen=True)
class RevisionStep:
    """A revision, with how it and its findings differ from the one before."""

    revision: Revision
    changes: list[StationChange] = field(default_factory=list)
    came: MovedFindings | None = None  # None unless both studies are done
    went: MovedFindings | None = None
    effect: str = ""  # on the longest disturbed time


def revision_history(proposal: Proposal) -> list[RevisionStep]:
    revisions = list(proposal.revisions.select_related("created_by", "study"))
    return [*map(RevisionStep, revisions[:1]), *(_step(old, new) for old, new in pairwise(revisions))]


def _step(old: Revision, new: Revision) -> RevisionStep:
    changes = list(_changes(old, new))
    if not old.study or not new.study or {old.study.status, new.study.status} != {Study.Status.DONE}:
        return RevisionStep(new, changes)
    before, after = load_conflicts(old.study), load_conflicts(new.study)
    conflicts = compare_conflicts(before, after)
    cleared = surely_cleared(conflicts.cleared, after, new.study.snapshot)
    came, went = _only_in(new.study, old.study, conflicts.new), _only_in(old.study, new.study, cleared)
    return RevisionStep(new, changes, came, went, _effect(old.study, new.study))


def _effect(old: Study, new: Study) -> str:
    if old.longest_s_per_hour is None or new.longest_s_per_hour is None:  # engine 1.0 gave no time
        mixed = old.longest_s_per_hour != new.longest_s_per_hour
        return "Two engines made these studies, which alone can make findings come or go." if mixed else ""
    before, after = duration(old.longest_s_per_hour), duration(new.longest_s_per_hour)
    return "" if before == after else f"The longest disturbance in a busy hour went from {before} to {after}."


def _changes(old: Revision, new: Revision) -> Iterator[StationChange]:
    before: dict[str, Row] = {row["name"]: row for row in old.stations}
    after: dict[str, Row] = {row["name"]: row for row in new.stations}
    for name in after | before:
        if name not in before:
            yield StationChange(name, "added", f"{name} is new in this revision.")
        elif name not in after:
            yield StationChange(name, "dropped", f"{name} is no longer asked for.")
        elif found := differences(before[name], after[name]):
            yield StationChange(name, "changed", f"{name} is changed.", found)
    old_work, new_work = _other_work(old), _other_work(new)
    for name, text in dict.fromkeys([*new_work, *old_work]):
        if (name, text) not in old_work:
            yield StationChange(name, "added", f"Now asked: {text}.")
        elif (name, text) not in new_work:
            yield StationChange(name, "dropped", f"No longer asked: {text}.")


def _other_work(revision: Revision) -> list[tuple[str, str]]:
    return [
        *((name, f"remove {name}") for name in revision.removals),
        *((fitting["station"], f"give {fitting['station']} {fitting_words(fitting)}") for fitting in revision.fittings),
    ]


def _only_in(study: Study, other: Study, conflicts: Sequence[Finding]) -> MovedFindings:
    """A conflict that has become a warning counts as gone, but its warning not as new."""
    warnings = study.findings.filter(severity="warning").exclude(key__in=other.findings.values("key"))
    first_warnings = (row.as_result() for row in warnings.order_by("rank")[:FINDINGS_LISTED])
    worst = [*conflicts, *first_warnings][:FINDINGS_LISTED]
    labels = station_labels(study.snapshot) if worst else {}
    return MovedFindings(len(conflicts), warnings.count(), [finding_sentence(finding, labels) for finding in worst])

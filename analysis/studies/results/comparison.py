"""Finds what is new in a study since an earlier one, allowing for what a cut list may hide."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from analysis.rf.inputs import Snapshot
from analysis.rf.results import Cut, Finding, StudyResult
from analysis.rf.study import find_conflicts

# How far a conflict may grow and still be the same: in decibels, and as a share of its time.
SAME_DB, SAME_SHARE = 0.05, 0.001  # less than a page shows, and more than rounding
SAME_COMBINED_DB, SAME_COMBINED_SHARE = 0.5, 0.1  # its figures are estimates, which any station nearby moves a little


class Extent(NamedTuple):
    """How bad a finding is. What engine 1.0 found has no excess."""

    excess_db: float | None
    shortfall_db: float | None
    probability: float

    @classmethod
    def of(cls, finding: Finding) -> Self:
        return cls(finding.excess_db, finding.shortfall_db, finding.probability)

    def db_above(self, other: "Extent") -> float | None:
        """On the scale that both have, or None if either has no level."""
        for ours, theirs in ((self.excess_db, other.excess_db), (self.shortfall_db, other.shortfall_db)):
            if ours is not None and theirs is not None:
                return ours - theirs
        return None

    @property
    def is_rated(self) -> bool:
        return self.excess_db is not None or self.shortfall_db is not None


def has_grown(mechanism: str, now: Extent, then: Extent) -> bool:
    """Whether a finding is worse, in level or in time. A level that is known on just one side counts as worse."""
    same_db, same_share = (SAME_COMBINED_DB, SAME_COMBINED_SHARE) if mechanism == "combined" else (SAME_DB, SAME_SHARE)
    by_db = now.db_above(then)
    is_stronger = now.is_rated or then.is_rated if by_db is None else by_db > same_db
    return is_stronger or now.probability > then.probability * (1 + same_share)


@dataclass(frozen=True)
class Comparison:
    """The conflicts that are new, worse or gone."""

    new: Sequence[Finding]
    worse: Sequence[Finding]
    cleared: Sequence[Finding]


def compare_conflicts(before: StudyResult, after: StudyResult) -> Comparison:
    """Compares two results. A conflict that may only have crossed the cut of its list is neither new nor cleared."""
    old, now = _conflicts(before), _conflicts(after)
    hidden_before, hidden_now = (hidden_below_db(result.findings, result.cuts) for result in (before, after))
    return Comparison(
        new=[finding for key, finding in now.items() if key not in old and _would_show(finding, hidden_before)],
        worse=[
            finding
            for key, finding in now.items()
            if key in old and has_grown(finding.mechanism, Extent.of(finding), Extent.of(old[key]))
        ],
        cleared=[finding for key, finding in old.items() if key not in now and _would_show(finding, hidden_now)],
    )


def surely_cleared(cleared: Sequence[Finding], after: StudyResult, snapshot: Snapshot) -> Sequence[Finding]:
    """Keeps those that are truly gone. One that has left a cut list may only have eased past the cut."""
    hidden = hidden_below_db(after.findings, after.cuts)
    if all(Cut(finding.victim, finding.mechanism) not in hidden for finding in cleared):
        return cleared
    standing = {finding.key for finding in find_conflicts(snapshot)}
    return [finding for finding in cleared if finding.key not in standing]


def compare_inputs(before: Snapshot, after: Snapshot) -> dict[str, list[str] | bool]:
    old, now = ({station.name: station for station in snapshot.stations} for snapshot in (before, after))
    return {
        "added": [name for name in now if name not in old],
        "removed": [name for name in old if name not in now],
        "changed": [name for name in now if name in old and now[name] != old[name]],
        "criteria_changed": before.criteria != after.criteria,
        "pairs_changed": set(before.pairs) != set(after.pairs),
    }


def _conflicts(result: StudyResult) -> dict[object, Finding]:
    return {finding.key: finding for finding in result.findings if finding.severity == "conflict"}


def _would_show(finding: Finding, hidden: Mapping[Cut, float]) -> bool:
    return _rank_db(finding) > hidden.get(Cut(finding.victim, finding.mechanism), -math.inf)


def _rank_db(finding: Finding) -> float:
    """What its list is ordered by, which in engine 1.0 is the shortfall."""
    return (finding.shortfall_db or 0.0) if finding.excess_db is None else finding.excess_db


def hidden_below_db(findings: Iterable[Finding], cuts: Iterable[Cut]) -> dict[Cut, float]:
    """The lists that were cut among their conflicts, each with the excess under which more may lie."""
    floors = dict.fromkeys(cuts, math.inf)
    victims = {cut.victim for cut in floors}
    for finding in findings:
        if finding.victim not in victims or (cut := Cut(finding.victim, finding.mechanism)) not in floors:
            continue
        if finding.severity == "conflict":
            floors[cut] = min(floors[cut], _rank_db(finding))
        else:
            del floors[cut]  # conflicts come first, so a list that reaches its warnings holds them all
    return floors
